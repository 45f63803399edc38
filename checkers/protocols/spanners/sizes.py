"""Checks of the counts that are small with high probability (Lemmas 5.13 to 5.15).

An excess is bad luck only if the audit's own execution, with the same coins, has it too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ...blocks.bounds import count_bound
from ...core.graphs import Edge, edges_of
from ...log.records import Round
from .built import SpannerChecker
from .script import Phase, describe
from .timeline import Timeline


def _per_node(edges: Iterable[Edge]) -> Counter[int]:
    return Counter(node for node, _, _ in edges)


class CountChecker(SpannerChecker):
    """Holds a count per node to a bound."""

    def hold(self, found: Counter[int], fated: Counter[int], bound: int, what: str) -> None:
        """Compare the log's counts, and those that the coins lead to, with the bound."""
        for node, count in (found | fated).items():
            if self.within(count, bound):
                continue
            text = f"{self.run.name(node)} has {count} {what}, but the bound is {bound}"
            if count > fated[node]:
                self.fail(text, node)
            self.bad_sample(text, node)

    def bad_sample(self, text: str, node: int) -> None:
        """The coins lead to an excess."""
        self.unlucky(text, node)


class ClusterEdges(CountChecker):
    """In a phase of Baswana-Sen, a node adds at most B(n^(1/k), nk) edges.

    So the first level is in Õ(α)-oriented form. A case is a node that adds an edge in a phase. The
    margin is in edges.
    """

    name = "cluster-edges"
    statement = "Theorem 5.18: a node adds O(n^(1/k)·log n) edges in a phase of the first level"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def examine(self) -> None:
        n, k = self.run.n, self.plan.k
        for i, phase in enumerate(self.plan.clusters, 1):
            found, fated = _per_node(self.built.noted(1, 0, i)), _per_node(phase.added)
            self.hold(found, fated, count_bound(n ** (1 / k), n * k), f"new edges in phase {i}")


class SkeletonCountChecker(CountChecker):
    """A count that rests on Lemma 5.13."""

    def start(self) -> None:
        super().start()
        self.timeline = self.view(Timeline)

    def centre_bound(self, level: int) -> int:
        """b = B(m^(1/k), nkS)."""
        k, stages = self.plan.k, self.timeline.script.levels[level].stages
        return count_bound(len(self.plan.marks[level]) ** (1 / k), self.run.n * k * stages)

    def bad_sample(self, text: str, node: int) -> None:
        if self.run.header.as_printed:
            self.fail(f"{text}; as printed, only one ball is deactivated (E6)", node)
        super().bad_sample(text, node)


class Centres(SkeletonCountChecker):
    """In a phase, at most b = B(m^(1/k), nkS) centres reach a node, marked or not.

    It counts the recomputed balls, and also the centres whose distances a node multicasts or is
    delivered. A case is a node that is reached in a phase. The margin is in centres.
    """

    name = "centres"
    statement = "Lemma 5.13: O(|M|^(1/k)·log n) centres reach a node in a phase"
    covers = ("Lemma 5.13",)
    reads = ("cast-in", "result")

    def start(self) -> None:
        super().start()
        self._heard: defaultdict[Phase, set[tuple[int, int]]] = defaultdict(set)

    def on_round(self, record: Round) -> None:
        if phase := self.timeline.current.step.phase:
            heard = self._heard[phase]
            heard.update((m[0], m[3][1]) for m in record.global_of("cast-in") if len(m[3]) > 1)
            heard.update((m[1], m[3][0]) for m in record.global_of("result"))

    def examine(self) -> None:
        for number, level in self.timeline.script.levels.items():
            for phase, fated in level.crowds.items():
                found = Counter(node for node, _ in self._heard[phase])
                self.hold(found, fated, self.centre_bound(number), f"centres in {describe(phase)}")


class Responsibility(SkeletonCountChecker):
    """A node is responsible for at most kSb edges of a skeleton spanner.

    So the spanner has at most |M|·kSb edges. A case is a node with an edge in a level. The margin
    is in edges.
    """

    name = "responsibility"
    statement = "Lemma 5.15: a node is responsible for O(k·|M|^(1/k)·log n·log_η W) spanner edges"
    covers = ("Lemma 5.14", "Lemma 5.15")

    def examine(self) -> None:
        for number, level in self.timeline.script.levels.items():
            found = _per_node(self.built.noted(number))
            found |= _per_node(edges_of(self.built.graphs[number]))
            bound = self.plan.k * level.stages * self.centre_bound(number)
            self.hold(found, _per_node(level.added), bound, f"edges in level {number}")
