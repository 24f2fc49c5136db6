"""Published BNGL models against BioNetGen's table, and BioModels written as BNGL against BNG2.pl.

The table has each model's numbers of species and reactions, and its observables at time 10. Each
model must also come back from our SBML and our BNGL as the same network. A sample of the event-free
BioModels is taken, unless "all" is asked for.
"""

import csv
import json
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import (
    EXIT_INVALID,
    EXIT_REFUSED,
    Outcome,
    Verdict,
    executable,
    find_collection,
    in_parallel,
    read_columns,
    report,
    rulecast,
)

sys.path.append(str(Path(__file__).parents[1] / "peers"))
import bng
from peers import PeerError

UNTIL = 10
GAP = 1e-4  # As a part of each observable's peak.
# BioNetGen computed the table with an absolute tolerance, so it has no digits below this.
TABLE_FLOOR = 1e-14
LEAST_SHARE = 120 / 126
EXPECTED_REFUSALS = ("'mratio'", "a site with several bonds", "'priority'", "given by a table")

SAMPLE_STRIDE = 12
WRITTEN_GAP = 1e-3
LEAST_WRITTEN_SHARE = 0.9
PEER_SECONDS = 120
UNWRITABLE = (
    "delay()",
    "algebraic rule",
    "fast reaction",
    "has no value",
    "has no rate",
    "factorial",
)


@dataclass(frozen=True)
class Model:
    path: Path
    species: int
    reactions: int
    observables: dict[str, float]


def read_table(folder: Path) -> list[Model]:
    with (folder / "expected.tsv").open() as table:
        rows = list(csv.reader(table, delimiter="\t"))[1:]
    return [
        Model(
            folder / name,
            int(species),
            int(reactions),
            {key: float(value) for key, value in (pair.split("=") for pair in values.split())},
        )
        for name, species, reactions, values in rows
    ]


def compare_observables(model: Model) -> str:
    if not model.observables:
        return ""
    run = rulecast("ode", model.path, "--until", UNTIL, "--select", ",".join(model.observables))
    if run.status != 0:
        return run.complaint()
    columns = read_columns(run.output)
    for name, expected in model.observables.items():
        allowed = max(GAP * float(np.max(np.abs(columns[name]))), TABLE_FLOOR)
        if not abs(columns[name][-1] - expected) <= allowed:
            return f"{name} is {columns[name][-1]:.8g}, not {expected:.8g}"
    return ""


def compare_round_trip(model: Model) -> str:
    with tempfile.TemporaryDirectory() as folder:
        sbml, back = Path(folder, "model.xml"), Path(folder, "back.bngl")
        for step in (("convert", model.path, "-o", sbml), ("convert", sbml, "-o", back)):
            if (run := rulecast(*step)).status != 0:
                return f"round trip: {run.complaint()}"
        run = rulecast("diff", model.path, back)
        if run.status != 0:
            return f"round trip: {(run.output or run.complaint()).splitlines()[0]}"
        code = "".join(line.split("#")[0] for line in back.read_text().splitlines())
        if "!1" in sbml.read_text() and "!1" not in code:
            return "round trip: the bonds are lost"
    return ""


def judge(model: Model) -> Outcome:
    name = model.path.stem
    run = rulecast("check", model.path, "--json")
    if run.status == EXIT_REFUSED and any(text in run.messages for text in EXPECTED_REFUSALS):
        return Outcome(name, (), Verdict.REFUSE, run.complaint())
    if run.status != 0:
        return Outcome(name, (), Verdict.FAIL, run.complaint())
    counts = json.loads(run.output)
    found, expected = (counts["species"], counts["reactions"]), (model.species, model.reactions)
    fault = f"{found} species and reactions, not {expected}" if found != expected else ""
    fault = fault or compare_observables(model) or compare_round_trip(model)
    return Outcome(name, (), Verdict.FAIL if fault else Verdict.PASS, fault)


def judge_written(path: Path) -> Outcome | None:
    """Gives None for a model that we cannot simulate ourselves, which has no trajectories."""
    own = rulecast("ode", path, "--until", UNTIL, "--steps", 1)
    if own.status in (EXIT_INVALID, EXIT_REFUSED):
        return None
    with tempfile.TemporaryDirectory() as folder:
        written = rulecast("convert", path, "-o", Path(folder, "written.bngl"))
        if written.status != 0:
            is_named = written.status == EXIT_REFUSED and any(
                text in written.messages for text in UNWRITABLE
            )
            verdict = Verdict.REFUSE if is_named else Verdict.FAIL
            return Outcome(path.stem, (), verdict, written.complaint())
        try:
            gap = bng.gap_of_written(path, UNTIL, Path(folder), PEER_SECONDS)
        except (PeerError, AssertionError) as error:
            return Outcome(path.stem, (), Verdict.REFUSE, f"no run: {str(error)[:160]}")
    if gap <= WRITTEN_GAP:
        return Outcome(path.stem, (), Verdict.PASS)
    return Outcome(path.stem, (), Verdict.FAIL, f"BioNetGen's run differs by {gap:.2g} of a peak")


def is_good_enough(outcomes: Sequence[Outcome], least_share: float) -> bool:
    passed = sum(outcome.verdict is Verdict.PASS for outcome in outcomes)
    return report(outcomes) and passed >= least_share * len(outcomes)


def run_biomodels(only: Sequence[str], jobs: int) -> bool:
    os.environ["PATH"] = f"{executable().parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        paths = [
            path
            for path in sorted(find_collection("biomodels", Path(scratch)).glob("*.xml"))
            if not re.search(rb"<(\w+:)?event[ >]", path.read_bytes())
        ]
        if "all" not in only:
            paths = [p for p in paths if p.stem in only] if only else paths[::SAMPLE_STRIDE]
        outcomes = [o for o in in_parallel(judge_written, paths, jobs) if o is not None]
    print(f"{len(paths) - len(outcomes)} of {len(paths)} BioModels have no run of our own")
    return not paths or is_good_enough(outcomes, LEAST_WRITTEN_SHARE)


def run(folder: Path, only: Sequence[str], jobs: int) -> bool:
    is_whole = not only or "all" in only
    models = [model for model in read_table(folder) if is_whole or model.path.stem in only]
    good = not models or is_good_enough(in_parallel(judge, models, jobs), LEAST_SHARE * is_whole)
    return run_biomodels(only, jobs) and good
