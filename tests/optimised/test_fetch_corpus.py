"""`make corpus`, against a small repository on disk."""

import dataclasses
import math
from collections import Counter

import fetch_corpus
import pytest
from built import run

CASE = "componentTags: Species, comp:Submodel\ntestTags: Amount\ntestType: {}\n"
DECAY = """begin model
begin seed species
  A() 5
end seed species
begin observables
  Molecules Left A()
end observables
begin reaction rules
  A() -> B() 0.1  # A comment.
end reaction rules
setConcentration("A()", 7)
end model
generate_network({overwrite=>1,\\
                  max_iter=>3})
simulate({method=>"ssa", t_end=>1})
"""
NETWORK = """begin parameters
1 k 0.1
end parameters
begin species
1 A() 5
end species
begin reactions
1 1 0 k
end reactions
"""
FILES = {
    "cases/semantic/00001/00001-model.m": CASE.format("TimeCourse"),
    "cases/semantic/00001/00001-sbml-l3v1.xml": "pinned",
    "cases/semantic/00002/00002-model.m": CASE.format("FluxBalanceSteadyState"),
    "cases/semantic/00005/00005-model.m": CASE.format("TimeCourse"),
    "cases/stochastic/00003/00003-model.m": CASE.format("StochasticTimeCourse"),
    "biomodels/BIOMD0000000004/a.xml": "<sbml/>",
    "biomodels/BIOMD0000000005/a.xml": "<sbml/>",
    "biomodels/BIOMD0000000008/a.xml": "<html/>",
    "a/decay.bngl": "another model of the same name",
    "b/decay.bngl": DECAY.replace("\n", "\r\n"),
    "data/decay.net": NETWORK,
    "Testing/model_with_labels.txt": "#! rules\n",
    "Testing/regulation2.txt": "#! regulation\n",
}


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    origin = tmp_path / "origin"
    for name, text in FILES.items():
        (origin / name).parent.mkdir(parents=True, exist_ok=True)
        (origin / name).write_text(text)
    commit = [
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-m",
        "data",
    ]
    for command in (["git", "init"], ["git", "add", "."], commit):
        run(*command, cwd=origin)
    pinned = run("git", "rev-parse", "HEAD", cwd=origin).strip()
    (origin / "cases/semantic/00001/00001-sbml-l3v1.xml").write_text("changed since")
    run(*commit, "-a", cwd=origin)

    def fetch(name, size, commit=None, selection=()):
        """A row of the selection is a file, its original name, and its content."""
        with (origin / "selection.tsv").open("w") as table:
            print("collection", "file", "original name", "checksum", sep="\t", file=table)
            for file, original, text in selection:
                checksum = fetch_corpus.checksum(text.encode())
                print(name, file, original, checksum, sep="\t", file=table)
        monkeypatch.setattr(fetch_corpus, "SELECTION", origin / "selection.tsv")
        real = fetch_corpus.COLLECTIONS[name]
        source = dataclasses.replace(real.sources[0], repository="origin", commit=commit or pinned)
        collection = dataclasses.replace(real, sources=(source,), size=size)
        fetch_corpus.fetch(collection, tmp_path.as_uri(), tmp_path / name)
        return tmp_path / name

    return fetch


def test_the_pinned_commit_is_laid_out(fetch):
    suite = fetch("sbml-test-suite", size=2)
    assert (suite / "semantic/00001/00001-sbml-l3v1.xml").read_text() == "pinned"
    assert (
        suite / "semantic/index.tsv"
    ).read_text() == "case\ttags\n00001\tSpecies,comp:Submodel,Amount\n"
    assert [path.name for path in fetch("biomodels", size=1).iterdir()] == ["BIOMD0000000004.xml"]


def test_a_model_is_found_by_its_content_and_gets_a_reference(fetch):
    folder = fetch("bngl", 1, selection=[("decay.bngl", "decay.bngl", DECAY)])
    assert sorted(path.name for path in folder.iterdir()) == ["decay.bngl", "expected.tsv"]
    row = (folder / "expected.tsv").read_text().splitlines()[1]
    assert row == f"decay.bngl\t2\t1\tLeft={5 / math.e:.8g}"


def test_a_network_gets_its_sbml(fetch):
    folder = fetch("networks", 1, selection=[("decay.net", "decay.net", NETWORK)])
    assert 'initialAmount="5"' in (folder / "decay.xml").read_text()


def test_a_file_with_other_content_stands_in_and_is_named(fetch):
    selection = [
        ("model_with_labels.bcsl", "model_with_labels.txt", "#! rules"),
        ("regulation/ordered.bcsl", "regulation2.txt", "other content"),
    ]
    folder = fetch("bcsl", 2, selection=selection)
    assert (folder / "regulation/ordered.bcsl").read_text() == "#! rules\n\n#! regulation\n"
    (difference,) = (folder / "DIFFERENCES.txt").read_text().splitlines()
    assert difference.startswith("regulation/ordered.bcsl is Testing/regulation2.txt")


def test_the_selection_has_the_published_sizes():
    rows = fetch_corpus.SELECTION.read_text().splitlines()[1:]
    for name, size in Counter(row.split("\t")[0] for row in rows).items():
        assert fetch_corpus.COLLECTIONS[name].size == size


@pytest.mark.parametrize(
    "arguments",
    [("biomodels", 2), ("biomodels", 1, "1" * 40), ("bngl", 1, None, [("x.bngl", "x.bngl", "x")])],
    ids=["another size", "another commit", "a missing file"],
)
def test_other_data_is_refused_and_leaves_nothing(fetch, arguments, tmp_path):
    with pytest.raises(SystemExit):
        fetch(*arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["origin"]
