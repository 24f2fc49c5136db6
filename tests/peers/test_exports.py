"""Each export is read by the tool that it is for: SNAKES, Storm, Graphviz and pdfTeX."""

import csv
import itertools
import json
import math
import pkgutil
import subprocess
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
import snakes.nets
import snakes.pnml

ROOT = Path(__file__).resolve().parents[2]
MAPK = ROOT / "examples" / "lbs" / "mapk_cascade.lbs"
AWKWARD = ROOT / "tests" / "exports" / "awkward.xml"
AWKWARD_NAMES = ["<script>", "=1+1", "a_b{c}\"d'\\N&lt;$^~|--"]
SMALL_MAPK = [f"--set={name}=1" for name in ("Ras", "Raf", "MEK", "ERK", "PP2A1", "PP2A2", "MKP3")]

ENZYME = "E + S <->{0.2}{1} E-S | E-S ->{0.5} E + P | init E 3 | init S 8"
DIMER = "2 A <->{0.1}{0.5} D | D + A ->{0.05} T | init A 11"
# M is needed by the rate alone.
CATALYSED = "M ->{1} | A ->[0.3 * M * A] B | init M 2 | init A 3"


def run(*command, cwd=None):
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_file(model, folder):
    if isinstance(model, Path):
        return model
    (folder / "model.lbs").write_text(model)
    return folder / "model.lbs"


def export(model, target, *options):
    run("rulecast", "convert", as_file(model, target.parent), "-o", target, *options)
    return target


def our_states(model, folder, *options):
    path = as_file(model, folder)
    return json.loads(run("rulecast", "analyze", "states", path, "--json", *options))["states"]


def list_modules(folder):
    def names(prefix):
        return [(module.name, module.ispkg) for module in pkgutil.iter_modules([folder], prefix)]

    return SimpleNamespace(iter_modules=names)


@pytest.mark.parametrize(
    ("model", "options", "by_hand"),
    [
        (ENZYME, [], 9 + 8 + 7 + 6),
        (DIMER, [], 6 + 5 + 3 + 2),
        (CATALYSED, [], 3 * 4),
        (AWKWARD, [], math.comb(6, 2)),
        (MAPK, SMALL_MAPK, None),
    ],
)
def test_snakes_finds_our_markings(model, options, by_hand, tmp_path, monkeypatch):
    # SNAKES 0.9.33 lists its own modules with a class that Python 3.12 removed.
    monkeypatch.setattr(pkgutil, "ImpImporter", list_modules, raising=False)
    net = snakes.pnml.loads(export(model, tmp_path / "net.pnml", *options).read_text())
    graph = snakes.nets.StateGraph(net)
    graph.build()
    assert len(graph) == our_states(model, tmp_path, *options)
    assert by_hand in (None, len(graph))


def test_pnml_keeps_names(tmp_path):
    tree = ElementTree.parse(export(AWKWARD, tmp_path / "net.pnml"))
    assert [name.text for name in tree.findall(".//{*}place/{*}name/{*}text")] == AWKWARD_NAMES


def storm():
    """It is imported late, so that the other tests run without it."""
    import stormpy

    return stormpy


def build_chain(model, folder, *options):
    path = export(model, folder / "chain.prism", *options)
    program = storm().parse_prism_program(str(path), prism_compatibility=True)
    return program, storm().build_model(program)


def mean_in_storm(program, variable, time):
    """The sum of the tail probabilities.

    Storm 2.0.0 answers R=? [ I=t ] for a multiple of t when it has to refine its precision.
    """
    mean = 0
    for copies in itertools.count(1):
        text = f"P=? [ F[{time},{time}] {variable} >= {copies} ]"
        queries = storm().parse_properties(text, program)
        chain = storm().build_model(program, queries)
        result = storm().model_checking(chain, queries[0], only_initial_states=True)
        tail = result.get_value(chain.initial_states[0])
        mean += tail
        if tail < 1e-6:
            return mean


@pytest.mark.parametrize(
    ("model", "options", "species", "variable"),
    [
        (ENZYME, [], "P", "P_"),
        (DIMER, [], "D", "D"),
        (CATALYSED, [], "B", "B"),
        (AWKWARD, [], "A_", "A_"),
        (MAPK, [*SMALL_MAPK, "--set=bind=2"], "Raf", "Raf"),
        # The cap is far out in the tail, so the runs need not know of it.
        ("->[if N < 3 then 4 else 6 * exp(0 -- N / 4)] N | N ->{1}", ["--max-copies=25"], "N", "N"),
    ],
)
def test_storm_has_our_states_and_our_mean(model, options, species, variable, tmp_path):
    program, chain = build_chain(model, tmp_path, *options)
    assert chain.nr_states == our_states(model, tmp_path, *options)

    runs = 20000
    settings = [option for option in options if option.startswith("--set")]
    course = ["--until=2", "--steps=1", f"--runs={runs}", "--seed=1", f"--select={species}"]
    output = run("rulecast", "ssa", as_file(model, tmp_path), *course, *settings)
    _, mean, sd = map(float, list(csv.reader(output.splitlines()))[-1])
    assert abs(mean_in_storm(program, variable, 2) - mean) < 3.3 * sd / math.sqrt(runs)


def test_a_species_may_start_above_the_cap(tmp_path):
    model = "G ~ ->{1} N | N ->{1} | init G 30 | init N 9"
    _, chain = build_chain(model, tmp_path, "--max-copies=4")
    assert chain.nr_states == our_states(model, tmp_path, "--max-copies=4") == 10


def test_storm_counts_rewards_where_nothing_can_fire(tmp_path):
    _, chain = build_chain("N ->{1} M | init N 2", tmp_path)
    assert sorted(chain.reward_models["M"].state_rewards) == [0, 1, 2]


@pytest.mark.parametrize(
    ("law", "value"),
    [
        ("N / M", 3 / 2),
        ("N ^ (0 -- M)", 1 / 9),
        ("N * L * L * L", 3 * 2000**3),
        (
            "ln(N) + log(M, N) + exp(M) + root(N, M)",
            math.log(3) + math.log2(3) + math.e**2 + 2 ** (1 / 3),
        ),
        ("abs(M -- N) + floor(N / M) + ceiling(N / M) + min(N, M) + max(N, M)", 9),
        ("10 + rem(0 -- N, M) + quotient(0 -- N, M)", 8),
        ("if N > M and not (M == 1) then 1e-3 else 7", 1e-3),
        ("N * sin(1)", 3 * math.sin(1)),
    ],
)
def test_storm_evaluates_our_laws(law, value, tmp_path):
    model = f"Go ->[{law}] | init Go 1 | init N 3 | init M 2 | init L 2000"
    _, chain = build_chain(model, tmp_path)
    assert chain.exit_rates[chain.initial_states[0]] == pytest.approx(value, rel=1e-12)


def draw(model, folder, *options):
    """The texts of Graphviz's picture, by the class of their element."""
    picture = ElementTree.fromstring(run("dot", "-Tsvg", export(model, folder / "g.dot", *options)))
    texts = {"node": [], "edge": [], "cluster": []}
    for group in picture.findall(".//{*}g[@class]"):
        text = "".join(part.text for part in group.findall(".//{*}text"))
        texts.get(group.get("class"), []).append(text)
    return texts


def test_graphviz_draws_the_mapk_cascade(tmp_path):
    texts = draw(MAPK, tmp_path)
    assert len(texts["node"]) == 28 + 30
    assert len(texts["edge"]) == 10 * (3 + 2 + 3)
    assert "Raf{m}" in texts["node"]


def test_graphviz_keeps_names(tmp_path):
    texts = draw(AWKWARD, tmp_path)
    assert sorted(text for text in texts["node"] if text) == sorted(AWKWARD_NAMES)
    assert texts["cluster"] == ['cell "{1}"']


def typeset(model, folder):
    path = export(model, folder / "equations.tex")
    log = run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name, cwd=folder)
    assert "Overfull" not in log
    return run("pdftotext", path.with_suffix(".pdf"), "-")


def test_latex_compiles_the_mapk_cascade(tmp_path):
    assert "Raf{m}" in typeset(MAPK, tmp_path)


def test_latex_keeps_names(tmp_path):
    text = typeset(AWKWARD, tmp_path).replace(" ", "")
    for name in [*AWKWARD_NAMES, '50%of#1&"more"', "κ_on"]:
        assert name in text


def test_latex_compiles_functions_and_events(tmp_path):
    law = "if time > 1 and not (X <= 2) then root(3, X) ^ 2 else abs(sin(X)) / log(2, 1e-7 + X)"
    text = typeset(f"directive event X 5 @ 2\nX ->[{law}] | init X 1e21", tmp_path)
    assert "otherwise" in text
    assert "Events" in text


def test_latex_fits_a_huge_fraction_on_the_page(tmp_path):
    terms = [f"Inhibitor{i}" for i in range(300)]
    law = f"{' * '.join(terms[:40])} / ({' + '.join(terms)})"
    text = typeset(f"->[{law}] X" + "".join(f" | init {term} 1" for term in terms), tmp_path)
    assert text.count("Inhibitor299") == 3


def test_storm_reads_names_that_are_or_start_like_its_keywords(tmp_path):
    names = ["trueX", "true_", "falseX", "endmoduleX", "atLeastOneOf", "exactlyOneOf"]
    chain = " | ".join(f"{a} ->{{1}} {b}" for a, b in zip(names, names[1:], strict=False))
    model, exported = tmp_path / "m.lbs", tmp_path / "m.prism"
    model.write_text(f"{chain} | init trueX 1")
    subprocess.run(["rulecast", "convert", model, "-o", exported], check=True)
    program = storm().parse_prism_program(str(exported), prism_compatibility=True)
    assert storm().build_model(program).nr_states == len(names)
