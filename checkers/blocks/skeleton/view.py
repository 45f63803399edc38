"""The skeleton that the graph and the draws give. Nothing here reads a message or an output."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.checker import View
from ...core.graphs import Floats, Ints
from ...core.truth import Truth
from ..draws import Draws


class Skeleton(View):
    """The marked nodes, the hop-limited distances and the premise.

    In an `sssp` run the source is marked too, the `origins` of the search are the marked nodes,
    and the source is the only one of the `ends`. Otherwise all nodes are both. A matrix has one row
    for each origin, which `row` finds, and one column for each node id.
    """

    def start(self) -> None:
        run = self.run
        self.truth = self.view(Truth)
        self.h = min(run.integer("h"), run.n - 1)
        self.m = min(self._search_radius(), run.n - 1)
        draws = self.view(Draws)
        self.chance, marked = draws.marking_chance(), draws.marked()
        single = [run.source] if run.problem == "sssp" else []
        self.marked: list[int] = sorted({*marked, *single})
        self.origins: Sequence[int] = self.marked if single else run.nodes
        self.ends: Sequence[int] = single or run.nodes
        self.row = {origin: index for index, origin in enumerate(self.origins)}
        self.marked_rows: Ints = np.array([self.row[node] for node in self.marked], np.intp)
        run.figures["marked"] = len(self.marked)

    def _search_radius(self) -> int:
        """m by the paper, whatever the header says of it."""
        run, h = self.run, self.run.integer("h")
        if run.header.protocol == "approx-apsp":
            return max(h, math.ceil(run.n / h))
        if run.header.protocol == "eps-apsp":
            lightest = min((weight for _, _, weight in run.header.graph.edges), default=1)
            spread = Fraction(run.max_weight, lightest)
            return max(h, math.ceil(2 * h * spread / run.eps))
        return h

    @cached_property
    def d(self) -> Floats:
        """The true distances."""
        return self.truth.rows(self.origins)

    @cached_property
    def d_h(self) -> Floats:
        return self._limited(self.h)

    @cached_property
    def d_m(self) -> Floats:
        return self.d_h if self.m == self.h else self._limited(self.m)

    def _limited(self, hops: int) -> Floats:
        return self.d if hops == self.run.n - 1 else self.truth.limited(self.origins, hops)

    @cached_property
    def links(self) -> tuple[Ints, Ints, Floats]:
        """(w, v, d_h(w, v)) for each marked w and each other node v within h hops of it."""
        near = self.d_h[self.marked_rows]
        rows, nodes = np.nonzero((near > 0) & (near < np.inf))
        return np.array(self.marked, np.intp)[rows], nodes, near[rows, nodes]

    def through_marked(self, lengths: Floats) -> Floats:
        """For each v, the least lengths[w] + d_h(w, v) over the marked w ≠ v."""
        marks, hops, nodes, firsts = self._links_by_node
        best = np.full(self.run.n + 1, np.inf)
        best[nodes] = np.minimum.reduceat(lengths.take(marks) + hops, firsts)
        return best

    @cached_property
    def _links_by_node(self) -> tuple[Ints, Floats, Ints, Ints]:
        """w and d_h(w, v) of the `links` in the order of v; then each v, and its first index."""
        marks, nodes, hops = self.links
        order = nodes.argsort(kind="stable")
        linked, firsts = np.unique(nodes[order], return_index=True)
        return marks[order], hops[order], linked, firsts

    @cached_property
    def needy_pairs(self) -> int:
        """How many pairs of a node and an end the local search alone gets wrong or not at all."""
        rows = (self.row[end] for end in self.ends)
        return sum(int(np.count_nonzero(self.d_m[row] != self.d[row])) for row in rows)

    @property
    def exercised(self) -> float:
        """The share of such pairs."""
        return self.needy_pairs / max(1, len(self.ends) * (self.run.n - 1))

    @cached_property
    def missed(self) -> tuple[int, int] | None:
        """A pair (u, v), v being an end, for which the skeleton premise fails."""
        for end in self.ends:
            true = self.d[self.row[end]]
            far = self.d_h[self.row[end]] != true
            if far.any() and (bad := far & (self.through_marked(true) != true)).any():
                return int(bad.argmax()), end
        return None

    def excuse(self) -> str | None:
        """Why the skeleton's guarantees are not owed; None if they are, or if none is needed."""
        if not self.needy_pairs or self.missed is None:
            return None
        u, v = map(self.run.name, self.missed)
        given = self.run.header.inputs.marked is not None
        sample = "the header's marking, which no draw chose," if given else "the sample"
        return (
            f"{sample} misses the pair of {u} and {v}: every shortest path between them has over "
            f"h = {self.h} hops, and no marked node on the {self.h} hops after {u}"
        )

    @property
    def risk(self) -> float:
        """A union bound on the chance that a drawn sample misses a pair."""
        return len(self.ends) * (self.run.n - 1 - self.h) * (1 - self.chance) ** self.h
