"""The rounds and the local capacity that the three APSP protocols of Section 4 need."""

from math import sqrt
from typing import ClassVar

from ...blocks.flooding import check_flood_load
from ...blocks.rounds import Rounds
from ...blocks.skeleton.checks import SkeletonRounds
from ...costs.blocks import local_search
from ...costs.cost import Cost, Given
from ...costs.dissemination import dissemination
from ...costs.shape import Fact
from ...costs.skeleton import Sample
from ...log.records import End
from . import transmission


class ExactRounds(SkeletonRounds):
    __doc__ = Rounds.__doc__
    statement = "Theorem 2.2: exact APSP takes Õ(x + n/√x) rounds, which is Õ(n^(2/3))"
    covers = ("Theorem 2.2",)
    exponent = 2 / 3

    @staticmethod
    def cost(given: Given) -> Cost:
        """Algorithm 6: each unmarked node reports its distance to each mark within h hops."""
        sample = Sample(given)
        typical = sample.marks.typical * sample.ball.typical * (1 - sample.chance)
        reports = Fact(typical, given.n * sample.degree.most)
        distances = dissemination(given, reports, sample.degree).under("transmit distances")
        return local_search(given, sample.h) + sample.transmit() + distances + sample.risk


class ApproximateRounds(SkeletonRounds):
    __doc__ = Rounds.__doc__
    statement = "Theorem 2.3: 3-approximate APSP takes Õ(x + n/x) rounds, which is Õ(√n)"
    covers: ClassVar[tuple[str, ...]] = ("Theorem 2.3",)
    exponent = 1 / 2
    protocol = "approx-apsp"

    @classmethod
    def cost(cls, given: Given) -> Cost:
        """Algorithm 10: the search goes m hops, and each unmarked node reports its closest mark."""
        sample = Sample(given)
        search = local_search(given, transmission.search_radius(cls.protocol, given))
        reports = Fact(given.n - sample.marks.typical, given.n)
        closest = dissemination(given, reports, 1).under("transmit closest")
        return search + sample.transmit() + closest + sample.risk


class EpsilonRounds(ApproximateRounds):
    __doc__ = Rounds.__doc__
    statement = "Theorems 4.10 and 2.4: (1 + ε)-approximate APSP takes Õ(√(nW/ε)) rounds"
    covers = ("Theorem 4.10", "Theorem 2.4")
    protocol = "eps-apsp"

    def polynomial(self) -> float:
        return sqrt(self.run.n * self.run.eps / (2 * transmission.weight_ratio(self.given)))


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
