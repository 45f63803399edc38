"""The checks of the skeleton's construction, for every suite that samples one."""

from typing import ClassVar

from ...core.checker import Checker
from ...core.loads import Loads, Peak
from ...log.records import End, Round, Token
from ...model.provenance import TokenProvenance
from ..bounds import most
from ..dissemination.bases import RoundBound
from .search import Search
from .view import Skeleton

_PLAUSIBLE_RISK = 0.01
"""The share of unlucky seeds that the default parameters keep to."""


class Marking(Checker):
    """Exactly the nodes whose draw is below 1/x say that they are marked, and they are few.

    A case is a node. The margin is the room below the tail bound on |M|.
    """

    name = "marking"
    statement = "Fact 4.1: each node is marked with probability 1/x, so |M| is Õ(n/x)"
    covers = ("Fact 4.1",)
    reads = ("marked",)

    def start(self) -> None:
        self._skeleton = self.view(Skeleton)
        self._noted: set[int] = set()

    def on_round(self, record: Round) -> None:
        self._noted.update(note[0] for note in record.notes_of("marked"))

    def on_end(self, end: End) -> None:
        run, marked = self.run, self._skeleton.marked
        self.count(run.n)
        for node in sorted(self._noted.symmetric_difference(marked)):
            claim = "is marked, but does not say so" if node in marked else "wrongly says `marked`"
            self.fail(f"{run.name(node)} {claim}", node)
        if run.header.inputs.marked is not None:
            self.statement = "Model: the nodes that say they are marked are those of the header"
        else:
            bound = most(run.n, self._skeleton.chance) + (run.problem == "sssp")
            if not self.within(len(marked), bound, cases=0):
                self.unlucky(f"the draws mark {len(marked)} nodes, over the bound of {bound}")


class LocalSearch(Checker):
    """For m rounds, every node passes on exactly what is new to it: edges and marks, or labels.

    So it learns d_h and d_m, and which nodes are marked. An edge token crosses an edge at most once
    each way, as Lemma B.2 needs. A case is a batch or a label.
    """

    name = "local-search"
    statement = "Facts 4.1 and 4.6: the local search gives every node its hop-limited distances"
    covers = ("Fact 4.1", "Fact 4.6", "Lemma B.2", "Lemma B.3")

    def start(self) -> None:
        self._search = self.view(Search)

    def on_end(self, end: End) -> None:
        self.count(self._search.cases)
        if self._search.fault:
            raise self._search.fault


class SearchLoad(Checker):
    """Bellman-Ford from k origins puts at most 2k labels on an edge in a round.

    A case is a round of it; a run that floods the graph instead has none.
    """

    name = "search-load"
    statement = "Lemma B.3: local capacity 2k is enough for Bellman-Ford from k nodes"
    covers: ClassVar[tuple[str, ...]] = ("Lemma B.3",)
    reads = ("label",)

    def start(self) -> None:
        self._bound, self._loads = 2 * len(self.view(Skeleton).origins), self.view(Loads)

    def on_round(self, record: Round) -> None:
        load, _, ends = self._loads.edge
        if not self.within(load, self._bound):
            between = self.run.names(ends)
            self.fail(f"the search puts {load} labels between {between}, over {self._bound}", *ends)


class Premise(Checker):
    """For each pair, d_h is exact or a marked node within h hops lies on a shortest path.

    That depends on the graph and the marks alone, so its failure is unlucky. A case is a pair that
    the paper's search of radius m gets wrong, and `exercised` is their share. Only a header that
    states another m violates the check.
    """

    name = "skeleton-premise"
    statement = "Lemma 4.2: a shortest path of more than h hops meets a marked node within h"
    covers = ("Lemma 4.2",)

    def start(self) -> None:
        self._skeleton = self.view(Skeleton)

    def on_end(self, end: End) -> None:
        skeleton = self._skeleton
        self.run.figures["exercised"] = skeleton.exercised
        self.count(skeleton.needy_pairs)
        if "m" in self.run.header.parameters:
            stated = self.run.integer("m", least=0)
            if min(stated, self.run.n - 1) != skeleton.m:
                self.fail(f"the header states m = {stated}, but the paper's is {skeleton.m}")
        if reason := skeleton.excuse():
            self.unlucky(reason, *skeleton.missed or ())
            if self.run.header.inputs.marked is None and skeleton.risk > _PLAUSIBLE_RISK:
                risk = f"{min(1, skeleton.risk):.0%}"
                self.run.accept(f"with the header's h and x, up to {risk} of seeds are unlucky")


class SearchedTokens(TokenProvenance):
    """A node sends only tokens that it received, its own edges and mark, and walks that it holds.

    After a faultless search it holds d_m to every origin. A case is a token in a message.
    """

    def start(self) -> None:
        super().start()
        self.search = self.view(Search)

    def may_create(self, node: int, token: Token) -> bool:
        skeleton, (kind, words) = self.search.skeleton, token
        if kind == "mark":
            return words == (node,) and node in skeleton.marked
        if kind == "path" and len(words) == 3 and words[0] == node and self.search.complete:
            row = skeleton.row.get(words[1])
            if row is not None and words[2] >= skeleton.d_m[row, node]:
                return True
        return super().may_create(node, token)


class SkeletonRounds(RoundBound):
    """The round bound of a protocol that disseminates tokens after its local search."""

    def start(self) -> None:
        super().start()
        self._skeleton = self.view(Skeleton)

    def other_rounds(self) -> int:
        return self._skeleton.m


class EdgeLoad(Checker):
    """A bound on the busiest edge of the run."""

    name = "local-load"

    def start(self) -> None:
        self.loads = self.view(Loads)

    def hold(self, peak: Peak, bound: int, formula: str) -> None:
        """Fail if the peak is above the bound."""
        load, round, ends = peak
        if load > bound:
            text = f"{load} messages meet between {self.run.names(ends)}, but {formula} is {bound}"
            self.fail(text, *ends, round=round)
