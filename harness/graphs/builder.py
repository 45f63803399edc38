"""What every reader fills in: nodes, edges and notices, with the line being read."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError

from .limits import check_size
from .values import Number, as_integer_id, as_number, shown

_SURROGATE = re.compile(r"[\ud800-\udfff]")


class Builder:
    """Collects a file's graph. A reader keeps `line` current, and errors are reported there."""

    def __init__(self) -> None:
        self.line: int | None = None
        self.directed = False
        self.notices: list[str] = []
        self.nodes: dict[Hashable, dict[str, Any]] = {}
        self.edges: list[tuple[Hashable, Hashable, dict[str, Any]]] = []
        self._edge_lines: list[int | None] = []

    def lines(self, text: str, comments: tuple[str, ...] = ()) -> Iterator[str]:
        """The stripped lines that are neither blank nor comments."""
        for line, match in matches_by_line(r"\S.*", text):
            if not match[0].startswith(comments):
                self.line = line
                yield match[0].rstrip()

    def add_node(self, node: Hashable, data: dict[str, Any]) -> None:
        if node in self.nodes:
            raise InputError(f"two nodes have the id {shown(node)}")
        if isinstance(node, str) and _SURROGATE.search(node):
            raise InputError(f"the id {node!a} has half of a Unicode character; mend its escape")
        self.nodes[node] = data
        check_size(nodes=len(self.nodes))

    def add_numbered_nodes(self, n: int, edges: int = 0) -> None:
        """Declare the nodes 1..n, unless the declared sizes are past the limits."""
        check_size(n, edges)
        self.nodes = {v: {} for v in range(1, n + 1)}

    def numbered_node(self, text: str) -> int:
        node = count_in(text, "a node number")
        if not 1 <= node <= len(self.nodes):
            raise InputError(f"node {node} is outside the declared range 1..{len(self.nodes)}")
        return node

    def add_edge(self, u: Hashable, v: Hashable, data: dict[str, Any]) -> None:
        """Add an edge, whose ends must be among the nodes by the time of `finish`."""
        self.edges.append((u, v, data))
        self._edge_lines.append(self.line)
        check_size(edges=len(self.edges))

    def finish(self) -> nx.Graph[Any]:
        """The graph, of the plainest class that holds it. Ids that all spell integers become so."""
        for (u, v, _), line in zip(self.edges, self._edge_lines, strict=True):
            self.line = line
            for end in (u, v):
                if end not in self.nodes:
                    raise InputError(f"an edge ends at {shown(end)}, but no node has that id")
        self.line = None
        if not self.nodes:
            raise InputError("the file holds no nodes and no edges")
        ids: dict[Hashable, Hashable] = {node: as_integer_id(node) for node in self.nodes}
        if None in ids.values() or len(set(ids.values())) < len(ids):
            ids = {node: node for node in self.nodes}
        graph = self._empty_graph()
        graph.add_nodes_from((ids[node], data) for node, data in self.nodes.items())
        graph.add_edges_from((ids[u], ids[v], data) for u, v, data in self.edges)
        graph.graph["notices"] = self.notices
        return graph

    def _empty_graph(self) -> nx.Graph[Any]:
        ends = tuple if self.directed else frozenset
        if len({ends(edge[:2]) for edge in self.edges}) < len(self.edges):
            return nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        return nx.DiGraph() if self.directed else nx.Graph()


def matches_by_line(pattern: str, text: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Every match, with the number of the line on which it starts."""
    line, position = 1, 0
    for match in re.finditer(pattern, text):
        line += text.count("\n", position, match.start())
        position = match.start()
        yield line, match


def count_in(text: str, what: str) -> int:
    """The whole number, at least 0, that a field must hold."""
    number = as_number(text)
    if not isinstance(number, int) or number < 0:
        raise InputError(f"expected {what}, found {shown(text)}")
    return number


def weight_in(text: str) -> Number:
    number = as_number(text)
    if number is None:
        raise InputError(f"the weight {shown(text)} is not a number")
    return number
