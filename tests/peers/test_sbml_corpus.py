"""SBML to SBML over the public corpus: valid, with the same dynamics and the same metadata."""

import os
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter

import numpy as np
import pytest
from peers import run, validate

LEVELS = ["3.1", "3.2", "2.4"]
REFUSED = 4

# The whole corpus takes ten minutes, so a fixed sample stands for it unless this is set.
STRIDE = 1 if os.environ.get("RULECAST_EXHAUSTIVE") else 25

# These cannot be read or cannot be integrated. Any other failure is a fault.
NOT_READ = {f"BIOMD{number:010}" for number in (592, 756, 780, 1028, 1096)}
NOT_SOLVED = {f"BIOMD{number:010}" for number in (1064, 1092)}


def attempt(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True)


def course(path, until, columns=None):
    """The header and the rows, or None if `ode` fails."""
    select = ["--select", ",".join(columns)] if columns else []
    result = attempt("rulecast", "ode", path, "--until", until, "--steps", 10, *select)
    if result.returncode != 0:
        return None
    header, *rows = (line.split(",")[1:] for line in result.stdout.splitlines())
    return header, np.array(rows, dtype=float)


def same_course(original, copy, until):
    header, expected = original
    actual = course(copy, until, header)
    peaks = np.nan_to_num(np.abs(expected), posinf=0).max(axis=0)
    return actual is not None and bool(
        np.isclose(actual[1], expected, rtol=0, atol=1e-5 * peaks + 1e-12, equal_nan=True).all()
    )


def error_kinds(path):
    """libSBML's check takes minutes on hundreds of rules, so such a model gets its reading only."""
    if path.read_text().count("<assignmentRule") > 60:
        run("rulecast", "check", path)
        return set()
    return {error.split()[0] for error in validate(path, units=False).errors}


def round_trip_faults(path, until, scratch, outcomes):
    if attempt("rulecast", "check", path).returncode != 0:
        if path.stem not in NOT_READ:
            yield f"{path.name}: not read"
        return
    original = course(path, until)
    if original is None and path.stem not in NOT_SOLVED:
        yield f"{path.name}: not solved"
    for level in LEVELS:
        copy = scratch / f"{level}.xml"
        result = attempt("rulecast", "convert", path, "--sbml-level", level, "-o", copy)
        reason = "fast reaction" if level == "3.2" else "--sbml-level 3.2"
        if result.returncode == REFUSED and reason in result.stderr:
            outcomes[f"refused at {level}"] += 1
            continue
        outcomes[f"written at {level}"] += 1
        if result.returncode != 0:
            yield f"{path.name} {level}: {result.stderr}"
        elif (errors := error_kinds(copy)) and errors - error_kinds(path):
            yield f"{path.name} {level}: new errors {errors}"
        elif original is not None and not same_course(original, copy, until):
            yield f"{path.name} {level}: another time course"


@pytest.mark.parametrize("folder", ["biomodels", "sbml-test-suite/semantic"])
def test_every_model_survives_every_level(corpus, tmp_path, folder):
    if folder == "biomodels":
        paths = sorted((corpus / folder).glob("*.xml"))
    else:
        cases = sorted(path for path in (corpus / folder).iterdir() if path.is_dir())
        paths = [max(case.glob(f"{case.name}-sbml-*.xml")) for case in cases]
    paths, outcomes = paths[::STRIDE], Counter()
    faults = [fault for path in paths for fault in round_trip_faults(path, 5, tmp_path, outcomes)]
    print(dict(outcomes))
    assert not faults, "\n".join(faults)
    assert outcomes["written at 3.1"] > 0.9 * len(paths)


def described(path):
    """What each element with an id says about itself, but for types."""
    facts = {}
    model = ET.parse(path).find("{*}model")
    lists = [
        "FunctionDefinitions",
        "UnitDefinitions",
        "Compartments",
        "Species",
        "Parameters",
        "Reactions",
        "Events",
    ]
    for element in [model, *(e for name in lists for e in model.findall(f"{{*}}listOf{name}/*"))]:
        notes = element.find("{*}notes")
        annotation = element.find("{*}annotation")
        # A dummy function that stands for rateOf is written as the rate's formula.
        if element.find("{*}annotation/{http://sbml.org/annotations/symbols}symbols") is not None:
            continue
        for key, value in {
            **{name: element.get(name) for name in ("name", "metaid", "sboTerm")},
            "notes": notes is not None and "".join("".join(notes.itertext()).split()),
            "annotation": annotation is not None
            and sorted(
                (e.tag, sorted(e.attrib.items()))
                for e in annotation.iterfind(".//*")
                if not e.tag.endswith("duplicateTopLevelElements") and "rulecast" not in e.tag
            ),
            "units": [unit.get("kind") for unit in element.findall("{*}listOfUnits/*")],
        }.items():
            if value and element.get("id") and value != "SBO:0000000":
                tag = element.tag.rpartition("}")[2]
                facts[tag, "" if tag == "model" else element.get("id"), key] = value
    return facts


def test_metadata_of_biomodels_survives(corpus, tmp_path):
    copy = tmp_path / "copy.xml"
    paths = sorted((corpus / "biomodels").glob("*.xml"))
    assert paths
    for path in paths:
        result = attempt("rulecast", "convert", path, "-o", copy)
        assert (result.returncode != 0) == (path.stem in NOT_READ), f"{path.name}: {result.stderr}"
        if result.returncode == 0:
            before, after = described(path), described(copy)
            assert [key for key in before if before[key] != after.get(key)] == [], path.name
