"""Checks of the edges and the stretch of one spanner (Definition 5.11, Lemmas 5.12 and 5.14)."""

from fractions import Fraction
from math import floor, inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from ...blocks.tables import detours
from ...core.graphs import Floats
from ...core.truth import Truth
from ...problems.answers import exceeds
from .built import SpannerChecker, within_two_edges


class RatioChecker(SpannerChecker):
    """Checks that lengths are at most a multiple of other lengths."""

    needs_all_notes = True
    worst = 1.0
    """The largest ratio so far."""

    def excess(self, found: Floats, true: Floats, bound: Fraction) -> int | None:
        """Count the cases, and give an index with found > bound·true, in exact arithmetic."""
        if not len(found):
            return None
        ratio = np.divide(found, true, out=np.where(found > 0, inf, 1.0), where=true > 0)
        self.worst = max(self.worst, float(ratio.max()))
        self.count(len(ratio), float(bound) - float(ratio.max()))
        # Floats only pick the candidates, with room for rounding.
        for index in np.flatnonzero(ratio > float(bound) * (1 - 1e-12)).tolist():
            if exceeds(found[index], true[index], bound):
                return int(index)
        return None

    def publish(self, bound: Fraction) -> None:
        """Set the figures of the stretch. In `recursive-sssp`, the check `distances` sets them."""
        if not self.plan.recursive:
            self.run.figures["stretch_bound"] = float(bound)
            if self.cases:
                self.run.figures["stretch"] = self.worst


def _pairs(chosen: NDArray[np.bool_]) -> tuple[NDArray[np.intp], ...]:
    """The rows and columns of the chosen entries above the diagonal."""
    return np.nonzero(np.triu(chosen, 1))


class RealPaths(SpannerChecker):
    """Every spanner edge is a path of the input, so no distance shrinks.

    An edge of the first level is an edge of the input. A higher one joins marked nodes, and some
    walk between them has exactly its length. A case is an edge.
    """

    name = "real-paths"
    statement = "Lemma 5.14: every spanner edge has the length of a real path between its ends"
    covers = ("Definition 5.11", "Lemma 5.14")

    def start(self) -> None:
        super().start()
        self._truth = self.view(Truth)
        self._steps = 200_000  # the effort left for walks that the script's searches did not find

    def examine(self) -> None:
        run, built = self.run, self.built
        for level, edges in built.edges.items():
            self.count(len(edges))
            marked = set(built.marks.get(level, run.nodes))
            paths = set(self.script.added[level])
            for u, v, weight in edges:
                flaw = None
                if level == 1:
                    if weight != run.neighbours[u].get(v):
                        flaw = "is no edge of the graph"
                elif not marked >= {u, v}:
                    flaw = "has an end that is not marked"
                elif weight < (true := self._truth.distances(v)[u]):
                    flaw = f"is below their distance {run.length(true)}"
                elif weight > true and (u, v, weight) not in paths and self._no_walk(u, v, weight):
                    flaw = "no walk has"
                if flaw:
                    text = f"joins {self.pair(u, v)} at {run.length(weight)}, which {flaw}"
                    self.blame(f"level {level} {text}", u, v)

    def _no_walk(self, start: int, end: int, length: int) -> bool:
        """Whether a complete search finds no walk of exactly this length."""
        rest = self._truth.distances(end)
        stack = [(start, length)]  # a node, and the length that is left from there
        seen = set(stack)
        while stack and (end, 0) not in seen and self._steps > 0:
            u, left = stack.pop()
            edges = self.run.neighbours[u]
            self._steps -= len(edges)
            fresh = {(v, left - w) for v, w in edges.items() if left - w >= rest[v]} - seen
            stack += fresh
            seen |= fresh
        if stack and (end, 0) not in seen:
            self.cannot_tell(f"there are too many walks between {self.pair(start, end)} to try")
        return not stack and (end, 0) not in seen


class FirstStretch(RatioChecker):
    """Baswana-Sen's spanner joins the ends of every edge within 2k − 1 times its weight.

    That is the same as stretch 2k − 1 for all pairs, and the worst ratio is the same too. A case is
    an edge of the graph. The margin is the bound minus the worst ratio.
    """

    name = "first-stretch"
    statement = "Theorem 5.18: the first level is a spanner of stretch 2k − 1"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def examine(self) -> None:
        run, own = self.run, self.built.graphs[1]
        bound = Fraction(2 * self.plan.k - 1)
        edges = sorted(run.header.graph.edges)
        spanner = self.built.matrix(1)
        hub = dijkstra(spanner, indices=[1])[0].tolist()
        # An edge needs no search if the spanner has it, or a path through node 1 that is as short.
        left_out = [
            (u, v, w)
            for u, v, w in edges
            if w < hub[u] + hub[v] and w not in (own[u].get(v), own[v].get(u))
        ]
        if kept := len(edges) - len(left_out):
            self.count(kept, float(bound - 1))
        found = detours(spanner, left_out, float(bound))
        if inf in found:  # search again without the limit, to report the true worst ratio
            found = detours(spanner, left_out, inf)
        index = self.excess(found, np.array([w for _, _, w in left_out], dtype=float), bound)
        self.publish(bound)
        if index is not None:
            u, v, weight = left_out[index]
            text = f"{self.pair(u, v)} have an edge of length {run.length(weight)}"
            self.fail(f"{text}, but the spanner has no path within {bound} times that", u, v)


class StageStretch(RatioChecker):
    """Marked nodes with d_h ≤ L_i are joined by at most two edges within 2k·L_i, after stage i.

    A case is such a pair in a stage. The margin is 2k minus the worst length in units of L_i.
    """

    name = "stage-stretch"
    statement = "Lemma 5.12: stage i joins marked nodes with d_h ≤ L_i by two edges within 2k·L_i"
    covers = ("Lemma 5.12",)

    def examine(self) -> None:
        for level, lengths in self.built.lengths.items():
            for stage, length in enumerate(lengths, 1):
                if stage in self.built.stages.get(level, ()):
                    self._check_stage(level, stage, length)

    def _check_stage(self, level: int, stage: int, length: Fraction) -> None:
        run, marked = self.run, self.built.marks[level]
        rows, columns = _pairs(self.built.d_h[level] <= float(floor(length)))
        if not len(rows):
            return
        edges = (edge for i in range(stage + 1) for edge in self.built.noted(level, i))
        found = within_two_edges(marked, edges)[rows, columns]
        index = int(found.argmax())
        longest = float(found[index])
        bound = 2 * self.plan.k * length
        self.count(len(rows), 2 * self.plan.k - longest / float(length))
        if longest > bound:
            u, v = marked[rows[index]], marked[columns[index]]
            claim = f"stage {stage} of level {level} must join {self.pair(u, v)} by two edges"
            best = f"the best two have length {run.length(longest)}"
            self.blame(f"{claim} within {run.length(floor(bound))}, but {best}", u, v)


class SkeletonStretch(RatioChecker):
    """Marked nodes within h hops are joined by at most two edges, within 2ηk times their d_h.

    A case is such a pair in a level. The margin is the bound minus the worst ratio.
    """

    name = "skeleton-stretch"
    statement = "Lemma 5.14: marked nodes within h hops are joined by two edges within 2ηk·d_h"
    covers = ("Definition 5.11", "Lemma 5.14")

    def examine(self) -> None:
        run, bound = self.run, self.plan.factor
        for level, marked in self.built.marks.items():
            rows, columns = _pairs(self.built.d_h[level] < inf)
            true = self.built.d_h[level][rows, columns]
            found = self.built.d_2[level][rows, columns]
            if (index := self.excess(found, true, bound)) is not None:
                u, v = marked[rows[index]], marked[columns[index]]
                best = f"two edges of level {level} give {run.length(found[index])}"
                text = f"{self.pair(u, v)} have d_h = {run.length(true[index])}, but {best}"
                text += f", over {float(bound):g} times that"
                if not self.built.lengths[level]:
                    text += "; as printed, W = 1 gives no stage (E6)"
                self.blame(text, u, v)
        self.publish(bound)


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
        for level, marked in self.built.marks.items():
            limited = self.built.d_h[level]
            found = dijkstra(self.built.matrix(level), indices=marked)[:, marked]
            self.count(len(marked) * (len(marked) - 1) // 2)
            rows, columns = _pairs(found < limited)
            if len(rows):
                index = int(limited[rows, columns].argmin())
                a, b = rows[index], columns[index]
                u, v = marked[a], marked[b]
                text = f"level {level} joins {self.pair(u, v)} at {run.length(found[a, b])}"
                d_h = f"d_{self.plan.h} = {run.length(limited[a, b])}"
                self.fail(f"{text}, below {d_h}; only d_G is a lower bound (E6)", u, v)


def on_outputs(lemma: type[SpannerChecker]) -> type[SpannerChecker]:
    """The same check where the spanner is the run's answer, and so needs no note of an edge."""
    changes = {"kind": "answer", "needs_all_notes": False, "__module__": __name__}
    return type(lemma.__name__, (lemma,), changes | {"__doc__": lemma.__doc__})
