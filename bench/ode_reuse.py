"""A loaded BioModel solved again and again from Python: Rulecast beside its peers, by CPU time.

    RULECAST_CORPUS=corpus python bench/ode_reuse.py [--every N] [--patience S] [ID ...]

The timings alternate, and each is the best of several. Needs the Python package.
"""

import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import rulecast
from equal_accuracy import STEPS, UNTIL, Load, Result, compare, load_reference, match_accuracy

ROUNDS, SECONDS = 7, 0.2


def best_times(*works: Callable[[], object]) -> list[float]:
    best = [math.inf] * len(works)
    deadline = time.process_time() + SECONDS
    for _ in range(ROUNDS):
        for i, work in enumerate(works):
            start = time.process_time()
            work()
            best[i] = min(best[i], time.process_time() - start)
        if time.process_time() > deadline:
            break
    return best


def measure(load: Load, path: Path, species: list[str]) -> Result | str:
    reference, peer, model = load_reference(path, species), load(path, species), rulecast.load(path)

    def ours(rtol: float) -> rulecast.Table:
        return model.ode(UNTIL, steps=STEPS, select=species, rtol=rtol, progress=False)

    theirs, expected = (tool.amounts(tool.solve({})) for tool in (peer, reference))
    rtol = match_accuracy(ours, theirs, expected, species)
    if isinstance(rtol, str):
        return rtol
    their_time, our_time = best_times(partial(peer.solve, {}), partial(ours, rtol))
    return Result(their_time / our_time, rtol)


if __name__ == "__main__":
    compare(__doc__, measure)
