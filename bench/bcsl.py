"""How BCSL conversion scales, and how the Miyoshi clock compares with a model of one rule.

bcsl.py protein N      prints the protein with N sites, for use with --rates shared
bcsl.py [MIYOSHI]      measures; MIYOSHI is eBCSgen's model_miyoshi.bcsl
"""

import sys
import tempfile
from pathlib import Path

from timing import BIN, Cost, cost

ONE_RULE = "#! rules\nA()::c => B()::c @ 2*[A()::c]\n#! inits\n10 A()::c\n"


def protein(sites: int, states: tuple[str, ...] = ("p", "m", "a")) -> str:
    """Each site goes from u to each of the other states, and back."""
    rules, constants = [], []
    for site in range(1, sites + 1):
        for number, state in enumerate(states, 1):
            bare, marked = f"P(s{site}{{u}})::cyt", f"P(s{site}{{{state}}})::cyt"
            on, off = f"on_{state}{site}", f"off_{state}{site}"
            rules.append(f"{bare} => {marked} @ {on}*[{bare}]")
            rules.append(f"{marked} => {bare} @ {off}*[{marked}]")
            constants += [f"{on} = {site * number / 10}", f"{off} = {(site + number) / 10}"]
    start = ",".join(f"s{site}{{u}}" for site in range(1, sites + 1))
    sections = ["#! rules", *rules, "#! inits", f"1000 P({start})::cyt", "#! definitions"]
    return "\n".join([*sections, *constants, ""])


def measure(model: Path, output: Path, *options: str, repeats: int) -> Cost:
    """Of the fastest of several runs."""
    words = ["--quiet", "-o", str(output), *options]
    costs = [cost(BIN / "bcsl2sbml", model, *words) for _ in range(repeats)]
    return min(costs, key=lambda each: each.seconds)


def report(folder: Path, miyoshi: Path | None) -> None:
    model, output = folder / "model.bcsl", folder / "model.xml"
    model.write_text(ONE_RULE)
    base = measure(model, output, repeats=20)
    print(f"one rule: {base.seconds * 1e3:.1f} ms, {base.megabytes:.0f} MB")
    if miyoshi is not None:
        seconds = measure(miyoshi, output, repeats=20).seconds
        print(f"Miyoshi: {seconds * 1e3:.1f} ms, {seconds / base.seconds:.2f} times one rule")

    print("sites  reactions  output MB  seconds  peak MB  ms/output MB  added MB/output MB")
    for sites in range(5, 9):
        model.write_text(protein(sites))
        spent = measure(model, output, "--rates", "shared", repeats=3 if sites < 7 else 1)
        size = output.stat().st_size / 2**20
        print(
            f"{sites:5}  {6 * sites * 4 ** (sites - 1):9}  {size:9.1f}"
            f"  {spent.seconds:7.2f}  {spent.megabytes:7.0f}"
            f"  {(spent.seconds - base.seconds) / size * 1e3:12.1f}"
            f"  {(spent.megabytes - base.megabytes) / size:18.2f}"
        )


def main(arguments: list[str]) -> None:
    if len(arguments) == 2 and arguments[0] == "protein":
        print(protein(int(arguments[1])), end="")
    elif len(arguments) > 1 or arguments[:1] in (["-h"], ["--help"]):
        sys.exit(__doc__)
    else:
        with tempfile.TemporaryDirectory() as folder:
            report(Path(folder), Path(arguments[0]) if arguments else None)


if __name__ == "__main__":
    main(sys.argv[1:])
