"""The checks of `draw_mark` and `explore`, and what the suites that sample a skeleton share."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import ClassVar

from ...core.bounds import RISK, SKELETON_SHARE, most
from ...core.run import Violation
from ...costs.skeleton import miss_bound
from ...log.records import End, Round, Token
from ...model.provenance import TokenProvenance
from ...problems.answers import Stretch
from ..calls import CallChecker, Transcript, aside
from ..comparison import mismatch
from ..dissemination.bases import DisseminationSchedule, ExpectedTokens
from ..dissemination.view import Disseminations
from ..rounds import Rounds
from .search import LabelSearch, Search, Searches
from .view import Skeleton


class SearchChecker(CallChecker):
    """A check of each local search."""

    def start(self) -> None:
        super().start()
        self.searches = self.view(Searches)


class Marking(SearchChecker):
    """The number of marked nodes lies within both tail bounds for their probability.

    It skips marks that a user's protocol chooses otherwise than by `draw_mark`. A case is a node.
    The margin is the room below the upper bound.
    """

    name = "marking"
    statement = "Fact 4.1: each node is marked with probability 1/x, so |M| is Õ(n/x)"
    covers: ClassVar[tuple[str, ...]] = ("Fact 4.1",)

    def on_end(self, end: End) -> None:
        run = self.run
        sources = set(run.header.inputs.sources)
        for search in filter(self.sound, self.searches.all):
            marked = set(search.skeleton.marked)
            chances = search.chances.values()
            run.figures["marked"] = max(len(marked), int(run.figures.get("marked", 0)))
            is_drawn = (self.searches.drawn(search.chances) ^ marked) <= sources
            if not (chances and (is_drawn or run.built_in)):
                continue
            self.count(run.n)
            if run.header.inputs.marked is not None:
                self.statement = "Fact 4.1 is not tested: the header gives the marked nodes"
                continue
            size = len(marked.intersection(search.chances) - sources)
            least = len(chances) - most(len(chances), 1 - min(chances)) - len(sources)
            bound = most(len(chances), max(chances))
            if not self.within(size, bound, 0) or size < least:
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
            load, round, ends = search.peak
            bound = 2 * len(search.origins)
            if self.within(load, bound, search.m):
                continue
            text = f"the search puts {load} labels between {self.run.names(ends)}, over {bound}"
            unannounced = self.searches.sample(search.chances) - search.marked
            if search.only_marked and search.fault and unannounced:
                self.cannot_tell(f"{text}, but the log does not show all its origins")
            else:
                self.blame(text, *ends, round=round)


class SkeletonPremise(SearchChecker):
    """For each pair, d_h is exact or a marked node within h hops lies on a shortest path.

    With sources, their pairs count, and in a user's run that went wrong those of the marked nodes.
    A failure is unlucky if the marks include all that were drawn or given. Otherwise it is a
    violation where chance would do that less than once in 10⁹.
    A case is a pair that the search of radius m gets wrong, and `exercised` is their share.
    """

    name = "skeleton-premise"
    statement = "Lemma 4.2: a shortest path of more than h hops meets a marked node within h"
    covers = ("Lemma 4.2",)
    excuses = True

    def on_end(self, end: End) -> None:
        run = self.run
        exercised = 0.0
        for search in filter(self.sound, self.searches.all):
            skeleton = search.skeleton
            share = skeleton.pairs_needing_skeleton / max(1, len(skeleton.ends) * (run.n - 1))
            exercised = run.figures["exercised"] = max(exercised, share)
            self.count(skeleton.pairs_needing_skeleton)
            if not run.built_in:
                del search.skeleton  # frees its tables, since there may be many searches
            self._judge(search, skeleton)

    def look_further(self) -> None:
        for search in filter(self.sound, self.searches.all):
            skeleton = search.skeleton
            del search.skeleton
            if len(skeleton.ends) < self.run.n:
                skeleton.ends = skeleton.marked
                self._judge(search, skeleton, warns=False)

    def _judge(self, search: Search, skeleton: Skeleton, warns: bool = True) -> None:
        run = self.run
        is_given = run.header.inputs.marked is not None
        chance = min(search.chances.values(), default=0)
        risk = miss_bound(run.n, len(skeleton.ends), search.h, chance)
        if warns and chance and not run.built_in:  # a suite has its bound from the header
            run.risks.append(1 if is_given else risk)
        is_drawn = search.h and chance and self.searches.drawn(search.chances) <= {*skeleton.marked}
        reason = skeleton.excuse()
        is_needed = reason or skeleton.pairs_needing_skeleton
        if warns and is_needed and is_drawn and not is_given and risk > 0.01:
            self._accept_risk(search, chance, risk)
        if not reason:
            return
        pair = skeleton.missed or ()
        if is_drawn:
            self.unlucky(reason, *pair)
        elif run.built_in and not is_given and risk <= RISK:
            self.blame(reason, *pair)
        else:
            self.cannot_tell(f"{reason}; but chance alone did not choose these marks", *pair)

    def _accept_risk(self, search: Search, chance: float, risk: float) -> None:
        """The risk is an upper bound on the share of unlucky seeds, so it is rounded up."""
        marks = f"x = {1 / chance:g}" if self.run.built_in else f"`draw_mark` at {chance:g}"
        percent = math.ceil(100 * risk)
        limit = f"only limits them to {percent}%"
        if percent >= 100:
            limit = f"does not limit them: it bounds the chance of failure only by {risk:,.1f}"
        self.run.accept(
            "not checked: that at most 1% of seeds are unlucky, "
            f"since with h = {search.h} and {marks} the union bound {limit}"
        )


class SearchTranscript(SearchChecker, Transcript):
    """For m rounds, every node passes on exactly what is new to it: edges and marks, or labels.

    In a built-in protocol, exactly the drawn nodes are marked, and say so. A case is a batch or a
    label.
    """

    name = "search-transcript"
    statement = "Transcript: the local search sends exactly what is new to a node, for m rounds"
    reads = ("learn", "label")

    def on_round(self, record: Round) -> None:
        floods = self.run.header.model.lambda_ is None
        by_other_means = record.local_of("label") if floods else record.batches_of("learn")
        if by_other_means and self.run.built_in and not self.violation:
            text = "the nodes search in the way that belongs to another λ"
            self.violation = self.run.replaced_step = Violation(text, (), record.round)

    def on_end(self, end: End) -> None:
        found = self.searches.all
        self.count(sum(search.cases for search in found))
        if self.run.built_in:
            search = self.searches.first
            for announced in (search.noted, set(search.skeleton.marked)):
                if wrong := mismatch(announced, self.searches.sample(search.chances)):
                    node = min(wrong.extra + wrong.missing)
                    if node in wrong.extra:
                        self.fail(f"{self.run.name(node)} wrongly says `marked`", node)
                    self.fail(f"{self.run.name(node)} is marked, but does not say so", node)
        self.report(search.fault for search in found)


CHECKERS = (Marking, LocalSearch, SearchLoad, SkeletonPremise, SearchTranscript)


class SearchedTokens(SearchChecker, TokenProvenance):
    """A node sends only tokens that it received, its own edges and mark, and walks that it holds.

    It holds the distances that its local search gave it. A case is a token in a message.
    """

    def may_create(self, node: int, token: Token) -> bool:
        kind, words = token
        if kind == "mark":
            return words == (node,)
        if kind == "path" and len(words) == 3 and node in words[:2] and self.searches.is_over:
            other = words[0] + words[1] - node
            if words[2] >= self.searches.first.learned(node, other):
                return True
        return super().may_create(node, token)


class SkeletonAnswer(Stretch):
    """An answer that must keep its stretch unless the sample or a dissemination was unlucky."""

    def start(self) -> None:
        super().start()
        self._searches = aside(self.run, Searches)
        self._disseminations = aside(self.run, Disseminations)

    def excuse(self) -> str | None:
        reason = None
        if self._searches and not self._searches.hooks_stopped:
            reason = self._searches.first.skeleton.excuse()
        return reason or (self._disseminations.excuse() if self._disseminations else None)


def path_tokens(lengths: Mapping[tuple[int, int], int]) -> ExpectedTokens:
    """A `path` token for each pair, which the first node of the pair hands in."""
    tokens: defaultdict[int, list[Token]] = defaultdict(list)
    for (u, v), length in lengths.items():
        tokens[u].append(("path", (u, v, length)))
    return tokens


class SkeletonSchedule(SearchChecker, DisseminationSchedule):
    """The disseminations follow the search and each other at once, and then the nodes halt.

    Where the protocol fixes their tokens, they carry exactly those. A case is a dissemination.
    """

    def on_end(self, end: End) -> None:
        self.next_round += self.searches.first.m
        super().on_end(end)


class SkeletonRounds(Rounds):
    """The rounds of a protocol that samples a skeleton.

    A larger h lengthens the search but thins out the skeleton, so the bound may rise or fall.
    """

    exponent: ClassVar[float]
    factor: ClassVar[float] = 1

    def polynomial(self) -> float:
        """The theorem's bound without logarithms, from which the default h follows."""
        return self.factor * math.pow(self.run.n, self.exponent)

    def defaults(self) -> dict[str, tuple[float, float]]:
        """Those of h and x (docs/reference/constants.md)."""
        run = self.run
        starts = run.n if run.problem == "apsp" else 1
        risk = SKELETON_SHARE * run.failure
        hops = count(max(1, math.ceil(self.polynomial() - 1e-9)))
        h = next(each for each in hops if miss_bound(run.n, starts, each, 0.5) <= risk)
        paths = starts * (run.n - 1 - h)
        unmarked = (risk / paths) ** (1 / h) if paths > 0 else 0.5
        x = max(1, math.floor(100 / (1 - unmarked)) / 100)
        if self.given.marked is not None:  # then x has no effect
            return {"h": (run.integer("h"), h)}
        return {"h": (run.integer("h"), h), "x": (float(run.number("x")), x)}

    def on_end(self, end: End) -> None:
        if self.given.marked is None and self.run.number("x") == 1:
            self.run.accept("not checked: Lemma 4.2 on a real sample, since x = 1 marks every node")
        super().on_end(end)
