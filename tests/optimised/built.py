"""The optimised build, for the tests that a build with sanitizers cannot run."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RULECAST_BIN", ROOT / "build" / "bin")).resolve().parent


def run(*command: str | Path, cwd: Path | None = None, **variables: str | Path) -> str:
    """The output of a command, which must succeed."""
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise AssertionError(f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout
