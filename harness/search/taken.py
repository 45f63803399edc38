"""Turning a graph that a protocol refuses into a similar one that it takes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, cycle

import networkx as nx

from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, guarded

from .case import Case, sorted_edges

TURNS = 5
"""The first so many shapes take turns at being tried first, so that the graphs vary."""


def refusal(protocol: Protocol, graph: "nx.Graph[int]") -> str | None:
    """Why the protocol does not take the graph, or None if it does."""
    with suppress(InputError):  # preparing the run reports this, with its line
        return (protocol.refuses and guarded("refuses", protocol.refuses, graph)) or None
    return None


def taken(protocol: Protocol, case: Case, turn: int) -> Case | None:
    """The case's graph if the protocol takes it, or else the first similar one that it takes."""
    candidates = _similar(case, turn)
    return next((each for each in candidates if not refusal(protocol, each.graph())), None)


def _similar(case: Case, turn: int) -> Iterator[Case]:
    """The graph and then plainer shapes, each with its weights, with small ones, and with 1."""
    graph = case.graph()
    weights = [weight for _, _, weight in case.edges]
    small_weights = [(weight - 1) % 4 + 1 for weight in weights]
    order = list(nx.dfs_preorder_nodes(graph, 1))
    tree = list(nx.dfs_edges(graph, 1))
    path = list(nx.utils.pairwise(order))
    closing_edge = [(order[0], order[-1])] if len(order) > 2 else []
    star = [(order[0], v) for v in order[1:]]
    shapes = [tree, path + closing_edge, tree, tree + closing_edge, path]
    for pairs in (graph.edges, *shapes[turn:], *shapes[:turn], star, combinations(order, 2)):
        ends = sorted({(min(pair), max(pair)) for pair in pairs})
        for chosen in (weights, small_weights, [1]):
            yield Case(case.n, sorted_edges(dict(zip(ends, cycle(chosen), strict=False))))
