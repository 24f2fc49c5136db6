"""Sends SBML through each rule language and back.

A BioModel must come back with a clean `diff`, the same time course by its own ids, the same
description as libSBML reads it, and the same text on a second trip. An event case of the SBML Test
Suite must give its expected results, and the same text too.
"""

import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import libsbml
import numpy as np
from cases import Case, find_cases
from harness import (
    EXIT_REFUSED,
    Columns,
    Outcome,
    Run,
    Verdict,
    in_parallel,
    read_columns,
    report,
    rulecast,
)
from semantic import find_difference

LANGUAGES = ("lbs", "bcsl", "chromar")
WIDTH = 100
LEAST_SHARE = 0.99
TOLERANCE = 1e-4  # Of each column's peak.
COURSE = ("--until", 10, "--steps", 10, "--rtol", 1e-10)
SIGNS_OF_AN_EDIT = "is left out|is taken to describe|new species|is an amount here"
LEVEL_2_UNITS = {"substance": "mole", "time": "second", "volume": "litre", "length": "metre"}

Description = dict[tuple[str, str], object]


def units_of(model: Any, name: str) -> object:
    definition = model.getUnitDefinition(name) if name else None
    if definition is None:
        name = LEVEL_2_UNITS.get(name, name) if model.getLevel() < 3 else name
        return [("metre", 2, 0, 1)] if name == "area" else name and [(name, 1, 0, 1)]
    kind = libsbml.UnitKind_toString
    units = definition.getListOfUnits()
    return [
        (kind(u.getKind()), u.getExponentAsDouble(), u.getScale(), u.getMultiplier()) for u in units
    ]


def history_of(history: Any) -> object:
    people = [
        (c.getFamilyName(), c.getGivenName(), c.getEmail(), c.getOrganisation())
        for c in history.getListCreators()
    ]
    dates = [history.getCreatedDate(), *history.getListModifiedDates()]
    return people, [date.getDateAsString() for date in dates if date is not None]


def describe_element(element: Any) -> Iterator[tuple[str, object]]:
    yield "SBO term", element.getSBOTerm()
    # A page with no title comes back as its body, so the words and the links are compared.
    notes = re.sub(r"<title.*?</title>", "", element.getNotesString(), flags=re.S)
    yield "notes", (re.sub(r"<[^>]*>|\s", "", notes), re.findall(r'href="[^"]*"', notes))
    yield (
        "links",
        sorted(
            (
                term.getModelQualifierType(),
                term.getBiologicalQualifierType(),
                term.getResourceURI(i),
            )
            for term in element.getCVTerms() or ()
            for i in range(term.getNumResources())
        ),
    )
    annotation = element.getAnnotation()
    children = range(annotation.getNumChildren() if annotation else 0)
    uris = {annotation.getChild(i).getURI() for i in children}
    yield "annotations", {u for u in uris if u and not re.search("rdf-syntax|libsbml|rulecast", u)}


def elements_of(model: Any) -> Iterator[tuple[str, Any]]:
    """The elements that have an id, and then their parts."""
    for table in ("FunctionDefinitions", "Compartments", "Species", "Parameters", "Reactions"):
        yield from ((e.getId(), e) for e in getattr(model, f"getListOf{table}")())
    yield from ((f"event {i}", e) for i, e in enumerate(model.getListOfEvents()))
    yield from ((f"unit {e.getId()}", e) for e in model.getListOfUnitDefinitions())
    yield from ((f"rule {e.getVariable()}", e) for e in model.getListOfRules())
    for reaction in model.getListOfReactions():
        if (law := reaction.getKineticLaw()) is not None and law.isSetMath():
            yield f"law {reaction.getId()}", law
            locals_ = (law.getParameter(i) for i in range(law.getNumParameters()))
            yield from ((f"{reaction.getId()}.{e.getId()}", e) for e in locals_)


def side_of(terms: Any) -> object:
    totals: dict[str, float] = {}
    for term in terms:
        varies = term.isSetStoichiometryMath() or not term.getStoichiometry() >= 0
        copies = np.inf if varies else term.getStoichiometry()
        totals[term.getSpecies()] = totals.get(term.getSpecies(), 0) + copies
    return totals


def describe_kind(model: Any, element: Any) -> Iterator[tuple[str, object]]:
    yield "kind", element.getElementName().replace("localP", "p")
    if isinstance(element, libsbml.Species):
        yield "units", units_of(model, element.getSubstanceUnits())
        yield "compartment", element.getCompartment()
        yield "boundary", element.getBoundaryCondition() or element.getConstant()
    elif isinstance(element, libsbml.Parameter | libsbml.Compartment):
        yield "units", units_of(model, element.getUnits())
    elif isinstance(element, libsbml.UnitDefinition):
        yield "units", units_of(model, element.getId())
    elif isinstance(element, libsbml.Reaction):
        yield "reversible", element.getReversible()
        yield "terms", (side_of(element.getListOfReactants()), side_of(element.getListOfProducts()))


def describe(path: Path) -> Description:
    document = libsbml.readSBMLFromFile(str(path))
    model = document.getModel()
    facts: Description = {("model", what): fact for what, fact in describe_element(model)}
    facts["model", "name"] = model.getName() or model.getId() or "model"
    facts["model", "history"] = model.isSetModelHistory() and history_of(model.getModelHistory())
    for name in LEVEL_2_UNITS:
        stated = getattr(model, f"get{name.title()}Units")() if model.getLevel() == 3 else name
        facts["model", f"unit of {name}"] = units_of(model, stated)
    for key, element in elements_of(model):
        # COPASI's stand-in for rateOf is an operator, which is written as its formula.
        if key == "rateOf" and "/Derivative" in element.getAnnotationString():
            continue
        if not key.startswith(("rule ", "law ")) and (element.isSetName() or element.isSetId()):
            facts[key, "name"] = element.getName() or element.getId()
        for what, fact in (*describe_element(element), *describe_kind(model, element)):
            facts[key, what] = fact
    return facts


def find_loss(original: Description, back: Description) -> str:
    for (key, what), fact in original.items():
        found = back.get((key, what), "missing")
        # A species with a rule that is also in a reaction must be a boundary species.
        if found != fact and not (what == "boundary" and found is True):
            return f"{what} of {key}: {str(found)[:60]} in place of {str(fact)[:60]}"
    return ""


def find_gap(expected: Columns, actual: Columns) -> str:
    for name, want in expected.items():
        margin = TOLERANCE * np.abs(want[np.isfinite(want)]).max(initial=0) + 1e-300
        if not np.allclose(actual[name], want, rtol=0, atol=margin, equal_nan=True):
            return f"another time course of {name}"
    return ""


class Failure(Exception):
    pass


def must(*arguments: object) -> Run:
    run = rulecast(*arguments)
    if run.status != 0:
        raise Failure(f"{arguments[0]}: {run.complaint()} {run.output[:200]}".strip())
    return run


def judge_refusal(name: str, language: str, run: Run) -> Outcome:
    """Only an algebraic rule, a delay or a fast reaction may be refused."""
    named = re.search(r"cannot hold the (algebraic rule|delay|fast reaction)", run.messages)
    if run.status == EXIT_REFUSED and named:
        return Outcome(name, [language], Verdict.REFUSE, run.complaint())
    return Outcome(name, [language], Verdict.FAIL, run.complaint())


def read_back(text: Path, back: Path, *options: str) -> None:
    """The text fits its lines, is read with no complaint, and is written the same again."""
    if re.search(
        SIGNS_OF_AN_EDIT, messages := must("convert", text, "-o", back, *options).messages
    ):
        raise Failure(messages[:200])
    again = text.with_stem("again")
    must("convert", back, "-o", again)
    lines = text.read_text().split("\n")
    if lines != (second := again.read_text().split("\n")):
        first = next(
            pair for pair in zip([*lines, ""], [*second, "?"], strict=False) if pair[0] != pair[1]
        )
        raise Failure(f"a second trip changes {first[0]!r} to {first[1]!r}")
    if long := [line for line in lines if len(line) > WIDTH]:
        raise Failure(f"a line is too long: {long[0][:60]}")


def judge_model(original: Path) -> list[Outcome]:
    name = original.stem
    if rulecast("check", original).status != 0:
        print(f"left out {name}: it cannot be read")
        return []
    description = describe(original)
    kinds = {key: kind for (key, what), kind in description.items() if what == "kind"}
    ids = [key for key, kind in kinds.items() if kind == "species" or f"rule {key}" in kinds]
    course = (*COURSE, *(("--select", ",".join(ids)) if ids else ()))
    reference = rulecast("ode", original, *course, seconds=20)
    if reference.status != 0:
        print(f"{name} is compared with no time course: {reference.complaint()}")
    outcomes = []
    for language in LANGUAGES:
        with tempfile.TemporaryDirectory() as folder:
            text, back = Path(folder, f"model.{language}"), Path(folder, "back.xml")
            if (written := rulecast("convert", original, "-o", text)).status != 0:
                outcomes.append(judge_refusal(name, language, written))
                continue
            try:
                read_back(text, back)
                if "\n" in (differences := must("diff", original, back).output.strip()):
                    raise Failure(differences[:300])
                fault = find_loss(description, describe(back))
                if not fault and reference.status == 0:
                    actual = read_columns(must("ode", back, *course).output)
                    fault = find_gap(read_columns(reference.output), actual)
            except Failure as failure:
                fault = str(failure)
        verdict = Verdict.FAIL if fault else Verdict.PASS
        outcomes.append(Outcome(name, [language], verdict, fault and f"({language}) {fault}"))
    return outcomes


def judge_case(case: Case) -> list[Outcome]:
    original = list(case.models().values())[-1]
    outcomes = []
    for language in LANGUAGES:
        with tempfile.TemporaryDirectory() as folder:
            text, back = Path(folder, f"model.{language}"), Path(folder, "back.xml")
            if (written := rulecast("convert", original, "-o", text)).status != 0:
                refusal = judge_refusal(case.name, language, written)
                quiet = refusal.verdict is Verdict.REFUSE
                outcomes.append(
                    Outcome(case.name, [language], Verdict.REFUSE) if quiet else refusal
                )
                continue
            try:
                # A reaction with no terms needs the latest version, from any source.
                refused = "--sbml-level 3.2" in rulecast("convert", text, "-o", back).messages
                read_back(text, back, *(("--sbml-level", "3.2") if refused else ()))
                fault = find_difference(
                    case, read_columns(must("ode", back, *case.course()).output)
                )
            except Failure as failure:
                fault = str(failure)
        verdict = Verdict.FAIL if fault else Verdict.PASS
        outcomes.append(Outcome(case.name, [language], verdict, fault and f"({language}) {fault}"))
    return outcomes


def holds_enough(outcomes: Sequence[Outcome]) -> bool:
    """The share that must hold is among the models without delays or fast reactions."""
    counted = [o for o in outcomes if not re.search("the delay|fast reaction", o.remark)]
    share = sum(o.verdict is Verdict.PASS for o in counted) / max(len(counted), 1)
    print(f"{share:.1%} of {len(counted)} trips hold; {LEAST_SHARE:.0%} must")
    return share >= LEAST_SHARE


def run(biomodels: Path, suite: Path, wanted: Sequence[str], jobs: int) -> bool:
    models = [p for p in sorted(biomodels.glob("*.xml")) if not wanted or p.stem in wanted]
    cases = find_cases(suite / "semantic", wanted or ("EventWithDelay", "EventNoDelay"))
    passed = bool(models or cases)
    if models:
        print("BioModels")
        outcomes = [o for each in in_parallel(judge_model, models, jobs) for o in each]
        passed &= report(outcomes) & holds_enough(outcomes)
    if cases:
        print("\nSBML Test Suite")
        passed &= report([o for each in in_parallel(judge_case, cases, jobs) for o in each])
    return passed
