"""The audit in a second process changes nothing but the time."""

import os
import signal
import subprocess
import sys
import threading
import warnings

import pytest

from hybridsp.checkers import Checker, LogError, audit
from hybridsp.harness import run
from hybridsp.harness.isolation.child import can_fork
from hybridsp.harness.runs import alongside
from hybridsp.reference import protocol

pytestmark = pytest.mark.skipif(not can_fork(), reason="needs fork")
JOB = "token-dissemination", "path:90"
MAY_FORK = alongside._may_fork


@pytest.fixture(autouse=True)
def audits_here(monkeypatch):
    """Every run counts as long. Lists the audits that this process made itself."""
    made = []
    monkeypatch.setattr(alongside, "_LONG_RUN", 0)
    monkeypatch.setattr(alongside, "_may_fork", lambda: True)
    monkeypatch.setattr(alongside, "audit", lambda log, **k: made.append(log) or audit(log, **k))
    return made


@pytest.fixture
def forks(monkeypatch):
    pids, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: pids.append(fork()) or pids[-1])
    return pids


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


@pytest.mark.parametrize("name", ["run.jsonl", "run.jsonl.zst"])
@pytest.mark.parametrize(("gamma", "verdict"), [({}, "holds"), ({"gamma": 1}, "violated")])
def test_it_is_the_audit_of_the_stored_log(tmp_path, audits_here, forks, name, gamma, verdict):
    stages = set()
    result = run(*JOB, parameters=gamma, log=tmp_path / name, progress=lambda t: stages.add(t[:7]))
    assert (result.verdict, result.audit) == (verdict, audit(tmp_path / name))
    assert (audits_here, stages) == ([], {"running", "auditin"})
    assert list(map(is_gone, forks)) == [True]
    assert os.listdir(tmp_path) == [name]


def test_a_dead_process_leaves_the_audit_to_this_one(audits_here, forks):
    def kill(text):
        if text == "running, round 1":
            os.kill(forks[0], signal.SIGKILL)

    assert run(*JOB, progress=kill).verdict == "holds"
    assert len(audits_here) == 1


def test_errors_and_warnings_are_met_here(monkeypatch):
    monkeypatch.setattr("hybridsp.checkers.log.limits.TOKENS", 3)
    with pytest.raises(LogError, match="more tokens are defined"):
        run(*JOB)
    monkeypatch.setattr(
        alongside, "audit", lambda log, **_: warnings.warn("odd", stacklevel=1) or audit(log)
    )
    with pytest.warns(UserWarning, match="odd"):
        run("bellman-ford", "path:20")


def test_an_interrupted_run_leaves_the_old_log_and_no_process(tmp_path, forks):
    def interrupt(text):
        raise KeyboardInterrupt

    (log := tmp_path / "run.jsonl").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        run(*JOB, log=log, progress=interrupt)
    assert (os.listdir(tmp_path), log.read_text()) == ([log.name], "old")
    assert list(map(is_gone, forks)) == [True]


def test_the_process_ends_with_a_killed_run(tmp_path):
    program = (
        "import os, sys; from hybridsp.harness import run\n"
        "from hybridsp.harness.runs import alongside\n"
        "alongside._LONG_RUN, alongside._may_fork = 0, lambda: True\n"
        f"run(*{JOB}, log=sys.argv[1], progress=lambda _: os.kill(os.getpid(), 9))"
    )
    command = [sys.executable, "-c", program, tmp_path / "log"]
    done = subprocess.run(command, capture_output=True, timeout=120)  # the fork holds the pipes
    assert (done.returncode, done.stderr) == (-signal.SIGKILL, b"")


def test_own_checkers_run_in_this_process(forks):
    class Mine(Checker):
        name = statement = "mine"

        def on_end(self, end):
            seen.append(os.getpid())

    seen = []
    run(*JOB, checkers=[Mine])
    assert (seen, forks) == ([os.getpid()], [])


def test_isolation_works_beside_it(audits_here):
    shared = []

    @protocol()
    def leak(node):
        shared.append(node.id)
        yield
        return len(shared)

    assert run(leak, "path:20").checks["isolation"].status == "violated"
    assert audits_here == []


def test_where_no_process_is_started(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setattr(threading, "enumerate", lambda: [threading.main_thread()])
    monkeypatch.setattr(alongside.multiprocessing, "parent_process", lambda: None)
    monkeypatch.setattr(sys, "gettrace", lambda: None)
    monkeypatch.setattr(sys, "monitoring", None, raising=False)
    assert MAY_FORK()
    for owner, name, value in (
        (os, "sched_getaffinity", {0}),
        (threading, "enumerate", [threading.main_thread(), threading.Thread()]),
        (alongside.multiprocessing, "parent_process", object()),
        (sys, "gettrace", print),
        (sys, "getprofile", print),
        (alongside, "can_fork", False),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, lambda *_, value=value: value)
            assert not MAY_FORK(), name
