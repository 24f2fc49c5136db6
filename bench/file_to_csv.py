"""BioModels from SBML file to CSV: Rulecast beside the peers that read SBML, by CPU time.

    RULECAST_CORPUS=corpus python bench/file_to_csv.py [--every N] [--patience S] [ID ...]

Each tool integrates to time 100 with a relative tolerance of 1e-8, and writes 101 rows of every
species, or of the observables if there are no species. A model that we refuse counts as slower.
"""

import argparse
import io
import math
import statistics
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from contest import attempt, biomodels, choose_biomodels, harness, parse_arguments, peers
from ode_tools import SBML_PEERS, UNTIL, Task, Tool, warm_up
from run_network import Course
from timing import timed


def to_csv(tool: Tool, task: Task) -> Course:
    course = tool(task)
    writing, _ = timed(partial(np.savetxt, io.StringIO(), course.amounts, delimiter=","))
    return replace(course, solving=course.solving + writing)


def time_command(task: Task) -> tuple[float, peers.Array | None]:
    """All of `rulecast ode`, from starting the process to its end."""
    columns = ["--select", ",".join(task.species)] if task.species else []
    spent, run = timed(partial(harness.rulecast, "ode", task.path, "--until", UNTIL, *columns))
    if run.status != 0:
        return math.inf, None
    if not task.species:
        return spent, np.empty((task.steps + 1, 0))
    return spent, np.column_stack(list(harness.read_columns(run.output).values()))


def summarise(title: str, ratios: dict[str, float]) -> None:
    slower = [name for name, ratio in ratios.items() if 0 < ratio <= 1]
    faster = sum(ratio > 1 for ratio in ratios.values())
    print(
        f"{title}: faster than every peer on {faster} of {len(ratios)} "
        f"({faster / len(ratios):.1%}); median ratio {statistics.median(ratios.values()):.1f}"
    )
    if slower:
        print("  slower on", *slower)


def compare(paths: Sequence[Path], imports: dict[str, float], patience: float) -> None:
    cold, warm = {}, {}
    alone: dict[str, list[float]] = {name: [] for name in SBML_PEERS}
    unsolved, refused, differing = [], [], []
    for path in paths:
        task = Task(path, biomodels.list_species(path), 100, 1e-8, 1e-12)
        tried = {n: attempt(partial(to_csv, t, task), patience) for n, t in SBML_PEERS.items()}
        courses = {name: course for name, course in tried.items() if not isinstance(course, str)}
        for name, reason in tried.items():
            if isinstance(reason, str):
                print(f"{path.stem}, {name}: {reason}")
        if not courses:
            unsolved.append(path.stem)
            continue
        spent, ours = time_command(task)
        if ours is None:
            refused.append(path.stem)
        elif task.species and not any(biomodels.agree(ours, c.amounts) for c in courses.values()):
            differing.append(path.stem)
        totals = {name: course.loading + course.solving for name, course in courses.items()}
        cold[path.stem] = min(total + imports[name] for name, total in totals.items()) / spent
        warm[path.stem] = min(totals.values()) / spent
        for name, total in totals.items():
            alone[name].append(total / spent)
    print(f"\n{len(paths)} BioModels, from file to CSV")
    print(f"no peer solves {len(unsolved)}:", *unsolved)
    print(f"we refuse {len(refused)} others:", *refused)
    summarise("with each tool's start-up", cold)
    summarise("with our start-up, but not the peers'", warm)
    for name, ratios in alone.items():
        if ratios:
            print(f"  {name} solves {len(ratios)}; median ratio {statistics.median(ratios):.1f}")
    print(f"{len(differing)} agree with no peer to {biomodels.GAP:g}:", *differing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    arguments = parse_arguments(parser, of_biomodels=True)
    with tempfile.TemporaryDirectory() as scratch:
        paths = choose_biomodels(arguments, Path(scratch))
        compare(paths, warm_up(Path(scratch)), arguments.patience)


if __name__ == "__main__":
    main()
