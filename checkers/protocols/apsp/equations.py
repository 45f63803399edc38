"""The tokens and the answers that the graph and the marks prescribe (Equations 1 and 2)."""

from collections import defaultdict
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...blocks.dissemination.bases import Owed, misfit
from ...blocks.dissemination.view import Disseminations
from ...blocks.skeleton.search import Search
from ...core.checker import View
from ...core.graphs import Floats, Ints, network
from ...core.outputs import distance_row
from ...log.records import Output, Token


class Equations(View):
    """What each node owes. Rows are indexed by node id."""

    def start(self) -> None:
        self.search, self.disseminations = self.view(Search), self.view(Disseminations)
        self.skeleton = self.search.skeleton
        self.exact = self.run.header.protocol == "exact-apsp"
        self._found: tuple[Output, Floats] | None = None
        self._answer: tuple[int, Floats] | None = None

    @cached_property
    def owed(self) -> tuple[Owed, Owed]:
        """The tokens of the first and of the second dissemination."""
        marked = set(self.skeleton.marked)
        edges: defaultdict[int, list[Token]] = defaultdict(list)
        reports: defaultdict[int, list[Token]] = defaultdict(list)
        columns = (column.astype(np.int64).tolist() for column in self.skeleton.links)
        for w, v, length in zip(*columns, strict=True):
            if v not in marked or v < w:
                (edges if v in marked else reports)[v].append(("path", (v, w, length)))
        if self.exact:
            return edges, reports
        return edges, {v: [min(own, key=lambda t: t[1][::-1])] for v, own in reports.items()}

    @cached_property
    def closest(self) -> tuple[Ints, Floats]:
        """v′ and d_vv′ for each v; 0 and ∞ if no marked node is within h hops."""
        return self.closest_by([token for own in self.owed[1].values() for token in own])

    def closest_by(self, reports: list[Token]) -> tuple[Ints, Floats]:
        """`closest` according to some tokens."""
        nodes, lengths = np.zeros(self.run.n + 1, np.intp), np.full(self.run.n + 1, np.inf)
        nodes[self.skeleton.marked], lengths[self.skeleton.marked] = self.skeleton.marked, 0
        for _, (v, w, length) in reports:
            nodes[v], lengths[v] = w, length
        return nodes, lengths

    @cached_property
    def across(self) -> Floats:
        """D^S, with a row for each marked node."""
        return self.across_by([token for own in self.owed[0].values() for token in own])

    def across_by(self, edges: list[Token]) -> Floats:
        """`across` according to some tokens."""
        table = [words for _, words in edges]
        return dijkstra(network(self.run.n, table), indices=self.skeleton.marked)

    def handed_in(self, index: int) -> list[Token]:
        """The tokens that a dissemination really had."""
        found = self.disseminations.all[index : index + 1]
        return [self.run.tokens[t] for each in found for own in each.created.values() for t in own]

    def found(self, output: Output) -> Floats:
        """A node's output, read once for all checks."""
        if self._found is None or self._found[0] is not output:
            self._found = output, distance_row(self.run, output)
        return self._found[1]

    def answer(self, node: int) -> Floats:
        """The equation's value for a node that has every token."""
        if self._answer is None or self._answer[0] != node:
            self._answer = node, self._combine(node)
        return self._answer[1]

    def _combine(self, node: int) -> Floats:
        skeleton = self.skeleton
        local: Floats = skeleton.d_m[skeleton.row[node]]
        if skeleton.m == self.run.n - 1 or not skeleton.marked:
            return local
        first = skeleton.d_h[skeleton.marked_rows, node]
        near = first < np.inf
        to_marked = (first[near, None] + self.across[near]).min(axis=0, initial=np.inf)
        if self.exact:
            around = np.minimum(to_marked, skeleton.through_marked(to_marked))
        else:
            nearest, last = self.closest
            around = to_marked[nearest] + last
        best: Floats = np.minimum(local, around)
        return best

    def informed(self, node: int) -> bool:
        """Whether everything that the equation needs was really delivered to a node."""
        lacks = any(node in each.missing for each in self.disseminations.all)
        return self._faithful and not lacks

    @cached_property
    def _faithful(self) -> bool:
        found = self.disseminations.all
        if not self.search.complete or len(found) != 2:
            return False
        return not any(misfit(self.run, *pair) for pair in zip(found, self.owed, strict=True))
