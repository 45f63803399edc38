"""A flood over the local edges (Algorithm 5 and Lemma B.1), and the checks of the block `flood`."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from operator import or_
from typing import ClassVar

from ..core.checker import Checker, View
from ..core.loads import BODY, TARGET
from ..core.run import Run
from ..costs.blocks import shared_hash, window
from ..log.bitsets import lowest, members
from ..log.records import End, Parcel, Round
from .calls import Call, CallChecker, Transcript, joint_calls, with_slack
from .randomness import Hash, Randomness

SCHEDULED_LAMBDA = 128
"""The Θ(log n) that Lemma B.1 asks of λ (docs/reference/constants.md)."""
_ALL = -1  # the bitset of all tokens
Bitsets = dict[int, int]  # by node


def flood_rounds(run: Run, start: int, radius: int, delays: int) -> range:
    """The rounds of a flood that is called in the round `start`."""
    if delays > 1:  # the hash's coefficients first go down the tree, one behind the other
        start += shared_hash(run).bound
    return range(start, start + radius + delays - 1)


class Flood(Call):
    """One flood. `holds` is what each node starts with, and `known` what it has got so far.

    Both are bitsets of tokens. If `holds` is not given, a node holds what it sends without having
    received it. The reference passes on exactly what a node has just received for the first time,
    and starts a token after the delay that the shared hash gives it.
    """

    def __init__(
        self,
        run: Run,
        holds: Sequence[int] | None,
        rounds: range,
        delays: int = 1,
        hash_at: Callable[[int], Hash | None] = lambda node: None,
    ) -> None:
        super().__init__(run)
        self.holds = list(holds or [0] * (run.n + 1))
        self.known = list(self.holds)
        self.rounds = rounds
        self.delays = delays
        self.radius = len(rounds) - delays + 1
        self.lack: tuple[int, int] | None = None
        """Once it is closed: a node, and a token from within its radius that did not reach it."""
        self.batches = self.tokens = self.starts = 0
        """How many batches were sent and tokens started, and in how many rounds some did."""
        self.busy = range(0)
        """From the first round with a batch to the last."""
        self._given = holds is not None
        self._hash_at = cache(hash_at)
        self._next = rounds.start  # the first round that has not been compared yet
        self._fresh: Bitsets = {}  # what each node has to pass on in that round
        self._waiting = _union(self.holds) if self._given else _ALL  # tokens not yet started

    def follow(self, round: int, batches: Sequence[Parcel]) -> None:
        """Take the batches of a round."""
        if batches:
            self.batches += len(batches)
            self.busy = range(self.busy.start if self.busy else round, round + 1)
            self.pass_to(round)
            if round not in self.rounds:
                self.blame(batches[0][0], f"sends `{batches[0][2]}` outside that step", round)
            self._step(round, batches)

    def pass_to(self, round: int) -> None:
        """Nothing more was delivered before this round."""
        round = min(round, self.rounds.stop)
        last_start = self.rounds.start + self.delays - 1
        if self._fresh and self._next < round:
            self._step(self._next, ())
        if self._waiting and self._next <= last_start < round:
            self._step(last_start, ())

    def close(self, round: int) -> None:
        """The nodes go on in this round. `lack` needs a search only if the flood departed."""
        self.pass_to(round)
        if self.fault or round < self.rounds.stop:
            in_reach = spread(self.run, self.holds, self.radius)
            gaps = ((v, in_reach[v] & ~self.known[v]) for v in self.run.nodes)
            self.lack = next(((v, lowest(bits)) for v, bits in gaps if bits), None)

    def release(self) -> None:
        """Free the memory of the bitsets, once the flood is closed."""
        self.holds, self.known = [], []

    def _step(self, round: int, batches: Sequence[Parcel]) -> None:
        """Compare the batches of one round with the reference's, and deliver them."""
        self._next = round + 1
        sent = {sender: bits for sender, _, _, bits in batches}
        delays_left = self.rounds.start + self.delays - 1 - round
        starting = 0
        if self._waiting and delays_left >= 0:
            # A token starts when it is first sent, and at the latest after the longest delay.
            seen = _ALL if self._given and not delays_left else _union(map(BODY, batches))
            starting = seen & self._waiting
        if starting:
            self._waiting ^= starting
            self.starts += 1
            self.tokens += starting.bit_count()
            for node, bits in enumerate(self.holds) if self._given else sent.items():
                if own := bits & starting:
                    self._fresh[node] = self._fresh.get(node, 0) | own
            if self.delays > 1 and self.run.n > 1 and not self.fault:
                self._check_delays(round, sent, starting)
        if not self.fault:
            self._compare(round, batches, sent, starting)
        if self.fault or (starting and not self._given):
            for sender, _, _, bits in batches:
                self.holds[sender] |= bits & ~self.known[sender]
                self.known[sender] |= bits
        self._fresh = deliver(self.run, self.known, batches)

    def _check_delays(self, round: int, sent: Bitsets, starting: int) -> None:
        delay = round - self.rounds.start
        unchecked = starting
        for node, bits in sent.items():
            if bits & starting and self._hash_at(node) is None:
                self.blame(node, "starts a delayed flood without shared randomness", round)
            elif bits & unchecked and (shared := self._hash_at(node)):
                for number in members(bits & unchecked).tolist():
                    kind, words = self.run.tokens[number]
                    expected = shared(zlib.crc32(repr((kind, *words)).encode())) % self.delays
                    if expected != delay:
                        text = f"by {delay}, but the shared hash gives {expected}"
                        self.blame(node, f"delays {self.run.token(number)} {text}", round)
                unchecked &= ~bits

    def _compare(self, round: int, batches: Sequence[Parcel], sent: Bitsets, starting: int) -> None:
        """Each node must send what is fresh to it, in one batch to all."""
        expected = self._fresh
        if sent == expected and len(sent) == len(batches) and not any(map(TARGET, batches)):
            return
        for node in sorted(sent.keys() | expected.keys()):
            if wrong := sent.get(node, 0) ^ expected.get(node, 0):
                number = lowest(wrong)
                token = self.run.token(number)
                if has_token(sent.get(node, 0), number):
                    self.blame(node, f"floods {token}, which it has not just heard of", round)
                elif self.delays > 1 and has_token(starting, number):
                    self.blame(node, f"does not start {token} with its other holders", round)
                else:
                    self.blame(node, f"does not pass {token} on to its neighbours", round)
                return
        sender = max(batches, key=TARGET)[0]
        self.blame(sender, "does not send one batch to all its neighbours", round)


def has_token(bits: int, number: int) -> bool:
    return bool(bits >> number & 1)


def spread(run: Run, holds: Sequence[int], hops: int) -> list[int]:
    """For each node, the union of the bitsets that the nodes within so many hops hold."""
    known = list(holds)
    fresh = dict(enumerate(holds))
    for _ in range(min(hops, run.n)):
        fresh = deliver(run, known, [(u, 0, "", bits) for u, bits in fresh.items()])
    return known


def deliver(run: Run, known: list[int], batches: Iterable[Parcel]) -> Bitsets:
    """Add the batches to `known`, and return what is new to each node. Target 0 is all."""
    heard: Bitsets = {}
    neighbours = run.neighbours
    for sender, target, _, bits in batches:
        for node in (target,) if target else neighbours[sender]:
            heard[node] = heard[node] | bits if node in heard else bits
    fresh = {}
    for node, bits in heard.items():
        grown = known[node] | bits
        if new := grown ^ known[node]:
            fresh[node] = new
            known[node] = grown
    return fresh


def _union(bitsets: Iterable[int]) -> int:
    return reduce(or_, bitsets, 0)


class Floods(View):
    """`all` lists the calls of `flood` so far."""

    def start(self) -> None:
        self.all: list[Flood] = []
        self._hash_at = self.view(Randomness).hash_at
        self._open: tuple[Flood, str, int] | None = None

    def on_round(self, record: Round) -> None:
        if self._open and record.round >= self._open[0].rounds.stop:
            self._close(record.round)
        for kind, radius, total in joint_calls(self, record, "flooding", "flood"):
            delays = window(self.run, radius, total)
            rounds = flood_rounds(self.run, record.round, radius, delays)
            self.all.append(Flood(self.run, None, rounds, delays, self._hash_at))
            self._open = (self.all[-1], kind, total) if rounds else None
        if self._open:
            flood, kind, _ = self._open
            flood.watch(record, kind)
            flood.follow(record.round, record.batches_of(kind))

    def on_end(self, end: End) -> None:
        if self._open:
            self._open[0].end_with(end)
        self._close(end.round + 1)

    def _close(self, round: int) -> None:
        if self._open:
            flood, _, total = self._open
            flood.close(round)
            if flood.delays > 1 and flood.tokens > total:
                flood.spoiled = f"a flood has {flood.tokens} tokens, but its `total` is {total}"
            flood.release()
            self._open = None


class FloodChecker(CallChecker):
    """A statement about each flood."""

    def start(self) -> None:
        self._floods = self.view(Floods).all

    def calls(self) -> Sequence[Flood]:
        return self._floods


class Reach(FloodChecker):
    """When a flood ends, each node has been sent every token that started within the radius.

    A case is a batch.
    """

    name = "flood-reach"
    statement = "Lemma 3.5, given the seeds: a flood brings a node all tokens within its radius"
    covers: ClassVar[tuple[str, ...]] = ("Lemma 3.5",)

    def on_end(self, end: End) -> None:
        for flood in filter(self.sound, self.calls()):
            self.count(flood.batches)
            if flood.lack:
                node, token = flood.lack
                text = f"{self.run.token(token)}, which starts within {flood.radius} hops of it"
                self.blame(f"{self.run.name(node)} never gets {text}", node)


class Delays(FloodChecker):
    """With λ ≥ 128, a delayed flood keeps within λ, and ends in 2(radius + Δ) + 16 rounds.

    A case is a token in a delayed flood. The margin is in rounds.
    """

    name = "flood-delays"
    statement = "Lemma B.1: with random delays, all floods fit λ and take O(C/λ + D) rounds"
    covers = ("Lemma B.1",)

    def on_end(self, end: End) -> None:
        figures = self.run.figures
        for flood in (each for each in self.calls() if each.delays > 1 and each.batches):
            figures["delays_used"] = max(int(figures.get("delays_used", 0)), flood.starts)
            if flood.spoiled and not flood.dropped:
                self.cannot_tell(flood.spoiled)
                continue
            check_flood_load(self, flood)
            taken = len(flood.busy)
            bound = with_slack(flood.radius + flood.delays)
            if not self.within(taken, bound, max(1, flood.tokens)):
                self.blame(f"a delayed flood takes {taken} rounds, but the bound is {bound}")


def check_flood_load(check: Checker, flood: Flood) -> None:
    """A flood's own messages must fit a finite λ. Delays promise that only from λ = 128 on."""
    load, round, ends = flood.peak
    capacity = check.run.header.model.lambda_
    if capacity is not None and load > capacity:
        text = f"a flood puts {load} tokens between {check.run.names(ends)}, over {capacity}"
        if capacity < SCHEDULED_LAMBDA and flood.delays > 1:
            check.cannot_tell(f"{text}, which is below the {SCHEDULED_LAMBDA} that the lemma needs")
        else:
            check.blame(text, *ends, round=round)


class FloodTranscript(FloodChecker, Transcript):
    """All nodes call `flood` together, start each token after its delay, and pass on what is new.

    The delays are recomputed from the seed. A case is a batch.
    """

    name = "flood-transcript"
    statement = "Transcript: a flood sends exactly what is new to a node, after the hashed delays"

    def on_end(self, end: End) -> None:
        self.count(sum(flood.batches for flood in self.calls()))
        self.report(flood.fault for flood in self.calls())


CHECKERS = (Reach, Delays, FloodTranscript)
