"""What `exact-apsp`, `approx-apsp` and `eps-apsp` are held to."""

from typing import ClassVar

from ...blocks.aggregation import Aggregation
from ...blocks.dissemination.steps import CHECKERS
from ...blocks.skeleton import checks
from ...core.checker import Checker
from ...core.suite import Suite
from ...log.records import End
from ..token_dissemination import VOCABULARY
from . import answers, transmission
from .bottleneck import Bottleneck


class ExactRounds(checks.SkeletonRounds):
    """The run takes at most h + T(k₁, ℓ₁) + T(k₂, ℓ₂) rounds, for the tokens that are owed.

    The margin is in rounds.
    """

    statement = "Theorem 2.2: exact APSP takes Õ(x + n/√x) rounds, which is Õ(n^(2/3))"
    covers: ClassVar[tuple[str, ...]] = ("Theorem 2.2",)
    expected = 2


class ApproximateRounds(ExactRounds):
    """The run takes at most m + T(k₁, ℓ₁) + T(k₂, 1) rounds, for the tokens that are owed.

    The margin is in rounds.
    """

    statement = "Theorem 2.3: 3-approximate APSP takes Õ(x + n/x) rounds, which is Õ(√n)"
    covers = ("Theorem 2.3",)


class EpsilonRounds(ExactRounds):
    """The run takes at most m + T(k₁, ℓ₁) + T(k₂, 1) rounds, with m = 2hW/ε.

    The margin is in rounds.
    """

    statement = "Theorems 4.10 and 2.4: (1 + ε)-approximate APSP takes Õ(√(nW/ε)) rounds"
    covers = ("Theorem 4.10", "Theorem 2.4")


class ExactLoad(checks.EdgeLoad):
    """With a finite λ up to max(128, 2n), no edge is given more than λ messages in any round.

    The one case is the run's peak; a more generous λ shows nothing.
    """

    statement = "Lemma 4.5: local capacity Θ(n) is enough for exact APSP"
    covers = ("Lemma 4.5",)

    def on_end(self, end: End) -> None:
        capacity, peak = self.run.header.model.lambda_, self.loads.edge
        if capacity is not None and capacity <= max(128, 2 * self.run.n) and peak.load:
            self.count(1, capacity - peak.load)
            self.hold(peak, capacity, "λ")


class ApproximateLoad(ExactLoad):
    __doc__ = ExactLoad.__doc__
    statement = "Lemma 4.11: local capacity Θ(n) is enough for approximate APSP"
    covers = ("Lemma 4.11",)


def _suite(*own: type[Checker]) -> Suite:
    kinds = {"local": ("label",), "batches": ("learn", "flood"), "tokens": ("edge", "mark", "path")}
    shared: tuple[type[Checker], ...] = (
        checks.SearchedTokens,
        answers.Derivation,
        Aggregation,
        checks.Marking,
        checks.LocalSearch,
        checks.SearchLoad,
        checks.Premise,
        *CHECKERS,
        transmission.SkeletonEdges,
        transmission.SkeletonDistances,
        answers.Combination,
    )
    return Suite("apsp", VOCABULARY | kinds, (*shared, *own, Bottleneck))


_APPROXIMATE = (
    transmission.ClosestMarked,
    answers.Estimate,
    answers.PrintedEstimate,
    transmission.Detour,
    ApproximateLoad,
)

SUITES = {
    "exact-apsp": _suite(transmission.MarkedDistances, ExactLoad, answers.Exact, ExactRounds),
    "approx-apsp": _suite(*_APPROXIMATE, answers.WithinThree, ApproximateRounds),
    "eps-apsp": _suite(*_APPROXIMATE, answers.WithinEpsilon, EpsilonRounds),
}
