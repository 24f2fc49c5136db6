"""What a fuzzer starts from: the models all over the tree, and the words of its grammar."""

import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "tests" / "fuzz" / "seeds"


class Source(NamedTuple):
    grammar: str | None  # Its file in schemas/.
    tests: tuple[str, ...]  # The folders of tests/ that have its models.
    readers: tuple[str, ...] = ()  # The code that knows words which the grammar lacks.


COMMENTS = "core/structured_comments"
SOURCES = {
    "lbs": Source("lbs.ebnf", ("lbs", "roundtrip"), (COMMENTS,)),
    "bcsl": Source("bcsl.ebnf", ("bcsl", "roundtrip"), (COMMENTS,)),
    "chromar": Source("chromar.ebnf", ("chromar", "roundtrip"), (COMMENTS,)),
    "hs": Source("chromar-haskell.ebnf", ("chromar",)),
    "pi": Source("pi.ebnf", ("process",)),
    "spi": Source("spim.ebnf", ("process",)),
    "amb": Source("ambient.ebnf", ("process",)),
    "xml": Source("annotation-2.rng", ("sbml",), ("converters/sbml/read",)),
    "omex": Source(None, (), ("converters/sbml/omex",)),
    "sedml": Source(None, (), ("converters/sbml/omex/sedml",)),
    "bngl": Source("bngl.ebnf", ("bngl",), (COMMENTS, "converters/bngl")),
    "net": Source("bngl.ebnf", ("bngl",)),
}
WRITABLE = {"lbs", "bcsl", "chromar", "xml", "omex", "bngl", "net"}
# The SBML comes out with structured comments, and the last two with events or bonds.
TO_CONVERT = [
    "examples/lbs/homodimer.lbs",
    "examples/lbs/gene_expression.lbs",
    "examples/bcsl/kai_clock.bcsl",
    "tests/fuzz/seeds/model.xml",
    "examples/lbs/dosing.lbs",
    "examples/bngl/receptor.bngl",
]

C_STRING = rb'"((?:[^"\\\n]|\\.)*)"'
SHORTEST_MODEL = 20


def c_files(folders: Iterable[Path]) -> Iterator[Path]:
    for folder in folders:
        yield from folder.rglob("*.c")


def dictionary(extension: str) -> str:
    """The quoted words of the grammar and of the readers, in libFuzzer's form."""
    source = SOURCES[extension]
    grammar = (ROOT / "schemas" / source.grammar).read_bytes() if source.grammar else b""
    words = {a or b for a, b in re.findall(rb""""([^"\s]{1,30})"|'([^'\s]{1,30})'""", grammar)}
    for path in c_files(ROOT / folder for folder in source.readers):
        words |= set(re.findall(rb'"([\w:#@=-]{2,30})"', path.read_bytes()))
    spaced = words | {b" " + word + b" " for word in words if word.isalpha()}
    return "".join('"' + "".join(f"\\x{c:02x}" for c in word) + '"\n' for word in sorted(spaced))


def in_files(extension: str) -> Iterator[bytes]:
    for folder in ("examples", "tests"):
        yield from (path.read_bytes() for path in (ROOT / folder).rglob(f"*.{extension}"))


def in_manual(extension: str) -> Iterator[bytes]:
    block = re.compile(rf"^```{extension}\n(.*?)^```".encode(), re.MULTILINE | re.DOTALL)
    for page in (ROOT / "docs").glob("*.md"):
        yield from block.findall(page.read_bytes())


def in_tests(extension: str) -> Iterator[bytes]:
    """The longer strings of the unit tests, with their macros expanded. Many are models."""
    for path in c_files(ROOT / "tests" / folder for folder in SOURCES[extension].tests):
        # A header that is not found only loses this file's strings.
        command = ["cc", "-E", "-P", f"-I{ROOT}", f"-I{ROOT}/include", "-I/usr/include/libxml2"]
        code = subprocess.run([*command, path], capture_output=True).stdout
        for adjacent in re.finditer(rb"(?:" + C_STRING + rb"\s*)+", code):
            text = b"".join(re.findall(C_STRING, adjacent[0]))
            if len(text) >= SHORTEST_MODEL:
                yield re.sub(rb'\\(["\\])', rb"\1", text.replace(rb"\n", b"\n"))


def converted(extension: str, rulecast: Path) -> Iterator[bytes]:
    for example in TO_CONVERT if extension in WRITABLE else []:
        arguments = ["convert", "--quiet", "--lossy", "--until", "1", "--to", extension]
        yield subprocess.check_output([rulecast, *arguments, ROOT / example])


def models(extension: str, rulecast: Path) -> set[bytes]:
    found = in_files(extension), in_manual(extension), in_tests(extension)
    return set().union(*found, converted(extension, rulecast))
