"""Programs in the model pass, and isolation leaves no trace in the caller's process."""

import dataclasses
import json
import logging
import math
import multiprocessing
import os
import random
from pathlib import Path

import pytest

from hybridsp.harness import assert_holds, run
from hybridsp.harness.isolation import check, tracked_state
from hybridsp.reference import protocol
from hybridsp.reference.blocks import aggregate_and_broadcast, convergecast
from hybridsp.reference.protocols import PROTOCOLS, built_in


def idle(node):
    yield


@pytest.mark.parametrize("name", PROTOCOLS)
def test_no_built_in_protocol_takes_a_central_shortcut(name):
    result = run(name, "path:14", seed=1, isolation="all")
    assert (result.checks["isolation"].status, result.checks["isolation"].cases) == ("holds", 14)
    assert "isolation" not in result.audit.figures.get("accepted", "")


def test_a_shortcut_in_a_block_would_be_caught(monkeypatch):
    real, calls = convergecast.aggregate_and_broadcast, []

    def counting(node, *values):
        calls.append(node.id)
        node.note("calls", len(calls))
        return real(node, *values)

    monkeypatch.setattr(convergecast, "aggregate_and_broadcast", counting)
    result = run(
        lambda node: (yield from convergecast.aggregate_and_broadcast(node, ("max", 1))), "path:4"
    )
    assert result.checks["isolation"].status == "violated"


def test_bookkeeping_passes_and_happens_once(module, platform, capfd, caplog, tmp_path):
    mine = module(f"""
        import functools, itertools, logging, os, sys, time
        CALLS, TICKS, SQUARES = [], itertools.count(), {{}}
        TRACE = open({str(tmp_path / "trace")!r}, "w")

        @functools.cache
        def double(x):
            return 2 * x

        def program(node):
            CALLS.append(next(TICKS))
            print("out", node.id)
            print("err", node.id, file=sys.stderr)
            os.write(1, b"raw")
            logging.warning("log")
            print(node.id, file=TRACE)
            with open({str(tmp_path / "appended")!r}, "a") as file:
                file.write("x")
            for word in {{"a", "b", "c"}}:
                node.broadcast(word, double(SQUARES.setdefault(node.n, node.n**2)))
            yield
            return node.random.random(), {{"x", "y", "z"}}
    """)
    with mine.TRACE, caplog.at_level(logging.WARNING):
        for _ in range(2):
            assert_holds(run(mine.program, "path:3"), exercised=["isolation"])
    out, err = capfd.readouterr()
    assert (out.count("out"), out.count("raw"), err.count("err"), len(caplog.records)) == (6,) * 4
    assert len(mine.CALLS) == 6
    assert (tmp_path / "trace").read_text().split() == ["1", "2", "3"] * 2
    assert (tmp_path / "appended").read_text() == "x" * 6


def test_what_the_user_changes_between_runs_counts(module, platform):
    mine = module("""
        STEP, SETTINGS = 1, {"add": 0, "calls": 0}
        def program(node):
            SETTINGS["calls"] += 1
            yield
            return STEP + SETTINGS["add"]
    """)
    for mine.STEP, mine.SETTINGS["add"] in ((1, 0), (2, 5), (3, 5)):
        assert_holds(run(mine.program, "path:2"), exercised=["isolation"])
    assert mine.SETTINGS["calls"] == 6


def test_draws_without_effect_pass_with_a_caveat_and_the_generator_is_restored(platform):
    def program(node):
        yield
        return random.random() < 2

    random.seed(1)
    expected = [random.random() for _ in range(3)][-1]
    random.seed(1)
    result = run(program, "path:2")
    assert result.checks["isolation"].status == "holds"
    assert "no node depends on the global random" in result.audit.figures["accepted"]
    assert random.random() == expected


def crowd(node):
    node.broadcast("a", 1)
    node.broadcast_batch("b", node.tokens(("x", node.id, i) for i in range(3)))
    node.send_global(1, "c", node.id)
    node.send_token(1, "d", ("x", node.id, 0))
    yield node.wait(5)
    return node.receive("a"), list(node.receive_batches("b")), node.receive("c"), node.receive("d")


def crash(node):
    node.send_global(1, "c")
    yield
    node.broadcast("late")
    assert node.id != 3


def stall(node):
    yield node.wait()


def forever(node):
    while True:
        node.broadcast("a", len(node.receive("a")))
        yield node.sleep(node.round + node.id)


@pytest.mark.parametrize("program", [crowd, crash, stall, forever])
def test_runs_that_drop_or_do_not_finish_pass(program):
    result = run(program, "cycle:5", parameters={"gamma": 2, "lambda": 3, "max_rounds": 20})
    assert (result.verdict, result.checks["isolation"].status) == ("violated", "holds")


def test_it_is_on_for_all_that_is_not_built_in():
    ours = built_in("bellman-ford")
    borrowed = dataclasses.replace(ours, program=lambda node: ours.program(node))
    assert "isolation" not in run(ours, "path:3").checks
    assert not run(ours, "path:3", isolation="off").audit.accepted
    assert run(borrowed, "path:3").checks["isolation"].cases == 3
    assert "isolation is off" in run(borrowed, "path:3", isolation="off").audit.figures["accepted"]
    with pytest.raises(ValueError, match="'all', 'sample' or 'off', not True"):
        run(ours, "path:3", isolation=True)


def test_a_large_run_is_sampled_and_says_so(monkeypatch):
    monkeypatch.setattr(check, "ALL_UP_TO", 8)
    monkeypatch.setattr(check, "SAMPLE", 4)
    for graph, mode, cases in (("path:8", None, 8), ("path:8", "sample", 4), ("path:9", "all", 9)):
        assert run(idle, graph, isolation=mode).checks["isolation"].cases == cases
    accepted = run(idle, "path:9", seed=5).audit.figures["accepted"]
    assert "a sample of 4 of the 9 nodes, drawn with seed 5" in accepted


@pytest.mark.parametrize(
    ("alone", "reason"),
    [("os._exit(1)", "has died"), ("while True: pass", "node 2 was still in round 1 after")],
)
def test_where_it_cannot_run_it_is_vacuous_and_says_why(module, monkeypatch, alone, reason):
    monkeypatch.setattr(check, "_LEAST_SECONDS", 0.1)
    mine = module(
        f"import os\ndef program(node):\n if os.getpid() != {os.getpid()}:\n  {alone}\n yield"
    )
    result = run(mine.program, "path:2")
    assert result.checks["isolation"].status == "vacuous"
    assert reason in result.checks["isolation"].witness
    assert "isolation could not run" in result.audit.figures["accepted"]


def test_a_node_that_never_ends_is_given_up_without_a_fork_too(monkeypatch):
    monkeypatch.setattr(check, "_LEAST_SECONDS", 0.1)
    monkeypatch.delattr(os, "fork")
    known = set()

    def program(node):
        known.add(node.id)
        yield
        while len(known) < 2:
            pass

    assert run(program, "path:2").checks["isolation"].status == "vacuous"
    assert known == {1, 2}


def test_an_old_log_is_not_blamed_for_what_our_blocks_now_do_differently(cli):
    logs = Path(__file__).parents[2] / "data" / "logs-v1"
    for name, status in (("baswana-sen", "holds"), ("exact-sssp", "vacuous")):
        result = cli("check", logs / f"{name}.jsonl.zst", "--protocol", name, "--json")
        assert (result.status, json.loads(result.out)["checks"][-1]["status"]) == (0, status)


@protocol("prog", problem="sssp")
def after_barrier(node):
    (rounds,) = yield from aggregate_and_broadcast(node, ("max", node.id))
    best = 0 if node.input.source else math.inf
    for _ in range(rounds):
        if best < math.inf:
            node.broadcast("estimate", best)
        yield
        best = min([best, *(d + node.edges[v] for v, (d,) in node.receive("estimate"))])
    return best


def test_nor_is_it_blamed_if_a_node_now_leaves_a_barrier_earlier(cli):
    """Release 0.2 wrote this log. Node 5 differs only in its last round, far from the block."""
    log = Path(__file__).parents[2] / "data" / "after-barrier-format-2.jsonl"
    result = cli("check", log, "--protocol", f"{__name__}:after_barrier", "--json")
    assert (result.status, json.loads(result.out)["checks"][-1]["status"]) == (0, "vacuous")


def statuses(_):
    known = set()

    def leaky(node):
        known.add(node.id)
        yield
        return len(known)

    with tracked_state(leaky):
        run(leaky, "path:3", isolation="off")
        return [run(p, "path:3").checks["isolation"].status for p in (leaky, idle, leaky)]


def test_it_works_in_a_pool_worker_with_one_capture_for_many_runs():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(statuses, [0]) == [["violated", "holds", "violated"]]


def test_a_node_may_read_its_own_scratch_file_and_leaves_none(module, platform, tmp_path):
    mine = module("""
        from pathlib import Path
        def program(node):
            scratch = Path(__file__).with_name(f"{node.id}.scratch")
            scratch.write_text(str(node.id))
            yield
            value = int(scratch.read_text())
            scratch.unlink()
            return value
    """)
    assert run(mine.program, "path:3").checks["isolation"].status == "holds"
    assert not list(tmp_path.glob("*.scratch"))
