"""Reading and writing SBML, as ratios to `xmllint --stream --noout` on the same file.

    RULECAST_CORPUS=corpus python bench/sbml.py [--sites N] [FILE ...]

Writes the protein with N sites, and reads each SBML file, or else the corpus's largest network.
"""

import argparse
import tempfile
from pathlib import Path

from bcsl import protein
from contest import harness
from timing import BIN, Cost, cost


def report(what: str, sbml: Path, ours: Cost) -> None:
    ratio = ours.seconds / cost("xmllint", "--stream", "--noout", sbml).seconds
    print(
        f"{what}: {sbml.stat().st_size / 2**20:.0f} MB in {ours.seconds:.2f} s, "
        f"{ratio:.2f} times xmllint"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=6)
    parser.add_argument("files", nargs="*", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        model, sbml = Path(folder, "protein.bcsl"), Path(folder, "protein.xml")
        model.write_text(protein(arguments.sites))
        reactions = 6 * arguments.sites * 4 ** (arguments.sites - 1)
        written = cost(BIN / "bcsl2sbml", model, "--rates", "shared", "--quiet", "-o", sbml)
        report(f"expand and write {reactions} reactions", sbml, written)
        for path in arguments.files or [
            harness.find_collection("networks", Path(folder)) / "fceri_gamma2.xml"
        ]:
            report(f"read {path.name}", path, cost(BIN / "rulecast", "check", "--quiet", path))


if __name__ == "__main__":
    main()
