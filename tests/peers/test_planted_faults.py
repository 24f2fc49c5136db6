"""Each conformance suite passes on a case, and fails on it once a command gives wrong numbers."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RUNNER = Path(__file__).parents[1] / "conformance" / "run.py"

# This stands in for rulecast, and makes the numbers that one command gives 20% too high.
FAULTY = """#!{python}
import re, subprocess, sys
from pathlib import Path

def raised(before, text):
    return re.sub(before + r"(\\d[\\d.]*(?:e[-+]?\\d+)?)", lambda m: repr(1.2 * float(m[1])), text)

words = sys.argv[1:]
done = subprocess.run([{real!r}, *words], stdout=subprocess.PIPE, text=True)
if words[0] != {command!r}:
    print(done.stdout, end="")
elif "-o" in words:
    target = Path(words[words.index("-o") + 1])
    for path in [target] if target.suffix == ".xml" else target.rglob("*.csv"):
        path.write_text(raised('(?<= value=")' if path == target else "(?<=,)", path.read_text()))
else:
    print(raised('(?:(?<=,)|(?<=": ))', done.stdout), end="")
sys.exit(done.returncode)
"""


def run_suite(corpus, programs, suite, case):
    environment = {**os.environ, "RULECAST_CORPUS": str(corpus), "RULECAST_BIN": str(programs)}
    command = [sys.executable, RUNNER, "--suite", suite, case]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout.strip().splitlines()[-1]


@pytest.mark.parametrize(
    ("suite", "case", "command"),
    [
        ("semantic", "00001", "ode"),
        ("stochastic", "00021", "ssa"),
        ("biomodels", "BIOMD0000000010", "ode"),
        ("round-trip", "BIOMD0000000012", "convert"),
        ("crosscheck", "BIOMD0000000010", "ssa"),
        ("sedml", "Vilar-PNAS-2002-minimal-circardian-clock", "run"),
        ("steady", "BIOMD0000000064", "steady"),
        ("bngl", "egfr_net", "ode"),
    ],
)
def test_a_suite_finds_a_planted_fault(corpus, tmp_path, suite, case, command):
    if suite == "biomodels":
        import roadrunner  # noqa: F401 (the test is skipped here without it)
    real = shutil.which("rulecast")
    assert run_suite(corpus, Path(real).parent, suite, case) == (0, "no suite failed")
    faulty = tmp_path / "rulecast"
    faulty.write_text(FAULTY.format(python=sys.executable, real=real, command=command))
    faulty.chmod(0o755)
    assert run_suite(corpus, tmp_path, suite, case) == (1, f"failed: {suite}")
