"""The SBML that we write, as libSBML, COPASI and libRoadRunner take it."""

import re
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from peers import Copasi, RoadRunner, gap, rulecast_course, run, species_ids, validate
from scipy.linalg import expm

ROOT = Path(__file__).resolve().parents[2]
EXTENSIONS = {".lbs", ".bcsl", ".chromar", ".hs", ".pi", ".spi", ".amb", ".xml"}
ALL_EXAMPLES = sorted(path for path in (ROOT / "examples").rglob("*") if path.suffix in EXTENSIONS)
MASS_ACTION_TERM = "SBO:0000041"
REFUSED = 4

# The examples that have no network of 400 species, with 20 agents in each.
NO_SMALL_NETWORK = {
    "cells.chromar",
    "cells.hs",
    "diffusion.chromar",
    "plant.chromar",
    "plant.hs",
    "polyadic.pi",
    "polyadic_encoded.pi",
    "polymer.pi",
    "priority_ring.pi",
    "style_individual.pi",
    "style_species.pi",
    "vesicles.amb",
}
EXAMPLES = [path for path in ALL_EXAMPLES if path.name not in NO_SMALL_NETWORK]
SMALL = ["--variant", "1", "--max-species", "400", "--max-complex", "20"]


def convert(source, target, *options):
    run("rulecast", "convert", source, "-o", target, *options)
    return target


def from_lbs(text, target, *options):
    source = target.with_suffix(".lbs")
    source.write_text(text)
    return convert(source, target, *options)


def constant_mass_action(sbml):
    """By reaction id: whether the law is mass action with a constant that does not vary."""
    model = ET.parse(sbml).find("{*}model")
    varying = {p.get("id") for p in model.iterfind(".//{*}parameter[@constant='false']")}
    return {
        reaction.get("id"): law.get("sboTerm") == MASS_ACTION_TERM
        and law.find(".//{*}csymbol") is None
        and varying.isdisjoint(name.text for name in law.iterfind(".//{*}ci"))
        for reaction in model.iterfind(".//{*}reaction")
        for law in reaction.iterfind("{*}kineticLaw")
    }


@pytest.fixture(scope="module", params=EXAMPLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def example(request, tmp_path_factory):
    """An example with a finite network, and its SBML."""
    sbml = tmp_path_factory.mktemp("example") / "model.xml"
    return request.param, convert(request.param, sbml, *SMALL)


@pytest.mark.parametrize("name", sorted(NO_SMALL_NETWORK))
def test_an_example_with_no_small_network_is_refused(name):
    (path,) = (path for path in ALL_EXAMPLES if path.name == name)
    result = subprocess.run(
        ["rulecast", "convert", path, "--to", "sbml", *SMALL], capture_output=True
    )
    assert result.returncode == REFUSED, result.stderr


def test_example_is_valid_at_every_level(example, tmp_path):
    source, sbml = example
    findings = validate(sbml)
    assert findings.errors == []
    if all(constant_mass_action(sbml).values()):
        assert findings.warnings == []
    for level in ("3.2", "2.4"):
        other = convert(source, tmp_path / "other.xml", "--sbml-level", level, "--variant", 1)
        assert validate(other, units=False).errors == []
    run("xmllint", "--noout", "--relaxng", ROOT / "schemas" / "annotation-1.rng", sbml)


def test_example_runs_in_copasi(example):
    source, sbml = example
    copasi = Copasi(sbml)
    assert copasi.messages.errors == []
    mass_action = constant_mass_action(sbml)
    for reaction, law in copasi.law_names().items():
        assert law.startswith(("Mass action", "Constant flux")) or not mass_action[reaction]

    ids = species_ids(sbml)
    options = ["--until", 1, "--steps", 4, "--rtol", 1e-10, "--select", ",".join(ids)]
    expected = rulecast_course("ode", source, "--variant", 1, *options)
    assert np.allclose(copasi.ode(1, 4, ids), expected, rtol=1e-5, atol=1e-7 * expected.max())
    if all(mass_action.values()):
        counts = copasi.ssa(0.01, 1, ids, runs=1, seed=1)
        assert np.allclose(counts, counts.round()) and counts.min() >= 0
    copasi.close()


def test_copasi_shows_mass_action_in_any_compartments(tmp_path):
    text = """
        spec A = new{}, B = new{}, C = new{}, E = new{};
        rate k = 0.1;
        comp c = new comp vol 2.0; comp d = new comp vol 3.0 inside c; comp u = new comp;
        u[->{k} A | 2 A ->{k} B] |
        c[init A = 10 | init B = 10 | init E = 1 | d[init B = 5] |
          ->{2} A | A ->{k} | A + B ->{k} C | 2 A + B ->{k / 20} C | E ~ A ->{0.01} B |
          A ->{k} d[A] | A + d[B] ->{k / c} d[C]]"""
    sbml = from_lbs(text, tmp_path / "model.xml")
    copasi, ids = Copasi(sbml), species_ids(sbml)
    assert copasi.messages.warnings == []
    assert validate(sbml).warnings == []
    laws = [name.split(" (")[0] for name in copasi.law_names().values()]
    assert (laws.count("Mass action"), laws.count("Constant flux")) == (7, 2)

    copasi.set_parameter("k", 0.4)
    options = ["--until", 3, "--steps", 3, "--set", "k=0.4", "--select", ",".join(ids)]
    assert (
        gap(copasi.ode(3, 3, ids), rulecast_course("ode", sbml.with_suffix(".lbs"), *options))
        < 1e-5
    )


def exact_monomer_moments(time):
    """The mean and sd of A in examples/lbs/homodimer.lbs, from its master equation."""
    monomers = 10 - 2 * np.arange(6)
    rates = np.diag(0.1 * (monomers * (monomers - 1))[:-1], 1) + np.diag(0.5 * np.arange(1, 6), -1)
    chances = expm((rates - np.diag(rates.sum(axis=1))) * time)[0]
    mean = chances @ monomers
    return mean, np.sqrt(chances @ monomers**2 - mean**2)


@pytest.mark.parametrize(
    ("peer", "kinetics", "level"),
    [
        (None, "deterministic", "3.1"),
        (None, "stochastic", "3.1"),
        (Copasi, "deterministic", "3.1"),
        (Copasi, "stochastic", "3.1"),
        (Copasi, "deterministic", "2.4"),
        (Copasi, "stochastic", "2.4"),
        (RoadRunner, "stochastic", "3.1"),
    ],
)
def test_homodimer_has_the_exact_mean(peer, kinetics, level, tmp_path):
    """A correction missed or made twice moves the mean by 8 standard errors or more."""
    runs = 1500
    source = ROOT / "examples" / "lbs" / "homodimer.lbs"
    sbml = convert(source, tmp_path / "model.xml", "--kinetics", kinetics, "--sbml-level", level)
    if peer is None:
        options = ["--until", 2, "--steps", 1, "--runs", runs, "--seed", 1, "--select", "A"]
        observed = rulecast_course("ssa", sbml, *options)[-1, 0]
    else:
        observed = peer(sbml).ssa(2, 1, ["A"], runs, seed=1)[:, -1, 0].mean()
    mean, sd = exact_monomer_moments(2)
    assert abs(observed - mean) < 4 * sd / np.sqrt(runs)


def test_why_copasi_needs_our_forms(tmp_path):
    """A second factor hides mass action, and it corrects any law unless told not to."""
    text = "spec A = new{}, B = new{}; rate k = 1, h = 1; init A = 2 | 2 A ->[k*h*A*A] B"
    for kinetics, propensity in [("deterministic", 2), ("stochastic", 4)]:
        copasi = Copasi(from_lbs(text, tmp_path / "model.xml", "--kinetics", kinetics))
        assert not any(law.startswith("Mass action") for law in copasi.law_names().values())
        fired = copasi.ssa(0.3, 1, ["B"], runs=600, seed=1)[:, -1, 0].mean()
        assert abs(fired - (1 - np.exp(-0.3 * propensity))) < 4 * 0.5 / np.sqrt(600)


def test_roadrunner_stops_at_zero_under_the_stochastic_form(tmp_path):
    text = "spec X = new{}; init X = 3 | X ->[1] "
    sbml = from_lbs(text, tmp_path / "model.xml", "--kinetics", "stochastic")
    assert RoadRunner(sbml).ssa(50, 1, ["X"], runs=5, seed=1)[:, -1].tolist() == [[0]] * 5


def test_roadrunner_compiles_guarded_laws_over_a_sum(tmp_path):
    source = tmp_path / "model.bcsl"
    source.write_text("#! rules\nA()::c => @ [A()::c]\n#! inits\n2 A(s{u})::c\n3 A(s{p})::c\n")
    sbml = convert(source, tmp_path / "model.xml", "--kinetics", "stochastic")
    assert sbml.read_text().count("<piecewise>") == 2
    assert RoadRunner(sbml).ssa(50, 1, species_ids(sbml), runs=1, seed=1)[0, -1].tolist() == [0, 0]


@pytest.mark.parametrize(("reopened", "level"), [(False, (3, 1)), (True, (3, 1)), (True, (2, 4))])
def test_an_edit_in_copasi_comes_home(reopened, level, tmp_path):
    source = ROOT / "examples" / "lbs" / "mapk_cascade.lbs"
    sbml, saved = convert(source, tmp_path / "model.xml"), tmp_path / "saved.xml"
    copasi = Copasi(sbml)
    copasi.set_parameter("bind", 0.0025)
    if reopened:
        copasi.save_and_reopen(tmp_path / "model.cps")
    copasi.save_sbml(saved, *level)

    again = convert(saved, tmp_path / "again.xml").read_text()
    assert again.count("<rc:agent") == sbml.read_text().count("<rc:agent")
    home = run("sbml2lbs", saved)
    assert re.search(r"bind = 0\.0025\b", home)
    assert "MEK{S218" in home
    (tmp_path / "home.lbs").write_text(home)
    edited = convert(source, tmp_path / "edited.xml", "--set", "bind=0.0025")
    run("rulecast", "diff", edited, tmp_path / "home.lbs")


@pytest.mark.parametrize("fact", ["", "concentration"])
def test_copasi_keeps_the_powers_in_a_law_that_looks_like_mass_action(tmp_path, fact):
    """Each law has species of its own. The reference is libRoadRunner."""
    factors = ["j^2", "V^2", "time^2", "W^0.5", "sqrt(j)"]
    factors += ["[V[E]]^j", "V[E]^j", "sqrt(V[E])", "[V[A]]^j"]
    forms = [
        "V[A] ->[k * X * V[A]] V[P]",
        "V[A] ->[V * k * X * [V[A]]] V[P]",
        "V[A] ->[k * X * [V[A]]] W[P]",
        "V[A] ->[2 * [V[A]] * X] W[P]",
        "V[A] + V[E] ->[k * [V[A]] * [V[E]] * X] W[P]",
        "V[A] ->[V * (k * X * [V[A]] -- k * [V[P]])] V[P] |  //@ reaction R reversible",
        "V[A] ->[k * [V[A]] -- k * X * [W[P]]] W[P] |  //@ reaction R reversible",
    ]
    statements = [form.replace("X", factor) for form in forms for factor in factors]
    statements += ["V[A] + V[E] ->{k} W[P]", "V[A] ->[V * f(k, j, [V[A]])] V[P]"]
    lines = [
        "//@ model imported" if fact else "",
        "rate k = 0.1, j = 1.5, f(a, b, x) = a * b^2 * x;",
        "comp V = new comp vol 0.5, W = new comp vol 3;",
    ]
    for i, statement in enumerate(statements):
        own = [f"init V[{name}] 2 |  //@ species {name} {fact}" for name in "AE"]
        own.append(f"init {'W' if 'W[P]' in statement else 'V'}[P] 1 |  //@ species P {fact}")
        own.append(statement if "//@" in statement else f"{statement} |")
        lines += [re.sub(r"\b[AEPR]\b", rf"\g<0>{i}", line) for line in own]
    sbml = from_lbs("\n".join([*lines, "0"]), tmp_path / "m.xml")
    names = species_ids(sbml)
    ours, copasi = (tool(sbml).ode(1, 1, names, 1e-10, 1e-12) for tool in (RoadRunner, Copasi))
    wrong = {names[i] for i in np.flatnonzero(~np.isclose(copasi[-1], ours[-1], rtol=1e-6))}
    assert {statements[int(name[1:])] for name in wrong} == set()
    run("rulecast", "diff", sbml.with_suffix(".lbs"), sbml)


def test_roadrunner_loads_an_observable_that_is_first_used_in_a_conditional(tmp_path):
    """Nothing happens before time 1, and no molecule is ever lost."""
    import roadrunner

    model = ROOT / "tests/sbml/cases/observable_in_condition.chromar"
    runner = roadrunner.RoadRunner(str(convert(model, tmp_path / "m.xml")))
    course = runner.simulate(0, 2, 5, ["A", "B"])
    assert course[1] == pytest.approx([5, 0]) and course[-1, 1] > 0.1
    assert course[-1].sum() == pytest.approx(5)
