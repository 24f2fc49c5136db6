"""What a second thread gains for a stochastic ensemble, by the clock. It needs two idle cores.

    RULECAST_CORPUS=corpus python bench/threads.py

The models are those of ssa.py. Each time is the best of three, without that of loading.
"""

import tempfile
import time
from pathlib import Path

from ssa import MODELS, find_model, rulecast
from ssa_peers import INSTANT

TRIES = 3


def thread_gain(path: Path, until: float, runs: int) -> float:
    def seconds(end: float, count: int, threads: int) -> float:
        start = time.perf_counter()
        rulecast(path, end, count, threads=threads)
        return time.perf_counter() - start

    tries = [
        (seconds(INSTANT, 1, 1), seconds(until, runs, 1), seconds(until, runs, 2))
        for _ in range(TRIES)
    ]
    loading, one, two = map(min, zip(*tries, strict=True))
    return (one - loading) / (two - loading)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, (_, until, runs) in MODELS.items():
            gain = thread_gain(find_model(name, Path(scratch)), until, runs // 2)
            print(f"{name}, {runs // 2} runs: two threads are {gain:.2f} times as fast as one")


if __name__ == "__main__":
    main()
