"""From any graph to a like one that a protocol takes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, cycle

import networkx as nx

from hybridsp.reference.declaration import Protocol

from .case import Case

_Pairs = list[tuple[int, int]]

_SHAPES: tuple[Callable[[list[int], _Pairs], _Pairs], ...] = (
    lambda order, tree: tree,
    lambda order, tree: [*nx.utils.pairwise(order, cyclic=len(order) > 2)],
    lambda order, tree: tree,
    lambda order, tree: [*tree, *[(order[0], order[-1])] * (len(order) > 2)],
    lambda order, tree: [*nx.utils.pairwise(order)],
    lambda order, tree: [(order[0], v) for v in order[1:]],
    lambda order, tree: [*combinations(order, 2)],
)
"""From the nodes in depth-first order and that tree: the tree, a cycle, the tree once more, the
tree with one cycle, a path, a star and the complete graph."""
TURNS = 5
"""So many of the shapes can come first."""
_WEIGHTS: tuple[Callable[[int], int], ...] = (lambda w: w, lambda w: (w - 1) % 4 + 1, lambda w: 1)


def refusal(protocol: Protocol, graph: nx.Graph[int]) -> str | None:
    """Why the protocol does not take the graph, or None if it does."""
    with suppress(Exception):  # preparing the run reports this, with its line
        return (protocol.refuses and protocol.refuses(graph)) or None
    return None


def taken(protocol: Protocol, graph: nx.Graph[int], turn: int) -> nx.Graph[int] | None:
    """The graph, or the first that is taken of those with lighter weights or a plainer shape."""
    return next((each for each in _like(graph, turn) if not refusal(protocol, each.copy())), None)


def _like(graph: nx.Graph[int], turn: int) -> Iterator[nx.Graph[int]]:
    weights = [data["weight"] for _, _, data in graph.edges(data=True)]
    order, tree = list(nx.dfs_preorder_nodes(graph, 1)), list(nx.dfs_edges(graph, 1))
    shapes = (*_SHAPES[turn:TURNS], *_SHAPES[:turn], *_SHAPES[TURNS:])
    for pairs in (list(graph.edges), *(shape(order, tree) for shape in shapes)):
        ends = sorted({(min(pair), max(pair)) for pair in pairs})
        for lighter in _WEIGHTS:
            edges = ((u, v, lighter(w)) for (u, v), w in zip(ends, cycle(weights), strict=False))
            yield Case(len(graph), tuple(edges)).graph()
