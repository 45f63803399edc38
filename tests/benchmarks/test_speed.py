import gc
import subprocess
import sys
import time
import tracemalloc
from functools import partial
from statistics import median

import pytest

from hybridsp.checkers import audit
from hybridsp.checkers.core.loop import rare_collections
from hybridsp.harness import load_graph
from hybridsp.harness.graphs import to_network
from hybridsp.harness.runs.kept_log import log_file
from hybridsp.reference.engine import simulate
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import PROTOCOLS, built_in
from tests.benchmarks.baselines import bare_loop, on_simpy
from tests.support import command_line

GRAPHS = {
    "bellman-ford": "grid:100x100",
    "exact-sssp": "grid:4x128",
    "multi-source": "grid:4x64",
    "token-dissemination": "grid:4x256",
    "exact-apsp": "path:512",
    "approx-apsp": "grid:4x128",
    "eps-apsp": "path:512",
    "bcc-sssp": "path:256",
    "baswana-sen": "gnp:2000:0.01",
    "skeleton-spanner": "grid:4x32",
    "recursive-sssp": "path:64",
    "routing-apsp": "path:512",
    "oracle-sssp": "grid:4x128",
    "tree-sssp": "tree:2000",
}


def instance_of(protocol, spec, **parameters):
    network = to_network(load_graph(spec, max_weight=None if protocol == "eps-apsp" else 100))
    return prepare(built_in(protocol), network, parameters=parameters)


def simulate_to(path, instance):
    with log_file(path) as stream:
        return simulate(instance, stream)


def fastest(function, *arguments, repeats=3, timer=time.process_time):
    """The least time of some calls, and the result."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = timer()
        result = function(*arguments)
        times.append(timer() - start)
    return min(times), result


def times_as_long(job, other, turns):
    """The median of several ratios, each of two adjacent calls: the machine's speed drifts."""
    times = ([fastest(each, repeats=1)[0] for each in (job, other)] for _ in range(turns))
    return median(mine / theirs for mine, theirs in times)


@pytest.mark.parametrize(
    ("name", "baseline", "target"), [("SimPy", on_simpy, 4), ("a bare loop", bare_loop, 1 / 3)]
)
def test_the_engine_beside(ratio, tmp_path, name, baseline, target):
    """The engine holds back Python's cycle collector, so the baselines are spared it too."""
    instance, log = instance_of("bellman-ford", "grid:100x100"), tmp_path / "log.zst"
    assert baseline(instance.network) == (simulate_to(log, instance), audit(log).messages["local"])

    def uncollected():
        with rare_collections():
            baseline(instance.network)

    speed = times_as_long(uncollected, partial(simulate_to, log, instance), turns=15)
    ratio(f"speed of the engine / {name}", speed, at_least=target)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_audit_beside_the_run(ratio, tmp_path, protocol):
    log, instance = tmp_path / "log.zst", instance_of(protocol, GRAPHS[protocol])
    simulate_to(log, instance)
    assert audit(log).verdict == "holds"
    turns = 15 if protocol == "bellman-ford" else 5
    share = times_as_long(partial(audit, log), partial(simulate_to, log, instance), turns)
    ratio(f"audit / run, `{protocol}`", share, at_most=1)


@pytest.mark.parametrize(
    ("protocol", "small", "large"),
    [("bellman-ford", "grid:70x70", "grid:160x160"), ("exact-sssp", "path:64", "path:320")],
)
def test_time_per_message_at_ten_times_the_messages(ratio, tmp_path, protocol, small, large):
    log, jobs, messages = tmp_path / "log.zst", [], []
    for spec in (large, small):
        jobs.append(partial(simulate_to, log, instance_of(protocol, spec)))
        jobs[-1]()
        messages.append(sum(audit(log).messages.values()))
    more = messages[0] / messages[1]
    assert more >= 10
    growth = times_as_long(*jobs, turns=7) / more
    ratio(f"time per message at {more:.0f}× the messages, `{protocol}`", growth, at_most=1.5)


def test_the_audits_memory_on_a_longer_log(benchmark, ratio, tmp_path):
    """A larger h only adds phases here: the graph, the trees and the answers stay the same."""

    def peak(log):
        tracemalloc.start()
        assert audit(log).verdict == "holds"
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    short, long = tmp_path / "short.jsonl", tmp_path / "long.jsonl"
    simulate_to(short, instance_of("multi-source", "grid:4x8", k=1, h=32**2))
    simulate_to(long, instance_of("multi-source", "grid:4x8", k=1, h=320**2))
    audit(short)  # so that no import is counted
    longer = long.stat().st_size / short.stat().st_size
    growth = benchmark.pedantic(peak, (long,), rounds=1) / peak(short)
    ratio(f"peak memory of the audit at {longer:.0f}× the log", growth, at_most=1.5)


@pytest.mark.benchmark(timer=time.perf_counter)
def test_help_beside_importing_typer_and_rich(benchmark, ratio):
    imports = [sys.executable, "-c", "import typer, rich"]
    seconds, _ = fastest(subprocess.check_output, imports, repeats=20, timer=time.perf_counter)
    text = benchmark.pedantic(subprocess.check_output, (command_line("--help"),), rounds=20)
    assert b"run" in text
    ratio("`--help` / importing typer and rich", benchmark.stats["min"] / seconds, at_most=2)
