"""Searches whose processes are killed, and Ctrl-C while workers start."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from hybridsp.harness import exhaust
from tests.harness.sweep.test_workers import PROGRAMS, has_ended, wait_for


def test_the_cases_of_a_killed_worker_go_to_a_new_one(tmp_path):
    gate = tmp_path / "gate"
    options = {"up_to": 4, "weighted_up_to": 1, "parameters": {"gate": gate}, "jobs": 2}
    gate.write_text("1")
    search = exhaust(f"{PROGRAMS}:dies", **options)
    assert (search.verdict, search.complete, gate.read_text()) == ("holds", True, "0")
    gate.write_text("99")
    with pytest.raises(ValueError, match=r"tried the cases with the seeds \d+ to \d+ died"):
        exhaust(f"{PROGRAMS}:dies", **options)


@pytest.mark.parametrize(
    ("words", "stop"),
    [("exhaust exact-sssp", signal.SIGKILL), ("sweep exact-sssp --sizes=999", signal.SIGINT)],
)
def test_workers_end_quietly_with_their_command(tmp_path, words, stop):
    with subprocess.Popen(
        [sys.executable, "-m", "hybridsp.harness", *words.split(), "--jobs=2"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            children = psutil.Process(process.pid).children
            workers = wait_for(lambda: len(found := children()) >= 2 and found)
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
            wait_for(lambda: all(map(has_ended, workers)))
            assert "Traceback" not in process.communicate()[1]
            assert process.returncode == (130 if stop == signal.SIGINT else -stop)
        finally:
            process.kill()
