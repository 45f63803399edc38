"""Checks of the edges and the stretch of one spanner (Definition 5.11, Lemmas 5.12 and 5.14)."""

from fractions import Fraction
from math import floor, inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from ...core.graphs import Edge, Floats, detours, edges_of, lightest
from ...core.truth import Truth
from ...problems.answers import exceeds
from .built import SpannerChecker, within_two_edges
from .steps import difference
from .timeline import Timeline


class RatioChecker(SpannerChecker):
    """Holds lengths to a multiple of others."""

    worst = 1.0
    """The largest ratio so far."""

    def excess(self, found: Floats, true: Floats, bound: Fraction) -> int | None:
        """Count the cases, and give an index with found > bound·true, in exact arithmetic."""
        if not len(found):
            return None
        ratio = found / true
        self.worst = max(self.worst, float(ratio.max()))
        self.count(len(ratio), float(bound) - float(ratio.max()))
        for index in np.flatnonzero(ratio > float(bound) * (1 - 1e-12)).tolist():
            if exceeds(found[index], true[index], bound):
                return int(index)
        return None

    def publish(self, bound: Fraction) -> None:
        """Give the figures, unless they are those of the distances to a source."""
        if not self.plan.recursive:
            self.run.figures["stretch_bound"] = float(bound)
            if self.cases and self.worst < inf:
                self.run.figures["stretch"] = self.worst


def _pairs(chosen: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows and columns of the chosen entries above the diagonal."""
    rows, columns = np.nonzero(np.triu(chosen, 1))
    return rows, columns


class RealPaths(SpannerChecker):
    """Every spanner edge is a path of the graph below it, so no distance shrinks.

    An edge of the first level is an edge of the input. A higher one is no shorter than the distance
    in the input, and is one of the paths that the audit's own searches find between marked nodes.
    A node outputs its lightest added edge to each far end, and no other. A case is an edge.
    """

    name = "real-paths"
    statement = "Lemma 5.14: every spanner edge has the length of a real path between its ends"
    covers = ("Definition 5.11", "Lemma 5.14")

    def start(self) -> None:
        super().start()
        self._truth = self.view(Truth)
        self._levels = self.view(Timeline).script.levels if self.plan.skeletons else {}

    def examine(self) -> None:
        run, built = self.run, self.built
        for level in sorted({phase[0] for phase in built.added}):
            self._check_level(level, built.noted(level))
        if not self.plan.recursive:
            owed = edges_of(lightest(run.n, built.noted()))
            if odd := difference(built.outputs, owed):
                (u, v, weight), surplus = odd
                deed, verb = ("outputs", "is not") if surplus else ("omits", "is")
                self.fail(
                    f"{run.name(u)} {deed} an edge of length {run.length(weight)} to "
                    f"{run.name(v)}, which {verb} the lightest that it added",
                    u,
                    v,
                )

    def _check_level(self, level: int, edges: list[Edge]) -> None:
        run = self.run
        self.count(len(edges))
        paths = set(self._levels[level].added if level in self._levels else ())
        for u, v, weight in edges:
            if level == 1 and self.plan.local_rounds:
                flaw = weight != run.neighbours[u].get(v) and "is no edge of the graph"
            elif weight < (true := self._truth.distances(v)[u]):
                flaw = f"is below their distance {run.length(true)}"
            else:
                flaw = (u, v, weight) not in paths and "is no path that its searches find"
            if flaw:
                text = f"joins {self.pair(u, v)} at {run.length(weight)}, which {flaw}"
                self.fail(f"level {level} {text}", u, v)


class FirstStretch(RatioChecker):
    """Baswana-Sen's spanner joins the ends of every edge within 2k − 1 times its weight.

    That is the same as stretch 2k − 1 for all pairs, and the worst ratio is the same too. A case is
    an edge of the graph. The margin is the bound minus the worst ratio.
    """

    name = "first-stretch"
    statement = "Theorem 5.18: the first level is a spanner of stretch 2k − 1"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def examine(self) -> None:
        run, own, bound = self.run, self.built.graphs[1], Fraction(2 * self.plan.k - 1)
        edges, spanner = sorted(run.header.graph.edges), self.built.matrix(1)
        hub = dijkstra(spanner, indices=[1])[0].tolist()
        # An edge needs no search if the spanner has it, or as short a way over node 1.
        left_out = [
            (u, v, w)
            for u, v, w in edges
            if w < hub[u] + hub[v] and w not in (own[u].get(v), own[v].get(u))
        ]
        if kept := len(edges) - len(left_out):
            self.count(kept, float(bound - 1))
        found = detours(spanner, left_out, float(bound))
        index = self.excess(found, np.array([w for _, _, w in left_out], dtype=float), bound)
        self.publish(bound)
        if index is not None:
            u, v, weight = left_out[index]
            self.fail(
                f"{self.pair(u, v)} have an edge of length {run.length(weight)}, "
                f"but the spanner has no path within {bound} times that",
                u,
                v,
            )


class StageStretch(RatioChecker):
    """Marked nodes with d_h ≤ L_i are joined by at most two edges of stage i, within 2k·L_i.

    A case is such a pair in a stage. The margin is 2k minus the worst length in units of L_i.
    """

    name = "stage-stretch"
    statement = "Lemma 5.12: stage i joins marked nodes with d_h ≤ L_i by two edges within 2k·L_i"
    covers = ("Lemma 5.12",)

    def examine(self) -> None:
        for level in self.plan.skeletons:
            lengths = self.plan.stage_lengths(self.built.graphs[level - 1])
            for stage, length in enumerate(lengths, 1):
                self._check_stage(level, stage, length)

    def _check_stage(self, level: int, stage: int, length: Fraction) -> None:
        run, marked = self.run, self.plan.skeletons[level]
        rows, columns = _pairs(self.built.limited(level) <= float(floor(length)))
        if not len(rows):
            return
        found = within_two_edges(marked, self.built.noted(level, stage))[rows, columns]
        index = int(found.argmax())
        longest, bound = float(found[index]), 2 * self.plan.k * length
        self.count(len(rows), 2 * self.plan.k - longest / float(length))
        if longest > bound:
            u, v = marked[rows[index]], marked[columns[index]]
            self.fail(
                f"stage {stage} of level {level} owes {self.pair(u, v)} two edges within "
                f"{run.length(floor(bound))}, but its best have length {run.length(longest)}",
                u,
                v,
            )


class SkeletonStretch(RatioChecker):
    """Marked nodes within h hops are joined by at most two edges, within 2ηk times their d_h.

    A case is such a pair in a level. The margin is the bound minus the worst ratio.
    """

    name = "skeleton-stretch"
    statement = "Lemma 5.14: marked nodes within h hops are joined by two edges within 2ηk·d_h"
    covers = ("Definition 5.11", "Lemma 5.14")

    def examine(self) -> None:
        run, bound = self.run, self.plan.factor
        self.publish(bound)
        for level, marked in self.plan.skeletons.items():
            rows, columns = _pairs(self.built.limited(level) < inf)
            true = self.built.limited(level)[rows, columns]
            found = self.built.paired(level)[rows, columns]
            index = self.excess(found, true, bound)
            self.publish(bound)
            if index is not None:
                u, v = marked[rows[index]], marked[columns[index]]
                staged = self.plan.stage_lengths(self.built.graphs[level - 1])
                self.fail(
                    f"{self.pair(u, v)} have d_h = {run.length(true[index])}, but two edges of "
                    f"level {level} give {run.length(found[index])}, "
                    f"over {float(bound):g} times that"
                    + ("" if staged else "; as printed, W = 1 gives no stage (E6)"),
                    u,
                    v,
                )


class PrintedLowerBound(SpannerChecker):
    """As printed, no distance in a skeleton spanner is below d_h. That is false (E6).

    A path in the spanner may stand for more than h hops. The witness is a pair with a finite d_h if
    there is one. A case is a pair of marked nodes in a level.
    """

    name = "printed-lower-bound"
    statement = "Definition 5.11, as printed: d_h ≤ d_H for all marked nodes (E6)"
    covers = ("Definition 5.11", "Lemma 5.14")
    refuted = True

    def examine(self) -> None:
        run = self.run
        for level, marked in self.plan.skeletons.items():
            limited = self.built.limited(level)
            found = dijkstra(self.built.matrix(level), indices=marked)[:, marked]
            self.count(len(marked) * (len(marked) - 1) // 2)
            rows, columns = _pairs(found < limited)
            if len(rows):
                index = int(limited[rows, columns].argmin())
                a, b = rows[index], columns[index]
                self.fail(
                    f"level {level} joins {self.pair(marked[a], marked[b])} at "
                    f"{run.length(found[a, b])}, below d_{self.plan.h} = "
                    f"{run.length(limited[a, b])}; only d_G is a lower bound (E6)",
                    marked[a],
                    marked[b],
                )
