"""The limits of the hybrid model (Section 1.1).

A run is held to the limits in its own header, so a huge γ would pass, and gets a caveat. The
defaults (docs/reference/constants.md) are computed again here, so that a mistake in them shows.
"""

from collections.abc import Collection, Sequence
from functools import reduce
from itertools import chain
from operator import or_

from ..core.bounds import OVERFLOW_PER_ROUND, most
from ..core.checker import Checker
from ..core.loads import BODY, Loads
from ..core.run import Run, with_and
from ..log.records import Message, NewTokens, Round, Traffic, Words

KINDS = 64  # a kind counts as no word, so unlimited kinds could carry data for free
_CLIQUE = "node-capacitated-clique"
_PRESET_LAMBDA = {"congest": 2, "congested-clique": 2, _CLIQUE: 0}
_WORDS = 6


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


def accept_allowances(run: Run) -> None:
    """Name each limit that is wider than its preset's, and the parameters that saw the graph."""
    model, unit = run.header.model, run.log_n

    def widened(limit: str, given: str) -> None:
        run.accept(f"not checked: that the run keeps to {limit}, since it was given {given}", "run")

    is_local = model.name in ("local", "congest", "congested-clique")
    gamma = 0 if is_local else 4 * unit + 2
    if model.gamma > gamma and not is_local:  # only then is the slow term needed
        random_load = most(run.n * unit, 1 / run.n, risk=OVERFLOW_PER_ROUND / run.n)
        gamma = max(gamma, random_load + unit + 1)
    if model.gamma > gamma:
        widened(f"the default γ (gamma) of {gamma:,}", f"γ = {model.gamma:,}")
    bits = _WORDS * min(62, max(20, 2 * unit + run.max_weight.bit_length() + 2))
    if model.words * model.word_bits > bits:
        given = f"words = {model.words} and word_bits = {model.word_bits}"
        widened(f"the default message size of {bits} bits", given)
    preset = _PRESET_LAMBDA.get(model.name)
    if preset is not None and _lambda_exceeds(run, preset):
        given = "∞" if model.lambda_ is None else f"{model.lambda_:,}"
        widened(f"the λ (lambda) of {preset} that {model.name} has", f"λ = {given}")
    if own := _exceeded_own_model(run):
        widened(f"the protocol's own model, {own}", f"model = {model.name}")
    if run.header.derived:
        run.accept(
            f"not checked: what the nodes learn about the graph from {with_and(run.header.derived)}"
            ", which the protocol's defaults function set after seeing the whole graph",
            "declaration",
        )


def _lambda_exceeds(run: Run, limit: int) -> bool:
    return run.header.model.lambda_ is None or run.header.model.lambda_ > limit


def _exceeded_own_model(run: Run) -> str | None:
    """A built-in protocol's preset with only one kind of edge, if the run's preset allows more."""
    model, kinds = run.header.model, run.vocabulary
    if kinds is None:
        return None
    if not kinds.get("global"):
        is_wider = model.gamma > 0 or _lambda_exceeds(run, 2)
        return "congest" if is_wider and _PRESET_LAMBDA.get(model.name) != 2 else None
    if not (kinds.get("local") or kinds.get("batches")):
        return _CLIQUE if _lambda_exceeds(run, 0) and model.name != _CLIQUE else None
    return None
