"""Marking nodes and exploring around them (Algorithms 7 and 11, and the start of 14)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..node import Node, Program
from ..tokens import Token
from .flooding import flood_step
from .known_graph import hop_limited, own_edges


@dataclass(frozen=True)
class Vicinity:
    """What the local search tells a node."""

    me: int
    marked: bool
    to_marked: Mapping[int, int]
    """d_h to each marked node within h hops, the node itself included."""
    near: Mapping[int, int]
    """d_m to each node within m hops, or only to the marked ones if the search was for those."""

    def skeleton_edges(self) -> list[Token]:
        """The node's edges in the skeleton, as ``path`` tokens. The smaller end makes each."""
        ends = self.to_marked if self.marked else {}
        return [("path", self.me, v, d) for v, d in ends.items() if v > self.me]


def draw_mark(node: Node, probability: float) -> bool:
    """Whether the node is marked: by its coin, unless the run gives the marking."""
    with node.call("skeleton", "draw_mark", repr(float(probability)), everyone=True):
        return node.coin(probability, "mark") if node.input.marked is None else node.input.marked


def explore(
    node: Node, marked: bool, h: int, m: int | None = None, *, only_marked: bool = False
) -> Program[Vicinity]:
    """Search the graph for m ≥ h rounds (Facts 4.1 and 4.6). All nodes start in the same round.

    With unlimited λ the nodes learn the graph itself, as the algorithms say. Otherwise they run
    Bellman-Ford from every node, or from ``only_marked`` nodes, as Lemmas 4.5 and 5.10 say.
    """
    h, m = (max(0, int(min(hops, node.n - 1))) for hops in (h, m or h))
    with node.call("skeleton", "explore", h, m, int(bool(only_marked)), everyone=True):
        node.step("local search")
        if marked:
            node.note("marked")
        if node.model.local_capacity is None:
            marks = node.tokens([("mark", node.id)] if marked else [])
            known = yield from flood_step(node, "learn", own_edges(node) | marks, m)
            within_h = hop_limited(known, node.id, h)
            to_marked = {v: d for v, d in within_h.items() if ("mark", v) in known}
            near = within_h if m == h else hop_limited(known, node.id, m)
        else:
            is_source = marked or not only_marked
            to_marked, near = yield from _bellman_ford(node, marked, is_source, h, m)
    return Vicinity(node.id, marked, to_marked, to_marked if only_marked else near)


def _bellman_ford(
    node: Node, marked: bool, is_source: bool, h: int, m: int
) -> Program[tuple[dict[int, int], dict[int, int]]]:
    """Lemma B.3: after r rounds a node has d_r to each source; λ = 2·sources suffices."""
    start = node.round
    distance = {node.id: 0} if is_source else {}
    marks = {node.id: int(marked)}  # a label is (source, distance, 1 if the source is marked)
    to_marked = {node.id: 0} if marked else {}
    changed = dict(distance)
    while node.round < start + m:
        for source, d in changed.items():
            node.broadcast("label", source, d, marks[source])
        yield node.wait(until=start + m)  # or until a message arrives
        changed = {}
        for neighbour, (source, d, mark) in node.receive("label"):
            d += node.edges[neighbour]
            if d < distance.get(source, math.inf):
                distance[source] = changed[source] = d
                marks[source] = mark
                if mark and node.round <= start + h:
                    to_marked[source] = d
    return to_marked, distance
