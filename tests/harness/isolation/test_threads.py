"""Without a fork, the stand-ins act in the node's thread alone."""

import logging
import os
import random
import sys
import time
import typing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hybridsp.harness import run


@pytest.fixture(autouse=True)
def _no_fork(monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)


@pytest.fixture
def beside(monkeypatch):
    """Have another thread do a task whenever a node acts, in the run and alone."""
    with ThreadPoolExecutor(1) as other:
        results = []

        def with_task(task):
            logger = logging.getLogger("beside")  # isolation does not look inside a logger
            turn = lambda: results.append(other.submit(task).result())  # noqa: E731
            monkeypatch.setattr(logger, "turn", turn, raising=False)
            return results

        yield with_task


MINE = """
    import csv, logging
    TRACE = open({trace!r}, "w", newline="")
    ROWS = csv.writer(TRACE)

    def program(node):
        logging.getLogger("beside").turn()
        print("node")
        ROWS.writerow([node.id])
        yield
"""


def test_another_thread_loses_no_output(module, beside, tmp_path, capfd, caplog):
    mine = module(MINE.format(trace=str(tmp_path / "trace")))

    def write():
        print("other")
        os.write(2, b"other")
        logging.warning("other")
        mine.TRACE.write("other\n")
        with open(tmp_path / "own", "a") as file:
            file.write("other")

    turns = beside(write)
    with mine.TRACE:
        assert run(mine.program, "path:3").checks["isolation"].status == "holds"
    out, err = capfd.readouterr()
    trace = (tmp_path / "trace").read_text()
    written = [out, err, caplog.text, trace, (tmp_path / "own").read_text()]
    assert len(turns) >= 6
    assert [text.count("other") for text in written] == [len(turns)] * 5
    assert (out.count("node"), trace.replace("other", "").split()) == (3, ["1", "2", "3"])


def test_another_thread_keeps_its_clock_and_its_draws(module, beside, tmp_path):
    mine = module(MINE.format(trace=os.devnull))
    turns = beside(lambda: (time.time(), random.random(), np.random.random(), os.urandom(1)))
    random.seed(1)
    np.random.seed(1)
    start = time.time()
    with mine.TRACE:
        accepted = run(mine.program, "path:3").audit.figures.get("accepted", "")
    assert "depends on" not in accepted
    times, draws, numpy_draws, _ = zip(*turns, strict=True)
    assert len(turns) >= 6
    assert start <= min(times) <= max(times) <= time.time()
    own = random.Random(1)
    assert [*draws, random.random()] == [own.random() for _ in range(len(turns) + 1)]
    assert list(numpy_draws) == list(np.random.RandomState(1).random(len(turns)))


def test_a_file_that_nodes_rewrite_keeps_the_text_of_the_run(module, tmp_path):
    mine = module(f"""
        STATUS = open({str(tmp_path / "status")!r}, "w")
        def program(node):
            STATUS.seek(0)
            STATUS.truncate()
            STATUS.write(str(node.id))
            yield
    """)
    with mine.STATUS:
        assert run(mine.program, "path:3").checks["isolation"].status == "holds"
    assert (tmp_path / "status").read_text() == "3"


def test_replays_in_several_threads_leave_no_stand_in_behind():
    def replaced():
        return time.time, open, random.random, random.Random.seed, dict(vars(sys.stdout))

    def clocked(node):
        time.sleep(0.002)  # so that the threads interleave
        yield
        return time.monotonic()

    before = replaced()
    with ThreadPoolExecutor(3) as threads:
        runs = list(threads.map(lambda _: run(clocked, "path:8"), range(6)))
    assert {each.checks["isolation"].status for each in runs} == {"violated"}
    assert replaced() == before


def test_type_hints_are_no_hidden_state(module):
    alias = "type Pair[V] = tuple[V, V]" if hasattr(typing, "TypeAliasType") else "Pair = tuple"
    mine = module(f"""
        from typing import ParamSpec, TypeVar
        T, P = TypeVar("T"), ParamSpec("P")
        {alias}
        def program(node):
            yield
            return len([T, P, Pair])
    """)
    assert "cannot reset" not in run(mine.program, "path:2").audit.figures.get("accepted", "")
