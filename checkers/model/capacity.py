"""The limits of the hybrid model (Section 1.1)."""

from collections.abc import Collection, Sequence
from functools import reduce
from itertools import chain
from operator import or_

from ..core.checker import Checker
from ..core.loads import BODY, Loads
from ..log.records import Message, NewTokens, Round, Traffic, Words
from .allowances import accept_allowances

KINDS = 64  # a kind counts as no word, so unlimited kinds could carry data for free


class Capacity(Checker):
    """No node sends or receives more than γ global messages in a round, and no edge carries over λ.

    Local messages follow edges, every message and token fits the header's words, there are at most
    64 kinds, and nothing is dropped. A case is a message. The margin is the least spare capacity,
    in messages, on a channel that was used.
    """

    name = "capacity"
    statement = "Model: messages keep to γ, λ, the word limit and the edges, and none is dropped"
    kind = "model"

    def start(self) -> None:
        self._model = self.run.header.model
        self._loads = self.view(Loads)
        self._kinds: set[str] = set()
        accept_allowances(self.run)

    def on_tokens(self, record: NewTokens) -> None:
        for number, (kind, words) in enumerate(record.new, record.first):
            if not self._fit([words]):
                self.fail(f"{self.run.token(number)} {self._misfit()}")
            self._add_kind(kind)

    def on_round(self, record: Round) -> None:
        loads = self._loads
        sent = record.sent()
        self.cases = loads.messages["local"] + loads.messages["global"] + loads.drops
        if record.round in (loads.edge.round, loads.sent.round, loads.received.round):  # a new peak
            self._check_peaks()
        if sent.local or sent.batches:
            self._check_edges(sent)
            self._check_words(sent.local)
        if sent.global_:
            self._check_words(sent.global_)
        if record.dropped:
            lost = record.dropped
            sender = (lost.local or lost.batches or lost.global_ or lost.global_tokens)[0][0]
            self.fail(f"a message from {self.run.name(sender)} is dropped", sender)
        for key, kind in record.groups:
            if kind not in self._kinds and key != "notes":
                self._add_kind(kind)

    def _check_peaks(self) -> None:
        loads = self._loads
        model = self._model
        name = self.run.name
        lost = f"; {loads.drops} dropped" if loads.drops else ""
        for peak, verb in ((loads.sent, "sends"), (loads.received, "is sent")):
            if peak.load and not self.within(peak.load, model.gamma, cases=0):
                self.blame(
                    f"{name(peak.nodes[0])} {verb} {peak.load} global messages, "
                    f"but γ is {model.gamma}{lost}",
                    *peak.nodes,
                )
        load, _, ends = loads.edge
        if load and model.lambda_ is not None and not self.within(load, model.lambda_, cases=0):
            self.blame(
                f"the edge between {name(ends[0])} and {name(ends[1])} is given {load} messages, "
                f"but λ is {model.lambda_}{lost}",
                *ends,
            )

    def _check_edges(self, sent: Traffic) -> None:
        neighbours = self.run.neighbours
        name = self.run.name
        for u, v, _, _ in chain(sent.local, sent.batches):
            if v and v not in neighbours[u]:
                self.fail(f"{name(u)} sends locally to {name(v)}, which is not its neighbour", u, v)

    def _check_words(self, messages: Sequence[Message]) -> None:
        if self._fit(list(map(BODY, messages))):
            return
        for sender, _, kind, words in messages:
            if not self._fit([words]):
                self.fail(
                    f"{self.run.name(sender)} sends {kind!r} with the words {list(words[:12])}, "
                    f"which {self._misfit()}",
                    sender,
                )

    def _fit(self, bodies: Collection[Words]) -> bool:
        """One shift tests all words: their OR has the highest bit of any, and is < 0 if any is."""
        union = reduce(or_, chain.from_iterable(bodies), 0)
        longest = max(map(len, bodies), default=0)
        return longest <= self._model.words and not union >> self._model.word_bits

    def _misfit(self) -> str:
        return f"does not fit {self._model.words} words of {self._model.word_bits} bits"

    def _add_kind(self, kind: str) -> None:
        self._kinds.add(kind)
        if len(self._kinds) > KINDS:
            self.fail(f"the kind {kind!r} is one more than the {KINDS} that a log may use")
