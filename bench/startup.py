"""The CPU time that a converter needs for a small model, over that of an empty C program."""

import statistics
import subprocess
import tempfile
from pathlib import Path

from timing import BIN, cost

MODEL = Path(__file__).parents[1] / "examples" / "lbs" / "gene_expression.lbs"
TRIES = 50


def milliseconds(*command: str | Path) -> float:
    def once() -> float:
        return 1e3 * cost(*command).seconds

    return statistics.median(once() for _ in range(TRIES))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        empty = Path(folder, "empty")
        source = b"int main(void) { return 0; }"
        subprocess.run(["cc", "-x", "c", "-", "-o", empty], input=source, check=True)
        baseline = milliseconds(empty)
    for command in (["lbs2sbml"], ["rulecast", "convert", "--to", "sbml"]):
        extra = milliseconds(BIN / command[0], *command[1:], "--quiet", MODEL) - baseline
        print(f"{' '.join(command)}: {extra:.1f} ms over an empty program's {baseline:.1f} ms")


if __name__ == "__main__":
    main()
