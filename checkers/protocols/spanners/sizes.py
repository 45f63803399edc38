"""Checks of the counts that are small with high probability (Lemmas 5.13 to 5.15).

An excess is bad luck only if the audit's own execution, with the same coins, has it too.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import floor

from ...blocks.tables import Edge
from ...core.bounds import count_bound
from ...core.checker import View
from ...log.records import Round
from .built import Built, SpannerChecker, well_formed
from .plan import Plan
from .script import Phase, describe

_MOST_STAGES = 10_000  # more than any header can ask for


def _per_node(edges: Iterable[Edge]) -> Counter[int]:
    return Counter([node for node, _, _ in edges])


class CentreCounts(View):
    """By phase, the nodes and centres whose distance the log shows to be within the ball."""

    reads = ("phase", "hop", "search", "cast-in", "result")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._built = self.view(Built)
        self._phases: dict[Phase, tuple[int, set[tuple[int, int]]]] = {}
        self._centres: set[int] = set()
        self._hops = 0

    def on_round(self, record: Round) -> None:
        for _, _, phase in well_formed(record.notes_of("phase"), 3):
            self._centres = {v for v, _, values in record.notes_of("sampled") if values == phase}
            _, stage, j = phase
            self._hops = (self._plan.k - j) * self._plan.h
            limit = floor((self._plan.k - j) * self._plan.eta ** min(stage, _MOST_STAGES))
            self._open = self._phases[phase] = limit, set()
        if record.notes_of("search") or (1, "hop", (self._hops + 1,)) in record.notes_of("hop"):
            self._centres = set()  # what follows is outside the phase's balls
        if centres := self._centres:
            limit, heard = self._open
            sent = [(u, words[1:]) for u, _, _, words in record.global_of("cast-in")]
            delivered = [(v, words) for _, v, _, words in record.global_of("result")]
            for node, words in sent + delivered:
                if len(words) == 2 and words[0] in centres and words[1] <= limit:
                    heard.add((node, words[0]))

    def of(self, level: int) -> Iterator[tuple[Phase, Counter[int]]]:
        """How many centres reach each node, in the phases of a level."""
        for phase, (limit, heard) in self._phases.items():
            if phase[0] == level:
                added = {(v, r) for v, r, d in self._built.added.get(phase, ()) if d <= limit}
                yield phase, Counter(node for node, _ in (*heard, *added - heard))


class CountChecker(SpannerChecker):
    """Compares a count per node with a bound."""

    def compare(self, found: Counter[int], expected: Counter[int], bound: int, what: str) -> None:
        """Compare the log's counts with the bound. The coins lead to the `expected` counts."""
        for node, count in found.items():
            if not self.within(count, bound):
                text = f"{self.run.name(node)} has {count} {what}, but the bound is {bound}"
                if count > expected[node]:
                    self.blame(text, node)
                elif self.run.header.as_printed and not isinstance(self, ClusterEdges):
                    cause = "the printed pseudocode, unlike the proof, deactivates one ball only"
                    self.cannot_tell(f"{text}; {cause} (E6)", node)
                else:
                    self.unlucky(text, node)

    def centre_bound(self, level: int) -> int:
        """b = B(m^(1/k), nkS)."""
        k, built = self.plan.k, self.built
        mean = len(built.marks[level]) ** (1 / k)
        return count_bound(mean, self.run.n * k * len(built.lengths[level]))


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
        for (level, _, i), edges in self.built.added.items():
            if level == 1:
                phases = self.plan.clusters[i - 1 : i]  # empty if the coins lead to no phase i
                expected = _per_node(edge for phase in phases for edge in phase.added)
                bound = count_bound(n ** (1 / k), n * k)
                self.compare(_per_node(edges), expected, bound, f"new edges in phase {i}")


class Centres(CountChecker):
    """In a phase, at most b = B(m^(1/k), nkS) centres reach a node, marked or not.

    It counts the centres whose distances, within the ball, a node multicasts, is delivered or adds
    as edges. A case is a node that is reached in a phase. The margin is in centres.
    """

    name = "centres"
    statement = "Lemma 5.13: O(|M|^(1/k)·log n) centres reach a node in a phase"
    covers = ("Lemma 5.13",)

    def start(self) -> None:
        super().start()
        self._centre_counts = self.view(CentreCounts)

    def examine(self) -> None:
        for level in self.built.marks:
            bound = self.centre_bound(level)
            for phase, found in self._centre_counts.of(level):
                expected = self.script.centre_counts[phase]
                self.compare(found, expected, bound, f"centres in {describe(phase)}")


class Responsibility(CountChecker):
    """A node is responsible for at most kSb edges of a skeleton spanner.

    So the spanner has at most |M|·kSb edges. A case is a node with an edge in a level. The margin
    is in edges.
    """

    name = "responsibility"
    statement = "Lemma 5.15: a node is responsible for O(k·|M|^(1/k)·log n·log_η W) spanner edges"
    covers = ("Lemma 5.14", "Lemma 5.15")

    def examine(self) -> None:
        for level in self.built.marks:
            found = _per_node({*self.built.noted(level), *self.built.edges[level]})
            expected = _per_node(self.script.added[level])
            bound = self.plan.k * max(1, len(self.built.lengths[level])) * self.centre_bound(level)
            self.compare(found, expected, bound, f"edges in level {level}")
