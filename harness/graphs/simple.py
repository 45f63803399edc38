"""From any networkx graph to the simple, connected, undirected graph of the model."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import LARGEST_COMPONENT, Network

from .cells import HEADER_HINT
from .limits import check_size
from .values import as_integer_id, counted, first_few, is_nan, shown
from .weights import DEFAULT_OPTIONS, Edge, GraphOptions, Weighted, choose_weight, unnested


class Simplified:
    """A graph without its self-loops, with its components and the choice of its weight."""

    def __init__(self, graph: nx.Graph[Any], options: GraphOptions) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"expected a networkx graph, not {type(graph).__name__}; "
                "load_graph reads files and families"
            )
        self.graph = graph
        self.options = options
        stored = graph.graph.get("notices")
        self.notices = list(map(str, stored)) if isinstance(stored, list | tuple) else []
        self.nodes = _in_id_order(graph, self.notices)
        self.edges = _edges(graph, self.notices)
        self.candidates, choice = choose_weight([data for _, _, data in self.edges], options)
        undirected = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        self.components = sorted(nx.connected_components(undirected), key=len, reverse=True)
        if options.largest_component and len(self.components) > 1:
            del self.components[1:]
            kept = len(self.components[0])
            self.notices.append(f"{LARGEST_COMPONENT}: {kept:,} of {len(graph):,} nodes.")
        self.notices.append(choice)

    def weighted(self, part: Collection[Hashable]) -> Weighted:
        """The weighted simple graph on some of the components."""
        nodes = [node for node in self.nodes if node in part]
        edges = [edge for edge in self.edges if edge[0] in part]
        return Weighted(nodes, edges, self.candidates, self.options)


def _in_id_order(graph: nx.Graph[Any], notices: list[str]) -> list[Hashable]:
    if not len(graph):
        raise InputError("the graph has no nodes")
    if all(type(node) is int for node in graph):
        return sorted(graph)
    if missing := [node for node in graph if is_nan(node)]:
        raise InputError(
            f"a node is {missing[0]!r}, a missing value that would join unrelated edges; "
            "drop or fill in the rows that lack an end"
        )
    if gaps := [repr(word) for word in ("nan", "NaN", "NA", "<NA>", "None", "") if word in graph]:
        notices.append(f"Check that {first_few(gaps)} is a node and not a missing value.")
    numbers = {node: number for node in graph if (number := as_integer_id(node)) is not None}
    return sorted(graph, key=numbers.__getitem__) if len(numbers) == len(graph) else list(graph)


def _edges(graph: nx.Graph[Any], notices: list[str]) -> list[Edge]:
    """The edges other than self-loops, with notices of what simplifying changes."""
    every = list(graph.edges(data=True))
    check_size(len(graph), len(every))
    edges: list[Edge] = [edge for edge in every if len({edge[0], edge[1]}) == 2]
    if isinstance(defaults := graph.graph.get("edge_default"), dict):  # from nx.read_graphml
        edges = [(u, v, {**defaults, **data}) for u, v, data in edges]
    if nested := {at: flat for at, edge in enumerate(edges) if (flat := unnested(edge[2]))}:
        edges = [(u, v, nested.get(at, data)) for at, (u, v, data) in enumerate(edges)]
        notices.append(f"Read the nested attributes of {counted(len(nested), 'edge')} too.")
    if graph.is_directed():
        notices.append("Direction is dropped: every arc is an undirected edge.")
    if loops := len(every) - len(edges):
        notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    if graph.is_multigraph() and (extra := len(edges) - len({edge[:2] for edge in edges})):
        notices.append(f"Merged {counted(extra, 'parallel edge')}; the lightest stays.")
    return edges


def to_network(graph: nx.Graph[Any], options: GraphOptions = DEFAULT_OPTIONS) -> Network:
    """The model's network for any networkx graph, which is left unchanged.

    Direction and self-loops go, the lightest parallel edge stays, and decimal weights are scaled
    to integers; each rule that applied is one of `Network.notices`. Integer nodes get their ids
    in numeric order, others in order of appearance. Raises `InputError` for a graph that is
    disconnected or whose weights are ambiguous or outside the model.
    """
    simple = Simplified(graph, options)
    parts = simple.components
    if len(parts) > 1:
        hints = [f". {notice}" for notice in simple.notices if notice.endswith(HEADER_HINT)]
        raise InputError(
            f"the graph is disconnected: {len(parts):,} components, of sizes "
            f"{first_few([len(part) for part in parts], most=10)} "
            f"(the smallest holds {shown(next(v for v in graph if v in parts[-1]))}); "
            f"pass --largest-component to keep the largest{''.join(hints)}"
        )
    weighted = simple.weighted(parts[0])
    if weighted.faults:
        raise InputError(weighted.faults[0])
    return Network(
        nodes=tuple(weighted.nodes),
        edges=tuple(sorted([(u, v, weight) for (u, v), weight in weighted.whole.items()])),
        scale=weighted.scale,
        first=next(weighted.ids[node] for node in graph if node in parts[0]),
        origin=str(graph.graph.get("origin", "")),
        notices=(*simple.notices, *weighted.notices),
    )
