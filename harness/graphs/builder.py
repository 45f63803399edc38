"""What every reader fills in: nodes, edges and notices, with the line being read."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError

from .limits import check_size
from .values import as_integer_id, counted, shown

_SURROGATE = re.compile(r"[\ud800-\udfff]")


class Builder:
    """Collects a file's graph. A reader keeps `line` current, and errors are reported there."""

    def __init__(self, format: str | None = None, ends: tuple[str, str] | None = None) -> None:
        self.format = format
        self.ends = ends
        self.line: int | None = None
        self.directed = False
        self.notices: list[str] = []
        self.nodes: dict[Hashable, dict[str, Any]] = {}
        self.edges: list[tuple[Hashable, Hashable, dict[str, Any]]] = []
        self.edge_lines: list[int | None] = []

    @property
    def may_guess(self) -> bool:
        """Whether a table may be something other than edges: no flag of the user's rules it out."""
        return self.format not in ("edgelist", "edgerows") and self.ends is None

    def report_ambiguity(self, readings: str, *, refuse: bool = False) -> None:
        """Name two possible readings and their flags, in an error or as a notice for the first."""
        if refuse:
            raise InputError(readings)
        self.notices.append(f"Using the first of two possible readings: {readings}.")

    def matches(self, pattern: str, text: str) -> Iterator[str]:
        """Every match of the pattern. `line` is where it starts."""
        line = 1
        position = 0
        for match in re.finditer(pattern, text):
            line += text.count("\n", position, match.start())
            position = match.start()
            self.line = line
            yield match[0]

    def lines(self, text: str, comments: tuple[str, ...] = ("#", "%")) -> Iterator[str]:
        """The stripped lines that are neither blank nor comments."""
        lines = self.matches(r"\S.*", text)
        return (line.rstrip() for line in lines if not line.startswith(comments))

    def add_node(self, node: Hashable, data: dict[str, Any]) -> None:
        if node in self.nodes:
            raise InputError(f"two nodes have the id {shown(node)}")
        if isinstance(node, str) and _SURROGATE.search(node):
            raise InputError(f"the id {node!a} has half of a Unicode character; fix its escape")
        self.nodes[node] = data
        check_size(nodes=len(self.nodes))

    def add_edge(self, u: Hashable, v: Hashable, data: dict[str, Any]) -> None:
        """Add an edge, whose ends must be among the nodes by the time of `finish`."""
        self.edges.append((u, v, data))
        self.edge_lines.append(self.line)
        check_size(edges=len(self.edges))

    def join(self, u: Hashable, v: Hashable, data: dict[str, Any]) -> None:
        """Add an edge, and those of its ends that are new."""
        for end in (u, v):
            if end not in self.nodes:
                self.add_node(end, {})
        self.add_edge(u, v, data)

    def default_to_unit_weight(self) -> None:
        """Give weight 1 to edges without one, for formats whose writers omit that weight."""
        names = {name for _, _, data in self.edges for name in data if name.lower() == "weight"}
        bare = [data for _, _, data in self.edges if names.isdisjoint(data)]
        if names and bare:
            self.notices.append(f"The format gives weight 1 to {counted(len(bare), 'edge')}.")
            for data in bare:
                data[min(names)] = 1

    def finish(self, originals: Mapping[Any, Hashable] | None = None) -> nx.Graph[Any]:
        """Build the graph, as a multigraph or a directed graph only if that is needed.

        If all ids spell integers, they become integers. `originals` instead maps ids to objects.
        """
        for (u, v, _), line in zip(self.edges, self.edge_lines, strict=True):
            self.line = line
            for end in (u, v):
                if end not in self.nodes:
                    raise InputError(f"an edge ends at {shown(end)}, but no node has that id")
        self.line = None
        if not self.nodes:
            raise InputError("there are no nodes and no edges")
        ids: dict[Hashable, Hashable] = {node: as_integer_id(node) for node in self.nodes}
        if originals is not None or None in ids.values() or len(set(ids.values())) < len(ids):
            ids = {node: (originals or {}).get(node, node) for node in self.nodes}
        ends = tuple if self.directed else frozenset
        graph: nx.Graph[Any] = nx.DiGraph() if self.directed else nx.Graph()
        if len({ends(edge[:2]) for edge in self.edges}) < len(self.edges):
            graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.add_nodes_from((ids[node], data) for node, data in self.nodes.items())
        graph.add_edges_from((ids[u], ids[v], data) for u, v, data in self.edges)
        graph.graph["notices"] = self.notices
        return graph


def expected(what: str, found: str) -> InputError:
    return InputError(f"expected {what}, found {shown(found)}")
