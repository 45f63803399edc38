"""How large a sampled skeleton is, and how likely it is to miss a path."""

from ..core.bounds import RISK
from .blocks import largest
from .cost import Cost, Given, wrong_answer
from .dissemination import dissemination
from .shape import Fact


def miss_bound(n: int, starts: int, h: int, chance: float) -> float:
    """A union bound on the chance that a drawn sample misses a pair."""
    return starts * max(0, n - 1 - h) * (1 - chance) ** h


class Sample:
    """The marked nodes, at the given h and x. For SSSP, the source is marked `with_source`."""

    def __init__(self, given: Given, with_source: bool = False) -> None:
        self.given = given
        self._sources = int(with_source)
        self.h = min(given.integer("h"), given.n - 1)
        drawn = 1 / float(given.number("x", least="1"))
        self.chance = drawn if given.marked is None else given.marked / given.n
        self.marks = self.among(Fact(given.n, given.n))

    def among(self, nodes: Fact, cases: int = 1) -> Fact:
        """The most marks in any of some fixed sets of so many nodes."""
        marked = self.given.marked
        bound = largest(nodes.most, self.chance, cases).most if marked is None else marked
        # Sets that overlap have much the same count, so typically only the disjoint ones matter.
        disjoint = min(cases, round(self.given.n / max(1, nodes.typical)))
        typical = largest(round(nodes.typical), self.chance, disjoint).typical
        return Fact(typical, min(nodes.most, bound + self._sources))

    @property
    def ball(self) -> Fact:
        """The other nodes within h hops of a node."""
        return self.given.shape.ball(self.h)

    @property
    def degree(self) -> Fact:
        """The most marks within h hops of any node, apart from the node itself."""
        return self.among(self.ball, self.given.n)

    @property
    def edges(self) -> Fact:
        """The number of the skeleton's edges."""
        typical = self.marks.typical * self.ball.typical * self.chance / 2
        return Fact(typical, self.marks.most * self.degree.most // 2)

    @property
    def risk(self) -> Cost:
        """The marks may miss a path (Lemma 4.2), or exceed `marks`, `degree` or `density`."""
        n = self.given.n
        chance = self.chance if self.given.marked is None else 0  # given marks promise nothing
        missed = miss_bound(n, 1 if self._sources else n, self.h, chance)
        return wrong_answer(missed) + Cost(failure=3 * RISK)

    def transmit(self) -> Cost:
        """Algorithm 8: all nodes learn the skeleton's edges."""
        return dissemination(self.given, self.edges, self.degree).under("transmit skeleton")

    def density(self, mu: int) -> Fact:
        """The largest share of marks in a cluster, times n.

        A cluster has more than μ nodes, or all n, so it splits into groups of μ + 1 to 2μ + 1.
        """
        n = self.given.n
        size = min(n, 3 * mu + 1)  # typically, as on a path
        marks = self.among(Fact(size, min(n, 2 * mu + 1)), n)
        return Fact(n * marks.typical / size, min(n, -(-n * marks.most // min(n, mu + 1))))
