"""Turning a graph that a protocol refuses into a similar one that it takes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, cycle

import networkx as nx

from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, guarded

from .case import Case


def refusal(protocol: Protocol, case: Case) -> str | None:
    """Why the protocol does not take the case's graph, or None if it does."""
    with suppress(InputError):  # preparing the run reports this, with its line
        return (protocol.refuses and guarded("refuses", protocol.refuses, case.graph())) or None
    return None


def similar(case: Case) -> Iterator[Case]:
    """The case and then plainer shapes, each with its weights, with small ones, and with 1."""
    yield case
    graph = case.graph()
    weights = list(case.weights.values())
    small_weights = [(weight - 1) % 4 + 1 for weight in weights]
    order = list(nx.dfs_preorder_nodes(graph, 1))
    tree = list(nx.dfs_edges(graph, 1))
    path = list(nx.utils.pairwise(order))
    closing_edge = [(order[0], order[-1])] if len(order) > 2 else []
    star = [(order[0], v) for v in order[1:]]
    shapes = [tree, path + closing_edge, tree, tree + closing_edge, path]
    turn = case.seed % len(shapes)  # they take turns at being first, so that the graphs vary
    for pairs in (graph.edges, *shapes[turn:], *shapes[:turn], star, combinations(order, 2)):
        ends = sorted({(min(pair), max(pair)) for pair in pairs})
        for chosen in (weights, small_weights, [1]):
            yield case.with_weights(dict(zip(ends, cycle(chosen), strict=False)))
