"""Runs Rulecast on the public corpus, and prints what passes, is refused and fails.

RULECAST_CORPUS is the corpus's folder, and RULECAST_BIN that of the executables.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from harness import executable, find_collection

Finder = Callable[[str], Path]

# Each suite is the module of its name. A row gives the arguments of its `run`, from the command
# line and a function that finds a collection of the corpus.
SUITES: dict[str, Callable[[argparse.Namespace, Finder], tuple[object, ...]]] = {
    "semantic": lambda a, find: (find("sbml-test-suite"), a.only, a.jobs),
    "stochastic": lambda a, find: (
        find("sbml-test-suite"),
        a.only,
        import_module("stochastic").Settings(a.runs, a.seed, a.method, a.jobs),
    ),
    "biomodels": lambda a, find: (find("biomodels"), a.only, a.jobs, a.cache / "biomodels"),
    "round-trip": lambda a, find: (find("biomodels"), find("sbml-test-suite"), a.only, a.jobs),
    "crosscheck": lambda a, find: (find("biomodels"), a.only, a.jobs, a.full),
    "sedml": lambda a, find: (find("sedml"), everything_if_full(a), a.jobs, a.cache / "sedml"),
    "steady": lambda a, find: (
        find("biomodels"),
        everything_if_full(a),
        a.jobs,
        a.cache / "steady",
    ),
    "bngl": lambda a, find: (find("bngl"), everything_if_full(a), a.jobs),
}


def missing_peer(suite: str) -> str | None:
    """Some processors have no wheel of libRoadRunner, and BioNetGen's programs are for x86-64."""
    if suite == "biomodels" and find_spec("roadrunner") is None:
        return "libRoadRunner"
    return "BioNetGen" if suite == "bngl" and platform.machine() != "x86_64" else None


def everything_if_full(arguments: argparse.Namespace) -> list[str]:
    return ["all"] if arguments.full and not arguments.only else list(arguments.only)


def install_tellurium() -> Path:
    """Gives the Python of an environment for Tellurium alone, since it needs so many packages."""
    requirements = Path(__file__).resolve().with_name("tellurium.txt")
    home = requirements.parents[2] / ".venv" / "tellurium"
    python, installed = home / "bin" / "python", home / requirements.name
    if not installed.exists() or installed.read_text() != requirements.read_text():
        print(f"Installing Tellurium in {home}", flush=True)
        venv.create(home, clear=True, symlinks=True, with_pip=True)
        pip = ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]
        subprocess.run([python, *pip, "-r", requirements], check=True)
        installed.write_text(requirements.read_text())
    return python


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", choices=SUITES, action="append", help="default: all")
    parser.add_argument("only", nargs="*", help="case numbers, tags, BioModels ids or names")
    parser.add_argument("--full", action="store_true", help="take all models where a suite samples")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--runs", type=int, default=10_000, help="of each stochastic case")
    parser.add_argument("--seed", type=int, default=1, help="of the stochastic cases")
    parser.add_argument("--method", default="auto", help="of the stochastic cases")
    parser.add_argument("--cache", type=Path, help="a folder to keep the peers' results in")
    parser.add_argument(
        "--tellurium", action="store_true", help="install Tellurium, to compare the archives with"
    )
    arguments = parser.parse_args()
    if not os.environ.get("RULECAST_CORPUS"):
        parser.error("set RULECAST_CORPUS to the folder of the corpus")
    if not executable().is_file():
        parser.error(f"{executable()} is missing; build it, or set RULECAST_BIN")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    if arguments.tellurium:
        os.environ["RULECAST_TELLURIUM"] = str(install_tellurium())
    failed = []
    with tempfile.TemporaryDirectory() as scratch:
        arguments.cache = arguments.cache or Path(scratch, "peers")
        for suite in arguments.suite or SUITES:
            print(f"\n== {suite} ==", flush=True)
            if (peer := missing_peer(suite)) and not (arguments.suite or os.environ.get("CI")):
                print(f"skipped, since {peer} cannot run here")
                continue
            start = time.monotonic()
            inputs = SUITES[suite](arguments, lambda name: find_collection(name, Path(scratch)))
            if not import_module(suite.replace("-", "_")).run(*inputs):
                failed.append(suite)
            print(f"{suite} took {time.monotonic() - start:.0f} s", flush=True)
    print(f"\nfailed: {', '.join(failed)}" if failed else "\nno suite failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
