"""What the comparisons with other tools share: their options, and keeping those tools apart."""

import argparse
import multiprocessing
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

sys.path += [str(Path(__file__).parents[1] / "tests" / name) for name in ("conformance", "peers")]
import biomodels
import bng
import harness
import peers

__all__ = [
    "attempt",
    "biomodels",
    "bng",
    "choose_biomodels",
    "harness",
    "is_late",
    "parse_arguments",
    "peers",
]

T = TypeVar("T")

# bngsim keeps what it compiles. An empty cache makes its loading times those of a new model.
COMPILED = tempfile.TemporaryDirectory()
os.environ.update(BNGSIM_CODEGEN_CACHE_DIR=COMPILED.name, BNGSIM_CODEGEN_JOBS="1")


def parse_arguments(
    parser: argparse.ArgumentParser, of_biomodels: bool = False
) -> argparse.Namespace:
    parser.add_argument("--patience", type=float, default=150, help="seconds for a peer's turn")
    if of_biomodels:
        parser.add_argument("models", nargs="*", metavar="ID")
        parser.add_argument("--every", type=int, default=1, help="take every Nth model")
    arguments = parser.parse_args()
    if not os.environ.get("RULECAST_CORPUS"):
        parser.error("set RULECAST_CORPUS to the folder of the corpus")
    return arguments


def choose_biomodels(arguments: argparse.Namespace, scratch: Path) -> list[Path]:
    folder = harness.find_collection("biomodels", scratch)
    named = [folder / f"{name}.xml" for name in arguments.models]
    return named or sorted(folder.glob("*.xml"))[:: arguments.every]


def attempt(work: Callable[[], T], patience: float) -> T | str:
    """The result, or why there is none. Some peers need hours or all memory for a large network."""
    result: T | str = harness.in_own_process(multiprocessing.get_context("fork"), work, patience)
    return result


def is_late(reason: str) -> bool:
    """Whether an attempt ran out of time, and so would on a larger network."""
    return reason.startswith("no result in")
