"""One input of a search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import networkx as nx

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


def sorted_edges(weights: Mapping[tuple[int, int], int]) -> tuple[Edge, ...]:
    """The edges of a case, from the weight of each pair of nodes."""
    return tuple(sorted((min(ends), max(ends), weight) for ends, weight in weights.items()))


def subsets(n: int) -> list[tuple[int, ...]]:
    """Every set of the nodes 1..n, from small to large."""
    return [nodes for size in range(n + 1) for nodes in combinations(range(1, n + 1), size)]


def in_words(parameters: Mapping[str, Value]) -> str:
    """A clause such as ``, at h = 1`` for the description of a search; empty without any."""
    settings = ", ".join(f"{name} = {value}" for name, value in parameters.items())
    return f", at {settings}" if settings else ""
