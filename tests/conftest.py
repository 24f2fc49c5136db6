"""Skips the tests whose tool this machine cannot have. In CI, where CI is set, they fail."""

import os
from collections.abc import Generator

import pytest

# Not every system has a browser or MPI, and not every processor has wheels of these.
OPTIONAL_PROGRAMS = {"chromium", "mpirun", "rulecast-mpi"}
OPTIONAL_MODULES = {"bionetgen", "COPASI", "libcombine", "libsedml", "roadrunner", "stormpy"}


def missing_tool(error: BaseException) -> str | None:
    if isinstance(error, ModuleNotFoundError) and error.name in OPTIONAL_MODULES:
        return f"the Python package {error.name}"
    if isinstance(error, FileNotFoundError) and error.filename in OPTIONAL_PROGRAMS:
        return f"the program {error.filename}"
    return None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call() -> Generator[None, None, None]:
    try:
        return (yield)
    except (ModuleNotFoundError, FileNotFoundError) as error:
        if (tool := missing_tool(error)) is None or os.environ.get("CI"):
            raise
        pytest.skip(f"{tool} is not installed")


pytest_runtest_setup = pytest_runtest_call
