"""All the benchmarks behind docs/performance.md, in one run. `make bench` builds what it needs.

A part that fails, or finds that a peer disagrees on a network, does not stop the others. It is
named at the end, and the exit status is then 1.
"""

import os
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

from timing import BIN

ROOT = Path(__file__).resolve().parents[1]
PEERS = ("bngsim", "rebop", "python-copasi", "libroadrunner", "bionetgen")

# The first two are timed by the clock, and need two idle cores. The others use CPU time.
PARTS = (
    "threads.py",
    "scan.py --every 9 --patience 15",
    "ssa.py --patience 60",
    "ode.py --patience 100",
    "file_to_csv.py --every 3 --patience 10",
    "ode_reuse.py --every 5 --patience 15",
    "bngl.py --patience 240",
    "bench_chromar_events examples/chromar/plant.chromar 1e6",
    "bench_process",
    "startup.py",
    "sbml.py",
    "bcsl.py",
)


def succeeds(part: str) -> bool:
    name, *arguments = part.split()
    program: list[str | Path] = [BIN.parent / "bench" / name]
    if name.endswith(".py"):
        program = [sys.executable, "-u", ROOT / "bench" / name]
    print(f"\n== {part} (load average {os.getloadavg()[0]:.1f})", flush=True)
    start = time.monotonic()
    status = subprocess.run([*program, *arguments], cwd=ROOT, check=False).returncode
    print(f"== exit {status} after {time.monotonic() - start:.0f} s", flush=True)
    return status == 0


def main() -> int:
    if not os.environ.get("RULECAST_CORPUS"):
        sys.exit("The benchmarks need the corpus. Run `make corpus`, or set RULECAST_CORPUS.")
    os.environ["RULECAST_CORPUS"] = os.path.abspath(os.environ["RULECAST_CORPUS"])
    # Idle threads of the linear algebra libraries would count as the peers' CPU time.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    subprocess.run([BIN / "rulecast", "--version"], check=True)
    print("Peers:", ", ".join(f"{name} {version(name)}" for name in PEERS))
    failed = [part.split()[0] for part in PARTS if not succeeds(part)]
    if failed:
        print("\nA failure or a disagreement in:", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
