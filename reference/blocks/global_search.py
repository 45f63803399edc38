"""Bellman-Ford from many centres in an oriented graph, over global edges only (Lemma 5.15)."""

import math
from collections.abc import Mapping

from ..node import Node, Program
from .convergecast import aggregate_and_broadcast
from .multicast import Trees, least_offers


class GlobalSearch:
    """After t hops, ``distances`` holds d_t to each centre for which that is within the radius."""

    def __init__(
        self,
        node: Node,
        trees: Trees,
        edges: Mapping[int, int],
        is_centre: bool,
        radius: float = math.inf,
    ) -> None:
        self._node = node
        self._trees = trees
        self._edges = edges
        self._radius = radius
        self.distances = {node.id: 0} if is_centre else {}
        self._fresh = dict(self.distances)  # the distances that the last hop lowered
        self._hops = 0
        self._settled = False

    def advance(self, hops: int) -> Program[None]:
        """Go on until ``hops`` hops are made in all, or the last hop has lowered no distance."""
        node, known = self._node, self.distances
        while self._hops < hops and not self._settled:
            (news,) = yield from aggregate_and_broadcast(node, ("max", bool(self._fresh)))
            self._settled = not news
            if news:
                self._hops += 1
                if node.id == 1:
                    node.note("hop", self._hops)
                offers = yield from least_offers(
                    node, self._trees, self._edges, self._fresh, self._radius
                )
                self._fresh = {r: d for r, d in offers.items() if d < known.get(r, math.inf)}
                known.update(self._fresh)
