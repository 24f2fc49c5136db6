"""The ODEs of large networks: Rulecast beside its peers, one thread each, by CPU time.

    RULECAST_CORPUS=corpus python bench/ode.py [--patience S] [NETWORK ...]

The peers run to time 100 with both tolerances at 1e-8. A tool's error is its greatest gap to a run
at 1e-12, as a part of each species' peak. A ratio is to Rulecast at the first tolerance, from 1e-8
down, at which its error is no greater than that peer's. Needs the program bench_ode.
The two largest networks go only to the peers with a sparse or iterative linear solver.
"""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from contest import attempt, harness, is_late, parse_arguments, peers
from ode_tools import LARGE_NETWORK_PEERS, NETWORK_PEERS, Task, Tool, run_rulecast, warm_up
from run_network import Course

NETWORKS = ("multistate", "multisite2", "egfr_net", "BCR", "fceri_gamma2")
LARGE = NETWORKS[-2:]
TOLERANCES = (1e-8, 3e-9, 1e-9, 3e-10, 1e-10, 3e-11, 1e-11)
LEAST_PEAK = 1e4 * TOLERANCES[0]  # No tool resolves a lower one.
GAP = 1e-3  # A greater error is a disagreement.
SECONDS = 2


def best_of(tool: Tool, task: Task) -> Course:
    """The fastest solving of a first try, and of as many more as fit into SECONDS."""
    results = [tool(task)]
    deadline = time.monotonic() + SECONDS - results[0].solving
    while time.monotonic() < deadline:
        results.append(tool(task))
    # Only the first loading counts, since libRoadRunner and bngsim keep what they have compiled.
    return replace(results[0], solving=min(result.solving for result in results))


def compare(path: Path, patience: float, tools: dict[str, Tool]) -> bool:
    """A peer that runs out of time is taken out of `tools`, since the next network is larger."""
    species = peers.species_ids(path)

    def task(tolerance: float) -> Task:
        return Task(path, species, 10, tolerance, tolerance)

    reference = run_rulecast(task(1e-12)).amounts
    peaks = np.maximum(np.abs(reference).max(axis=0), LEAST_PEAK)

    def error(course: Course) -> float:
        return float((np.abs(course.amounts - reference) / peaks).max())

    def row(name: str, course: Course) -> str:
        return f"  {name:30}{course.loading:10.3f}{course.solving:10.4f}{error(course):10.1e}"

    @cache
    def ours(tolerance: float) -> Course:
        course = best_of(run_rulecast, task(tolerance))
        print(row(f"Rulecast at {tolerance:g}", course), flush=True)
        return course

    print(f"\n{path.stem:32}{'load s':>10}{'solve s':>10}{'error':>10}{'ratio':>9}")
    ours(TOLERANCES[0])
    ratios, agreed = {}, True
    for name, tool in list(tools.items()):
        if path.stem in LARGE and name not in LARGE_NETWORK_PEERS:
            continue
        theirs = attempt(partial(best_of, tool, task(TOLERANCES[0])), patience)
        if isinstance(theirs, str):
            if is_late(theirs):
                del tools[name]
                theirs += "; left out from here on"
            print(f"  {name:30}{theirs}", flush=True)
            continue
        gap = error(theirs)
        tolerance = next((t for t in TOLERANCES if error(ours(t)) <= gap), TOLERANCES[-1])
        agreed &= gap <= GAP
        if theirs.solving == 0:
            print(f"  {name:30}too quick for its own clock", flush=True)
            continue
        ratios[name] = theirs.solving / ours(tolerance).solving
        remark = f"to {tolerance:g}" if gap <= GAP else "DISAGREES"
        print(f"{row(name, theirs)}{ratios[name]:9.1f} {remark}", flush=True)
    if ratios:
        fastest = min(ratios, key=ratios.__getitem__)
        print(f"  {ratios[fastest]:.1f} times as fast as the fastest peer, {fastest}")
    return agreed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", metavar="NETWORK", help=", ".join(NETWORKS))
    arguments = parse_arguments(parser)
    with tempfile.TemporaryDirectory() as scratch:
        folder = harness.find_collection("networks", Path(scratch))
        warm_up(Path(scratch))
        tools = dict(NETWORK_PEERS)
        agreed = [
            compare(folder / f"{name}.xml", arguments.patience, tools)
            for name in arguments.networks or NETWORKS
        ]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
