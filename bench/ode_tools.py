"""ODE solvers behind one interface: Rulecast's and its peers'."""

import importlib
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import run_network
from bngsim_peer import Bngsim
from contest import harness, peers
from run_network import Course
from timing import BIN, timed

UNTIL = 100


@dataclass(frozen=True)
class Task:
    path: Path
    species: Sequence[str]
    steps: int
    rtol: float
    atol: float


Tool = Callable[[Task], Course]


def run_rulecast(task: Task) -> Course:
    words = [f"until={UNTIL}", f"steps={task.steps}", f"rtol={task.rtol}", f"atol={task.atol}"]
    command = [str(BIN.parent / "bench" / "bench_ode"), str(task.path), *words]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    times, course = output.split("\n", 1)
    loading, solving, _ = map(float, times.split())
    columns = list(harness.read_columns(course).values())[: len(task.species)]
    return Course(loading, solving, np.column_stack(columns))


def run_library(
    load: Callable[[Path], peers.RoadRunner | peers.Copasi | Bngsim], task: Task
) -> Course:
    loading, tool = timed(partial(load, task.path))
    solving, amounts = timed(
        partial(tool.ode, UNTIL, task.steps, task.species, task.rtol, task.atol)
    )
    return Course(loading, solving, amounts)


def run_bionetgen(options: Sequence[str], task: Task) -> Course:
    tolerances = ["-a", task.atol, "-r", task.rtol]
    net = task.path.with_suffix(".net")
    return run_network.simulate(net, UNTIL, task.steps, "-p", "cvode", *tolerances, *options)


def run_bngsim_on_net(task: Task, **options: Any) -> Course:
    """It loads a large network much faster from the .net file than from SBML."""
    net_task = replace(task, path=task.path.with_suffix(".net"))
    return run_library(partial(Bngsim, **options), net_task)


SBML_PEERS: dict[str, Tool] = {
    "libRoadRunner": partial(run_library, peers.RoadRunner),
    "COPASI": partial(run_library, peers.Copasi),
    # For one run, compiling costs more than it saves.
    "bngsim": partial(run_library, partial(Bngsim, codegen=False)),
}
LARGE_NETWORK_PEERS: dict[str, Tool] = {
    "bngsim compiled": partial(run_bngsim_on_net, codegen=True),
    "bngsim sparse": partial(run_bngsim_on_net, codegen=False, force_sparse_linear_solver=True),
    "bngsim dense": partial(run_bngsim_on_net, codegen=False, force_dense_linear_solver=True),
    f"{run_network.NAME} GMRES": partial(run_bionetgen, ["-b"]),
}
NETWORK_PEERS: dict[str, Tool] = {
    **LARGE_NETWORK_PEERS,
    f"{run_network.NAME} dense": partial(run_bionetgen, []),
    "libRoadRunner": SBML_PEERS["libRoadRunner"],
    "COPASI": SBML_PEERS["COPASI"],
}


def warm_up(scratch: Path) -> dict[str, float]:
    """Readies the peers' libraries on a model of ours, and gives what importing each took."""
    source, model = scratch / "decay.lbs", scratch / "decay.xml"
    source.write_text("spec A = new{}; spec B = new{}; A ->{1} B | init A 1")
    harness.rulecast("convert", source, "-o", model)
    imports = {}
    for name, module in (
        ("libRoadRunner", "roadrunner"),
        ("COPASI", "COPASI"),
        ("bngsim", "bngsim"),
    ):
        start = time.process_time()
        importlib.import_module(module)
        imports[name] = time.process_time() - start
        SBML_PEERS[name](Task(model, peers.species_ids(model), 1, 1e-8, 1e-12))
    importlib.import_module("sympy")  # bngsim needs it for most laws other than mass action.
    return imports
