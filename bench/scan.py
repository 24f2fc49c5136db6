"""A scan of a loaded BioModel from Python: Rulecast beside a loop over each peer, by CPU time.

    RULECAST_CORPUS=corpus python bench/scan.py [--every N] [--patience S] [ID ...]

A model's first positive constant parameter goes from half to twice its value in 300 points, on one
thread. Errors are taken at five points of that range. Rulecast's gain from a second thread is timed
by the clock, and needs two idle cores. Needs the Python package.
"""

import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import libsbml
import numpy as np
import rulecast
from equal_accuracy import (
    STEPS,
    UNTIL,
    Load,
    Loaded,
    Result,
    compare,
    load_reference,
    match_accuracy,
)
from timing import timed

POINTS, CHECKED_POINTS = 300, 5


@dataclass(frozen=True)
class Scan:
    model: rulecast.Model
    species: list[str]
    name: str
    low: float
    high: float

    def ours(self, points: int, rtol: float, threads: int = 1) -> rulecast.Table:
        return self.model.ode(
            UNTIL,
            steps=STEPS,
            select=self.species,
            scan=f"{self.name}={self.low!r}:{self.high!r}:{points}",
            rtol=rtol,
            threads=threads,
            progress=False,
        )

    def theirs(self, peer: Loaded, points: int) -> list[Any]:
        values = np.linspace(self.low, self.high, points).tolist()
        return [peer.solve({self.name: value}) for value in values]


def plan(path: Path, species: list[str]) -> Scan | str:
    document = libsbml.readSBMLFromFile(str(path))
    sbml = document.getModel()
    for parameter in sbml.getListOfParameters():
        name, value = parameter.getId(), parameter.getValue()
        if parameter.getConstant() and value > 0 and sbml.getInitialAssignment(name) is None:
            return Scan(rulecast.load(path), species, name, value / 2, value * 2)
    return "no global parameter to scan"


def measure(load: Load, path: Path, species: list[str]) -> Result | str:
    scan = plan(path, species)
    if isinstance(scan, str):
        return scan
    reference, peer = load_reference(path, species), load(path, species)
    theirs, expected = (
        np.vstack([tool.amounts(result) for result in scan.theirs(tool, CHECKED_POINTS)])
        for tool in (peer, reference)
    )
    rtol = match_accuracy(partial(scan.ours, CHECKED_POINTS), theirs, expected, species)
    if isinstance(rtol, str):
        return rtol
    their_time, _ = timed(partial(scan.theirs, peer, POINTS))
    our_time, _ = timed(partial(scan.ours, POINTS, rtol))
    return Result(their_time / our_time, rtol)


def thread_gain(path: Path, species: list[str]) -> float | str:
    """At the relative tolerance 1e-8. Each time is the better of two."""
    scan = plan(path, species)
    if isinstance(scan, str):
        return scan

    def seconds(threads: int) -> float:
        start = time.perf_counter()
        scan.ours(POINTS, 1e-8, threads)
        return time.perf_counter() - start

    return min(seconds(1), seconds(1)) / min(seconds(2), seconds(2))


if __name__ == "__main__":
    compare(__doc__, measure, thread_gain)
