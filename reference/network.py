"""The graph of a run, in the form that the model requires."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from .errors import InputError

Edge = tuple[int, int, int]
LARGEST_COMPONENT = "Kept the largest component"
"""The start of the notice which says that nodes were left out."""


@dataclass(frozen=True)
class Network:
    """A simple, connected, undirected graph on the ids 1..n with positive integer weights."""

    nodes: tuple[Hashable, ...]
    """The input's own nodes; id ``v`` is ``nodes[v - 1]``."""
    edges: tuple[Edge, ...]
    """``(u, v, weight)`` with ``u < v``, sorted."""
    scale: int = 1
    """A power of ten: weights are the input's times this."""
    first: int = 1
    """The id of the node that the input lists first, which is the default source."""
    origin: str = ""
    """Where the graph came from: a file's base name, a family or a topohub key."""
    notices: tuple[str, ...] = ()
    """One sentence for each rule that changed or interpreted the input."""

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        return len(self.edges)

    @cached_property
    def min_weight(self) -> int:
        return min((weight for _, _, weight in self.edges), default=1)

    @cached_property
    def max_weight(self) -> int:
        return max((weight for _, _, weight in self.edges), default=1)

    @cached_property
    def spd(self) -> int | None:
        """The shortest-path diameter, or None if the graph is too large to find it."""
        from .diameters import shortest_path_diameter  # imported late, since it loads scipy

        return shortest_path_diameter(self.n, {(u, v): weight for u, v, weight in self.edges})

    def as_graph(self) -> "nx.Graph[int]":
        graph: nx.Graph[int] = nx.empty_graph(range(1, self.n + 1))
        graph.add_weighted_edges_from(self.edges)
        return graph

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The nodes as distinct texts, for logs and witnesses."""
        names = tuple(map(str, self.nodes))
        if len(set(names)) < self.n:  # such as 1 and "1"
            names = tuple(f"{name}#{v}" for v, name in enumerate(names, 1))
        return names

    def meant_by(self, given: Iterable[Hashable] | Hashable) -> list[Hashable]:
        """One node or several, as a list. ``"abc"`` is three if only its letters name nodes."""
        if isinstance(given, str):
            is_one = given in self.names or given.isdecimal() or not set(given) <= set(self.names)
            return [given] if is_one else list(given)
        return [*given] if isinstance(given, Iterable) else [given]

    def id_of(self, node: Hashable) -> int:
        """The id of one of the input's nodes, given as itself or as its name."""
        if node in self.nodes:
            return self.nodes.index(node) + 1
        if str(node) in self.names:
            return self.names.index(str(node)) + 1
        sample = ", ".join(self.names[:5]) + (", ..." if self.n > 5 else "")
        is_cut = any(notice.startswith(LARGEST_COMPONENT) for notice in self.notices)
        graph = "the largest component (--largest-component)" if is_cut else "the graph"
        raise InputError(f"{graph} has no node {node!r}; its nodes are {sample}")
