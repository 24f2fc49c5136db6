"""Stochastic ensembles: Rulecast beside its peers, one thread each, by CPU time.

    RULECAST_CORPUS=corpus python bench/ssa.py [--seconds S] [--patience S] [MODEL ...]

Loading is reading the model and a run of no length; solving is what a full run takes beyond that.
A peer agrees if its mean final amounts are within five standard errors of Rulecast's. Needs the
program bench_ssa_methods.
"""

import argparse
import csv
import math
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import run_network
from contest import attempt, harness, is_late, parse_arguments
from ssa_peers import INSTANT, PEERS, STEPS, Amounts, Model, read_model
from timing import BIN, timed

# The file, the end time, and the runs that Rulecast makes.
MODELS = {
    "repressilator": ("biomodels/BIOMD0000000012.xml", 400.0, 2048),  # Hill functions
    "MAPK": ("biomodels/BIOMD0000000010.xml", 4000.0, 4096),  # Michaelis-Menten laws
    "Vilar": ("biomodels/BIOMD0000000035.xml", 100.0, 1024),
    "multistate": ("networks/multistate.xml", 100.0, 2048),
    "multisite2": ("networks/multisite2.xml", 20.0, 384),
    "egfr_net": ("networks/egfr_net.xml", 2.0, 512),
    "BCR": ("networks/BCR.xml", 0.5, 192),
    "fceri_gamma2": ("networks/fceri_gamma2.xml", 10.0, 1024),
}

# The system size and the end time for tau-leaping.
LEAPED = {"repressilator": (500, 100.0), "MAPK": (1500, 3000.0)}


@dataclass(frozen=True)
class Result:
    loading: float
    solving: float  # Of one run.
    runs: int
    means: Amounts
    sds: Amounts


def find_model(name: str, scratch: Path) -> Path:
    collection, file_name = MODELS[name][0].split("/")
    path: Path = harness.find_collection(collection, scratch) / file_name
    return path


def rulecast(path: Path, until: float, runs: int, *more: str, threads: int = 1) -> str:
    options = {"until": until, "steps": STEPS, "runs": runs, "seed": 1, "threads": threads}
    words = [f"--{name}={value}" for name, value in options.items()]
    command = [str(BIN / "rulecast"), "ssa", str(path), "--quiet", *words, *more]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure_rulecast(model: Model, until: float, runs: int, *more: str) -> Result:
    more += ("--select=" + ",".join(model.initial),)
    loading = min(timed(partial(rulecast, model.path, INSTANT, 1, *more))[0] for _ in range(2))
    total, output = timed(partial(rulecast, model.path, until, runs, *more))
    last = list(csv.DictReader(output.splitlines()))[-1]

    def cells(suffix: str) -> Amounts:
        return {name: float(last[name + suffix]) for name in model.initial}

    return Result(loading, (total - loading) / runs, runs, cells("-mean"), cells("-sd"))


def event_cost(model: Model, until: float, runs: int) -> str:
    """The time of one reaction, and their number in a run."""
    command = [BIN.parent / "bench" / "bench_ssa_methods", model.path, until, runs, "auto"]
    output = subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True)
    return output.stdout.removeprefix("auto").strip()


def measure_peer(peer: str, model: Model, until: float, seconds: float) -> Result:
    loading, run = timed(partial(PEERS[peer], model))
    first, sample = timed(partial(run, until, 1))
    samples = [sample]
    # The runs of a small model must be enough to compare the means of an oscillator.
    while len(samples) * first < seconds or (first < seconds and len(samples) < 8):
        samples.append(run(until, len(samples) + 1))
    means = {name: statistics.fmean(s.final[name] for s in samples) for name in model.initial}
    solving = statistics.fmean(s.solving for s in samples)
    return Result(loading + first - sample.solving, solving, len(samples), means, {})


def worst_gap(ours: Result, theirs: Result) -> float:
    """In standard errors, over the species that are plentiful enough to be near normal."""
    spread = math.sqrt(1 / ours.runs + 1 / theirs.runs)
    gaps = [
        abs(theirs.means[name] - mean) / (ours.sds[name] * spread)
        for name, mean in ours.means.items()
        if mean * theirs.runs >= 20 and 0 < ours.sds[name] < mean * math.sqrt(theirs.runs) / 2
    ]
    return max(gaps, default=math.inf)


def compare_leaping(scratch: Path) -> bool:
    """Tau-leaping beside Rulecast's fastest exact method, at about a million molecules."""
    agreed = True
    for name, (size, until) in LEAPED.items():
        model = read_model(find_model(name, scratch), scratch)
        exact, leaped = (
            measure_rulecast(model, until, runs, f"--system-size={size}", f"--method={method}")
            for method, runs in (("auto", 16), ("tau-leap", 256))
        )
        gap = worst_gap(leaped, exact)
        agreed = agreed and gap < 5
        print(
            f"\n{name} at the system size {size:g}, to time {until:g}: "
            f"{sum(exact.means.values()) * size:.2g} molecules at the end\n"
            f"  exact {1e3 * exact.solving:.1f} ms a run, leaping {1e3 * leaped.solving:.2f} ms: "
            f"{exact.solving / leaped.solving:.0f} times as fast, worst gap {gap:.1f}"
        )
    return agreed


def compare(name: str, scratch: Path, peers: list[str], arguments: argparse.Namespace) -> bool:
    """A peer that runs out of time is taken out of `peers`, since the next network is larger."""
    _, until, runs = MODELS[name]
    model = read_model(find_model(name, scratch), scratch)
    ours = measure_rulecast(model, until, runs)
    print(f"\n{name}: {len(model.reactions)} reactions, to time {until:g}")
    print(f"  Rulecast: {event_cost(model, until, runs // 4)}")
    print(f"  {'':24}{'load s':>8}{'ms a run':>11}{'ratio':>8}{'runs':>6}  worst gap")
    print(f"  {'Rulecast':24}{ours.loading:8.2f}{1e3 * ours.solving:11.2f}{1:8.1f}{runs:6}")
    ratios, agreed = {}, True
    for peer in list(peers):
        if peer == run_network.NAME and not model.is_mass_action():
            print(f"  {peer:24}not run, since its network file is written only for mass action")
            continue
        work = partial(measure_peer, peer, model, until, arguments.seconds)
        theirs = attempt(work, arguments.patience)
        if isinstance(theirs, str):
            if is_late(theirs):
                peers.remove(peer)
                theirs += "; left out from here on"
            print(f"  {peer:24}{theirs}", flush=True)
            continue
        ratios[peer], gap = theirs.solving / ours.solving, worst_gap(ours, theirs)
        agreed = agreed and gap < 5
        print(
            f"  {peer:24}{theirs.loading:8.2f}{1e3 * theirs.solving:11.2f}{ratios[peer]:8.1f}"
            f"{theirs.runs:6}  {gap:.1f}{'' if gap < 5 else ' DISAGREES'}",
            flush=True,
        )
    if ratios:
        fastest = min(ratios, key=ratios.__getitem__)
        print(f"  {ratios[fastest]:.1f} times as fast as the fastest peer, {fastest}")
    return agreed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--peer", dest="peers", action="append", choices=PEERS)
    parser.add_argument("--seconds", type=float, default=2, help="for each peer's runs")
    parser.add_argument(
        "--leaping",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="compare tau-leaping with exact runs too",
    )
    arguments = parse_arguments(parser)
    peers = arguments.peers or list(PEERS)
    with tempfile.TemporaryDirectory() as scratch:
        agreed = [
            compare(name, Path(scratch), peers, arguments) for name in arguments.models or MODELS
        ]
        if arguments.leaping:
            agreed.append(compare_leaping(Path(scratch)))
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
