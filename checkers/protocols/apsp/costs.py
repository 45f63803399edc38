"""The rounds and the local capacity that the three APSP protocols of Section 4 need."""

from collections import Counter
from collections.abc import Set
from math import sqrt
from typing import ClassVar

from ...blocks.dissemination.plan import dissemination_bound
from ...blocks.flooding import check_flood_load
from ...blocks.skeleton import checks
from ...log.records import End
from . import transmission


class ExactRounds(checks.PredictableRounds):
    """The run takes at most 2B + 16 rounds, where B = h + T(k₁, ℓ₁) + T(k₂, ℓ₂).

    The margin is in rounds.
    """

    statement = "Theorem 2.2: exact APSP takes Õ(x + n/√x) rounds, which is Õ(n^(2/3))"
    covers: ClassVar[tuple[str, ...]] = ("Theorem 2.2",)
    dissemination_count = 2
    exponent = 2 / 3

    def bound_at(self, values: checks.Values, marked: Set[int]) -> int:
        h = int(values["h"])
        edges, reports = self.count_links(marked, h)
        if self.run.header.protocol != "exact-apsp":  # a node reports only its closest mark
            reports = Counter(reports.keys())
        bounds = (dissemination_bound(self.run, each.values()) for each in (edges, reports))
        return transmission.search_radius(self.run, h) + sum(bounds)


class ApproximateRounds(ExactRounds):
    """The run takes at most 2B + 16 rounds, where B = m + T(k₁, ℓ₁) + T(k₂, 1).

    The margin is in rounds.
    """

    statement = "Theorem 2.3: 3-approximate APSP takes Õ(x + n/x) rounds, which is Õ(√n)"
    covers = ("Theorem 2.3",)
    exponent = 1 / 2


class EpsilonRounds(ExactRounds):
    """The run takes at most 2B + 16 rounds, where B = 2hW/ε + T(k₁, ℓ₁) + T(k₂, 1).

    The margin is in rounds.
    """

    statement = "Theorems 4.10 and 2.4: (1 + ε)-approximate APSP takes Õ(√(nW/ε)) rounds"
    covers = ("Theorem 4.10", "Theorem 2.4")

    def polynomial(self) -> float:
        return sqrt(self.run.n * self.run.eps / (2 * transmission.weight_ratio(self.run)))


class ExactLoad(transmission.SkeletonChecker):
    """With a λ up to max(128, 2n), no search or flood gives an edge over λ different messages.

    The one case is the run's peak; a more generous λ shows nothing.
    """

    name = "local-load"
    statement = "Lemma 4.5: local capacity Θ(n) is enough for exact APSP"
    covers: ClassVar[tuple[str, ...]] = ("Lemma 4.5",)

    def on_end(self, end: End) -> None:
        capacity = self.run.header.model.lambda_
        search = self.equations.searches.first
        floods = [each.flood for each in self.equations.disseminations.all if each.flood]
        load = max(call.peak.load for call in (search, *floods))
        if capacity is None or capacity > max(128, 2 * self.run.n) or not load:
            return
        self.count(1, capacity - load)
        for flood in floods:
            check_flood_load(self, flood)
        if search.peak.load > capacity:
            text = f"{search.peak.load} messages meet on an edge, but λ is {capacity}"
            report = self.blame if capacity >= 2 * self.run.n else self.cannot_tell
            report(text, *search.peak.nodes)


class ApproximateLoad(ExactLoad):
    __doc__ = ExactLoad.__doc__
    statement = "Lemma 4.11: local capacity Θ(n) is enough for approximate APSP"
    covers = ("Lemma 4.11",)
