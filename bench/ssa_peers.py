"""Other tools' exact stochastic simulators, behind one interface.

A loader reads a model and gives a function that makes one run.
"""

import math
import operator
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any

import run_network
from timing import timed

Amounts = dict[str, float]
STEPS = 10
INSTANT = 1e-9
OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


@dataclass(frozen=True)
class Sample:
    solving: float  # Without what a run of no length costs.
    final: Amounts


Run = Callable[[float, int], Sample]  # From an end time and a seed.


@dataclass(frozen=True)
class Reaction:
    rate: float | str  # A mass-action constant, or a whole law in numbers and species.
    reactants: list[str]
    products: list[str]


@dataclass(frozen=True)
class Model:
    """A model: its SBML file, and its content for the tools that cannot read that."""

    path: Path
    initial: Amounts
    reactions: list[Reaction]
    scratch: Path

    def is_mass_action(self) -> bool:
        return not any(isinstance(reaction.rate, str) for reaction in self.reactions)


def factors(node: Any) -> list[Any]:
    if node.getOperatorName() != "times":
        return [node]
    return [leaf for i in range(node.getNumChildren()) for leaf in factors(node.getChild(i))]


def write_law(node: Any, known: dict[str, float]) -> str:
    """With its constant parts worked out and a square as a product, which favours the peer."""
    if node.getNumChildren() == 0:
        name = node.getName()
        return repr(node.getValue()) if node.isNumber() else str(known.get(name, name))
    sign = "^" if node.getName() == "power" else node.getCharacter()
    parts = [write_law(node.getChild(i), known) for i in range(node.getNumChildren())]
    with suppress(ValueError):
        return repr(reduce(OPERATORS[sign], map(float, parts)))
    if sign == "^" and parts[1] in ("1.0", "2.0"):
        sign, parts = "*", parts[:1] * round(float(parts[1]))
    return "(" + f" {sign} ".join(parts) + ")"


def read_reaction(reaction: Any, initial: Amounts, values: dict[str, float]) -> Reaction:
    law = reaction.getKineticLaw()
    known = values | {p.getId(): p.getValue() for p in law.getListOfParameters()}
    parts = [write_law(factor, known) for factor in factors(law.getMath())]
    rate: float | str
    try:
        rate = math.prod(float(part) for part in parts if part not in initial)
        reactants = [part for part in parts if part in initial]
    except ValueError:
        rate = write_law(law.getMath(), known)
        reactants = [term.getSpecies() for term in reaction.getListOfReactants()]
    products = Counter(reactants)
    for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
        for term in side:
            if term.getSpecies() in initial:
                products[term.getSpecies()] += sign * round(term.getStoichiometry())
    return Reaction(rate, reactants, list(products.elements()))


def read_model(path: Path, scratch: Path) -> Model:
    """Every compartment must have the size 1, and every assignment rule a constant value."""
    import libsbml

    document = libsbml.readSBMLFromFile(str(path))
    model = document.getModel()
    values = {c.getId(): c.getSize() for c in model.getListOfCompartments()}
    values |= {p.getId(): p.getValue() for p in model.getListOfParameters() if p.isSetValue()}
    formulas = [(a.getSymbol(), a.getMath()) for a in model.getListOfInitialAssignments()]
    formulas += [(rule.getVariable(), rule.getMath()) for rule in model.getListOfRules()]
    for name, formula in formulas:
        values[name] = libsbml.SBMLTransforms.evaluateASTNode(formula, model)
    initial = {
        s.getId(): values.pop(
            s.getId(),
            s.getInitialAmount() if s.isSetInitialAmount() else s.getInitialConcentration(),
        )
        for s in model.getListOfSpecies()
        if not s.getBoundaryCondition()
    }
    reactions = [read_reaction(r, initial, values) for r in model.getListOfReactions()]
    return Model(path, initial, reactions, scratch)


def with_timer(run: Callable[[float, int], Amounts]) -> Run:
    run(INSTANT, 1)
    overhead, _ = timed(partial(run, INSTANT, 1))

    def sample(until: float, seed: int) -> Sample:
        seconds, final = timed(partial(run, until, seed))
        return Sample(seconds - overhead, final)

    return sample


def load_roadrunner(model: Model) -> Run:
    import roadrunner

    runner = roadrunner.RoadRunner(str(model.path))
    runner.setIntegrator("gillespie")
    runner.integrator.variable_step_size = False

    def run(until: float, seed: int) -> Amounts:
        runner.reset()
        runner.integrator.seed = seed
        rows = runner.simulate(0, until, STEPS + 1, list(model.initial))
        return dict(zip(model.initial, rows[-1], strict=True))

    return with_timer(run)


def load_copasi(method: str, model: Model) -> Run:
    import COPASI

    data = COPASI.CRootContainer.addDatamodel()
    data.importSBML(str(model.path))
    # Its stochastic methods count particles, and these models' amounts are counts.
    data.getModel().setQuantityUnit("#", COPASI.CCore.Framework_Concentration)
    task = data.getTask("Time-Course")
    task.setMethodType(getattr(COPASI.CTaskEnum, f"Method_{method}"))
    task.getProblem().setTimeSeriesRequested(False)
    task.getMethod().getParameter("Max Internal Steps").setIntValue(2**31 - 1)
    task.getMethod().getParameter("Use Random Seed").setBoolValue(True)
    species = [s for s in data.getModel().getMetabolites() if s.getSBMLId() in model.initial]

    def run(until: float, seed: int) -> Amounts:
        task.getMethod().getParameter("Random Seed").setUIntValue(seed)
        task.getProblem().setStepNumber(STEPS)
        task.getProblem().setDuration(until)
        if not task.process(True):
            raise RuntimeError(task.getProcessError())
        return {s.getSBMLId(): s.getValue() for s in species}

    return with_timer(run)


def load_rebop(sparse: bool, model: Model) -> Run:
    import rebop

    system = rebop.Gillespie()
    for reaction in model.reactions:
        system.add_reaction(reaction.rate, reaction.reactants, reaction.products)
    # Past the wrapper, whose tables would cost more than a short run.
    core = system.gillespie
    core.set_init({name: round(amount) for name, amount in model.initial.items()})

    def run(until: float, seed: int) -> Amounts:
        _, columns = core.run(until, STEPS, params={}, seed=seed, sparse=sparse, var_names=None)
        return {name: column[-1] for name, column in columns.items()}

    return with_timer(run)


def write_net(model: Model, path: Path) -> None:
    number = {name: i for i, name in enumerate(model.initial, 1)}
    constants = {k: i for i, k in enumerate({r.rate: 0 for r in model.reactions}, 1)}

    def side(names: list[str]) -> str:
        return ",".join(str(number[name]) for name in names) or "0"

    blocks = {
        "parameters": [f"k{i} {k!r}" for k, i in constants.items()],
        "species": [f"{name}() {amount}" for name, amount in model.initial.items()],
        "reactions": [
            f"{side(r.reactants)} {side(r.products)} k{constants[r.rate]}" for r in model.reactions
        ],
    }
    with path.open("w") as out:
        for block, lines in blocks.items():
            rows = "".join(f"{i} {line}\n" for i, line in enumerate(lines, 1))
            out.write(f"begin {block}\n{rows}end {block}\n")


def load_bionetgen(model: Model) -> Run:
    net = model.scratch / "model.net"
    write_net(model, net)

    def sample(until: float, seed: int) -> Sample:
        course = run_network.simulate(net, until, STEPS, "-p", "ssa", "-h", seed)
        return Sample(course.solving, dict(zip(model.initial, course.amounts[-1], strict=True)))

    return sample


def load_bngsim(model: Model) -> Run:
    import bngsim

    path, names = model.path, list(model.initial)
    if model.is_mass_action():
        # It loads a large network much faster from this form.
        path, names = model.scratch / "model.net", [f"{name}()" for name in names]
        write_net(model, path)
    # By default it compiles the propensities of any network, but uses them only for a small one.
    codegen = None if len(model.reactions) < 1000 else False
    simulator = bngsim.Simulator(bngsim.Model.load(path), method="ssa", codegen=codegen)

    def run(until: float, seed: int) -> Amounts:
        result = simulator.run((0, until), STEPS + 1, seed=seed, start="initial")
        final = dict(zip(result.species_names, result.species[-1], strict=True))
        return {key: final[name] for key, name in zip(model.initial, names, strict=True)}

    return with_timer(run)


PEERS: dict[str, Callable[[Model], Run]] = {
    "bngsim": load_bngsim,
    "rebop dense": partial(load_rebop, False),
    "rebop sparse": partial(load_rebop, True),
    "COPASI direct": partial(load_copasi, "directMethod"),
    "COPASI next-reaction": partial(load_copasi, "stochastic"),
    "libRoadRunner": load_roadrunner,
    run_network.NAME: load_bionetgen,
}
