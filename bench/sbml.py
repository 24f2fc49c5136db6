"""Reading and writing SBML, as ratios to `xmllint --stream --noout` on the same file.

sbml.py [--sites N] [FILE...]   writes the protein with N sites (default 8); reads each SBML FILE
"""

import argparse
import tempfile
from pathlib import Path

from bcsl import protein
from timing import BIN, Cost, cost


def report(what: str, sbml: Path, ours: Cost) -> None:
    ratio = ours.seconds / cost("xmllint", "--stream", "--noout", sbml).seconds
    print(
        f"{what}: {sbml.stat().st_size / 2**20:.0f} MB in {ours.seconds:.2f} s, "
        f"{ratio:.2f} times xmllint, peak {ours.megabytes:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=8)
    parser.add_argument("files", nargs="*", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        model, sbml = Path(folder, "protein.bcsl"), Path(folder, "protein.xml")
        model.write_text(protein(arguments.sites))
        reactions = 6 * arguments.sites * 4 ** (arguments.sites - 1)
        written = cost(BIN / "bcsl2sbml", model, "--rates", "shared", "--quiet", "-o", sbml)
        report(f"expand and write {reactions} reactions", sbml, written)
    for path in arguments.files:
        report(f"read {path.name}", path, cost(BIN / "rulecast", "check", "--quiet", path))


if __name__ == "__main__":
    main()
