"""Checks of the counts that are small with high probability (Lemmas 5.13 to 5.15).

An excess is bad luck only if the audit's own execution, with the same coins, has it too.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import floor

from ...blocks.bounds import count_bound
from ...blocks.tables import Edge
from ...core.checker import View
from ...log.records import Round
from .built import Built, SpannerChecker, well_formed
from .plan import Plan
from .script import Phase, Script, describe

_MOST_STAGES = 10_000  # more than any header can ask for


def _per_node(edges: Iterable[Edge]) -> Counter[int]:
    return Counter([node for node, _, _ in edges])


class Crowds(View):
    """By phase, the nodes and centres whose distance the log shows to be within the ball."""

    reads = ("phase", "hop", "search", "cast-in", "result")

    def start(self) -> None:
        self._plan, self._built = self.view(Plan), self.view(Built)
        self._phases: dict[Phase, tuple[int, set[tuple[int, int]]]] = {}
        self._centres: set[int] = set()
        self._hops = 0

    def on_round(self, record: Round) -> None:
        for _, _, phase in well_formed(record.notes_of("phase"), 3):
            self._centres = {v for v, _, values in record.notes_of("sampled") if values == phase}
            self._hops = (radius := self._plan.k - phase[2]) * self._plan.h
            limit = floor(radius * self._plan.eta ** min(phase[1], _MOST_STAGES))
            self._open = self._phases[phase] = limit, set()
        if record.notes_of("search") or (1, "hop", (self._hops + 1,)) in record.notes_of("hop"):
            self._centres = set()
        if centres := self._centres:
            limit, heard = self._open
            told = [(m[0], m[3][1:]) for m in record.global_of("cast-in")]
            for node, words in told + [(m[1], m[3]) for m in record.global_of("result")]:
                if len(words) == 2 and words[0] in centres and words[1] <= limit:
                    heard.add((node, words[0]))

    def of(self, level: int) -> Iterator[tuple[Phase, Counter[int]]]:
        """How many centres reach each node, in the phases of a level."""
        for phase, (limit, heard) in self._phases.items():
            if phase[0] == level:
                added = {(v, r) for v, r, d in self._built.added.get(phase, ()) if d <= limit}
                yield phase, Counter(node for node, _ in (*heard, *added - heard))


class CountChecker(SpannerChecker):
    """Holds a count per node to a bound."""

    def start(self) -> None:
        super().start()
        self.fated = self.view(Script).levels

    def hold(self, found: Counter[int], fated: Counter[int], bound: int, what: str) -> None:
        """Compare the log's counts with the bound. `fated` are those that the coins lead to."""
        for node, count in found.items():
            if not self.within(count, bound):
                text = f"{self.run.name(node)} has {count} {what}, but the bound is {bound}"
                if count > fated[node]:
                    self.blame(text, node)
                elif self.run.header.as_printed and not isinstance(self, ClusterEdges):
                    slip = "the printed pseudocode, unlike the proof, deactivates one ball only"
                    self.cannot_tell(f"{text}; {slip} (E6)", node)
                else:
                    self.unlucky(text, node)

    def centre_bound(self, level: int) -> int:
        """b = B(m^(1/k), nkS)."""
        k, size = self.plan.k, len(self.built.marks[level])
        return count_bound(size ** (1 / k), self.run.n * k * len(self.built.lengths[level]))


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
                fated = _per_node(e for phase in self.plan.clusters[i - 1 : i] for e in phase.added)
                bound = count_bound(n ** (1 / k), n * k)
                self.hold(_per_node(edges), fated, bound, f"new edges in phase {i}")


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
        self._crowds = self.view(Crowds)

    def examine(self) -> None:
        for level in self.built.marks:
            crowds = self.fated[level].crowds if level in self.fated else {}
            for phase, found in self._crowds.of(level):
                fated = crowds.get(phase, Counter())
                self.hold(found, fated, self.centre_bound(level), f"centres in {describe(phase)}")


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
            fated = _per_node(self.fated[level].added if level in self.fated else ())
            bound = self.plan.k * max(1, len(self.built.lengths[level])) * self.centre_bound(level)
            self.hold(found, fated, bound, f"edges in level {level}")
