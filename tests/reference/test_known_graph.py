"""Trees that grow from smaller ones are those of the definition, whatever a node knows."""

import random

import networkx as nx
import pytest

from hybridsp.checkers.blocks import trees as audited
from hybridsp.reference.blocks.known_graph import from_ball
from hybridsp.reference.blocks.trees import fewest_hops_tree, printed_tree
from hybridsp.reference.tokens import TokenTable
from tests.support import parents_in

N = 30
RADII = (0, 1, 2, 2, 3, 5, 4, 1, 6, 40, 41)


def random_graph(seed):
    """Light detours, which only a wider ball contains, and many ties."""
    graph, rng = nx.connected_watts_strogatz_graph(N, 4, 0.1, seed=seed), random.Random(seed)
    return [(min(u, v) + 1, max(u, v) + 1, rng.choice([1, 1, 2, 9])) for u, v in graph.edges]


def defined(edges, root, radius, by_hops):
    """Each node's parent and distance."""
    graph = nx.empty_graph([root])
    graph.add_weighted_edges_from((u, v, w * N + by_hops) for u, v, w in edges)
    ball = nx.ego_graph(graph, root, radius)
    before, costs = nx.dijkstra_predecessor_and_distance(ball, root)
    return {v: (min(before[v]), costs[v] // N) for v in ball if v != root}


@pytest.mark.parametrize("by_hops", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_nodes_that_know_different_edges_get_their_own_trees(seed, by_hops):
    edges, table, rng = random_graph(seed), TokenTable(), random.Random(seed)
    numbers = {edge: table.add(("edge", *edge)) for edge in edges}
    some = rng.sample(edges, len(edges) - 6)
    for root in range(1, N + 1, 4):
        for radius in RADII:
            known = rng.choice([edges, edges, some])
            tokens = table.set_of(map(numbers.get, known))
            tree = from_ball(tokens, root, radius, fewest_hops_tree if by_hops else printed_tree)
            found = {v: (u, tree.path(root, v)[0]) for v, u in parents_in(tree).items()}
            assert found == defined(known, root, radius, by_hops)


@pytest.mark.parametrize("by_hops", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_the_audits_trees_grow_alike(seed, by_hops):
    edges, neighbours = random_graph(seed), [{} for _ in range(N + 1)]
    for u, v, weight in edges:
        neighbours[u][v] = neighbours[v][u] = weight
    for root in range(1, N + 1, 4):
        tree = None
        for radius in RADII:
            tree = audited.Tree(neighbours, root, radius, by_hops, tree)
            found = {
                tree.node[child]: (u, tree.leg(0, child)[0])
                for position, u in enumerate(tree.node)
                for child in tree.children(position)
            }
            assert found == defined(edges, root, radius, by_hops)
