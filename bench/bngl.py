"""BNGL: network generation beside BNG2.pl, and a model with no finite network beside NFsim.

    RULECAST_CORPUS=corpus python bench/bngl.py [--patience S] [MODEL ...]

A model is `aggregation`, or a name from the corpus's BNGL files. Times are CPU times of one thread.
"""

import argparse
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from contest import attempt, bng, harness, parse_arguments, peers
from timing import BIN, timed

AGGREGATION = Path(__file__).resolve().parents[1] / "examples" / "bngl" / "aggregation.bngl"
MODELS = ("egfr_net", "BaruaBCR_2012", "aggregation")
REPEATS, RUNS, UNTIL = 5, 100, 100

rulecast = partial(peers.run, BIN / "rulecast")


def compare_network(name: str, scratch: Path, patience: float) -> bool:
    """Both programs read the rules and write the network as a .net file."""
    text = (harness.find_collection("bngl", scratch) / f"{name}.bngl").read_text()
    blocks = text[: [*re.finditer(r"^\s*end (?!actions).*", text, re.MULTILINE)][-1].end()]
    model, net = scratch / f"{name}.bngl", scratch / "ours.net"
    model.write_text(f"{blocks}\ngenerate_network({{overwrite=>1}})\n")
    ours = min(timed(partial(rulecast, "convert", model, "-o", net))[0] for _ in range(REPEATS))
    print(f"{name}: Rulecast {ours:.3f} s")
    theirs = attempt(lambda: timed(partial(bng.bng2, model, patience))[0], patience)
    if isinstance(theirs, str):
        print(f"  BNG2.pl: {theirs}")
        return True
    our_size, their_size = (
        " ".join(" ".join(rulecast("check", path).splitlines()[1:3]).split())
        for path in (net, model.with_suffix(".net"))
    )
    remark = "" if our_size == their_size else f", DISAGREES with {our_size}"
    print(f"  BNG2.pl {theirs:.1f} s, ratio {theirs / ours:.0f}; {their_size}{remark}")
    return our_size == their_size


def run_in_bngsim(method: str, xml: Path) -> bng.Columns:
    """Each observable's last value in each run, with no program to start."""
    import bngsim

    # A network-free simulator takes its model from the XML, but its constructor asks for another.
    unused = bngsim.Model.load(bngsim.examples.path("decay", "net"))
    simulator = bngsim.Simulator(unused, method=method, xml_path=xml)
    results = [simulator.run((0, UNTIL), 2, seed=seed) for seed in range(1, RUNS + 1)]
    return {
        name: np.array([result.observables[name][-1] for result in results])
        for name in results[0].observable_names
    }


NETWORK_FREE_PEERS: dict[str, Callable[[Path], bng.Columns]] = {
    "BioNetGen's NFsim": lambda xml: bng.nfsim(xml, UNTIL, RUNS),
    "bngsim's NFsim": partial(run_in_bngsim, "nf"),
    "bngsim's RuleMonkey": partial(run_in_bngsim, "rm"),
}


def compare_aggregation(scratch: Path, patience: float) -> bool:
    """A peer agrees if its mean final observables are within five standard errors of ours."""
    import bngsim.examples  # noqa: F401 (The import is not to be timed.)

    xml = bng.write_xml(AGGREGATION, scratch)
    options = ("--until", UNTIL, "--steps", 1, "--runs", RUNS, "--seed", 1, "--threads", 1)
    our_seconds, text = timed(partial(rulecast, "ssa", AGGREGATION, *options))
    ours = bng.read_csv(text)
    print(f"aggregation, {RUNS} runs: Rulecast {our_seconds:.1f} s")
    agreed = True
    for peer, simulate in NETWORK_FREE_PEERS.items():
        result = attempt(partial(timed, partial(simulate, xml)), patience)
        if isinstance(result, str):
            print(f"  {peer}: {result}")
            continue
        seconds, theirs = result
        gap = max(
            abs(values.mean() - ours[f"{name}-mean"][-1])
            / np.sqrt((values.var(ddof=1) + ours[f"{name}-sd"][-1] ** 2) / RUNS)
            for name, values in theirs.items()
        )
        agreed = agreed and gap < 5
        print(
            f"  {peer} {seconds:.1f} s, ratio {seconds / our_seconds:.2f}, "
            f"worst gap {gap:.1f}{'' if gap < 5 else ' DISAGREES'}"
        )
    return agreed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    arguments = parse_arguments(parser)
    with tempfile.TemporaryDirectory() as scratch:
        agreed = [
            compare_aggregation(Path(scratch), arguments.patience)
            if name == "aggregation"
            else compare_network(name, Path(scratch), arguments.patience)
            for name in arguments.models or MODELS
        ]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
