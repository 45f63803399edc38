"""What Theorem 5.5 adds to the phases of Algorithm 13: a turn for each source, and the answer."""

from collections.abc import Iterator
from functools import cache

from ..blocks.hops import Hops
from ..blocks.phases import radius_and_phases
from ..blocks.recursion.estimates import EstimateChecker
from ..core.checker import Checker
from ..core.outputs import distance_pairs
from ..costs.blocks import barrier
from ..costs.butterfly import learning
from ..costs.cost import Cost, Given
from ..log.records import End, Output
from ..problems.answers import MultiSource
from . import phased


class MultiSourceSchedule(phased.PhaseSchedule):
    """After the `sum` and one flood, each source gets a `min` and ⌈√(h/k)⌉ phases.

    A node goes on only in the round after the last `down` of a barrier or broadcast. With a finite
    λ the flood's delays are those of the shared hash. A case is an output or a kind in a round.
    """

    def script(self) -> phased.Script:
        yield from self.broadcast()
        self.learn(1)
        for index in range(len(self.plan.sources)):
            yield from self.broadcast()
            for position in range(1, self.plan.per_source + 1):
                yield from self.steps(index * self.plan.per_source + position)


class SourceCounts(phased.Counts):
    """The nodes count k, |E| and their trees' sizes truly, and waiting sources offer their ids.

    A case is a contribution.
    """

    def expected(self) -> Iterator[phased.Count]:
        run = self.run
        left = set(self.plan.sources)
        yield "k", "sum", [int(v in left) for v in run.nodes]
        for source in self.plan.sources:
            yield "the next source", "min", [v if v in left else run.n + 1 for v in run.nodes]
            left.remove(source)
            if self.plan.fits_steps:
                for position in range(self.plan.per_source):
                    yield self.tree_sizes(self.phases.labels if position else {source})


class PhaseCount(EstimateChecker):
    """There are at most twice the k·⌈√(h/k)⌉ phases that the algorithm needs.

    A case is a phase. The margin is in phases. The figure `exercised` is the share of the pairs of
    a node and a source whose shortest paths need at most h hops, but more than the learned 2r.
    """

    name = "phase-count"
    statement = "Theorem 5.5: the k sources take O(k·⌈√(h/k)⌉) phases"
    covers = ("Theorem 5.5",)

    def on_end(self, end: End) -> None:
        run, plan = self.run, self.plan
        phases = self.phases.last.number
        needed = len(plan.sources) * plan.per_source
        learned = 2 * plan.radius(1)
        far = [learned < hops <= plan.h for s in plan.sources for hops in self.fewest_hops(s)[1:]]
        run.figures.update(phases=phases, exercised=sum(far) / len(far))
        if not self.within(phases, 2 * needed, phases):
            self.fail(f"the run has {phases} phases, but h = {plan.h} and its k call for {needed}")


class PhaseRounds(phased.PhaseRounds):
    """The run, each step and each phase keep to the formula. A case is one of these."""

    statement = "Theorem 5.5: besides the flood, a phase takes O(log² n) rounds"
    covers = ("Theorem 5.5",)

    @staticmethod
    def cost(given: Given) -> Cost:
        k = given.integer("k")
        radius, phases = radius_and_phases(given.n, k, given.integer("h"))
        set_up = phased.set_up_cost(given) + barrier(given).under("set-up")
        flood = learning(given, given.shape.edges, 2 * radius, at_once=True)
        turn = barrier(given) + phases * phased.phases_cost(given, [radius])
        return set_up + flood.under("learn") + k * turn.under("source")

    def defaults(self) -> dict[str, tuple[float, float]]:
        return {"h": (self.plan.h, (self.run.n + 1) // 2)}


class LimitedDistances(MultiSource):
    """No output is below the distance, and it is exact if a shortest path has at most h hops.

    This is Theorem 5.5 as erratum E4 weakens it. A case is a node and a source.
    """

    statement = "Theorem 5.5 (E4): outputs are exact within h hops, and never too low"
    covers = ("Theorem 5.5",)

    def start(self) -> None:
        super().start()
        self._h = self.run.integer("h")
        self._fewest_hops = cache(self.view(Hops).fewest_hops)

    def compare(self, node: int, end: int, found: float, true: float) -> None:
        if found < true or self._fewest_hops(end)[node] <= self._h:
            super().compare(node, end, found, true)
        else:
            self.cases += 1


class PrintedLimitedDistances(Checker):
    """As printed, every node outputs d_h to each source.

    Erratum E4 refutes this. Only runs as printed get this check. A case is a node and a source.
    """

    name = "printed-distances"
    statement = "Theorem 5.5, as printed: every node outputs d_h to each source"
    kind = "answer"
    covers = ("Theorem 5.5",)
    refuted = True

    def start(self) -> None:
        self._h = self.run.integer("h")
        hops = self.view(Hops)
        self._limited = cache(lambda source: hops.limited([source], self._h)[0])

    def on_output(self, output: Output) -> None:
        run, node = self.run, output.node
        for source, found in distance_pairs(run, output):
            self.cases += 1
            if found != (limited := self._limited(source)[node]):
                text = f"{run.name(node)} outputs the distance {run.length(found)} to "
                text += f"{run.name(source)}, but d_{self._h} is {run.length(limited)}"
                self.blame(text, node, source)
