"""One input of a search, and the ways to change its graph."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, cycle
from typing import Any

import networkx as nx

from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, guarded
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

MAX_NODES = 33
MAX_WEIGHT = 2**32
"""The defaults for random cases."""


@dataclass(frozen=True)
class Case:
    """A graph on the nodes 1..n and the choices of one run, all of which ``hybridsp run`` takes."""

    n: int
    edges: tuple[Edge, ...]
    """``(u, v, weight)`` with ``u < v``, sorted."""
    sources: tuple[int, ...] = ()
    marked: tuple[int, ...] | None = None
    parameters: Mapping[str, Value] = field(default_factory=dict)
    seed: int = 0

    @property
    def is_connected(self) -> bool:
        return nx.is_connected(self.graph())

    @property
    def weights(self) -> dict[tuple[int, int], int]:
        return {(u, v): weight for u, v, weight in self.edges}

    def graph(self) -> "nx.Graph[int]":
        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from(range(1, self.n + 1))
        graph.add_weighted_edges_from(self.edges)
        return graph

    def choices(self) -> dict[str, Any]:
        """The keyword arguments in ``run(protocol, case.graph(), **case.choices())``."""
        return {
            "sources": list(self.sources),
            "marked": None if self.marked is None else list(self.marked),
            "parameters": dict(self.parameters),
            "seed": self.seed,
        }

    def to_json(self) -> dict[str, Any]:
        return {"n": self.n, "edges": [list(edge) for edge in self.edges], **self.choices()}

    def with_weights(self, weights: Mapping[tuple[int, int], int]) -> "Case":
        """The same choices on another graph, given by the weight of each edge."""
        edges = sorted((min(ends), max(ends), weight) for ends, weight in weights.items())
        return replace(self, n=max([self.n, *map(max, weights)]), edges=tuple(edges))

    def renamed(self, new: Mapping[int, int]) -> "Case":
        """Delete the nodes not in ``new``, merge those with the same image, and renumber from 1."""
        rank = {image: v for v, image in enumerate(sorted(set(new.values())), 1)}
        ids = {v: rank[image] for v, image in new.items()}
        weights: dict[tuple[int, int], int] = {}
        for u, v, weight in self.edges:
            if u in ids and v in ids and ids[u] != ids[v]:
                ends = min(ids[u], ids[v]), max(ids[u], ids[v])
                weights[ends] = min(weight, weights.get(ends, weight))

        def kept(nodes: Iterable[int]) -> tuple[int, ...]:
            return tuple(sorted({ids[v] for v in nodes if v in ids}))

        marked = self.marked and kept(self.marked)
        smaller = replace(self, n=len(rank), sources=kept(self.sources), marked=marked)
        return smaller.with_weights(weights)

    def contracted(self, u: int, v: int) -> "Case":
        return self.renamed({w: w for w in range(1, self.n + 1)} | {v: u})


def refusal(protocol: Protocol, case: Case) -> str | None:
    """Why the protocol does not take the case's graph, or None if it does."""
    with suppress(InputError):  # preparing the run reports this, with its line
        return (protocol.refuses and guarded("refuses", protocol.refuses, case.graph())) or None
    return None


def similar(case: Case) -> Iterator[Case]:
    """For a protocol that refuses graphs: the case, then with lighter weights, then plainer."""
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


def has_source(problem: str | None) -> bool:
    return problem not in ("apsp", "spanner", "diameter")


def with_fixed(values: Mapping[str, Value], fixed: Mapping[str, Value]) -> dict[str, Value]:
    """A search's values, and over them the user's. If those have ξ, it determines h from x."""
    return {name: x for name, x in values.items() if name != "h" or "xi" not in fixed} | {**fixed}
