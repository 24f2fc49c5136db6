"""Drivers for BioNetGen's BNG2.pl and NFsim, from the package `bionetgen`."""

import csv
import importlib.util
import io
import platform
import re
import subprocess
from pathlib import Path

import numpy as np
from peers import Array, PeerError, run

Columns = dict[str, Array]
STEPS = 20
BUILT_IN = {"time", "exp", "ln", "log", "abs", "sin", "cos", "tan", "if", "min", "max", "sum", "MM"}


def home() -> Path:
    """The package is only looked for, since importing it needs others that we do not install."""
    spec = importlib.util.find_spec("bionetgen")
    if spec is None or not spec.submodule_search_locations or platform.machine() != "x86_64":
        raise ModuleNotFoundError("bionetgen's programs for x86-64 cannot run", name="bionetgen")
    return Path(spec.submodule_search_locations[0], "bng-linux")


def call(*command: object, folder: Path, seconds: float = 300) -> None:
    words = [str(word) for word in command]
    try:
        done = subprocess.run(
            words, cwd=folder, capture_output=True, text=True, errors="replace", timeout=seconds
        )
    except subprocess.TimeoutExpired as error:
        raise PeerError(f"no result in {seconds:g} s") from error
    if done.returncode != 0:
        lines = (done.stdout + done.stderr).splitlines()
        reasons = [line for line in lines if re.search("ABORT|ERROR|[Ee]rror|Message", line)]
        raise PeerError((reasons or lines or ["no message"])[0].strip()[:160])


def bng2(model: Path, seconds: float = 300) -> None:
    """Carries out the file's actions. The results go beside it."""
    call("perl", home() / "BNG2.pl", model.name, folder=model.parent, seconds=seconds)


def with_actions(text: str, actions: str) -> str:
    return text[: text.rindex("end model")] + "end model\n" + actions + "\n"


def read_gdat(path: Path) -> Columns:
    with path.open() as file:
        names = file.readline().split()[1:]
        rows = np.loadtxt(file, ndmin=2)
    return dict(zip(names, rows.T, strict=True))


def read_csv(text: str) -> Columns:
    names, *rows = csv.reader(io.StringIO(text))
    return dict(zip(names, np.array(rows, dtype=float).T, strict=True))


def write_xml(model: Path, folder: Path) -> Path:
    """The model in the form that NFsim reads."""
    copy = folder / model.name
    copy.write_text(with_actions(model.read_text(), "writeXML()"))
    bng2(copy)
    return copy.with_suffix(".xml")


def nfsim(xml: Path, until: float, runs: int) -> Columns:
    """Each observable's last value in each run. As in BNGL, '+' joins only different complexes."""
    ends = []
    for seed in range(1, runs + 1):
        options = ("-sim", until, "-oSteps", 1, "-seed", seed, "-cb", "-bscb", "-o", "run.gdat")
        call(home() / "bin/NFsim", "-xml", xml.name, *options, folder=xml.parent)
        ends.append(read_gdat(xml.parent / "run.gdat"))
    return {name: np.array([end[name][-1] for end in ends]) for name in ends[0] if name != "time"}


def gap_of_written(model: Path, until: float, folder: Path, seconds: float = 300) -> float:
    """Writes a model as BNGL, and compares BioNetGen's run of that with our run of the model.

    The gap is the largest of any observable, as a part of its peak.
    """
    written = folder / "written.bngl"
    run("rulecast", "convert", model, "-o", written)
    text = written.read_text()
    names = re.findall(r"^  (?:Species|Molecules) (\w+)", text, re.MULTILINE)
    # An id that is a word of BNGL has gained an underscore.
    ids = {name: name[:-1] if name[-1] == "_" and name[:-1] in BUILT_IN else name for name in names}
    # The species that stands for time is the writer's own.
    source = model.read_text(errors="replace")
    ids = {n: key for n, key in ids.items() if not n.startswith("clock") or f'id="{n}"' in source}
    if not ids:
        raise PeerError("the model has no species")
    times = ("--until", until, "--steps", STEPS, "--rtol", 1e-10)
    ours = read_csv(run("rulecast", "ode", model, *times, "--select", ",".join(ids.values())))
    peaks = {name: float(np.abs(ours[key]).max()) for name, key in ids.items()}
    floor = 1e-9 * max(peaks.values())
    atol = 1e-10 * max(min((peak for peak in peaks.values() if peak > 0), default=1), floor)
    simulate = f"t_end=>{until}, n_steps=>{STEPS}, rtol=>1e-10, atol=>{atol:.3g}"
    written.write_text(
        with_actions(text, f"generate_network({{overwrite=>1}})\nsimulate_ode({{{simulate}}})")
    )
    bng2(written, seconds)
    theirs = read_gdat(written.with_suffix(".gdat"))
    gaps = [
        np.abs(theirs[name] - ours[key]).max() / max(peaks[name], floor, 1e-300)
        for name, key in ids.items()
    ]
    return float(np.max(gaps))
