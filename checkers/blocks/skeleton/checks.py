"""The checks of `draw_mark` and `explore`, and what the suites that sample a skeleton share."""

import math
from itertools import count
from typing import ClassVar

from ...log.records import End, Token
from ...model.provenance import TokenProvenance
from ..bounds import RISK, most
from ..calls import CallChecker, Transcript
from ..dissemination.bases import DisseminationRounds, DisseminationSchedule
from .search import LabelSearch, Search, Searches

_SKELETON_RISK = 0.009
"""The chance of a missed path that the default h and x keep to (docs/reference/constants.md)."""


def _risk(n: int, starts: int, h: int, chance: float) -> float:
    """A union bound on the chance that a drawn sample misses a pair."""
    return starts * max(0, n - 1 - h) * (1 - chance) ** h


class SearchChecker(CallChecker):
    """A check of each local search."""

    def start(self) -> None:
        self.searches = self.view(Searches)

    def sample(self, search: Search) -> set[int]:
        """The nodes that are marked by chance or by the header, and the source of an SSSP."""
        source = self.run.header.inputs.sources if self.run.problem == "sssp" else ()
        return self.searches.drawn(search).union(source)


class Marking(SearchChecker):
    """The number of marked nodes lies within both tail bounds for their probability.

    Marks that an own protocol chooses otherwise than by `draw_mark` are not on trial. A case is a
    node. The margin is the room below the upper bound.
    """

    name = "marking"
    statement = "Fact 4.1: each node is marked with probability 1/x, so |M| is Õ(n/x)"
    covers: ClassVar[tuple[str, ...]] = ("Fact 4.1",)

    def on_end(self, end: End) -> None:
        run, sources = self.run, set(self.run.header.inputs.sources)
        for search in filter(self.sound, self.searches.all):
            marked, chances = search.skeleton.marked, search.chances.values()
            run.figures["marked"] = max(len(marked), int(run.figures.get("marked", 0)))
            is_drawn = not self.searches.drawn(search).symmetric_difference(marked) - sources
            if not (chances and (is_drawn or run.built_in)):
                continue
            self.count(run.n)
            if run.header.inputs.marked is not None:
                self.statement = "Fact 4.1 is not on trial: the header gives the marked nodes"
                continue
            drew, size = len(chances), sum(v in search.chances and v not in sources for v in marked)
            least = drew - most(drew, 1 - min(chances)) - len(sources)
            if not self.within(size, bound := most(drew, max(chances)), 0) or size < least:
                self.count(0, size - least)
                report = self.unlucky if is_drawn else self.blame
                report(f"{size} nodes are marked, not between {max(0, least)} and {bound}")
        if not self.cases:
            self.cannot_tell("no search has just the marks that `draw_mark` drew")


class LocalSearch(SearchChecker):
    """What was delivered gives each node d_m, or better, and tells it the marks within h hops.

    An edge token crosses an edge at most once each way, as Lemma B.2 needs, if the transcript
    holds. A case is a batch or a label.
    """

    name = "local-search"
    statement = "Facts 4.1 and 4.6: the local search gives every node its hop-limited distances"
    covers: ClassVar[tuple[str, ...]] = ("Fact 4.1", "Fact 4.6", "Lemma B.2", "Lemma B.3")

    def on_end(self, end: End) -> None:
        for search in filter(self.sound, self.searches.all):
            self.count(search.cases)
            if search.lack:
                self.blame(str(search.lack), *search.lack.nodes)


class SearchLoad(SearchChecker):
    """Bellman-Ford from k origins puts at most 2k different labels on an edge in a round.

    A case is a round of it; a search that floods the graph instead has none.
    """

    name = "search-load"
    statement = "Lemma B.3: local capacity 2k is enough for Bellman-Ford from k nodes"
    covers: ClassVar[tuple[str, ...]] = ("Lemma B.3",)

    def on_end(self, end: End) -> None:
        for search in self.searches.all:
            if not (isinstance(search, LabelSearch) and search.cases):
                continue
            (load, round, ends), bound = search.peak, 2 * len(search.origins)
            if self.within(load, bound, search.m):
                continue
            text = f"the search puts {load} labels between {self.run.names(ends)}, over {bound}"
            if search.only_marked and search.fault and self.sample(search) - search.marked:
                self.cannot_tell(f"{text}, but its origins are in doubt")
            else:
                self.blame(text, *ends, round=round)


class SkeletonPremise(SearchChecker):
    """For each pair, d_h is exact or a marked node within h hops lies on a shortest path.

    With sources, only their pairs count. A failure is unlucky if the marks include all that were
    drawn or given. Otherwise it is a violation where chance would do that less than once in 10⁹.
    A case is a pair that the search of radius m gets wrong, and `exercised` is their share.
    """

    name = "skeleton-premise"
    statement = "Lemma 4.2: a shortest path of more than h hops meets a marked node within h"
    covers = ("Lemma 4.2",)
    excuses = True

    def on_end(self, end: End) -> None:
        run, shares = self.run, [0.0]
        for search in filter(self.sound, self.searches.all):
            skeleton, is_given = search.skeleton, run.header.inputs.marked is not None
            run.figures["exercised"] = max(shares := [*shares, skeleton.exercised])
            self.count(skeleton.pairs_needing_skeleton)
            reason, pair = skeleton.excuse(), skeleton.missed or ()
            if not run.built_in:
                del search.skeleton  # with its tables
            if not reason:
                continue
            risk = _risk(
                run.n, len(skeleton.ends), search.h, min(search.chances.values(), default=0)
            )
            if search.h and search.chances and self.searches.drawn(search) <= {*skeleton.marked}:
                self.unlucky(reason, *pair)
                if not is_given and risk > 0.01:
                    whose = "the header's h and x" if run.built_in else "a search's h and marks"
                    run.accept(f"with {whose}, up to {min(1, risk):.0%} of seeds are unlucky")
            elif run.built_in and not is_given and risk <= RISK:
                self.blame(reason, *pair)
            else:
                self.cannot_tell(f"{reason}; but chance alone did not choose these marks", *pair)


class SearchTranscript(SearchChecker, Transcript):
    """For m rounds, every node passes on exactly what is new to it: edges and marks, or labels.

    In a built-in protocol, exactly the drawn nodes are marked, and say so. A case is a batch or a
    label.
    """

    name = "search-transcript"
    statement = "Transcript: the local search sends exactly what is new to a node, for m rounds"

    def on_end(self, end: End) -> None:
        run, found = self.run, self.searches.all
        self.count(sum(search.cases for search in found))
        for search in found[:1] if run.built_in else ():
            owed = self.sample(search)
            for said in (search.noted, {*search.skeleton.marked}):
                for node in sorted(owed ^ said):
                    claim = (
                        "is marked, but does not say so"
                        if node in owed
                        else "wrongly says `marked`"
                    )
                    self.fail(f"{run.name(node)} {claim}", node)
        self.report(search.fault for search in found)


CHECKERS = (Marking, LocalSearch, SearchLoad, SkeletonPremise, SearchTranscript)


class SearchedTokens(TokenProvenance):
    """A node sends only tokens that it received, its own edges and mark, and walks that it holds.

    It holds the distances that its local search gave it. A case is a token in a message.
    """

    def start(self) -> None:
        super().start()
        self.searches = self.view(Searches)

    def may_create(self, node: int, token: Token) -> bool:
        kind, words = token
        if kind == "mark":
            return words == (node,)
        if kind == "path" and len(words) == 3 and node in words[:2] and self.searches.is_over:
            other = words[0] + words[1] - node
            if words[2] >= self.searches.first.learned(node, other):
                return True
        return super().may_create(node, token)


class SkeletonSchedule(DisseminationSchedule):
    """The disseminations follow the search and each other at once, and then the nodes halt.

    Where the protocol fixes their tokens, they carry exactly those. A case is a dissemination.
    """

    def start(self) -> None:
        super().start()
        self.searches = self.view(Searches)

    def first_round(self) -> int:
        return self.searches.first.m + 1


class SkeletonRounds(DisseminationRounds):
    """The round bound of a protocol that disseminates tokens after its local search."""

    def start(self) -> None:
        super().start()
        self.searches = self.view(Searches)

    def polynomial(self) -> float:
        """The theorem's bound without logarithms, from which the default h follows."""
        raise NotImplementedError

    def other_rounds(self) -> int:
        """m. An h or an x that widens the bound beyond the default's is named."""
        run, search = self.run, self.searches.first
        n, starts, h, x = run.n, len(search.skeleton.ends), run.integer("h"), run.number("x")
        hops = count(max(1, math.ceil(self.polynomial() - 1e-9)))
        usual = next(each for each in hops if _risk(n, starts, each, 0.5) <= _SKELETON_RISK)
        if min(h, n - 1) > usual:
            run.accept(f"the header's h = {h} exceeds the default of {usual}, and widens the bound")
        miss = (_SKELETON_RISK / paths) ** (1 / h) if (paths := starts * (n - 1 - h)) > 0 else 0.5
        if float(x) < (usual_x := max(1, math.floor(100 / (1 - miss)) / 100)):
            run.accept(f"the header's x = {float(x):g} is below the default of {usual_x:g}")
        elif x == 1:
            run.accept("the header's x = 1 marks every node, and widens the bound")
        return search.m
