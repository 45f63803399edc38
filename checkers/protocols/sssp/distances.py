"""Checks of the final distances of Section 5.1."""

from ...core.checker import Checker
from ...core.graphs import Floats
from ...core.outputs import distance_pairs
from ...core.truth import Truth
from ...log.records import End, Output
from ...problems.answers import MultiSource, SingleSource
from .phases import ExactLabels
from .plan import Plan
from .timeline import Timeline


class ExactDistances(SingleSource):
    """Every node outputs its true distance to the source.

    A case is a node. The figure `exercised` is the share of nodes whose shortest paths all have
    more hops than the radius 2i to which the last phase must know the graph.
    """

    statement = "Theorem 2.6: every node outputs its exact distance to the source"
    covers = ("Theorem 2.6",)

    def start(self) -> None:
        super().start()
        self._timeline, self._exact = self.view(Timeline), self.view(ExactLabels)

    def on_end(self, end: End) -> None:
        far = sum(hops > 2 * self._timeline.phases for _, hops in self._exact.of(self.run.source))
        self.run.figures["exercised"] = far / self.run.n


class LimitedDistances(MultiSource):
    """No output is below the distance, and it is exact if a shortest path has at most h hops.

    This is Theorem 5.5 as erratum E4 corrects it. A case is a node and a source. The figure
    `exercised` is the share of them that are owed, but lie beyond the radius 2r that is learned.
    """

    statement = "Theorem 5.5 (E4): outputs are exact within h hops, and never too low"
    covers = ("Theorem 5.5",)

    def start(self) -> None:
        super().start()
        self._plan, self._exact = self.view(Plan), self.view(ExactLabels)
        self._far = 0

    def compare(self, node: int, end: int, found: float, true: float) -> None:
        _, hops = self._exact.of(end)[node]
        self._far += self._plan.flood(1) < hops <= self._plan.h
        if hops <= self._plan.h or found < true:
            super().compare(node, end, found, true)
        else:
            self.cases += 1

    def on_end(self, end: End) -> None:
        self.run.figures["exercised"] = self._far / (self.run.n * len(self._plan.sources))


class PrintedLimitedDistances(Checker):
    """As printed, every node outputs d_h to each source.

    Erratum E4 refutes this. Only printed runs are held to it. A case is a node and a source.
    """

    name = "printed-distances"
    statement = "Theorem 5.5, as printed: every node outputs d_h to each source"
    covers = ("Theorem 5.5",)
    refuted = True

    def start(self) -> None:
        self._plan, self._truth = self.view(Plan), self.view(Truth)
        self._limited: dict[int, Floats] = {}

    def on_output(self, output: Output) -> None:
        run, node = self.run, output.node
        for source, found in distance_pairs(run, output):
            self.cases += 1
            if source not in self._limited:
                self._limited[source] = self._truth.limited([source], self._plan.h)[0]
            if found != (limited := self._limited[source][node]):
                self.fail(
                    f"{run.name(node)} outputs the distance {run.length(found)} to "
                    f"{run.name(source)}, but d_{self._plan.h} is {run.length(limited)}",
                    node,
                    source,
                )
