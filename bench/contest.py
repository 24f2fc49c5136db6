"""What the comparisons with other tools share: their options, and keeping those tools apart."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

sys.path += [str(Path(__file__).parents[1] / "tests" / name) for name in ("conformance", "peers")]
import biomodels
import harness
import peers

__all__ = ["attempt", "biomodels", "harness", "parse_arguments", "peers"]

T = TypeVar("T")


def parse_arguments(parser: argparse.ArgumentParser) -> argparse.Namespace:
    parser.add_argument("--patience", type=float, default=150, help="seconds for a peer's turn")
    arguments = parser.parse_args()
    if not os.environ.get("RULECAST_CORPUS"):
        parser.error("set RULECAST_CORPUS to the folder of the corpus")
    return arguments


def attempt(work: Callable[[], T], patience: float) -> T | str:
    """The result, or why there is none. Some peers need hours or all memory for a large network."""
    result: T | str = harness.in_own_process(multiprocessing.get_context("fork"), work, patience)
    return result
