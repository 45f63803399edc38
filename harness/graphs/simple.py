"""From any networkx graph to the simple, connected, undirected graph of the model."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import LARGEST_COMPONENT, Network

from .cells import HEADER_HINT
from .limits import check_size
from .options import DEFAULT_OPTIONS, GraphOptions
from .values import as_integer_id, counted, first_few, is_nan, shown
from .weights import Attributes, Pair, Weights, choose_weight, unnested


@dataclass(frozen=True)
class Shape:
    """A graph on the ids 1..n without self-loops; direction and parallel edges are still there."""

    nodes: list[Hashable]
    listing: list[int]
    """The ids in the order in which the input lists them."""
    edges: Sequence[tuple[int, int, Attributes]]
    directed: bool
    notices: list[str]

    def label(self, pair: Pair) -> str:
        """An edge by the input's own nodes, as in "0-1"."""
        names = (str(self.nodes[v - 1]) for v in pair)
        return "-".join(
            name if name.isprintable() and len(name) < 50 else shown(name) for name in names
        )

    def pairs(self) -> set[Pair]:
        """The edges of the simple undirected graph."""
        return {(u, v) if u < v else (v, u) for u, v, _ in self.edges}

    def components(self) -> list[list[int]]:
        """The components, largest first; of equals, the one listed first."""
        group = [[v] for v in range(len(self.nodes) + 1)]
        for u, v, _ in self.edges:
            large, small = group[u], group[v]
            if large is not small:
                if len(large) < len(small):
                    large, small = small, large
                large += small
                for member in small:
                    group[member] = large
        distinct = {group[v][0]: group[v] for v in self.listing}
        return sorted(distinct.values(), key=len, reverse=True)

    def restricted(self, component: list[int]) -> Shape:
        """One component, renumbered in the same order."""
        ids = {old: new for new, old in enumerate(sorted(component), 1)}
        notice = f"{LARGEST_COMPONENT}: {len(ids):,} of {len(self.nodes):,} nodes."
        return Shape(
            [self.nodes[v - 1] for v in ids],
            [ids[v] for v in self.listing if v in ids],
            [(ids[u], ids[v], data) for u, v, data in self.edges if u in ids],
            self.directed,
            [*self.notices, notice],
        )

    def weights(self, name: str | None, options: GraphOptions) -> Weights:
        weights = Weights(name, self.label)
        weights.read(self.edges, self.directed)
        weights.adjust(options)
        return weights


def shape_of(graph: nx.Graph[Any]) -> Shape:
    """Number the nodes, drop the self-loops, and note what simplifying will change."""
    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"expected a networkx graph, not {type(graph).__name__}; "
            "load_graph reads files and families"
        )
    if not len(graph):
        raise InputError("the graph has no nodes")
    for node in graph:
        if type(node) is not int and is_nan(node):
            raise InputError(
                f"a node is {node!r}, a missing value that would join unrelated edges; "
                "drop or fill in the rows that lack an end"
            )
    nodes = _in_id_order(list(graph))
    ids = {node: v for v, node in enumerate(nodes, 1)}
    every = [(ids[a], ids[b], data) for a, b, data in graph.edges(data=True)]
    check_size(len(nodes), len(every))
    edges = [edge for edge in every if edge[0] != edge[1]]
    if isinstance(defaults := graph.graph.get("edge_default"), dict):  # from nx.read_graphml
        edges = [(u, v, defaults | data) for u, v, data in edges]
    stored = graph.graph.get("notices")
    notices = list(map(str, stored)) if isinstance(stored, list | tuple) else []
    gaps = [repr(word) for word in ("nan", "NaN", "NA", "<NA>", "None", "") if word in graph]
    if gaps:
        notices.append(f"Check that {first_few(gaps)} is a node and not a missing value.")
    if nested := {at: flat for at, edge in enumerate(edges) if (flat := unnested(edge[2]))}:
        edges = [(u, v, nested.get(at, data)) for at, (u, v, data) in enumerate(edges)]
        notices.append(f"Read the nested attributes of {counted(len(nested), 'edge')} too.")
    shape = Shape(nodes, [ids[node] for node in graph], edges, graph.is_directed(), notices)
    if shape.directed:
        notices.append("Direction is dropped: every arc is an undirected edge.")
    if loops := len(every) - len(edges):
        notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    extra = len(edges) - len({edge[:2] for edge in edges}) if graph.is_multigraph() else 0
    if extra:
        notices.append(f"Merged {counted(extra, 'parallel edge')}; the lightest stays.")
    return shape


def _in_id_order(nodes: list[Any]) -> list[Hashable]:
    if all(type(node) is int for node in nodes):
        return sorted(nodes)
    numbers = {node: number for node in nodes if (number := as_integer_id(node)) is not None}
    return sorted(nodes, key=numbers.__getitem__) if len(numbers) == len(nodes) else nodes


def to_network(graph: nx.Graph[Any], options: GraphOptions = DEFAULT_OPTIONS) -> Network:
    """The model's network for any networkx graph, which is left unchanged.

    Direction and self-loops go, the lightest parallel edge stays, and decimal weights are scaled
    to integers; each rule that applied is one of `Network.notices`. Integer nodes get their ids
    in numeric order, others in order of appearance. Raises `InputError` for a graph that is
    disconnected or whose weights are ambiguous or outside the model.
    """
    shape = shape_of(graph)
    name, choice = choose_weight([data for _, _, data in shape.edges], options)
    components = shape.components()
    if len(components) > 1:
        if not options.largest_component:
            hints = [f". {notice}" for notice in shape.notices if notice.endswith(HEADER_HINT)]
            raise InputError(
                f"the graph is disconnected: {len(components):,} components, of sizes "
                f"{first_few([len(part) for part in components], most=10)} "
                f"(the smallest holds {shown(shape.nodes[components[-1][0] - 1])}); "
                f"pass --largest-component to keep the largest{''.join(hints)}"
            )
        shape = shape.restricted(components[0])
    weights = shape.weights(name, options)
    whole, scale = weights.scaled(len(shape.nodes))
    if weights.faults:
        raise InputError(weights.faults[0])
    return Network(
        nodes=tuple(shape.nodes),
        edges=tuple(sorted([(u, v, weight) for (u, v), weight in whole.items()])),
        scale=scale,
        first=shape.listing[0],
        origin=str(graph.graph.get("origin", "")),
        notices=(*shape.notices, choice, *weights.notices),
    )
