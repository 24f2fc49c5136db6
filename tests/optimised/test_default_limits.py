"""Small files that ask for everything are refused under the default limits, in 2 GB of address
space and 10 seconds of processor time."""

import gzip
import subprocess
import zipfile

import pytest
from built import BUILD

MILLION = 1_000_000
SBML = '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">{}</sbml>'
HASKELL = "import Chromar\ndata Agent = A {x :: Int}\n"


def sixty(pattern, between="\n"):
    """In the nth copy, {n} is n and {m} is n - 1."""
    return between.join(pattern.format(n=n, m=n - 1) for n in range(1, 61))


def nested(opening, inner, closing):
    return opening * MILLION + inner + closing * MILLION


def formula(math):
    return SBML.format(
        '<model><listOfParameters><parameter id="k" constant="true"/></listOfParameters>'
        '<listOfInitialAssignments><initialAssignment symbol="k">'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math>'
        "</initialAssignment></listOfInitialAssignments></model>"
    )


BRACKETS = nested("(", "1", ")")
TEXTS = {
    "brackets.lbs": f"A ->{{{BRACKETS}}}",
    "brackets.bcsl": f"#! rules\nA()::c => @ {BRACKETS}",
    "brackets.chromar": f"param k = {BRACKETS}",
    "brackets.hs": f"{HASKELL}k = {BRACKETS}",
    "brackets.pi": "run " + nested("(", "0", ")"),
    "brackets.spi": "run " + nested("(", "", ")"),
    "brackets.amb": "run " + nested("[", "0", "]"),
    "brackets.xml": formula(nested("<apply><minus/>", "<cn>1</cn>", "</apply>")),
    "doubling.lbs": "module m0 { A ->{1} };" + sixty("module m{n} {{ m{m} | m{m} }};") + "m60",
    "doubling-nothing.lbs": "module m0 { 0 };" + sixty("module m{n} {{ m{m} | m{m} }};") + "m60",
    "doubling.bcsl": "#! rules\nm60::c => @ 1\n#! complexes\nm0 = A().A()\n"
    + sixty("m{n} = m{m}.m{m}"),
    "doubling.hs": f"{HASKELL}f0 n = n + 1\n"
    + sixty("f{n} n = f{m} (f{m} n)")
    + "\nmodel = Model {rules = [], initState = ms [A (f60 1)]}\n",
    "doubling.pi": "def M0 = delay@1.0\n" + sixty("def M{n} = M{m} | M{m}") + "\nrun M60",
    "doubling.amb": "def M0 = delay@1.0\n" + sixty("def M{n} = [M{m}] | [M{m} | M0]") + "\nrun M60",
    "sites.lbs": "A{" + sixty("p{n} = x{n}", ", ") + "} ->{1}",
    "sites-guarded.lbs": "A{" + sixty("p{n} = x{n}", ", ") + "} ->{1} if x1 and not x1",
    "sites.bcsl": "#! rules\n"
    + sixty("K(s{n}{{u}})::c => K(s{n}{{p}})::c @ 1")
    + "\n#! inits\n1 K("
    + sixty("s{n}{{u}}", ",")
    + ")::c\n",
    "sites.chromar": "agent A("
    + sixty("s{n}: Bool", ", ")
    + ")\n"
    + sixty("rule r{n}: A(s{n} = false) --> A(s{n} = true) at 1")
    + "\ninit 1 A("
    + sixty("s{n} = false", ", ")
    + ")\n",
    "entities.xml": "<!DOCTYPE sbml [<!ENTITY e0 'a'>"
    + sixty("<!ENTITY e{n} '&e{m};&e{m};'>")
    + "]>"
    + SBML.format('<model name="&e60;"/>'),
}


def assert_refused(path, cause):
    limited = 'ulimit -v 2097152 && ulimit -t 10 && exec "$@"'
    command = ["sh", "-c", limited, "sh", BUILD / "bin/rulecast", "convert", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode in (3, 4), done.stderr
    assert cause in done.stderr


@pytest.mark.parametrize("name", TEXTS)
def test_text(name, tmp_path):
    (tmp_path / name).write_text(TEXTS[name])
    assert_refused(tmp_path / name, "entity" if name == "entities.xml" else "--max-")


@pytest.fixture(scope="module")
def packed_spaces():
    """4 GB, as gzip members one after another."""
    return gzip.compress(b" " * (4 * MILLION)) * 1000


def test_gzip(packed_spaces, tmp_path):
    (tmp_path / "spaces.lbs.gz").write_bytes(packed_spaces)
    assert_refused(tmp_path / "spaces.lbs.gz", "--max-file-size")


def test_gzip_in_an_archive(packed_spaces, tmp_path):
    with zipfile.ZipFile(tmp_path / "m.omex", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.xml", packed_spaces)
    assert_refused(tmp_path / "m.omex", "--max-file-size")


def test_zip(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "m.omex", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("manifest.xml", "w") as entry,
    ):
        for _ in range(300):
            entry.write(b" " * MILLION)
    assert_refused(tmp_path / "m.omex", "--max-file-size")
