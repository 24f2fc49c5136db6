"""Published COMBINE archives, against the results stored in them or else against Tellurium.

Every archive is run. Tellurium is slow, so by default it is asked about every eighth archive and
about those in the cache; the word "all" asks about each. RULECAST_TELLURIUM is a Python that has
Tellurium, if this one does not; `run.py --tellurium` installs and names one.
"""

import csv
import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import h5py  # type: ignore[import-untyped]
import numpy as np
from harness import Columns, Outcome, Verdict, in_parallel, report, rulecast

GAP = 1e-3  # As a part of each column's peak.
LEAST_SHARE = 0.9
SAMPLE_STRIDE = 8
STOCHASTIC = {"KISAO:0000027", "KISAO:0000029", "KISAO:0000241"}

# The archives that cannot run whole, with what their errors must name.
INCOMPLETE = {
    "adlung2017_fig2bto2e": "nothing is fetched",
    "adlung2017_fig2f": "nothing is fetched",
    "stafford2000_fig2": "nothing is fetched",
}

# The columns whose reference does something else than the SED-ML says, as patterns, and why.
CHAOS = "the model is chaotic; the first tenth agrees at equal tolerances"
DIFFERENT = {
    "Parmar-BMC-Syst-Biol-2017-iron-distribution": (
        ".*(FeOutside|Fe2Tf_)",
        "the stored FeOutside is 0, like the species of that name but not of that id, and Fe2Tf_ "
        "is off by 5e-15 in a model of 0.04; libRoadRunner agrees with us on both",
    ),
    "case_06": (".*/plot_2_0_0.*", "Tellurium adds up the times of repeats with no reset"),
    "case_11": (".*", "Tellurium resets a nested task that has resetModel=false"),
    "lorenz": (".*", CHAOS),
    "L1V3_lorenz-sbml": (".*", CHAOS),
    "miase": (".*", CHAOS),
}

# These stored results are concentrations, though the species have only substance units, and so
# stand for amounts. They are compared after multiplying by the volume.
STORED_VOLUMES = {"Vilar-PNAS-2002-minimal-circardian-clock": 4.1887902047863905}


@dataclass(frozen=True)
class Archive:
    path: Path
    folder: Path  # Holds the unpacked archive.

    @property
    def sedml(self) -> Path:
        files = (path for path in sorted(self.folder.rglob("*.*ml")) if "for_tell" not in path.name)
        return next(path for path in files if b"<sedML" in path.read_bytes()[:4000])

    def deterministic_generators(self) -> dict[tuple[str, str], str]:
        """The data generator of each output's column, unless a stochastic task or data feed it."""
        root = ET.parse(self.sedml).getroot()
        random = {
            simulation.get("id")
            for simulation in root.iterfind("{*}listOfSimulations/*")
            if any(a.get("kisaoID") in STOCHASTIC for a in simulation.iterfind("{*}algorithm"))
        }
        tasks = root.findall("{*}listOfTasks/*")
        for task in tasks * len(tasks):
            if any(p.get("simulationReference", p.get("task", "")) in random for p in task.iter()):
                random.add(task.get("id"))
        kept = {
            generator.attrib["id"]
            for generator in root.iterfind("{*}listOfDataGenerators/*")
            if not any(part.get("taskReference", "") in random for part in generator.iter())
            and not any(part.get("target", "").startswith("#") for part in generator.iter())
        }
        columns = {}
        for output in root.iterfind("{*}listOfOutputs/*"):
            for part in output.iter():
                for attribute, generator in part.attrib.items():
                    if attribute.lower().endswith("datareference") and generator in kept:
                        header = part.attrib["id"] if attribute == "dataReference" else generator
                        columns[output.attrib["id"], header] = generator
        return columns


def unpack(path: Path, scratch: Path) -> Archive:
    with zipfile.ZipFile(path) as packed:
        packed.extractall(scratch / path.stem)
    return Archive(path, scratch / path.stem)


def ask_tellurium(archives: Sequence[Archive], cache: Path) -> None:
    pairs = [str(part) for a in archives for part in (a.sedml, cache / f"{a.path.stem}.npz")]
    python = os.environ.get("RULECAST_TELLURIUM", sys.executable)
    if python == sys.executable and importlib.util.find_spec("tellurium") is None:
        print("Without --tellurium, only stored and cached results are compared.")
    elif pairs:
        subprocess.run(
            [python, Path(__file__).with_name("tellurium_results.py"), *pairs], check=True
        )


def read_table(path: Path) -> Columns:
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def stored_columns(path: Path) -> Iterator[tuple[tuple[str, str], np.ndarray]]:
    with h5py.File(path) as file:
        for group in file.values():
            for output, table in group.items():
                for header, values in zip(table.attrs["sedmlDataSetIds"], table, strict=True):
                    yield (output, str(header)), np.ravel(values)


def gap(actual: np.ndarray, expected: np.ndarray) -> float:
    """Short columns end in NaN. Values within the peers' absolute tolerance of 0 count as 0."""
    actual, expected = actual[~np.isnan(actual)], expected[~np.isnan(expected)]
    if actual.shape != expected.shape:
        return float("inf")
    peak = np.abs(expected[np.isfinite(expected)]).max(initial=0)
    unequal = actual != expected
    return float(np.abs(actual[unequal] - expected[unequal]).max(initial=0) / max(peak, 1e-12))


def compare(archive: Archive, results: Path, cache: Path) -> tuple[str, dict[str, float]]:
    """The name of the reference, and the gap of each column that it has."""
    generators = archive.deterministic_generators()
    kept = cache / f"{archive.path.stem}.npz"
    if (archive.folder / "reports.h5").exists():
        source, expected = "stored results", dict(stored_columns(archive.folder / "reports.h5"))
        if volume := STORED_VOLUMES.get(archive.path.stem):
            source = "stored results times the volume"
            expected = {k: v if "time" in k[1] else v * volume for k, v in expected.items()}
    elif kept.exists():
        theirs = dict(np.load(kept))
        source, expected = "Tellurium", {k: theirs[g] for k, g in generators.items() if g in theirs}
    else:
        return "Tellurium not asked", {}
    if source == "Tellurium" and b"<oneStep" in archive.sedml.read_bytes():
        # Tellurium also gives the state before each step.
        expected = {column: values[1::2] for column, values in expected.items()}
    tables = {path.stem: read_table(path) for path in results.glob("*/*.csv")}
    if CHAOS in DIFFERENT.get(archive.path.stem, ()):
        expected = {column: values[: len(values) // 10] for column, values in expected.items()}
        tables = {o: {h: v[: len(v) // 10] for h, v in t.items()} for o, t in tables.items()}
    gaps = {
        f"{output}/{header}": gap(tables[output][header], expected[output, header])
        for output, header in generators
        if output in tables and (output, header) in expected
    }
    return source if gaps else "no reference" if generators else "only stochastic", gaps


def judge(cache: Path, archive: Archive) -> Outcome:
    name, results = archive.path.stem, archive.folder.with_name(f"{archive.path.stem}.results")
    tolerance = ["--rtol", 1e-10] if CHAOS in DIFFERENT.get(name, ()) else []
    run = rulecast("run", archive.path, "-o", results, "--seed", 1, *tolerance)
    whole = "runs whole" if run.status == 0 else "lacks something"
    reasons = re.findall("was not made: (.*)", run.messages)
    if run.status != 0 and not (reasons and all(INCOMPLETE.get(name, "\0") in r for r in reasons)):
        return Outcome(name, [whole], Verdict.FAIL, run.complaint())
    for plot in results.glob("*/*.svg"):
        ET.parse(plot)
    source, gaps = compare(archive, results, cache)
    pattern, cause = DIFFERENT.get(name, ("", ""))
    differing = [column for column in gaps if not gaps[column] <= GAP]
    unexplained = [c for c in differing if cause == CHAOS or not re.fullmatch(pattern, c)]
    if unexplained:
        remark = ", ".join(f"{column} differs by {gaps[column]:.2g}" for column in unexplained)
        return Outcome(name, [whole, f"differs from {source}"], Verdict.FAIL, remark)
    if differing or (gaps and cause == CHAOS):
        return Outcome(name, [whole, f"differs from {source}"], Verdict.PASS, cause)
    tags = [whole, f"matches {source}" if gaps else source]
    return Outcome(name, tags, Verdict.REFUSE if reasons else Verdict.PASS, "".join(reasons[:1]))


def run(folder: Path, wanted: Sequence[str], jobs: int, cache: Path) -> bool:
    cache.mkdir(parents=True, exist_ok=True)
    paths = sorted(path for path in folder.rglob("*") if path.suffix in (".omex", ".sedx"))
    paths = [path for path in paths if not wanted or "all" in wanted or path.stem in wanted]
    with tempfile.TemporaryDirectory() as scratch:
        archives = [unpack(path, Path(scratch)) for path in paths]
        asked = [a for a in archives if not (a.folder / "reports.h5").exists()]
        asked = asked if wanted else asked[SAMPLE_STRIDE - 1 :: SAMPLE_STRIDE]
        ask_tellurium([a for a in asked if not (cache / f"{a.path.stem}.npz").exists()], cache)
        outcomes = in_parallel(partial(judge, cache), archives, jobs)
    passed = report(outcomes)
    whole = sum("runs whole" in outcome.tags for outcome in outcomes)
    print(f"{whole} of {len(outcomes)} archives run whole")
    return passed and (len(paths) == len(wanted) or whole >= LEAST_SHARE * len(outcomes))
