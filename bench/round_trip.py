"""Sends each SBML file of a folder through the rule languages and back, and counts the outcomes.

round_trip.py FOLDER [lbs|bcsl|chromar ...]
"""

import math
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from functools import lru_cache
from pathlib import Path

from timing import BIN

TOLERANCE = 1e-5
COURSE = ("--until", "100", "--steps", "50", "--rtol", "1e-12")


def rulecast(*words: str | Path) -> subprocess.CompletedProcess[str]:
    command = [str(word) for word in (BIN / "rulecast", *words)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def complaint(result: subprocess.CompletedProcess[str]) -> str:
    errors = [line for line in result.stderr.splitlines() if "error: " in line]
    return (errors[0].partition("error: ")[2] if errors else result.stdout)[:300]


def columns(csv: str) -> list[tuple[float, ...]]:
    rows = [[float(cell) for cell in line.split(",")] for line in csv.splitlines()[1:]]
    return list(zip(*rows, strict=True))


def same_course(expected: str, actual: str) -> bool:
    for want, got in zip(columns(expected), columns(actual), strict=True):
        margin = TOLERANCE * max((abs(a) for a in want if math.isfinite(a)), default=0)
        pairs = zip(want, got, strict=True)
        if not all(abs(a - b) <= margin or repr(a) == repr(b) for a, b in pairs):
            return False
    return True


def variables(path: Path) -> list[str]:
    model = ET.parse(path).getroot()
    ids = [s.attrib["id"] for s in model.findall("./{*}model/{*}listOfSpecies/{*}species")]
    return ids + [
        r.attrib["variable"] for r in model.findall("./{*}model/{*}listOfRules/*[@variable]")
    ]


def integrate(path: Path, ids: list[str]) -> subprocess.CompletedProcess[str]:
    return rulecast("ode", path, *COURSE, *(("--select", ",".join(ids)) if ids else ()))


@lru_cache(maxsize=1)
def reference(original: Path) -> subprocess.CompletedProcess[str]:
    return integrate(original, variables(original))


def round_trip(original: Path, language: str, folder: Path) -> tuple[str, str]:
    """The outcome, and what a tool said about it."""
    rules, back = folder / f"model.{language}", folder / "back.xml"
    written = rulecast("convert", original, "-o", rules)
    if written.returncode != 0:
        reason = complaint(written)
        return "refused for an event" if "event" in reason else "not read", reason
    for step in (("convert", rules, "-o", back), ("diff", original, back)):
        if (result := rulecast(*step)).returncode != 0:
            return f"{step[0]} failed", complaint(result)

    expected = reference(original)
    if expected.returncode != 0:
        return "same by diff, but the original does not integrate", complaint(expected)
    # An id that the language reserves comes back with an underscore after it.
    ids, text = variables(original), back.read_text()
    renamed = {x for x in ids if f' id="{x}"' not in text and f' id="{x}_"' in text}
    actual = integrate(back, [f"{x}_" if x in renamed else x for x in ids])
    if actual.returncode != 0 or not same_course(expected.stdout, actual.stdout):
        return "another time course", complaint(actual) if actual.returncode != 0 else ""
    return "same", f"renamed: {' '.join(sorted(renamed))}" if renamed else ""


def main(models: Path, languages: list[str]) -> None:
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for original in sorted(models.glob("*.xml")):
            for language in languages:
                outcome, remark = round_trip(original, language, Path(folder))
                counts[language, outcome] += 1
                if remark or outcome != "same":
                    print(f"{original.name}, {language}: {outcome}: {remark}", flush=True)
    for (language, outcome), count in sorted(counts.items()):
        print(f"{language:8}{count:5} {outcome}")


if __name__ == "__main__":
    if len(sys.argv) < 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:] or ["lbs", "bcsl", "chromar"])
