"""Checks of what the two disseminations carry (Algorithms 8, 9 and 12)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, inf

import numpy as np

from ...blocks.calls import CallChecker
from ...blocks.dissemination.bases import ExpectedTokens
from ...blocks.skeleton.checks import SkeletonSchedule, path_tokens
from ...blocks.skeleton.view import Skeleton
from ...core.graphs import Floats, Ints
from ...core.run import Run
from ...log.records import End
from .equations import Equations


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
        m = search_radius(self.run, self.run.integer("h"))
        if stated != m:
            self.fail(f"the header states m = {stated}, but the paper's is {m}")
        super().on_end(end)


def search_radius(run: Run, h: int) -> int:
    """The m of the run's protocol, for this h."""
    m = h
    if run.header.protocol == "approx-apsp":
        m = max(h, ceil(run.n / h))
    elif run.header.protocol == "eps-apsp":
        m = max(h, ceil(2 * h * weight_ratio(run) / run.eps))
    return min(m, run.n - 1)


def weight_ratio(run: Run) -> Fraction:
    """W_max/W_min."""
    return Fraction(run.max_weight, min((w for _, _, w in run.header.graph.edges), default=1))


class SkeletonLemma(CallChecker):
    """A statement about the skeleton on the marks that the run has."""

    def start(self) -> None:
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


class SkeletonEdges(SkeletonLemma):
    """Each marked pair within h hops is disseminated, at a weight between d and d_h.

    A case is a skeleton edge.
    """

    name = "skeleton-edges"
    statement = "Fact 4.1: the skeleton joins the marked nodes within h hops, at weight d_h"
    covers = ("Fact 4.1", "Lemma 4.3")

    def on_end(self, end: End) -> None:
        if self.shown():
            self.check_tokens(self.equations.edges, self.skeleton.edges)


class MarkedDistances(SkeletonLemma):
    """From each unmarked node to each marked one in reach, a length from d to d_h is disseminated.

    A case is such a pair.
    """

    name = "marked-distances"
    statement = "Fact 4.4: all h-limited distances to marked nodes are disseminated"
    covers = ("Fact 4.4",)

    def on_end(self, end: End) -> None:
        if self.shown():
            self.check_tokens(self.equations.reports, self.skeleton.unmarked_links())


class ClosestMarked(SkeletonLemma):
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


class SkeletonDistances(SkeletonLemma):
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
            self.fail(
                f"the skeleton puts {run.name(marked[i])} and {run.name(marked[j])} at "
                f"{run.length(found[i, j])}, but their distance is {run.length(true[i, j])}",
                marked[i],
                marked[j],
            )


class Detour(SkeletonLemma):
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
            q = _lightest_pieces(v, true, from_marked[near])[far]
            i = int((r - p - 2 * q).argmax())
            if not self.within(r[i], p[i] + 2 * q[i], len(far)):
                u = int(far[i])
                self.blame(
                    f"from {run.name(u)} to {run.name(v)}, w(R) is {run.length(r[i])}, but "
                    f"w(P) is {run.length(p[i])} and w(Q) is {run.length(q[i])}",
                    u,
                    v,
                )


def _lightest_pieces(v: int, true: Floats, rows: Floats) -> Floats:
    """For each u, the least d(w, v) over the w with these rows of d on a shortest u–v path."""
    lightest = np.full(len(true), inf)
    for index in np.argsort(-rows[:, v]).tolist():
        lightest[rows[index] + rows[index, v] == true] = rows[index, v]
    return lightest
