"""What a run is expected to cost, in memory and in time."""

import gc
import tracemalloc

import pytest

from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.harness.protocols.lookup import find_protocol
from hybridsp.harness.runs.audited import run, run_instance
from hybridsp.harness.runs.estimates import estimate, long_run_notice
from hybridsp.reference.instance import prepare


def instance(protocol, graph, **parameters):
    return prepare(find_protocol(protocol), to_network(load_graph(graph)), parameters=parameters)


def test_the_skeletons_tokens_count_towards_memory():
    far, near = (estimate(instance("approx-apsp", g, x=2)) for g in ("path:1000", "star:1000"))
    assert near > 3 * far


@pytest.mark.parametrize("protocol", ["approx-apsp", "exact-apsp", "token-dissemination"])
def test_the_memory_estimate_is_on_the_low_side(protocol):
    prepared = instance(protocol, "grid:8x9")
    gc.collect()  # empties the free lists, whose reuse tracemalloc does not see
    tracemalloc.start()
    try:
        run_instance(prepared)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert estimate(prepared) < peak


def test_only_a_long_run_gets_a_notice():
    assert "could take hours" in long_run_notice(instance("recursive-sssp", "path:16000"))
    assert long_run_notice(instance("recursive-sssp", "path:1000")) is None
    assert long_run_notice(instance("bellman-ford", "path:8000")) is None


def test_the_command_gives_that_notice(cli, monkeypatch):
    monkeypatch.setattr("hybridsp.harness.runs.estimates._HOUR", 1e-9)
    assert "could take months" in cli("run", "exact-sssp", "path:4").err


@pytest.mark.parametrize(
    ("limit", "named"),
    [("NODES", "nodes is 9"), ("EDGES", "edges is 12"), ("NODES_TIMES_WEIGHT", "weight is 9")],
)
def test_a_run_whose_log_could_not_be_read_is_refused_at_once(cli, monkeypatch, limit, named):
    monkeypatch.setattr(f"hybridsp.checkers.log.limits.{limit}", 8)
    monkeypatch.setattr("hybridsp.harness.runs.audited.simulate", None)
    result = cli("run", "bellman-ford", "grid:3x3")
    assert result.status == 2
    assert f"{named}, and the limit is 8; 'hybridsp predict'" in result.err


@pytest.mark.parametrize(
    ("protocol", "graph", "cause"),
    [
        ("exact-sssp", "path:900000", "nodes is 900,000"),
        ("bellman-ford", "grid:1e6x1e6", "nodes is 1,000,000,000,000"),
        ("bellman-ford", "complete:5000", "edges is 12,497,500"),
        ("exact-apsp", "tree:60000", "GB"),
        ("exact-apsp", "any:10", "stands for every graph"),
    ],
)
def test_a_family_that_is_too_large_is_refused_unbuilt(cli, monkeypatch, protocol, graph, cause):
    monkeypatch.setenv("HYBRIDSP_MEMORY_GB", "16")
    monkeypatch.setattr("hybridsp.harness.graphs.load.generate", None)
    result = cli("run", protocol, graph)
    assert result.status == 2
    assert cause in result.err
    assert "hybridsp predict" in result.err
    with pytest.raises(ValueError, match="hybridsp predict"):
        run(protocol, graph)
