"""BCSL against eBCSgen's recorded results, libSBML, COPASI and libRoadRunner."""

import csv
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import peers
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "bcsl"
REGULATIONS = ["programmed", "ordered", "regular", "conditional", "concurrent_free"]

# Two rules of this file create an agent without all its states. eBCSgen counts the species of every
# completion, but makes only 8 reactions, to incomplete species. The completions take 12.
PAPER_DIFFERS = {("transition.bcsl", "all_reactions"): "12"}


def valid_models(corpus):
    return [p for p in sorted((corpus / "bcsl").rglob("*.bcsl")) if p.stem != "model_wrong2"]


def sizes(path, *options):
    command = ["rulecast", "check", path, "--json", *options]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 3:
        return ["error", "error"]
    counts = json.loads(result.stdout)
    return [str(counts["species"]), str(counts["reactions"])]


def test_network_sizes_are_those_of_ebcsgen(corpus):
    if not (corpus / "bcsl" / "expected.tsv").exists():
        pytest.skip("eBCSgen's repository does not record its sizes, so make corpus has none")
    with (corpus / "bcsl" / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        name = row.pop("file")
        expected = [PAPER_DIFFERS.get((name, column), count) for column, count in row.items()]
        path = corpus / "bcsl" / name
        assert sizes(path) + sizes(path, "--all-species") == expected, name


def unfold(state, contents, edges):
    """An acyclic transition system as a tree, which does not depend on how states are numbered."""
    steps = edges.get(state, [])
    total = sum(weight for _, weight, _ in steps)
    branches = [(name, round(w / total, 9), unfold(to, contents, edges)) for name, w, to in steps]
    return sorted(contents[state].items()), sorted(branches)


@pytest.mark.parametrize("kind", REGULATIONS)
@pytest.mark.parametrize("through_sbml", [False, True])
def test_regulated_transition_systems_are_those_of_ebcsgen(corpus, tmp_path, kind, through_sbml):
    path = corpus / "bcsl" / "regulation" / f"{kind}.bcsl"
    theirs = json.loads(path.with_suffix(".json").read_text())
    contents, edges = {}, {}
    for number, vector in theirs["nodes"].items():
        counts = zip(theirs["ordering"], map(float, vector.strip("()").split(",")), strict=True)
        contents[int(number)] = {name: count for name, count in counts if count}
    for edge in theirs["edges"]:
        if edge["s"] != edge["t"]:
            edges.setdefault(edge["s"], []).append((edge["label"], edge["p"], edge["t"]))

    if through_sbml:
        source, path = path, tmp_path / "model.xml"
        peers.run("bcsl2sbml", source, "-o", path)
    ours = json.loads(peers.run("rulecast", "analyze", "states", path, "--json"))
    assert (ours["states"], ours["transitions"]) == (len(contents), sum(map(len, edges.values())))
    # SBML knows a species by its id. The control species are not among eBCSgen's.
    names = {
        re.sub(r"\W+", "_", name) if through_sbml else name: name for name in theirs["ordering"]
    }
    our_contents = [{names[k]: n for k, n in s.items() if k in names} for s in ours["state_list"]]
    our_edges = {}
    for step in ours["transition_list"]:
        our_edges.setdefault(step["from"], []).append((step["rule"], step["rate"], step["to"]))
    assert unfold(0, our_contents, our_edges) == unfold(theirs["initial"], contents, edges)


def check_against_copasi(path, folder, *options, until):
    """Returns whether the model had all its values, and so could be simulated."""
    sbml = folder / "model.xml"
    peers.run("bcsl2sbml", path, "-o", sbml, *options)
    assert peers.validate(sbml, units=False).errors == [], path.name
    species = peers.species_ids(sbml)
    unset = re.search(r'<parameter (?![^>]*value=)[^>]*constant="true"', sbml.read_text())
    if unset or not species:
        return False
    course = ["--until", until, "--steps", 10, "--rtol", 1e-10, "--select", ",".join(species)]
    ours = peers.rulecast_course("ode", path, *course, *options)
    copasi = peers.Copasi(sbml)
    theirs = copasi.ode(until, 10, species)
    copasi.close()
    assert peers.gap(ours, theirs) < 1e-5, path.name
    return True


def test_corpus_models_are_valid_and_agree_with_copasi(corpus, tmp_path):
    simulated = [check_against_copasi(path, tmp_path, until=2) for path in valid_models(corpus)]
    assert sum(simulated) > len(simulated) / 2


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.bcsl")), ids=lambda path: path.stem)
def test_examples_agree_with_copasi(path, tmp_path):
    assert check_against_copasi(path, tmp_path, "--rates", "shared", until=10)


@pytest.mark.parametrize("peer", [peers.Copasi, peers.RoadRunner])
@pytest.mark.parametrize(
    ("regulation", "chance"),
    [("type ordered\n(mark, leave)", 1 / 3), ("type concurrent-free\n(mark, leave)", 1)],
)
def test_a_regulation_holds_in_the_stochastic_runs_of_peers(tmp_path, peer, regulation, chance):
    source, sbml = tmp_path / "model.bcsl", tmp_path / "model.xml"
    source.write_text(
        "#! rules\nmark ~ M(s{u})::in => M(s{p})::in @ 2*[M(s{u})::in]\n"
        "leave ~ M()::in => M()::out @ [M()::in]\n"
        f"#! inits\nM(s{{u}})::in\n#! regulation\n{regulation}\n"
    )
    peers.run("bcsl2sbml", source, "-o", sbml, "--kinetics", "stochastic")
    runs = 200
    ends = peer(sbml).ssa(30, 1, ["M_s_u_out", "M_s_p_out"], runs, seed=1)[:, -1].mean(axis=0)
    expected = [chance, 0] if chance < 1 else [0, 1]
    assert np.allclose(ends, expected, atol=4 * np.sqrt(chance * (1 - chance) / runs))


@pytest.mark.parametrize("rates", ["whole", "shared"])
def test_libroadrunner_compiles_guards_and_shares_over_sums(tmp_path, rates):
    source, sbml = tmp_path / "model.bcsl", tmp_path / "model.xml"
    source.write_text(
        "r ~ A{_}::c => @ [B{_}::c]\n#! inits\n9 A{x}::c\n9 A{y}::c\nB{x}::c\nB{y}::c\n0 C()::c\n"
        "#! regulation\ntype conditional\nr: {C()::c}\n"
    )
    peers.run("bcsl2sbml", source, "-o", sbml, "--rates", rates)
    left = peers.RoadRunner(sbml).ode(1, 1, ["A_x_c"])[-1, 0]
    assert left == pytest.approx(7 if rates == "whole" else 8)


def test_a_value_edited_in_copasi_comes_home_with_the_rules(tmp_path):
    sbml, saved, home = tmp_path / "model.xml", tmp_path / "saved.xml", tmp_path / "home.bcsl"
    source = EXAMPLES / "fgf_receptor.bcsl"
    peers.run("bcsl2sbml", source, "-o", sbml)
    copasi = peers.Copasi(sbml)
    copasi.set_parameter("koff", 0.125)
    copasi.save_and_reopen(tmp_path / "model.cps")
    copasi.save_sbml(saved)
    copasi.close()
    peers.run("sbml2bcsl", saved, "-o", home)
    assert "koff = 0.125\n" in home.read_text()
    assert "FGF()::cell + R(Y{u})::cell" in home.read_text()
    course = ["--until", 50, "--select", "signal,FGF().R(Y{u})::cell"]
    edited = peers.rulecast_course("ode", source, *course, "--set=koff=0.125")
    assert peers.gap(peers.rulecast_course("ode", home, *course), edited) < 1e-5
