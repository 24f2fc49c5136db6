"""The wheel works by itself, in a new environment outside the checkout."""

import re
import shutil
import sys
import zipfile
from pathlib import Path

import numpy
import pytest
from built import ROOT, run

SCRIPT = """
import sys, rulecast
model = rulecast.load(sys.argv[1])
print(model.crosscheck(against=rulecast.load("m.xml"), seed=1).verdict)
print(open("/proc/self/maps").read())
"""


@pytest.fixture(scope="module")
def wheel():
    if not shutil.which("dpkg-query"):
        pytest.skip("the wheel takes its libraries' licences from Debian's packages")
    run("make", "wheel", cwd=ROOT)
    (path,) = (ROOT / "dist").glob("*.whl")
    return path


def test_it_converts_and_cross_checks_with_its_own_libraries(wheel, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    programs, model = tmp_path / "venv" / "bin", ROOT / "examples/lbs/gene_expression.lbs"
    run(programs / "pip", "install", "--no-deps", "--no-index", wheel)
    run(programs / "lbs2sbml", model, "-o", "m.xml", cwd=tmp_path)
    assert "#! rules" in run(programs / "sbml2bcsl", "m.xml", cwd=tmp_path)
    assert "species" in run(programs / "rulecast", "check", "m.xml", cwd=tmp_path)
    borrowed = Path(numpy.__file__).parents[1]
    printed = run(
        programs / "python",
        "-c",
        SCRIPT,
        model,
        cwd=tmp_path,
        PYTHONPATH=borrowed,
        RULECAST_LIBRARY="",
    )
    assert printed.startswith("agrees")
    libraries = re.findall(r"\S*/lib(?:rulecast|sbml|sundials|klu|xml2|zip|jansson)\S*", printed)
    # SUNDIALS is not always among them, since one that needs MPI is linked statically.
    for name in ("rulecast", "sbml", "klu", "xml2", "zip", "jansson"):
        assert any(f"/lib{name}" in path for path in libraries), name
    assert all(path.startswith(str(tmp_path)) for path in libraries)


def test_it_holds_the_licences(wheel):
    names = " ".join(name for name in zipfile.ZipFile(wheel).namelist() if "/licences/" in name)
    for part in ("libsbml", "LGPL-2.1", "sundials", "klu", "Random123", "xxHash"):
        assert part.lower() in names.lower()
