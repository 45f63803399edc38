"""All that a node program can see and do."""

import hashlib
import operator
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial, wraps
from inspect import GEN_CREATED, getgeneratorstate, isgenerator
from random import Random
from traceback import FrameSummary
from typing import Any, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import ModelError
from .names import caller
from .tokens import Token, TokenSet
from .traffic import EVERY_NEIGHBOUR, SENDER_SHIFT, TOKEN_NUMBER, Medium, NoteValue, Words

MAX_KINDS = 64
MAX_KIND_LENGTH = 32
_UINT32, _TO_UNIT = np.dtype("<u4"), np.float64(2**-32)


@dataclass(frozen=True, slots=True)
class Pause:
    """What ``Node.wait`` and ``Node.sleep`` give a program to yield."""

    until: int | None
    on_mail: bool | str
    """Whether mail ends the pause, or the one kind that does."""


Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
Program = Generator[Pause | None, None, Result]
"""A generator that runs at one node. A bare ``yield`` ends its round; ``return`` halts it."""

# Many nodes make the same pause, and a look-up is cheaper than a new object.
_wait = lru_cache(1024)(partial(Pause, on_mail=True))
_sleep = lru_cache(1024)(partial(Pause, on_mail=False))
_wait_for = lru_cache(1024)(partial(Pause, None))


@dataclass(frozen=True)
class Input:
    """A node's private input."""

    source: bool = False
    tokens: tuple[Token, ...] = ()
    marked: bool | None = None
    """Whether the node is marked, if the run gives the marking; else it is drawn."""
    value: Any = None
    """Its input to a problem of one's own."""


class Node:
    """One node's view: itself, its edges, its input, its mail and the public parameters.

    Sending only queues a message. The engine delivers it after all nodes have acted in this round.
    """

    def __init__(self, id: int, edges: Mapping[int, int], input: Input, medium: Medium) -> None:
        self.id = id
        self.edges = edges
        """The weight of the edge to each neighbour."""
        self.input = input
        self.n = medium.n
        self.max_weight = medium.max_weight
        self.model = medium.model
        self.parameters = medium.parameters
        self.as_printed = medium.as_printed
        self.round = 1
        self._medium = medium
        self._traffic = medium.traffic
        self._called: set[str] = set()
        self._depth = 0  # of the calls of blocks
        self._block_calls: list[tuple[Any, FrameSummary]] = []
        self._names = medium.own  # or medium.blocks, inside a call of a block
        self._max_words = medium.model.words
        self._word_limit = 1 << medium.model.word_bits
        self._boxes = medium.boxes
        self._token_kinds = medium.token_kinds

    # Messages

    def send(self, neighbour: int, kind: str, *words: int) -> None:
        """Send a message over one local edge."""
        target = self._neighbour(neighbour)
        if kind not in self._names.sent:
            self._introduce(kind)
        self._traffic.local.append((self.id, target, kind, self._fitted(words)))

    def broadcast(self, kind: str, *words: int) -> None:
        """Send a message over every local edge."""
        if kind not in self._names.sent:
            self._introduce(kind)
        self._traffic.local.append((self.id, EVERY_NEIGHBOUR, kind, self._fitted(words)))

    def send_global(self, target: int, kind: str, *words: int) -> None:
        """Send a message to any node."""
        if type(target) is not int or not 0 < target <= self.n:
            target = self._target(target)
        if kind not in self._names.sent:
            self._introduce(kind)
        self._traffic.global_.append((self.id, target, kind, words and self._fitted(words)))

    def receive(self, kind: str) -> Sequence[tuple[int, Any]]:
        """Take the ``(sender, words)`` of one kind; ``(sender, token)`` for ``send_token``."""
        if kind not in self._names.taken:
            self._claim(self._names.taken, "kind", kind)
        boxes = self._boxes[kind]
        letters: Sequence[Any] = boxes[self.id]
        if letters:
            boxes[self.id] = ()
            if kind in self._token_kinds:
                tokens = self._medium.table.tokens
                return [
                    (x >> SENDER_SHIFT, tokens[x & TOKEN_NUMBER]) if type(x) is int else x
                    for x in letters
                ]
        return letters

    # Tokens

    def tokens(self, tokens: Iterable[Token] = ()) -> TokenSet:
        """Make a set of tokens, each a tuple of a kind and words."""
        table = self._medium.table
        given = list(tokens)
        if set(map(type, given)) == {tuple}:
            with suppress(KeyError):  # Usually all are in the table, and so were checked before.
                return table.set_of(map(table.numbers.__getitem__, given))
        return table.set_of(map(self._number, given))

    def send_token(self, target: int, kind: str, token: Token) -> None:
        """Send one token to any node, as a global message."""
        self.send_copies((target,), kind, token)

    def send_copies(self, targets: Iterable[int], kind: str, token: Token) -> None:
        """``send_token`` to each of some nodes."""
        if kind not in self._names.sent:
            self._introduce(kind)
        number = self._number(token)
        me, n, records = self.id, self.n, self._traffic.global_tokens  # local names, for speed
        for target in targets:
            if type(target) is not int or not 0 < target <= n:
                target = self._target(target)
            records.append((me, target, kind, number))

    def receive_tokens(self, kind: str) -> TokenSet:
        """Take the tokens that ``send_token`` sent under one kind, as a set."""
        if kind not in self._names.taken:
            self._claim(self._names.taken, "kind", kind)
        letters = self._boxes[kind][self.id]
        self._boxes[kind][self.id] = ()
        try:
            return self._medium.table.set_of([letter & TOKEN_NUMBER for letter in letters])
        except TypeError:
            raise ModelError(f"the mail of kind {kind!r} has words; use receive") from None

    def send_batch(self, neighbour: int, kind: str, tokens: TokenSet) -> None:
        """Send tokens over one local edge, as one message each."""
        self._batch(self._neighbour(neighbour), kind, tokens)

    def broadcast_batch(self, kind: str, tokens: TokenSet) -> None:
        """Send tokens over every local edge, as one message each."""
        self._batch(EVERY_NEIGHBOUR, kind, tokens)

    def receive_batches(self, kind: str) -> TokenSet:
        """Take the union of the batches of one kind."""
        if kind not in self._names.taken:
            self._claim(self._names.taken, "kind", kind)
        return TokenSet(self._medium.table, self._medium.batches[kind].pop(self.id, 0))

    # Time

    def wait(self, until: int | None = None) -> Pause:
        """``yield node.wait()`` pauses until new mail comes, or round ``until`` at the latest."""
        if until is not None and (type(until) is not int or until <= self.round):
            until = self._future(until)
        return _wait(until)

    def wait_for(self, kind: str) -> Pause:
        """Like ``wait()``, but only mail of this kind ends the pause. Other mail is kept."""
        return _wait_for(kind)

    def sleep(self, until: int) -> Pause:
        """``yield node.sleep(r)`` pauses until round r. Mail is kept until then."""
        if type(until) is not int or until <= self.round:
            until = self._future(until)
        return _sleep(until)

    # Randomness

    def draws(self, count: int, *label: str | int) -> NDArray[np.float64]:
        """Numbers in [0, 1) that an audit can recompute from the seed, the node and the label."""
        key = "/".join(map(str, (self._medium.seed, self.id, *label)))
        stream = hashlib.shake_128(key.encode()).digest(4 * count)
        return np.frombuffer(stream, _UINT32) * _TO_UNIT

    def coin(self, probability: float, *label: str | int) -> bool:
        """The first of the label's draws, as a coin."""
        return bool(self.draws(1, *label)[0] < probability)

    @cached_property
    def random(self) -> Random:
        """The node's own random stream."""
        return Random(f"{self._medium.seed}/{self.id}")

    @cached_property
    def shared_random(self) -> Random:
        """The same stream again, for blocks only, so that a program's draws do not shift theirs."""
        return Random(f"{self._medium.seed}/{self.id}")

    # Notes

    def note(self, name: str, *values: NoteValue) -> None:
        """Put a claim into the log, for a checker to compare with the messages."""
        if type(name) is not str or not 1 <= len(name) <= MAX_KIND_LENGTH:
            raise ModelError(f"a note's name is a text of 1 to {MAX_KIND_LENGTH} characters")
        for value in values:
            is_number = type(value) is int and 0 <= value < 2**63
            if not (is_number or value is None or type(value) is str):
                values = tuple(map(self._note_value, values))
                break
        if name not in self._names.notes:
            self._claim(self._names.notes, "note", name)
        self._medium.notes.append((self.id, name, values))

    def step(self, name: str) -> None:
        """Label the report's timeline from this round on. Only node 1's call is logged."""
        if self.id == 1:
            self.note("step", name)

    # Blocks

    def call(self, block: str, *parameters: NoteValue, everyone: bool = False) -> Self:
        """Begin a call of a block, as ``with node.call(...)``. The audit then adds its checks.

        Node 1 notes each call with its public parameters. Another node notes only its first call,
        which may begin before node 1's. With ``everyone``, all nodes note each call.
        """
        self._depth += 1
        self._names = self._medium.blocks
        if everyone or self.id == 1 or block not in self._called:
            self._called.add(block)
            self.note(f"@{block}", *parameters)
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._names = self._medium.own

    def _claim(self, used: set[str], noun: str, name: str) -> None:
        self._names.claim(noun, name, self._medium.own, self._medium.blocks)
        used.add(name)

    # The model's rules, checked at the call so that an error points at the program's line

    def _introduce(self, kind: str) -> None:
        self._admit(kind)
        self._claim(self._names.sent, "kind", kind)

    def _fitted(self, words: Words) -> Words:
        if len(words) > self._max_words:
            raise ModelError(
                f"a message has at most {self._max_words} words, not {len(words)} (--set words)"
            )
        limit = self._word_limit
        for word in words:
            if type(word) is not int or not 0 <= word < limit:
                return tuple(map(self._word, words))
        return words

    def _admit(self, kind: str) -> None:
        if type(kind) is not str or not 1 <= len(kind) <= MAX_KIND_LENGTH:
            raise ModelError(f"a kind is a text of 1 to {MAX_KIND_LENGTH} characters, not {kind!r}")
        kinds = self._medium.kinds
        if len(kinds) == MAX_KINDS and kind not in kinds:
            raise ModelError(f"a run has at most {MAX_KINDS} kinds; data belongs in the words")
        kinds.add(kind)

    def _word(self, word: int) -> int:
        word = _integer(word, "a word")
        if not 0 <= word < self._word_limit:
            bits = self.model.word_bits
            raise ModelError(f"the word {word} does not fit {bits} unsigned bits (--set word_bits)")
        return word

    def _note_value(self, value: object) -> NoteValue:
        if value is None or type(value) is str:
            return value
        if isinstance(value, int | np.integer) and 0 <= value < 2**63:
            return int(value)
        owner = "this block takes" if self._depth else "a note holds texts, None and"
        raise ModelError(f"{owner} integers ≥ 0, not {value!r}")

    def _number(self, token: Token) -> int:
        if type(token) is not tuple or not token:
            raise ModelError(f"a token is a tuple of a kind and words, not {token!r}")
        table = self._medium.table
        number = table.numbers.get(token)
        if number is None:
            self._admit(token[0])
            return table.add((token[0], *self._fitted(token[1:])))
        return number

    def _batch(self, target: int, kind: str, tokens: TokenSet) -> None:
        if kind not in self._names.sent:
            self._introduce(kind)
        if type(tokens) is not TokenSet or tokens.table is not self._medium.table:
            raise ModelError("a batch must come from node.tokens(...) or from mail of this run")
        if tokens.bits:
            self._traffic.batches.append((self.id, target, kind, tokens.bits))

    def _neighbour(self, target: int) -> int:
        if target not in self.edges:
            raise ModelError(f"node {target!r} is not a neighbour; only send_global reaches it")
        return target if type(target) is int else _integer(target, "a target")

    def _target(self, target: int) -> int:
        target = _integer(target, "a target")
        if not 1 <= target <= self.n:
            raise ModelError(f"there is no node {target}; the ids are 1..{self.n}")
        return target

    def _future(self, until: int) -> int:
        if _integer(until, "a round") <= self.round:
            raise ModelError(f"cannot pause until round {until}, which is not in the future")
        return int(until)


def must_be_run(block: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Wrap a block, so that ``unstarted_calls`` finds a call of it without ``yield from``."""

    @wraps(block)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        program = block(*arguments, **named)
        if isgenerator(program):
            first: Any = arguments[0] if arguments else named["node"]
            node: Node = getattr(first, "node", first)  # a method of a clique has no such argument
            node._block_calls = [*unstarted_calls(node), (program, caller())]
        return program

    return call


def unstarted_calls(node: Node) -> list[tuple[Program[Any], FrameSummary]]:
    """The blocks that it has called and not run, with their lines. It may still run them later."""
    return [each for each in node._block_calls if getgeneratorstate(each[0]) == GEN_CREATED]


def _integer(value: int, role: str) -> int:
    try:
        return int(operator.index(value))
    except TypeError:
        raise ModelError(f"{role} must be an integer, not {value!r}") from None
