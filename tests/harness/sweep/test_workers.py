"""Local processes and a real Dask cluster, with workers and sweeps that are killed."""

import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from distributed import LocalCluster

from hybridsp.harness.sweep import run_sweep

PROGRAMS = Path(__file__).with_name("programs.py")
TABLES = ("rows.json", "runs.csv", "points.csv", "fits.csv")


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


def sweep(program, gate, out, *others, **options):
    options = {"sizes": [2, 3, 4], "seeds": 1, "plots": False} | options
    names = [f"{PROGRAMS}:{program}", *others]
    return run_sweep(names, gate.with_name(out), parameters={"gate": gate}, **options)


def contents(folder):
    paths = [*(folder / name for name in TABLES), *folder.glob("logs/*")]
    return {path.name: path.read_bytes() for path in paths}


def wait_for(condition):
    for _ in range(2400):
        if result := condition():
            return result
        time.sleep(0.05)
    raise AssertionError("it never happened")


def test_results_are_the_same_everywhere_although_a_worker_is_killed(gate):
    options = {"families": "tree", "max_weight": 9, "keep_logs": True}
    sweep("dies", gate, "serial", "exact-sssp", **options)
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=gate.with_name("scratch"),
    ) as cluster:
        for out, where in {
            "local": {"jobs": 2},
            "dask": {"scheduler": cluster.scheduler_address},
        }.items():
            gate.write_text("1")
            assert sweep("dies", gate, out, "exact-sssp", **options, **where).verdict == "holds"
            assert gate.read_text() == "0"
            assert contents(gate.with_name(out)) == contents(gate.with_name("serial"))


def test_a_run_that_kills_every_worker_is_named_and_the_rest_is_kept(gate):
    gate.write_text("3")
    with pytest.raises(
        ValueError, match=r"dies path:4 --seed 0 .*every worker that tried this died"
    ):
        sweep("dies", gate, "out", "bellman-ford", sizes=[4], jobs=2)
    assert sweep("dies", gate, "out", "bellman-ford", sizes=[4]).reused == 1


def test_a_killed_sweep_leaves_no_worker_and_resumes(gate):
    gate.touch()
    out = gate.with_name("out")
    command = [sys.executable, "-m", "hybridsp.harness", "sweep", f"{PROGRAMS}:hangs"]
    command += ["--sizes=2,3,4", "--seeds=1", "--jobs=2", f"--set=gate={gate}", f"--out={out}"]
    with subprocess.Popen(command) as process:
        try:
            (mark,) = wait_for(lambda: list(gate.parent.glob("pid-*")))
            worker = psutil.Process(int(mark.name.removeprefix("pid-")))
            wait_for(lambda: len(list(out.glob("runs/*.json"))) == 2)
            process.kill()
            wait_for(lambda: has_ended(worker))
        finally:
            process.kill()
            gate.unlink()
    assert sweep("hangs", gate, "out").reused == 2
    sweep("hangs", gate, "fresh")
    assert contents(out) == contents(gate.with_name("fresh"))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_crash_in_a_worker_names_its_run(gate):
    gate.touch()
    run_sweep("bellman-ford", gate.with_name("out"), sizes=[4], seeds=1, plots=False)
    with pytest.raises(ValueError, match=r"crashes path:4 --seed 0 .*a bug"):
        sweep("crashes", gate, "out", sizes=[4], jobs=2)


def test_a_scheduler_that_is_not_there_is_named(gate, monkeypatch):
    monkeypatch.setattr("hybridsp.harness.sweep.tasks._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(
            ValueError, match=r"cannot reach a Dask scheduler at tcp://127\.0\.0\.1"
        ):
            sweep("dies", gate, "out", scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_missing_dask_names_the_extra(gate, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match=r"extra \[dask\]"):
        sweep("dies", gate, "out", scheduler="unused")
