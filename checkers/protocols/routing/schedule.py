"""The transcript of a protocol that is a sequence of blocks."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from ...blocks.comparison import mismatch
from ...blocks.dissemination.bases import ExpectedTokens, Schedule, wrong_tokens
from ...blocks.flooding import Floods
from ...blocks.ruling_set import Clusterings
from ...blocks.skeleton.checks import SearchChecker
from ...blocks.skeleton.view import Skeleton
from ...blocks.token_routing import Routing, Routings
from ...costs.blocks import barrier
from ...log.records import End, Round

C = TypeVar("C")


class BlockSchedule(SearchChecker, Schedule):
    """Goes through the calls of the blocks in order."""

    statement = "Transcript: the blocks follow each other at once, with the prescribed tokens"
    reads = ("links", "distances")

    def start(self) -> None:
        super().start()
        self._clusterings = self.view(Clusterings)
        self._routings = self.view(Routings)
        self._floods = self.view(Floods)
        self._starts: dict[str, dict[int, int]] = {}
        self._taken: Counter[str] = Counter()

    def on_round(self, record: Round) -> None:
        for kind in self.reads:
            if (batches := record.batches_of(kind)) and kind not in self._starts:
                self._starts[kind] = {sender: bits for sender, _, _, bits in batches}

    def on_end(self, end: End) -> None:
        search = self.searches.first
        if self.excused(self.disseminations.excuse()):
            return
        self._pass("search", search.rounds.start, search.rounds.stop)
        self._cluster(search.skeleton.marked)
        self.walk(search.skeleton)
        self.check_halts()

    def walk(self, skeleton: Skeleton) -> None:
        """The steps after the clustering."""
        raise NotImplementedError

    def disseminate(self, expected: ExpectedTokens) -> None:
        """A counting, and a dissemination of these tokens."""
        each = self._next("dissemination", self.disseminations.all)
        self._pass("dissemination", each.r0 - barrier(self.run).bound, each.last + 1)
        self.report([wrong_tokens(self.run, each, expected)])

    def route(self, deals: bool) -> Routing:
        """A routing, whose labels the caller examines."""
        each = self._next("routing", self._routings.all)
        self._pass("routing", each.start, each.collect.rounds.stop)
        if each.deals != deals:
            text = "not dealt, but should be" if deals else "dealt, but should not be"
            self.fail(f"the tokens are {text}", round=each.start)
        return each

    def flood(self, kind: str) -> Mapping[int, int]:
        """A flood of h hops. Returns the tokens that each node starts."""
        each = self._next("flood", self._floods.all)
        hops = self.searches.first.h
        self._pass("flood", each.rounds.start, each.rounds.stop)
        if len(each.rounds) != hops:
            self.fail(f"`{kind}` is flooded {len(each.rounds)} hops, not {hops}")
        return self._starts.get(kind, {})

    def same(self, what: str, found: Iterable[object], expected: Iterable[object]) -> None:
        """Fail unless the two are equal as sets."""
        if wrong := mismatch(set(found), set(expected)):
            if wrong.missing:
                self.fail(f"{what} lack {wrong.missing[0]}")
            self.fail(f"{what} wrongly include {wrong.extra[0]}")

    def pass_on(self, kind: str, expected: Mapping[int, int]) -> None:
        """A flood that the nodes start with these tokens."""
        found = self.flood(kind)
        for node in sorted(found.keys() | expected.keys()):
            if self.searches.first.h and found.get(node) != expected.get(node):
                text = f"does not start `{kind}` with exactly what was routed to it"
                self.fail(f"{self.run.name(node)} {text}", node)

    def _cluster(self, marked: Collection[int]) -> None:
        run = self.run
        each = self._next("clustering", self._clusterings.all)
        self._pass("clustering", each.start, each.flood.rounds.stop)
        if each.mu != min(run.integer("mu", least=0), run.n):
            self.fail(f"the clusters are formed with μ = {each.mu}, which is not the header's")
        said = [run.tokens[number][1] for own in self._clusterings.names.values() for number in own]
        marks = set(marked)
        self.same("the `member` tokens", said, [(v, int(v in marks)) for v in run.nodes])

    def _next(self, name: str, calls: Sequence[C]) -> C:
        self._taken[name] += 1
        if len(calls) < self._taken[name]:
            self.miss_step(f"no {name} begins", round=self.next_round)
        return calls[self._taken[name] - 1]

    def _pass(self, name: str, start: int, stop: int) -> None:
        self.count()
        if start != self.next_round:
            self.fail(f"a {name} begins, but should begin in round {self.next_round}", round=start)
        self.next_round = stop
