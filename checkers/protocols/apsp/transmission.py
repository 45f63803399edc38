"""Checks of what the two disseminations carry (Algorithms 8, 9 and 12)."""

import numpy as np

from ...blocks.dissemination.bases import Creation, Owed
from ...core.checker import Checker
from ...core.graphs import Floats, Ints
from ...log.records import End
from .equations import Equations


class Transmission(Creation):
    """The tokens are those that the graph and the marks prescribe, on any sample."""

    def start(self) -> None:
        super().start()
        self._equations = self.view(Equations)

    def owed(self) -> Owed:
        return self._equations.owed[self.index]


class SkeletonEdges(Transmission):
    """The first dissemination has exactly the marked pairs within h hops, each with its d_h.

    A case is a skeleton edge.
    """

    name = "skeleton-edges"
    statement = "Fact 4.1: the skeleton joins the marked nodes within h hops, at weight d_h"
    covers = ("Fact 4.1", "Lemma 4.3")


class MarkedDistances(Transmission):
    """The second dissemination has exactly d_h from each unmarked node to each marked one in reach.

    A case is such a pair.
    """

    name = "marked-distances"
    statement = "Fact 4.4: all h-limited distances to marked nodes are disseminated"
    covers = ("Fact 4.4",)
    index = 1


class ClosestMarked(Transmission):
    """The second dissemination has exactly each unmarked node's closest marked node under d_h.

    A case is an unmarked node with a marked one within h hops.
    """

    name = "closest-marked"
    statement = "Fact 4.7: each node's closest marked node and its distance are disseminated"
    covers = ("Fact 4.7",)
    index = 1


class SkeletonLemma(Checker):
    """A statement that rests on the skeleton premise."""

    def start(self) -> None:
        self.equations = self.view(Equations)
        self.skeleton = self.equations.skeleton

    def owed(self) -> bool:
        """Whether the skeleton is needed and its premise held. If that failed, this is unlucky."""
        skeleton = self.skeleton
        return skeleton.needy_pairs > 0 and not self.excused(
            skeleton.excuse(), *skeleton.missed or ()
        )


class SkeletonDistances(SkeletonLemma):
    """The skeleton that was disseminated has the true distances between all marked nodes.

    A case is a pair of marked nodes.
    """

    name = "skeleton-distances"
    statement = "Lemma 4.3: distances in the skeleton are those of the graph"
    covers = ("Lemma 4.3",)

    def on_end(self, end: End) -> None:
        if not self.owed():
            return
        run, marked = self.run, self.skeleton.marked
        found = self.equations.across_by(self.equations.handed_in(0))[:, marked]
        true = self.skeleton.d[self.skeleton.marked_rows][:, marked]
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
        if not self.owed():
            return
        run, skeleton = self.run, self.skeleton
        nearest, last = self.equations.closest_by(self.equations.handed_in(1))
        for v in run.nodes:
            row = skeleton.row[v]
            (far,) = (skeleton.d_h[row] != skeleton.d[row]).nonzero()
            if not len(far):
                continue
            if not nearest[v]:
                self.fail(f"{run.name(v)} reports no marked node, so no way R leads to it", v)
            rows = skeleton.marked_rows[skeleton.d_h[skeleton.marked_rows, v] < np.inf]
            p, q = skeleton.d[row, far], self._lightest_pieces(v, rows)[far]
            r = skeleton.d[skeleton.row[int(nearest[v])], far] + last[v]
            i = int((r - p - 2 * q).argmax())
            if not self.within(r[i], p[i] + 2 * q[i], len(far)):
                u = int(far[i])
                self.fail(
                    f"from {run.name(u)} to {run.name(v)}, w(R) is {run.length(r[i])}, but "
                    f"w(P) is {run.length(p[i])} and w(Q) is {run.length(q[i])}",
                    u,
                    v,
                )

    def _lightest_pieces(self, v: int, rows: Ints) -> Floats:
        """For each u, the least d(w, v) over the w of these rows on a shortest u–v path."""
        d = self.skeleton.d
        true, lightest = d[self.skeleton.row[v]], np.full(self.run.n + 1, np.inf)
        for piece, row in sorted(zip(d[rows, v].tolist(), rows.tolist(), strict=True))[::-1]:
            lightest[d[row] + piece == true] = piece
        return lightest
