"""Processor time, of this process and of the programs that it starts."""

import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from typing import TypeVar

BIN = Path(os.environ.get("RULECAST_BIN", Path(__file__).resolve().parents[1] / "build" / "bin"))

T = TypeVar("T")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # At the peak.


def cost(*command: str | Path) -> Cost:
    """Of a program that must succeed. Its output is thrown away."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    def now() -> float:
        children = getrusage(RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = now()
    value = work()
    return now() - start, value
