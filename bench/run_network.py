"""BioNetGen's simulator, which times its own loading and solving."""

import importlib.util
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Course:
    loading: float
    solving: float
    amounts: NDArray[np.float64]  # A row for each time.


# One on the PATH comes first, since that of the Python package is compiled without optimisation.
INSTALLED = shutil.which("run_network")
NAME = "run_network" if INSTALLED else "unoptimised run_network"


def find_program() -> Path:
    if INSTALLED:
        return Path(INSTALLED)
    spec = importlib.util.find_spec("bionetgen")
    if spec is None or spec.origin is None:
        raise ImportError("bionetgen is not installed")
    return Path(spec.origin).parent / "bng-linux" / "bin" / "run_network"


def simulate(net: Path, until: float, steps: int, *options: object) -> Course:
    with tempfile.TemporaryDirectory() as scratch:
        words = [find_program(), "-o", f"{scratch}/run", *options, net, until / steps, steps]
        done = subprocess.run(list(map(str, words)), check=True, capture_output=True, text=True)
        loading, solving = map(float, re.findall(r"took (\S+) CPU seconds", done.stdout))
        return Course(loading, solving, np.loadtxt(f"{scratch}/run.cdat")[:, 1:])
