import math
import random
import re
from fractions import Fraction

import networkx as nx
import pytest

from hybridsp.harness.graphs import load_graph
from hybridsp.reference import InputError
from hybridsp.reference.blocks import dissemination
from tests.support import execute

WHOLE_GRAPH = {"eps": 0.1, "x": 1, "h": 1}
"""Every node is marked, and the skeleton is the graph."""


def solve(graph, source=1, **choices):
    """A run that finishes without a drop, with every answer within the stretch."""
    run = execute("bcc-sssp", graph, sources=[source], **choices)
    assert run.end["status"] == "finished"
    assert b'"dropped"' not in run.log
    exact = run.notes("finished")[0][1] == "bellman-ford"
    stretch = 1 if exact else 1 + Fraction(str(run.records("header")[0]["parameters"]["eps"]))
    for v, d in nx.single_source_dijkstra_path_length(graph, source).items():
        assert d <= run.outputs[v] <= stretch * d
    return run


def clique_rounds(run):
    """The broadcasts of each clique round, as (kind, words), read from the messages."""
    tokens = [token for record in run.records("tokens") for token in record["new"]]
    rounds = []
    for record in run.records("round"):
        if any(note[:2] == [1, "contribute"] for note in record.get("notes", ())):
            rounds.append([])
        for sender, _, kind, number in record.get("global_tokens", ()):
            if kind == "balance":
                assert tokens[number][1][0] == sender
                rounds[-1].append(tokens[number])
    return rounds


def outline(run):
    """A word for each clique round: the kind of its tokens, or a dash."""
    kinds = ("+".join({kind for kind, _ in heard}) or "-" for heard in clique_rounds(run))
    return " ".join(kinds)


@pytest.mark.parametrize("method", ["descent", "bellman-ford"])
@pytest.mark.parametrize("spec", ["path:1", "path:2", "path:3", "path:40", "grid:3x12", "gnp:30"])
def test_the_stretch_holds_with_the_defaults(spec, method):
    graph = load_graph(spec, max_weight=30)
    solve(graph, len(graph), parameters={"method": method})


def test_grids_need_descent_steps_and_no_fallback():
    steps = []
    for seed in range(5):
        graph = load_graph("grid:6x6", max_weight=20, seed=seed)
        run = solve(graph, seed=seed, parameters=WHOLE_GRAPH)
        assert re.fullmatch(r"member coins ((path )*- ){6}(probe |step )+path", outline(run))
        steps.append(outline(run).count("step"))
        assert run.notes("finished") == [(1, "descent", steps[-1])]
    assert max(steps) >= 5


@pytest.fixture(scope="module")
def hard_grid():
    """A graph and a run on it whose descent takes steps."""
    graph = load_graph("grid:6x6", max_weight=2**38)
    run = solve(graph, parameters=WHOLE_GRAPH | {"eps": 0.05})
    assert outline(run).count("step") >= 5
    return graph, run


def test_the_descent_stops_in_the_first_round_that_certifies(hard_grid):
    graph, run = hard_grid
    known, potentials, passed = nx.Graph(), iter(run.notes("potential")), []
    lower = None
    for heard in filter(None, clique_rounds(run)[2:-1]):
        if heard[0][0] != "path" and lower is None:
            upper = nx.single_source_dijkstra_path_length(known, 1)
            lower = {v: Fraction(d, 11) for v, d in upper.items()}
        known.add_weighted_edges_from(words[:3] for _, words in heard)
        if lower is not None:
            pi = dict(next(potentials) for _ in graph)
            top = max(Fraction(abs(pi[u] - pi[v]), w) for u, v, w in graph.edges(data="weight"))
            lower = {v: max(old, (pi[v] - pi[1]) / top) for v, old in lower.items()}
            upper = nx.single_source_dijkstra_path_length(known, 1)
            passed.append(all(upper[v] <= Fraction("1.05") * lower[v] for v in graph))
    assert passed.index(True) == len(passed) - 1


def test_a_run_repeats_byte_for_byte(hard_grid):
    graph, run = hard_grid
    assert solve(graph, parameters=WHOLE_GRAPH | {"eps": 0.05}).log == run.log


@pytest.mark.parametrize("cap", [0, 3])
def test_bellman_ford_takes_over_at_the_cap(hard_grid, cap):
    run = solve(hard_grid[0], parameters=WHOLE_GRAPH | {"eps": 0.05, "cap": cap})
    expected = rf"member coins ((path )*- ){{6}}(probe |step ){{{cap}}}(path )+- path"
    assert re.fullmatch(expected, outline(run))
    assert run.notes("finished") == [(1, "bellman-ford", outline(run).count("step"))]


def test_the_baseline_has_no_spanner_and_no_descent():
    run = solve(load_graph("path:5"), parameters=WHOLE_GRAPH | {"method": "bellman-ford"})
    assert outline(run) == "member path path path path path - path"


@pytest.mark.parametrize("seed", range(3))
def test_weights_of_all_magnitudes_at_once(seed):
    graph, rng = load_graph("grid:4x4"), random.Random(seed)
    nx.set_edge_attributes(graph, {e: 2 ** rng.randrange(41) for e in graph.edges}, "weight")
    solve(graph, seed=seed, parameters=WHOLE_GRAPH | {"eps": 0.01, "cap": 40})


@pytest.mark.parametrize("method", ["descent", "bellman-ford"])
def test_a_disconnected_skeleton_ends_with_what_the_source_can_reach(method):
    parameters = {"h": 2, "method": method}
    run = execute("bcc-sssp", "path:14", marked=[3, 5, 10, 12, 14], parameters=parameters)
    assert run.notes("marked") == [(1,), (3,), (5,), (10,), (12,), (14,)]
    assert run.outputs == {v: v - 1 if v <= 7 else math.inf for v in range(1, 15)}


def test_the_source_may_be_the_only_member():
    run = solve(load_graph("path:4"), 2, marked=[], parameters={"h": 2})
    assert outline(run) == "member coins - path"


def test_the_proofs_constants():
    run = solve(load_graph("grid:4x5", max_weight=9), constants="proof", parameters={"eps": 1})
    parameters = run.records("header")[0]["parameters"]
    assert parameters["x"] == pytest.approx(20 ** (1 / 3))
    assert parameters["h"] == math.ceil(8 * parameters["x"] * math.log(20))


def test_the_papers_lambda_is_twice_the_members_and_suffices():
    graph = load_graph("complete:70", max_weight=9)
    run = solve(graph, parameters={"x": 1, "h": 3, "lambda": "paper", "method": "bellman-ford"})
    assert run.records("header")[0]["model"]["lambda"] == 140


@pytest.mark.parametrize("setting", [{"eps": 0}, {"cap": -1}, {"method": "dijkstra"}])
def test_a_bad_parameter_is_named(setting):
    with pytest.raises(InputError, match=f"{next(iter(setting))}=.* is out of range"):
        execute("bcc-sssp", "path:3", parameters=setting)


def test_a_run_with_incomplete_disseminations_ends_and_claims_nothing_false(monkeypatch):
    monkeypatch.setattr(dissemination, "RISK_SHARE", 10**4)
    runs = [execute("bcc-sssp", "path:32", seed=seed) for seed in range(4)]
    for run in runs:
        assert run.end["status"] == "finished"
        assert all(run.outputs[v] >= v - 1 for v in range(1, 33))
    assert any(set(run.outputs.values()) == {math.inf} for run in runs)
