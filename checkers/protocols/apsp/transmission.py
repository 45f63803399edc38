"""What the two disseminations carry (Algorithms 8, 9 and 12), and the checks of that."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, inf

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...blocks.calls import CallChecker
from ...blocks.dissemination.bases import ExpectedTokens
from ...blocks.dissemination.view import Disseminations
from ...blocks.skeleton.checks import SkeletonSchedule, path_tokens
from ...blocks.skeleton.search import Searches
from ...blocks.skeleton.view import Skeleton
from ...core.checker import View
from ...core.graphs import Floats, Ints, network
from ...core.outputs import distance_row
from ...costs.cost import Given
from ...log.records import End, Output


class ApspSchedule(SkeletonSchedule):
    """The search has the paper's radius, and the two disseminations have exactly the right tokens.

    Each step follows the last at once, and then the nodes halt. A case is a dissemination.
    """

    def expected_tokens(self) -> Sequence[ExpectedTokens]:
        skeleton = self.searches.first.skeleton
        edges = path_tokens(skeleton.edges)
        reports = path_tokens(skeleton.unmarked_links())
        if self.run.header.protocol == "exact-apsp":
            return edges, reports
        # Algorithm 12 keeps each node's report with the least (length, w).
        return edges, {v: [min(own, key=lambda t: t[1][::-1])] for v, own in reports.items()}

    def on_end(self, end: End) -> None:
        stated = self.searches.first.m
        m = search_radius(self.run.header.protocol, Given.of_run(self.run))
        if stated != m:
            self.fail(f"the header states m = {stated}, but the paper's is {m}")
        super().on_end(end)


def search_radius(protocol: str, given: Given) -> int:
    """The m that the paper's protocol has at the given h."""
    m = h = given.integer("h")
    if protocol == "approx-apsp":
        m = max(h, ceil(given.n / h))
    elif protocol == "eps-apsp":
        m = max(h, ceil(2 * h * weight_ratio(given) / given.number("eps", least="0.000001")))
    return min(m, given.n - 1)


def weight_ratio(given: Given) -> Fraction:
    """W_max/W_min."""
    return Fraction(given.shape.max_weight, given.shape.min_weight)


class Equations(View):
    """What the real tokens give by Equations 1 and 2, by node id. Ask once the nodes halt."""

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
        ends, marks, lengths = self.reports.T
        np.minimum.at(best, ends, reach.take(marks) + lengths)
        return best

    def has_all(self, node: int) -> bool:
        """Whether everything that the equation needs was really delivered to a node."""
        lacks = any(each.lacks(node) for each in self.disseminations.all)
        return not (lacks or self.searches.first.lack)


class SkeletonChecker(CallChecker):
    """A check of the skeleton on the marks that the run has."""

    def start(self) -> None:
        super().start()
        self.equations = self.view(Equations)

    @property
    def skeleton(self) -> Skeleton:
        return self.equations.skeleton

    def shown(self) -> bool:
        """Whether the log shows the search and the disseminations, with nothing dropped."""
        found = self.equations.disseminations
        if doubt := found.stray or self.equations.unfinished:
            self.cannot_tell(str(doubt))
        return not doubt and all(map(self.sound, (self.equations.searches.first, *found.all)))

    def is_testable(self) -> bool:
        """Whether the skeleton is needed and its premise held. If that failed, this is unlucky."""
        skeleton = self.skeleton
        is_needed = self.shown() and skeleton.pairs_needing_skeleton > 0
        return is_needed and not self.excused(skeleton.excuse(), *skeleton.missed or ())

    def check_tokens(self, tokens: Ints, expected: Mapping[tuple[int, int], float]) -> None:
        """No token is below the distance, and each expected (v, w) has a token of at most its d_h.

        A w of 0 stands for any marked node.
        """
        run = self.run
        lightest: dict[tuple[int, int], int] = {}
        for v, w, length in tokens.tolist():
            for pair in ((v, w), (w, v), (v, 0)):
                lightest[pair] = min(length, lightest.get(pair, length))
            is_below_d_h = length < self.skeleton.near[self.skeleton.row[w], v]
            if is_below_d_h and length < self.skeleton.truth.distances(w)[v]:
                text = f"puts {run.names((v, w))} at {run.length(length)}, below their distance"
                self.blame(f"a token {text}", v, w)
        self.count(len(expected))
        for (v, w), d_h in expected.items():
            if (found := lightest.get((v, w), inf)) > d_h:
                other = run.name(w) if w else "its closest marked node"
                text = f"at {run.length(found)} from {other}, but d_h is {run.length(d_h)}"
                self.fail(f"the tokens put {run.name(v)} {text}", v, w)


class SkeletonEdges(SkeletonChecker):
    """Each marked pair within h hops is disseminated, at a weight between d and d_h.

    A case is a skeleton edge.
    """

    name = "skeleton-edges"
    statement = "Fact 4.1: the skeleton joins the marked nodes within h hops, at weight d_h"
    covers = ("Fact 4.1", "Lemma 4.3")

    def on_end(self, end: End) -> None:
        if self.shown():
            self.check_tokens(self.equations.edges, self.skeleton.edges)


class MarkedDistances(SkeletonChecker):
    """From each unmarked node to each marked one in reach, a length from d to d_h is disseminated.

    A case is such a pair.
    """

    name = "marked-distances"
    statement = "Fact 4.4: all h-limited distances to marked nodes are disseminated"
    covers = ("Fact 4.4",)

    def on_end(self, end: End) -> None:
        if self.shown():
            self.check_tokens(self.equations.reports, self.skeleton.unmarked_links())


class ClosestMarked(SkeletonChecker):
    """Each unmarked node reports a marked node that is as close as any under d_h.

    A case is an unmarked node with a marked one within h hops.
    """

    name = "closest-marked"
    statement = "Fact 4.7: each node's closest marked node and its distance are disseminated"
    covers = ("Fact 4.7",)

    def on_end(self, end: End) -> None:
        if self.shown():
            least = enumerate(self.skeleton.near.min(axis=0, initial=inf).tolist())
            self.check_tokens(self.equations.reports, {(v, 0): d for v, d in least if 0 < d < inf})


class SkeletonDistances(SkeletonChecker):
    """The skeleton that was disseminated has the true distances between all marked nodes.

    A case is a pair of marked nodes.
    """

    name = "skeleton-distances"
    statement = "Lemma 4.3: distances in the skeleton are those of the graph"
    covers = ("Lemma 4.3",)

    def on_end(self, end: End) -> None:
        if not self.is_testable():
            return
        run = self.run
        marked = self.skeleton.marked
        found = self.equations.across
        true = np.array([self.skeleton.rows(w).d[marked] for w in marked]).reshape(found.shape)
        self.count(len(marked) * (len(marked) - 1) // 2)
        for i, j in np.argwhere(found != true)[:1]:
            u, v = marked[i], marked[j]
            text = f"puts {run.name(u)} and {run.name(v)} at {run.length(found[i, j])}"
            self.fail(f"the skeleton {text}, but their distance is {run.length(true[i, j])}", u, v)


class Detour(SkeletonChecker):
    """The way R from u over the marked node that v reported is at most w(P) + 2w(Q).

    Q is the lightest piece from a marked node to v on any shortest u–v path P, which is no more
    than the paper's. A case is a pair whose shortest paths all have more than h hops.
    """

    name = "detour"
    statement = "Lemma 4.9: w(R) ≤ w(P) + 2w(Q)"
    covers = ("Lemma 4.9",)

    def on_end(self, end: End) -> None:
        if not self.is_testable():
            return
        run = self.run
        skeleton = self.skeleton
        nearest, last = self.equations.closest
        from_marked = skeleton.truth.rows(skeleton.marked)
        for v in run.nodes:
            true, d_h, _ = skeleton.rows(v)
            (far,) = (d_h != true).nonzero()
            if not len(far):
                continue
            if not nearest[v]:
                self.blame(f"{run.name(v)} reports no marked node, so no way R leads to it", v)
                continue
            near = d_h[skeleton.marked] < inf
            p = true[far]  # w(P), w(R) and below w(Q), for each far u
            r = from_marked[skeleton.row[int(nearest[v])], far] + last[v]
            slack = (p - r).min() + 2 * from_marked[near, v].min(initial=inf)
            if self.margin is not None and slack >= max(0, self.margin):
                self.cases += len(far)  # even the lightest piece of all leaves room
                continue
            pieces = from_marked[near, v, None]
            is_on_path = from_marked[near][:, far] + pieces == p
            q = np.where(is_on_path, pieces, inf).min(axis=0, initial=inf)
            i = int((r - p - 2 * q).argmax())
            if not self.within(r[i], p[i] + 2 * q[i], len(far)):
                u = int(far[i])
                self.blame(
                    f"from {run.name(u)} to {run.name(v)}, w(R) is {run.length(r[i])}, but "
                    f"w(P) is {run.length(p[i])} and w(Q) is {run.length(q[i])}",
                    u,
                    v,
                )
