"""Fixtures for the tests that compare Rulecast with other tools."""

import locale
import os
import subprocess
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# The tests call the executables by name.
BIN = Path(os.environ.get("RULECAST_BIN", ROOT / "build" / "bin")).resolve()
os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"


@pytest.fixture(autouse=True)
def utf8_text() -> None:
    """COPASI sets the C locale, after which Python would read files and pipes as ASCII."""
    locale.setlocale(locale.LC_CTYPE, "C.UTF-8")


@pytest.fixture(scope="session")
def corpus(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The public test data, with a folder for each collection."""
    if not os.environ.get("RULECAST_CORPUS"):
        pytest.skip("RULECAST_CORPUS is not set")
    unpacked = tmp_path_factory.mktemp("corpus")
    for entry in Path(os.environ["RULECAST_CORPUS"]).resolve().iterdir():
        if entry.is_dir():
            (unpacked / entry.name).symlink_to(entry)
        elif tarfile.is_tarfile(entry):
            subprocess.run(["tar", "-xf", entry, "-C", unpacked], check=True)
    return unpacked
