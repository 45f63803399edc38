import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import logsumexp, softmax

from hybridsp.harness.graphs import load_graph
from hybridsp.reference import ProgramError
from hybridsp.reference.blocks import dissemination
from hybridsp.reference.blocks.clique import BrokenCliqueError, by_sender, form_clique
from hybridsp.reference.blocks.clique_spanner import broadcast_spanner
from hybridsp.reference.blocks.descent import best_direction
from hybridsp.reference.blocks.descent_probe import Query, answer, read
from hybridsp.reference.protocols.bcc_sssp import clique_bellman_ford
from tests.support import execute


def edges_at(graph, v):
    return {u: data["weight"] for u, data in graph[v].items()}


@pytest.mark.parametrize("n", [1, 2, 7, 33])
def test_every_node_hears_every_member_and_all_go_on_together(n):
    def program(node):
        member = node.id % 3 == 1
        clique = yield from form_clique(node, member)
        heard = yield from clique.round(("square", node.id**2) if member else None)
        silence = yield from clique.round()
        return (
            clique.members,
            clique.source,
            list(by_sender(heard).items()),
            len(silence),
            node.round,
        )

    outputs = execute(program, f"path:{n}").outputs
    members = tuple(range(1, n + 1, 3))
    expected = members, 1, [(v, (v**2,)) for v in members], 0, outputs[1][-1]
    assert outputs == dict.fromkeys(range(1, n + 1), expected)


def test_all_leave_together_when_some_node_misses_a_broadcast(monkeypatch):
    def program(node):
        clique = yield from form_clique(node, True)
        monkeypatch.setattr(dissemination, "RISK_SHARE", 100 * node.n)  # radius 0 for one token
        completed = 0
        try:
            while True:
                yield from clique.round(("ping",) if node.id == 1 else None)
                completed += 1
        except BrokenCliqueError:
            return completed, node.round

    outputs = execute(program, "path:24").outputs
    assert len(outputs) == 24
    missed, heard = sorted({completed for completed, _ in outputs.values()})
    assert heard == missed + 1
    assert len({left for _, left in outputs.values()}) == 1


def test_a_clique_may_be_empty():
    def program(node):
        clique = yield from form_clique(node, False)
        return clique.members, clique.source

    assert set(execute(program, "path:4").outputs.values()) == {((), 0)}


@pytest.mark.parametrize(
    ("member", "message", "cause"),
    [(False, ("hello",), "only a member"), (True, ("long", *range(6)), "at most 6 words")],
)
def test_a_forbidden_broadcast_is_refused(member, message, cause):
    def program(node):
        clique = yield from form_clique(node, member)
        yield from clique.round(message)

    with pytest.raises(ProgramError, match=cause):
        execute(program, "path:3")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("max_weight", [1, 1000])
def test_the_spanner_is_sparse_and_keeps_its_stretch(max_weight, seed):
    def program(node):
        clique = yield from form_clique(node, True)
        return (yield from broadcast_spanner(clique, node.edges))

    graph = load_graph("complete:16", max_weight=max_weight, seed=seed)
    (tokens,) = set(execute(program, graph, seed=seed).outputs.values())
    spanner = nx.Graph()
    spanner.add_weighted_edges_from(token[1:] for token in tokens)
    assert all(graph[u][v]["weight"] == w for u, v, w in spanner.edges(data="weight"))
    distance = dict(nx.all_pairs_dijkstra_path_length(spanner))
    assert all(distance[u][v] <= 7 * w for u, v, w in graph.edges(data="weight"))
    assert len(spanner.edges) < len(graph.edges)


def test_bellman_ford_takes_a_round_per_hop_and_a_silent_one():
    def program(node):
        clique = yield from form_clique(node, True)
        return (yield from clique_bellman_ford(clique, node.edges, 0 if node.id == 1 else None))

    graph = load_graph("path:9", max_weight=9)
    run = execute(program, graph)
    assert run.outputs == nx.single_source_dijkstra_path_length(graph, 1)
    assert len(run.notes("contribute")) == 9 * (1 + 9 + 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_oracle_solves_its_linear_program(seed):
    graph, rng = load_graph("grid:4x4", max_weight=20, seed=seed), random.Random(seed)
    demand = {v: rng.uniform(-1, 1) for v in sorted(graph)}
    direction = best_direction(graph, 1, demand)
    assert direction[1] == 0
    assert all(abs(direction[u] - direction[v]) <= w for u, v, w in graph.edges(data="weight"))
    rows = nx.incidence_matrix(graph, list(demand), oriented=True).toarray().T
    weights = [w for _, _, w in graph.edges(data="weight")]
    bounds = [(0, 0)] + [(None, None)] * 15
    best = linprog([-q for q in demand.values()], [*rows, *-rows], weights * 2, bounds=bounds)
    assert sum(demand[v] * direction[v] for v in graph) == pytest.approx(-best.fun)


@pytest.mark.parametrize("max_weight", [5, 2**40])
def test_words_of_twenty_bits_carry_the_objective_and_its_gradient(max_weight):
    graph, rng = load_graph("grid:3x3", max_weight=max_weight), random.Random(0)
    query = Query("probe", {v: rng.randrange(max_weight) for v in graph}, beta=0.7)
    said = {v: answer(query, v, edges_at(graph, v), 20)[1:] for v in graph}
    assert all(0 <= word < 2**20 for words in said.values() for word in words[2:])
    reading = read(query, said, 20)
    arcs = list(graph.to_directed().edges(data="weight"))
    slopes = np.array([(query.potential[v] - query.potential[u]) / w for u, v, w in arcs])
    gradient = dict.fromkeys(graph, 0.0)
    for (u, v, w), share in zip(arcs, softmax(0.7 * slopes), strict=True):
        gradient[v] += share / w
        gradient[u] -= share / w
    assert float(reading.steepest) == slopes.max()
    assert reading.objective == pytest.approx(logsumexp(0.7 * slopes) / 0.7, rel=1e-3)
    assert reading.gradient == pytest.approx(gradient, rel=1e-3, abs=0)
