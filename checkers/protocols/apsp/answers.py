"""Checks of the distances that the nodes output."""

from fractions import Fraction
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ...blocks.calls import aside
from ...blocks.skeleton.search import LabelSearch
from ...core.checker import Checker
from ...core.graphs import Floats
from ...log.records import Output
from ...model.provenance import Provenance
from ...problems.answers import AllPairs
from .transmission import Equations, SkeletonChecker


def _refuse(check: Checker, node: int, found: Floats, end: int, reason: str) -> None:
    run = check.run
    claim = f"{run.name(node)} outputs the distance {run.length(found[end])} to {run.name(end)}"
    check.fail(f"{claim}, but {reason}", node, end)


class Combination(SkeletonChecker):
    """Each output is the value of the protocol's equation, also on a sample that misses a pair.

    Only a node that unlucky seeds left without a token is excused. A case is an ordered pair.
    """

    name = "equation"
    statement = "Transcript: each node combines its search and the tokens by Equation 1 or 2"
    kind = "transcript"

    def on_output(self, output: Output) -> None:
        equations = self.equations
        if not equations.has_all(output.node) and self.excused(equations.disseminations.excuse()):
            return
        found, expected = equations.found(output), equations.answer(output.node)
        self.count(self.run.n)
        for end in (found != expected).nonzero()[0][:1].tolist():
            reason = f"Equation {equations.number} gives {self.run.length(expected[end])}"
            _refuse(self, output.node, found, end, reason)


class Estimate(SkeletonChecker):
    """The estimate is at most w(R) = d(u, v′) + d(v′, v), for the marked node v′ that v reports.

    A case is a pair whose shortest paths all have more than h hops.
    """

    name = "estimate"
    statement = "Lemma 4.8 (repaired, E9): the estimate is at most w(R)"
    covers = ("Lemma 4.8",)

    def wrong(self, found: Floats, way: Floats) -> NDArray[np.bool_]:
        """Where the statement is broken."""
        return found > way

    def on_output(self, output: Output) -> None:
        if not self.is_testable() or self.excused(self.equations.disseminations.excuse()):
            return
        true, d_h, _ = self.skeleton.rows(output.node)
        found = self.equations.found(output)
        nearest, last = self.equations.closest
        far = d_h != true
        way = true[nearest] + last
        self.count(int(far.sum()))
        for end in (far & self.wrong(found, way)).nonzero()[0][:1].tolist():
            _refuse(self, output.node, found, end, f"w(R) is {self.run.length(way[end])}")


class PrintedEstimate(Estimate):
    """The estimate equals w(R). It does not where d_m is smaller (E9).

    A case is a pair whose shortest paths all have more than h hops.
    """

    name = "estimate-as-printed"
    statement = "Lemma 4.8 as printed: the estimate is w(R)"
    refuted = True

    def is_testable(self) -> bool:
        return super().is_testable() or (self.shown() and self.skeleton.missed is None)

    def wrong(self, found: Floats, way: Floats) -> NDArray[np.bool_]:
        return np.not_equal(found, way)


class Derivation(SkeletonChecker, Provenance):
    """Each distance that a node outputs is a walk that it can join from what it was sent.

    The equation's value is one, if all its terms were delivered. A case is a finite distance.
    """

    def on_output(self, output: Output) -> None:
        equations = self.equations
        node = output.node
        found = equations.found(output)
        if equations.has_all(node) and (found >= equations.answer(node)).all():
            self.count(int(np.isfinite(found).sum()))
            return
        search = equations.searches.first
        if isinstance(search, LabelSearch):  # labels are no tokens, so `walks` has not seen them
            for end in self.run.nodes:
                if (length := search.learned(node, end)) < np.inf:
                    self.walks.learn(node, node, end, int(length))
        super().on_output(output)


class Exact(AllPairs):
    """No output is below the true distance, and on a good sample none is above it.

    A case is an ordered pair.
    """

    statement = "Theorem 2.2: every node outputs its exact distance to every node"
    covers: ClassVar[tuple[str, ...]] = ("Theorem 2.2",)

    def start(self) -> None:
        super().start()
        self._view = aside(self.run, Equations)

    def excuse(self) -> str | None:
        view = self._view
        if not view or view.hooks_stopped or not view.skeleton.pairs_needing_skeleton:
            return None
        return view.skeleton.excuse() or view.disseminations.excuse()

    def on_output(self, output: Output) -> None:
        if not self._view or self._view.hooks_stopped:
            return super().on_output(output)
        found, true = self._view.found(output), self._view.skeleton.rows(output.node).d
        return self.compare_row(output.node, self.run.nodes, found[1:], true[1:])


class WithinThree(Exact):
    """No output is below the true distance, and on a good sample none is above 3 times that.

    A case is an ordered pair. The margin is 3 minus the worst ratio.
    """

    statement = "Theorem 2.3: every distance is approximated within a factor of 3"
    covers = ("Theorem 2.3",)

    def stretch(self) -> Fraction:
        return Fraction(3)


class WithinEpsilon(Exact):
    """No output is below the true distance, and on a good sample none is above 1 + ε times that.

    A case is an ordered pair. The margin is 1 + ε minus the worst ratio.
    """

    statement = "Theorems 4.10 and 2.4: every distance is approximated within a factor of 1 + ε"
    covers = ("Theorem 4.10", "Theorem 2.4")

    def stretch(self) -> Fraction:
        return 1 + self.run.eps
