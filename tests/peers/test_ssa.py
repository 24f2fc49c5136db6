"""Stochastic ensembles under MPI, on BioNetGen's files, and beside COPASI's hybrid solver."""

import csv
import errno
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import peers
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DIMER = EXAMPLES / "lbs" / "homodimer.lbs"


@pytest.fixture
def mpi():
    for program in ("mpirun", "rulecast-mpi"):
        if shutil.which(program) is None:
            raise FileNotFoundError(errno.ENOENT, "MPI is not installed", program)


needs_mpi = pytest.mark.usefixtures("mpi")

# Open MPI otherwise refuses containers' root user, and more ranks than cores.
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def run(*words, **options):
    command = [str(word) for word in words]
    environment = os.environ | MPI_SETTINGS
    return subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=environment, **options
    )


@needs_mpi
@pytest.mark.parametrize(
    "arguments",
    [
        ["ssa", DIMER, "--runs", 3000],
        ["ssa", EXAMPLES / "chromar" / "diffusion.chromar", "--until", 1, "--runs", 600],
        ["crosscheck", DIMER, "--json"],
    ],
    ids=["network", "on the fly", "crosscheck"],
)
def test_threads_and_ranks_give_the_same_bytes(arguments):
    one, two = (run("rulecast", *arguments, "--seed", 5, "--threads", n) for n in (1, 2))
    ranks = run("mpirun", "-n", 4, "rulecast-mpi", *arguments, "--seed", 5)
    assert one.returncode == ranks.returncode == 0, one.stderr + ranks.stderr
    assert one.stdout
    assert one.stdout == two.stdout == ranks.stdout


@needs_mpi
def test_a_rank_without_the_model_ends_the_job():
    """Only the first rank has the standard input."""
    arguments = ["ssa", "-", "--from", "sbml", "--until", 1, "--runs", 100, "--seed", 1]
    model = run("lbs2sbml", DIMER).stdout
    result = run("mpirun", "-n", 2, "rulecast-mpi", *arguments, input=model)
    assert result.returncode == 5
    assert "rank 1 ended early" in result.stderr


def last_row(*arguments):
    result = run("rulecast", *arguments, "--until", 1, "--steps", 1, "--strict")
    assert result.returncode == 0, result.stderr
    return {k: float(v) for k, v in list(csv.DictReader(result.stdout.splitlines()))[-1].items()}


@pytest.mark.parametrize("network", ["multistate", "multisite2"])
def test_plentiful_species_of_bionetgens_networks_follow_the_ode(corpus, network):
    path = corpus / "networks" / f"{network}.xml"
    ode, ssa = last_row("ode", path), last_row("ssa", path, "--runs", 32, "--seed", 1)
    plentiful = [name for name, amount in ode.items() if amount > 100]
    assert plentiful
    for name in plentiful:
        assert abs(ssa[f"{name}-mean"] - ode[name]) < 5 * ssa[f"{name}-sd"] / 32**0.5


def copasi_hybrid_runs(sbml, until, runs):
    import COPASI

    data = COPASI.CRootContainer.addDatamodel()
    data.importSBML(str(sbml))
    task = data.getTask("Time-Course")
    task.setMethodType(COPASI.CTaskEnum.Method_hybridODE45)
    task.getProblem().setTimeSeriesRequested(False)
    task.getProblem().setStepNumber(1)
    task.getProblem().setDuration(until)
    method = task.getMethod()
    method.getParameter("Partitioning Strategy").setStringValue("All Reactions Stochastic")
    method.getParameter("Use Random Seed").setBoolValue(True)
    model = data.getModel()
    rows = []
    for seed in range(1, runs + 1):
        method.getParameter("Random Seed").setUIntValue(seed)
        assert task.process(True), task.getProcessError()
        rows.append([model.getMetabolite("M").getValue(), model.getModelValue("p").getValue()])
    COPASI.CRootContainer.removeDatamodel(data)
    return np.array(rows)


def test_rate_rules_run_as_in_copasis_hybrid_solver():
    """A continuous protein p represses the transcription of its own messenger M."""
    sbml, runs = Path(__file__).parents[1] / "ssa" / "self_repression.xml", 2000
    theirs = copasi_hybrid_runs(sbml, 3, runs)
    options = ["--until", 3, "--steps", 1, "--runs", runs, "--seed", 1, "--select", "M,p", "--each"]
    ours = peers.rulecast_course("ssa", sbml, *options)[1::2, 1:]
    for a, b in ((ours, theirs), ((ours - ours.mean(0)) ** 2, (theirs - theirs.mean(0)) ** 2)):
        error = np.sqrt((a.var(0) + b.var(0)) / runs)
        assert np.all(error > 0)
        assert np.all(np.abs(a.mean(0) - b.mean(0)) < 4.5 * error)
