"""What ode_reuse.py and scan.py share: loaded BioModels, and a comparison at equal accuracy.

Every tool gives 101 rows of every species up to time 100. A peer has the tolerances 1e-8 and 1e-12.
A tool's error is its greatest gap to libRoadRunner at 1e-11 and 1e-15, as a part of each species'
peak. Rulecast keeps its default absolute tolerance, and takes the relative one that makes its error
no greater than the peer's. A ratio above 1 means that Rulecast is faster.
"""

import argparse
import importlib
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from bngsim_peer import Bngsim
from contest import attempt, biomodels, choose_biomodels, parse_arguments, peers

UNTIL, STEPS = 100, 100
PEER_TOLERANCES, REFERENCE_TOLERANCES = (1e-8, 1e-12), (1e-11, 1e-15)
TOLERANCES = (1e-6, 3e-7, 1e-7, 5e-8, 3e-8, 2e-8, 1e-8, 7e-9, 5e-9, 3e-9, 2e-9, 1e-9, 3e-10, 1e-10)
USUAL = TOLERANCES.index(1e-8)
LEAST_ERROR = 1e-9  # The reference resolves no less.


class Loaded(Protocol):
    """A peer with a model. Only `solve` is timed, and it leaves the result in the peer's form."""

    def solve(self, changes: dict[str, float]) -> Any: ...

    def amounts(self, result: Any) -> peers.Array: ...


class LoadedRoadRunner:
    def __init__(
        self, path: Path, species: Sequence[str], tolerances: Sequence[float] = PEER_TOLERANCES
    ) -> None:
        peer = peers.RoadRunner(path)
        peer.ode(UNTIL, STEPS, species, *tolerances)  # It keeps these settings and columns.
        self.runner = peer.runner

    def solve(self, changes: dict[str, float]) -> Any:
        for name, value in changes.items():
            self.runner[name] = value
        self.runner.reset()
        return self.runner.simulate(0, UNTIL, STEPS + 1)

    def amounts(self, result: Any) -> peers.Array:
        return np.array(result)


class LoadedBngsim:
    """With compiled equations. A loop over `run` is faster than its own scans and batches."""

    def __init__(self, path: Path, species: Sequence[str]) -> None:
        self.peer, self.species = Bngsim(path, codegen=True), species

    def solve(self, changes: dict[str, float]) -> Any:
        for name, value in changes.items():
            self.peer.model.set_param(name, value)
        return self.peer.solve(UNTIL, STEPS, *PEER_TOLERANCES)

    def amounts(self, result: Any) -> peers.Array:
        return self.peer.amounts(result, self.species)


def load_reference(path: Path, species: Sequence[str]) -> Loaded:
    try:
        return LoadedRoadRunner(path, species, REFERENCE_TOLERANCES)
    except peers.PeerError as error:
        raise peers.PeerError(f"no reference: {error}") from error


Load = Callable[[Path, Sequence[str]], Loaded]
PEERS: dict[str, Load] = {"libRoadRunner": LoadedRoadRunner, "bngsim": LoadedBngsim}


@dataclass(frozen=True)
class Result:
    ratio: float  # The peer's CPU time over Rulecast's.
    rtol: float  # Rulecast's.


def match_accuracy(
    ours: Callable[[float], Any], theirs: peers.Array, reference: peers.Array, species: list[str]
) -> float | str:
    """The rtol at which the table from `ours` is as accurate as `theirs`, or why there is none."""

    @cache
    def our_error(rtol: float) -> float:
        table = ours(rtol)
        return peers.gap(np.column_stack([table[name] for name in species]), reference)

    error = peers.gap(theirs, reference)
    if not error <= biomodels.GAP:
        return "the peer differs from the reference"
    if not our_error(TOLERANCES[USUAL]) <= biomodels.GAP:
        return "Rulecast differs from the reference"

    def is_accurate(rtol: float) -> bool:
        return our_error(rtol) <= max(error, LEAST_ERROR)

    place = USUAL
    if not is_accurate(TOLERANCES[place]):
        return next(filter(is_accurate, TOLERANCES[place:]), "Rulecast stays less accurate")
    while place > 0 and is_accurate(TOLERANCES[place - 1]):
        place -= 1
    return TOLERANCES[place]


def summarise(title: str, ratios: dict[str, float]) -> None:
    if not ratios:
        print(f"{title}: no model was compared")
        return
    values = np.array(list(ratios.values()))
    print(
        f"{title}: median {np.median(values):.2f}, least {values.min():.2f}, "
        f"no slower on {(values >= 1).sum()} of {len(values)}"
    )
    if slower := [f"{name} ({ratio:.2f})" for name, ratio in ratios.items() if ratio < 1]:
        print("  slower on", ", ".join(slower))


def compare(
    description: str,
    measure: Callable[[Load, Path, list[str]], Result | str],
    thread_gain: Callable[[Path, list[str]], float | str] | None = None,
) -> None:
    """Reads the command line, and measures each chosen model beside each peer."""
    parser = argparse.ArgumentParser(description=f"{description}\n{__doc__}")
    arguments = parse_arguments(parser, of_biomodels=True)
    for module in ("roadrunner", "bngsim", "sympy", "rulecast"):
        importlib.import_module(module)  # Each measurement runs in a fork of this process.
    warnings.simplefilter("ignore")
    ratios: dict[str, dict[str, float]] = {peer: {} for peer in PEERS}
    fastest: dict[str, float] = {}
    gains = {}
    with tempfile.TemporaryDirectory() as scratch:
        paths = choose_biomodels(arguments, Path(scratch))
        for path in paths:
            if not (species := biomodels.list_species(path)):
                print(f"{path.stem}: no species")
                continue
            for peer, load in PEERS.items():
                result = attempt(partial(measure, load, path, species), arguments.patience)
                if isinstance(result, str):
                    print(f"{path.stem}, {peer}: {result}")
                    continue
                print(f"{path.stem}, {peer}: {result.ratio:.2f} with our rtol at {result.rtol:g}")
                ratios[peer][path.stem] = result.ratio
                fastest[path.stem] = min(result.ratio, fastest.get(path.stem, np.inf))
            if thread_gain is not None and path.stem in fastest:
                gain = attempt(partial(thread_gain, path, species), arguments.patience)
                if isinstance(gain, str):
                    print(f"{path.stem}, two threads: {gain}")
                else:
                    gains[path.stem] = gain
    print(f"\n{len(paths)} BioModels")
    for peer in PEERS:
        summarise(f"beside {peer}", ratios[peer])
    summarise("beside the faster peer of each model", fastest)
    if thread_gain is not None:
        summarise("two threads over one, by the clock", gains)
