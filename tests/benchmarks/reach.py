"""Rows of the reach table: `python -m tests.benchmarks.reach 'PROTOCOL GRAPH OPTIONS' ...`."""

import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

COLUMNS = (
    *("Protocol and graph", "n", "Rounds", "Local messages", "Global messages", "`exercised`"),
    *("CPU, s", "Memory, MB", "Log, MB"),
)
MEASURED = """
import resource, sys
from hybridsp.harness.cli import main
try:
    main()
finally:
    both = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    peak = sum(resource.getrusage(who).ru_maxrss for who in both)
    seconds = sum(sum(resource.getrusage(who)[:2]) for who in both)
    print(seconds, peak * (1 if sys.platform == "darwin" else 1024), file=sys.stderr)
"""
"""The command, and then the CPU time and the peak bytes of its process plus the audit's."""


def row(job):
    arguments = shlex.split(job)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "run.jsonl.zst")
        command = [sys.executable, "-c", MEASURED, "run", *arguments, "--log", log, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if not done.stdout:
            return [f"`{job}`", f"failed with {done.returncode}: {done.stderr[-300:]!r}"]
        found, size = json.loads(done.stdout), log.stat().st_size
    arguments[1] = Path(arguments[1]).name
    verdict = "" if found["verdict"] == "holds" else f" **{found['verdict']}**"
    counts = found["n"], found["rounds"], *found["messages"].values()
    seconds, peak = map(float, done.stderr.split()[-2:])
    costs = seconds, peak / 1e6, size / 1e6
    return [
        f"`{' '.join(arguments)}`{verdict}",
        *(f"{count:,}" for count in counts),
        f"{found['exercised']:.2f}" if "exercised" in found else "",
        *(f"{cost:,.{int(cost < 10)}f}" for cost in costs),
    ]


def show(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    show(COLUMNS)
    show(["---"] * len(COLUMNS))
    for each in sys.argv[1:]:
        show(row(each))
