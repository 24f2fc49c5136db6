#!/usr/bin/env python3
"""Fetches the public data of `make conformance` and `make bench`, at pinned commits.

It needs the Python of .venv, since BioNetGen computes the reference for the BNGL models and writes
the benchmark networks as SBML.
"""

import argparse
import csv
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "peers"))
import bng

# The files that the published figures are for, in the collections that no rule selects.
SELECTION = Path(__file__).with_name("corpus_files.tsv")
# These take BioNetGen minutes, and only the benchmarks use them.
BNGL_WITHOUT_REFERENCE = ("BaruaBCR_2012", "fceri_gamma2_ground_truth")
# The BioNetGen on PyPI keeps the statistical factors of a rule with TotalRate, unlike the build
# behind the published figures. That changes this model's time course, so only its sizes are kept.
BNGL_WITHOUT_OBSERVABLES = ("gas6-axl-signaling",)
BNG_SECONDS = 3600


@dataclass(frozen=True)
class Source:
    repository: str
    commit: str
    paths: tuple[str, ...]  # Folders, or patterns in which "*" also matches "/".


@dataclass(frozen=True)
class Collection:
    sources: tuple[Source, ...]
    lay_out: Callable[[Path, Path], int]
    size: int  # The number of cases or models that the published figures are for.


def listed(description: str, key: str) -> list[str]:
    line = re.search(rf"^{key}:(.*)", description, re.MULTILINE)
    return re.findall(r"[\w:]+", line[1]) if line else []


def lay_out_test_suite(checkout: Path, target: Path) -> int:
    """Takes the time courses whose number is no multiple of 5, at the levels that differ."""
    count = 0
    for kind, wanted in (("semantic", "TimeCourse"), ("stochastic", "StochasticTimeCourse")):
        rows = ["case\ttags"]
        (target / kind).mkdir(parents=True)
        for case in sorted((checkout / "cases" / kind).glob("[0-9]" * 5)):
            description = (case / f"{case.name}-model.m").read_text(errors="replace")
            if int(case.name) % 5 == 0 or listed(description, "testType") != [wanted]:
                continue
            unwanted = (
                "*-sedml.xml",
                "*.omex",
                "*-sbml-l2v[235].xml",
                "*.m",
                "*.html",
                "*.png",
                "*.jpg",
            )
            shutil.copytree(
                case, target / kind / case.name, ignore=shutil.ignore_patterns(*unwanted)
            )
            tags = listed(description, "componentTags") + listed(description, "testTags")
            rows.append(f"{case.name}\t{','.join(tags)}")
        (target / kind / "index.tsv").write_text("\n".join(rows) + "\n")
        count += len(rows) - 1
    return count


def lay_out_biomodels(checkout: Path, target: Path) -> int:
    """Takes every fourth model, and three that the tests name. Some files are web pages."""
    target.mkdir()
    for folder in sorted((checkout / "biomodels").glob("BIOMD*")):
        number = int(folder.name.removeprefix("BIOMD"))
        if number % 4 == 0 or number in (9, 10, 35):
            models = [
                path for path in sorted(folder.glob("*.xml")) if b"<sbml" in path.read_bytes()
            ]
            if models:
                shutil.copyfile(models[0], target / f"{folder.name}.xml")
    return len(list(target.iterdir()))


def checksum(content: bytes) -> str:
    """White space does not count, since git may change the ends of lines."""
    return hashlib.sha256(b"".join(content.split())).hexdigest()[:16]


def copy_selection(checkout: Path, target: Path) -> list[Path]:
    """Copies the files that SELECTION lists for the collection with the name of `target`.

    The repositories have many files of one name, so a file is found by its content. Failing that,
    the first of its name stands in, and DIFFERENCES.txt says so.
    """
    paths = sorted(path for path in checkout.rglob("*") if path.is_file())
    by_content = {checksum(path.read_bytes()): path for path in reversed(paths)}
    by_name = {path.name: path for path in reversed(paths)}
    copies, differences = [], []
    with SELECTION.open() as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if r["collection"] == target.name]
    for row in rows:
        name = row["original name"]
        found = by_content.get(row["checksum"]) or by_name.get(name)
        if found is None:
            sys.exit(f"the collection {target.name} has no {name}")
        if row["checksum"] not in by_content:
            differences.append(
                f"{row['file']} is {found.relative_to(checkout)}, "
                "which differs from the file that the published figures are for.\n"
            )
        copies.append(target / row["file"])
        copies[-1].parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(found, copies[-1])
    if differences:
        (target / "DIFFERENCES.txt").write_text("".join(differences))
        print(*differences, sep="", end="")
    return copies


def lay_out_archives(checkout: Path, target: Path) -> int:
    return len(copy_selection(checkout, target))


def lay_out_bcsl(checkout: Path, target: Path) -> int:
    """eBCSgen's tests keep the regulations apart from the one model that they apply to."""
    copies = copy_selection(checkout, target)
    for path in (target / "regulation").glob("*.bcsl"):
        path.write_text((target / "model_with_labels.bcsl").read_text() + "\n" + path.read_text())
    return len(copies)


def lay_out_networks(checkout: Path, target: Path) -> int:
    """Puts the SBML that BioNetGen writes beside each network."""
    networks = copy_selection(checkout, target)
    for network in networks:
        with tempfile.TemporaryDirectory() as scratch:
            actions = Path(scratch, f"{network.stem}.bngl")
            actions.write_text(f'readFile({{file=>"{network}"}})\nwriteSBML({{suffix=>"sbml"}})\n')
            bng.bng2(actions, BNG_SECONDS)
            shutil.move(actions.with_name(f"{network.stem}_sbml.xml"), network.with_suffix(".xml"))
    return len(networks)


def network_sizes(network: str) -> tuple[int, int]:
    """BioNetGen lists "A + B" and "B + A" apart if the rate is a function. They count as one."""
    species, reactions = (
        network.split(f"begin {block}\n")[1].split(f"end {block}")[0].splitlines()
        for block in ("species", "reactions")
    )
    distinct = {
        (tuple(sorted(reactants.split(","))), tuple(sorted(products.split(","))), rate)
        for _, reactants, products, rate in (line.split(maxsplit=3) for line in reactions)
    }
    return len(species), len(distinct)


def bngl_reference(model: Path) -> str:
    """BioNetGen's network under the file's own limits, and its observables at time 10."""
    text = re.sub(r"\\\s*\n", "", re.sub("#.*", "", model.read_text(errors="replace")))
    options = re.findall(r"(?m)^\s*setOption.*", text)
    blocks = re.findall(r"(?ms)^\s*begin\s+(?!model|actions|protocol)\w.*?^\s*end\s[^\n]*", text)
    generation = re.findall(r"(?m)^\s*generate_network.*", text)[:1] or ["generate_network()"]
    simulation = "simulate_ode({t_end=>10, n_steps=>1, rtol=>1e-10, atol=>1e-16})\n"
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "model.bngl")
        copy.write_text("\n".join([*options, *blocks, *generation, simulation]))
        bng.bng2(copy, BNG_SECONDS)
        (network,) = Path(scratch).glob("*.net")
        species, reactions = network_sizes(network.read_text())
        _, *columns = bng.read_gdat(network.with_suffix(".gdat")).items()
    if model.stem in BNGL_WITHOUT_OBSERVABLES:
        columns = []
    ends = " ".join(f"{name}={values[-1]:.8g}" for name, values in columns)
    return f"{model.name}\t{species}\t{reactions}\t{ends}\n"


def lay_out_bngl(checkout: Path, target: Path) -> int:
    models = copy_selection(checkout, target)
    rows = [bngl_reference(model) for model in models if model.stem not in BNGL_WITHOUT_REFERENCE]
    header = "file\tspecies\treactions\tobservables_at_time_10\n"
    (target / "expected.tsv").write_text(header + "".join(rows))
    return len(models)


TEST_SUITE = Source(
    "sbmlteam/sbml-test-suite",
    "7ab011efe471877987b5d6dcba8cc19a6ff71254",
    ("cases/semantic", "cases/stochastic"),
)
BIOMODELS = Source(
    "sys-bio/BiomodelsStore", "7736494383c9226a508072b0ece28ec61c8a8cd8", ("biomodels",)
)
RULEHUB = Source("RuleWorld/RuleHub", "479d6d62a175572f28b2f6b6d7a376b6d1132da2", ("*.bngl",))
TELLURIUM = Source(
    "sys-bio/tellurium",
    "fcb119e6e255370f5542d04af1b96169054d1c4c",
    ("tellurium/tests/testdata/sedml",),
)
BIOSIMULATORS = Source(
    "biosimulators/Biosimulators_test_suite",
    "5683d1799042245ae8b440e026ef70e382e269cd",
    ("examples/sbml-core",),
)
EBCSGEN = Source("sybila/eBCSgen", "2a1cc9765f35796e2205a9ff8dcf95b584feb3f0", ("Testing",))
CATALYST = Source(
    "SciML/Catalyst_PLOS_COMPBIO_2023", "95143d721f0ff3dd507775805bfb182d7fec4e9d", ("*.net",)
)

COLLECTIONS = {
    "sbml-test-suite": Collection((TEST_SUITE,), lay_out_test_suite, 1430 + 32),
    "biomodels": Collection((BIOMODELS,), lay_out_biomodels, 272),
    "sedml": Collection((TELLURIUM, BIOSIMULATORS), lay_out_archives, 73),
    "bcsl": Collection((EBCSGEN,), lay_out_bcsl, 24 + 2 * 5),
    "networks": Collection((CATALYST,), lay_out_networks, 5),
    "bngl": Collection((RULEHUB,), lay_out_bngl, 126 + len(BNGL_WITHOUT_REFERENCE)),
}


def check_out(source: Source, host: str, checkout: Path) -> None:
    """A commit's id is a hash of its content, so git checks every file."""
    print(f"Fetching {source.repository}", flush=True)
    address = f"{host}/{source.repository}"
    with tempfile.TemporaryDirectory(dir=checkout.parent) as objects:
        git = ["git", "--git-dir", objects, "--work-tree", ".", "-c", "fetch.fsckObjects=true"]
        for arguments in (
            ["init", "--quiet"],
            ["fetch", "--quiet", "--depth=1", address, source.commit],
            ["checkout", "--quiet", source.commit, "--", *source.paths],
        ):
            if subprocess.run([*git, *arguments], cwd=checkout, check=False).returncode != 0:
                sys.exit(f"cannot fetch {source.repository} at {source.commit}")


def fetch(collection: Collection, host: str, target: Path) -> None:
    """The folder `target` appears only when it is complete."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        checkout, laid_out = Path(scratch, "checkout"), Path(scratch, target.name)
        checkout.mkdir()
        for source in collection.sources:
            check_out(source, host, checkout)
        size = collection.lay_out(checkout, laid_out)
        if size != collection.size:
            sys.exit(f"the collection {target.name} has {size} items, not {collection.size}")
        laid_out.rename(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--host", default="https://github.com", help="or a mirror of it")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, collection in COLLECTIONS.items():
        if not (arguments.folder / name).is_dir():
            fetch(collection, arguments.host, arguments.folder.resolve() / name)


if __name__ == "__main__":
    main()
