"""The counterexamples E1 to E5, on the protocol's own notes and through the audit."""

import networkx as nx
import pytest

from hybridsp.certificates import prove
from hybridsp.harness import assert_holds, load_graph, run
from tests.support import execute, weighted

TOO_LOW = weighted((1, 2, 1), (2, 3, 1), (1, 3, 3))
TOO_HIGH = weighted((2, 4, 7), (2, 5, 9), (3, 5, 6), (3, 6, 5), (3, 4, 49), (1, 6, 1), (5, 6, 3))


def violated(result):
    return {check.name: check for check in result.audit.checks if check.status == "violated"}


def test_e1_ties_by_root_id_lose_node_4_in_phase_2():
    assert (4, 2, None) in execute("exact-sssp", "path:4", as_printed=True).notes("estimate")
    assert (4, 2, 3) in execute("exact-sssp", "path:4").notes("estimate")
    witnesses = [c.witness for c in violated(run("exact-sssp", "path:4", as_printed=True)).values()]
    assert any("node 4" in witness and "phase 2" in witness for witness in witnesses)


def test_e2_printed_parts_do_not_halve():
    printed = violated(run("exact-sssp", "path:5", as_printed=True))
    assert any("5.1" in check.statement for check in printed.values())
    assert_holds(run("exact-sssp", "path:5"))


@pytest.mark.parametrize(
    ("graph", "source", "estimate"),
    [(TOO_LOW, 1, (3, 1, 2)), (TOO_HIGH, 4, (1, 2, None))],
    ids=["2 where d_1 is 3", "infinite where d_3 is 55"],
)
def test_e3_even_repaired_estimates_are_not_hop_limited_distances(graph, source, estimate):
    assert estimate in execute("exact-sssp", graph, sources=[source]).notes("estimate")
    assert_holds(run("exact-sssp", graph, source=source))
    assert run("exact-sssp", graph, source=source, as_printed=True).verdict == "violated"


def test_e4_multi_source_does_not_compute_d_h():
    choices = {"source": 1, "parameters": {"h": 1, "k": 1}}
    repaired = run("multi-source", TOO_LOW, **choices)
    assert_holds(repaired)
    assert repaired.distances[1, 3] == 2  # d_1 is 3
    printed = violated(run("multi-source", TOO_LOW, as_printed=True, **choices))
    assert any("5.5" in check.statement for check in printed.values())


@pytest.mark.parametrize("as_printed", [False, True])
def test_e5_the_solvers_counterexample_refutes_the_algorithm(as_printed):
    [result] = prove("termination-as-printed")
    assert result.counterexample == "with edges (1,2,1): d_t(1)(1,2) = 1, d(1,2) = 1"
    estimates = execute("exact-sssp", weighted((1, 2, 1)), as_printed=as_printed).notes("estimate")
    assert (2, 1, 1) in estimates  # node 2 had no value before phase 1


def test_e5_a_phase_can_be_quiet_although_the_hops_before_it_are_too_few():
    estimates = execute("exact-sssp", TOO_LOW).notes("estimate")
    assert [each for each in estimates if each[0] == 3] == [(3, 1, 2), (3, 2, 2)]  # d_t(1) is 3


def test_e5_the_phase_that_is_already_exact_still_changes_a_value():
    assert execute("exact-sssp", "path:2").notes("estimate") == [
        (1, 1, 0),
        (2, 1, 1),
        (1, 2, 0),
        (2, 2, 1),
    ]


@pytest.mark.parametrize("protocol", ["exact-sssp", "bellman-ford"])
@pytest.mark.parametrize(
    "spec",
    ["path:1", "path:2", "cycle:9", "grid:4x5", "tree:20", "gnp:17", "geometric:24", "lollipop:15"],
)
def test_distances_match_dijkstra(protocol, spec):
    graph = load_graph(spec, max_weight=4)
    result = run(protocol, graph)
    assert_holds(result)
    truth = nx.single_source_dijkstra_path_length(graph, 1)
    assert result.distances == {(1, v): distance for v, distance in truth.items()}


@pytest.mark.parametrize("protocol", ["exact-sssp", "multi-source"])
@pytest.mark.parametrize("spec", ["path:33", "star:16", "tree:20", "grid:4x5"])
def test_the_steps_that_are_left_out_would_send_nothing(protocol, spec):
    graph = load_graph(spec, max_weight=4)
    fitted = execute(protocol, graph)
    paper = execute(protocol, graph, parameters={"steps": "paper"})
    for name in ("packet", "estimate"):
        assert fitted.notes(name) == paper.notes(name)
    assert fitted.entries("local") == paper.entries("local")
    assert_holds(run(protocol, graph, parameters={"steps": "paper"}))


@pytest.mark.parametrize(
    ("choices", "steps"),
    [
        ({}, 1 + 2 + 2 + 3 + 3 + 3 + 3),  # ⌊log₂(2i + 1)⌋, but the first tree has two nodes
        ({"parameters": {"steps": "paper"}}, 7 * 6),
    ],
)
def test_a_phase_takes_the_steps_of_its_largest_tree(choices, steps):
    calls = execute("exact-sssp", "path:20", **choices).notes("@butterfly")
    assert sum(node == 1 for node, *_ in calls) == steps


def test_as_printed_every_phase_has_the_papers_steps():
    printed = execute("exact-sssp", "path:20", as_printed=True)
    phases = max(phase for _, phase, _ in printed.notes("estimate"))
    assert sum(node == 1 for node, *_ in printed.notes("@butterfly")) == phases * 6


@pytest.mark.parametrize("protocol", ["exact-sssp", "multi-source"])
def test_a_dense_graph_is_learned_within_a_small_lambda(protocol):
    graph = load_graph("complete:24", max_weight=50)  # 276 edges: 552 messages an edge, unscheduled
    result = run(protocol, graph, parameters={"lambda": 128})
    assert_holds(result)
    assert result.audit.figures["peak_local_load"] <= 128
    assert run(protocol, graph).audit.figures["peak_local_load"] > 128


@pytest.mark.parametrize("protocol", ["exact-sssp", "multi-source", "bellman-ford"])
def test_the_papers_lambda_suffices(protocol):
    assert_holds(run(protocol, "wheel:20", parameters={"lambda": "paper"}))


def test_too_small_a_gamma_ends_with_a_verdict():
    result = run("exact-sssp", "grid:4x4", parameters={"gamma": 1})
    assert {"capacity", "completion"} <= set(violated(result))
