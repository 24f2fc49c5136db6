"""docs/tutorial.md, followed from top to bottom with the real COPASI."""

import re
import subprocess
from pathlib import Path

import pytest
from peers import Copasi

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "tutorial.md").read_text("utf-8")


def blocks(kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def steps():
    """Each command, with the output and the exit status that the page shows."""
    for step in re.split(r"^\$ (?!echo \$\?)", "".join(blocks("console")), flags=re.MULTILINE)[1:]:
        command, _, rest = step.partition("\n")
        shown, _, status = rest.partition("$ echo $?\n")
        yield command, shown, int(status or 0)


def work_in_copasi(folder):
    copasi = Copasi(folder / "kinase.xml")
    assert not copasi.messages.errors and not copasi.messages.warnings
    amounts = {s.getObjectName(): s.getInitialValue() for s in copasi.model.getMetabolites()}
    assert amounts == {"Kinase": 50, "Target": 1000, "Kinase-Target": 0, "Target{p}": 0}
    assert list(copasi.law_names().values()) == ["Mass action (irreversible)"] * 4
    quantities = {q.getObjectName() for q in copasi.model.getModelValues()}
    assert quantities == {"bind", "unbind", "transfer", "reset"}

    end = copasi.ode(60, 3, ["Target_p"])[-1, 0]
    assert f"`Target{{p}}` ends at {end:.1f}," in PAGE
    # A run scatters by about 15 molecules, so this is five standard errors.
    assert copasi.ssa(60, 1, ["Target_p"], 25, 1)[:, -1].mean() == pytest.approx(end, abs=15)

    copasi.set_parameter("reset", 0.1)
    copasi.save_sbml(folder / "edited.xml")
    copasi.close()


def test_the_tutorial_goes_as_it_says(tmp_path):
    (model,) = blocks("lbs")
    (tmp_path / "kinase.lbs").write_text(model)
    for command, shown, status in steps():
        done = subprocess.run(
            f"exec 2>&1; {command}", shell=True, cwd=tmp_path, capture_output=True
        )
        printed = done.stdout.decode()
        pattern = ".*".join(
            map(re.escape, re.split(r"^\.\.\.\n|\.\.\.", shown, flags=re.MULTILINE))
        )
        assert done.returncode == status, f"{command}\n{printed}"
        assert re.fullmatch(pattern, printed, re.DOTALL), f"{command}\n{printed}"
        if command.startswith("lbs2sbml"):
            work_in_copasi(tmp_path)
    assert all((tmp_path / name).exists() for name in ("runs.svg", "check.html", "edited.lbs"))
