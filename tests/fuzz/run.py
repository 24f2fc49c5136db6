"""Runs each fuzzer of a build for some seconds of processor time. A finding does not end its turn.

What a fuzzer learns stays in BUILD/fuzz/<extension>, its last output in <extension>.log, and each
input that fails in <extension>-*.
"""

import argparse
import hashlib
import re
import resource
import subprocess
import sys
from pathlib import Path

import seeds

# The entropic schedule spends a quarter of the time on its own books.
FLAGS = ["-timeout=30", "-max_len=8192", "-len_control=0", "-entropic=0", "-print_final_stats=1"]


def prepare(build: Path, extension: str) -> None:
    corpus = build / "fuzz" / extension
    corpus.mkdir(parents=True, exist_ok=True)
    corpus.with_suffix(".dict").write_text(seeds.dictionary(extension))
    for model in seeds.models(extension, build / "bin" / "rulecast"):
        (corpus / hashlib.sha1(model).hexdigest()).write_bytes(model)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_once(build: Path, extension: str, seconds: float) -> tuple[int, bool]:
    """Gives the number of executions, and whether it ended with a finding."""
    corpus = build / "fuzz" / extension
    command = [f"{build}/bin/fuzz_{extension}", str(corpus), *FLAGS, f"-dict={corpus}.dict"]
    command += [f"-artifact_prefix={corpus}-", f"-max_total_time={int(seconds) + 1}"]
    # The SED-ML seeds name a model and data in that folder.
    done = subprocess.run(
        command, cwd=seeds.FOLDER, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    corpus.with_suffix(".log").write_text(done.stderr)
    if done.returncode != 0:
        print(done.stderr[-5000:], file=sys.stderr)
        saved = re.search(r"Test unit written to .*-(\w{40})$", done.stderr, re.MULTILINE)
        if saved is None:
            sys.exit(f"fuzz_{extension} failed on no input")
        # A seed that fails would end every later run at its start.
        (corpus / saved[1]).unlink(missing_ok=True)
    executions = re.search(r"number_of_executed_units: (\d+)", done.stderr)
    return int(executions[1]) if executions else 0, done.returncode != 0


def fuzz(build: Path, extension: str, seconds: float) -> int:
    prepare(build, extension)
    start = processor_seconds()
    executions = findings = 0
    while (spent := processor_seconds() - start) < seconds:
        count, found = run_once(build, extension, seconds - spent)
        executions += count
        findings += found
    print(f"{extension}: {spent:.0f} s, {executions} executions, {findings} findings", flush=True)
    return findings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("extensions", nargs="*", default=list(seeds.SOURCES))
    args = parser.parse_args()
    build = args.build.resolve()
    return 1 if sum(fuzz(build, each, args.seconds) for each in args.extensions) else 0


if __name__ == "__main__":
    sys.exit(main())
