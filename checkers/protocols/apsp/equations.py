"""What the tokens that were really disseminated give by Equations 1 and 2."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...blocks.dissemination.view import Disseminations
from ...blocks.skeleton.search import Searches
from ...blocks.skeleton.view import Skeleton
from ...core.checker import View
from ...core.graphs import Floats, Ints, network
from ...core.outputs import distance_row
from ...log.records import End, Output


class Equations(View):
    """Ask once the nodes halt. Rows are indexed by node id."""

    def start(self) -> None:
        self.searches = self.view(Searches)
        self.disseminations = self.view(Disseminations)
        self.number = 1 if self.run.header.protocol == "exact-apsp" else 2
        self._found: tuple[Output, Floats] | None = None
        self.answer = lru_cache(maxsize=1)(self._combine)  # two checks ask for each node
        self.unfinished: str | None = None

    def on_end(self, end: End) -> None:
        self.unfinished = None if end.status == "finished" else f"the run ends as {end.status}"

    @property
    def skeleton(self) -> Skeleton:
        """The skeleton on the marks that the run has."""
        return self.searches.first.skeleton

    @cached_property
    def _paths(self) -> tuple[Ints, Ints]:
        paths = (words for kind, words in self.disseminations.handed_in() if kind == "path")
        rows = [w for w in paths if len(w) == 3 and 0 < min(w[:2]) <= max(w[:2]) <= self.run.n]
        table = np.array(rows, np.intp).reshape(-1, 3)
        is_marked = np.isin(table[:, :2], self.skeleton.marked)
        table[is_marked[:, 0], :2] = table[is_marked[:, 0], 1::-1]  # put a marked end second
        return table[is_marked.all(axis=1)], table[is_marked.sum(axis=1) == 1]

    @property
    def edges(self) -> Ints:
        """The rows (u, v, length) of the `path` tokens between marked nodes."""
        return self._paths[0]

    @property
    def reports(self) -> Ints:
        """The rows (v, w, length) of those between an unmarked v and a marked w."""
        return self._paths[1]

    @cached_property
    def closest(self) -> tuple[Ints, Floats]:
        """v′ and d_vv′ for each v, by its lightest report; 0 and ∞ without any."""
        nodes = np.zeros(self.run.n + 1, np.intp)
        lengths = np.full(self.run.n + 1, np.inf)
        nodes[self.skeleton.marked] = self.skeleton.marked
        lengths[self.skeleton.marked] = 0
        for v, w, length in self.reports.tolist():
            if length < lengths[v]:
                nodes[v], lengths[v] = w, length
        return nodes, lengths

    @cached_property
    def across(self) -> Floats:
        """D^S, with a row and a column for each marked node."""
        marked = self.skeleton.marked
        table = np.column_stack((np.searchsorted(marked, self.edges[:, :2]), self.edges[:, 2]))
        return dijkstra(network(len(marked), table))[:-1, :-1]

    def found(self, output: Output) -> Floats:
        """A node's output, read once for all checks."""
        if self._found is None or self._found[0] is not output:
            self._found = output, distance_row(self.run, output)
        return self._found[1]

    def _combine(self, node: int) -> Floats:
        """The equation's value for a node that has every token."""
        marked = self.skeleton.marked
        _, d_h, d_m = self.skeleton.rows(node)
        first = d_h[marked]
        reach = np.full(self.run.n + 1, np.inf)  # the least d_h(u, u′) + D^S[u′, v′], for each v′
        near = first < np.inf
        reach[marked] = (first[near, None] + self.across[near]).min(axis=0, initial=np.inf)
        best: Floats = np.minimum(d_m, reach)
        ends, marks, lengths = self._legs
        np.minimum.at(best, ends, reach.take(marks) + lengths)
        return best

    @cached_property
    def _legs(self) -> tuple[Ints, Ints, Floats]:
        """The columns of `reports`, each contiguous, since every output reads them."""
        ends, marks, lengths = self.reports.T
        return ends.copy(), marks.copy(), lengths.astype(float)

    def has_all(self, node: int) -> bool:
        """Whether everything that the equation needs was really delivered to a node."""
        lacks = any(each.lacks(node) for each in self.disseminations.all)
        return not (lacks or self.searches.first.lack)
