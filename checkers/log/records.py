"""The records of a log as the reader hands them out (docs/reference/log-format.md)."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct, field

Natural = Annotated[int, Meta(ge=0, le=2**63 - 1)]
Positive = Annotated[int, Meta(ge=1, le=2**63 - 1)]
Problem = Literal["sssp", "multi-source", "apsp", "tokens", "spanner", "diameter"]

Words = tuple[int, ...]
Token = tuple[str, Words]
"""Kind, words."""
Message = tuple[int, int, str, Words]
"""Sender, target, kind, words. Over an edge, the target 0 stands for every neighbour."""
Parcel = tuple[int, int, str, int]
"""Sender, target, kind, and a bitset of tokens (in `batches`) or one number (`global_tokens`)."""
Note = tuple[int, str, tuple[Any, ...]]
"""Node, name, values. A value is an integer, a text or None."""


class Strict(Struct, forbid_unknown_fields=True):
    """A JSON object in which unknown keys are refused."""


class Graph(Strict):
    """The local graph, on the nodes 1..n."""

    n: Positive
    edges: list[tuple[Positive, Positive, Positive]]
    names: list[str | int] | None = None
    scale: Positive = 1
    origin: str | None = None
    notices: list[str] = field(default_factory=list)


class Model(Strict):
    """The limits under which the run claims to have worked. A λ of None is unlimited."""

    name: Literal["hybrid", "local", "congest", "congested-clique", "node-capacitated-clique"]
    lambda_: Natural | None = field(name="lambda")
    gamma: Natural
    words: Natural
    word_bits: Annotated[int, Meta(ge=0, le=62)]
    sigma: Annotated[int, Meta(ge=1, le=4096)] | None = None


class Inputs(Strict):
    """What the nodes start with, besides their edges."""

    sources: list[Positive] = field(default_factory=list)
    tokens: list[Annotated[Words, Meta(min_length=1)]] = field(default_factory=list)
    marked: list[Positive] | None = None
    oriented: list[tuple[Positive, Positive]] | None = None
    values: list[tuple[Positive, Any]] = field(default_factory=list)


class Declared(Strict):
    """What a user's protocol declares: its own problem, checks, figures and round bound."""

    problem: str | None = None
    checks: list[str] = field(default_factory=list)
    """With a `problem`, the first is the check of its answers."""
    figures: list[str] = field(default_factory=list)
    round_bound: Natural | None = None
    covers: str | None = None


class Header(Strict, tag="header"):
    """The first record: everything that was fixed before round 1."""

    format: str
    version: int
    graph: Graph
    model: Model
    protocol: str
    seed: Natural
    problem: Problem | None = None
    stretch: Annotated[float, Meta(ge=1)] = 1.0
    as_printed: bool = False
    parameters: dict[str, bool | int | float | str | None] = field(default_factory=dict)
    derived: list[str] = field(default_factory=list)
    declared: Declared = field(default_factory=Declared)
    inputs: Inputs = field(default_factory=Inputs)


class NewTokens(NamedTuple):
    """A `tokens` record: the tokens that get the numbers from `first` on."""

    first: int
    new: Sequence[Token]


class Traffic(Struct, gc=False):
    """The four message lists of a round."""

    local: Sequence[Message]
    batches: Sequence[Parcel]
    global_: Sequence[Message]
    global_tokens: Sequence[Parcel]


class Round(Traffic, gc=False):
    """What was delivered in one round, what was dropped, and what the nodes noted.

    `groups` has the delivered messages and the notes again, by list and kind. The lists go by
    their keys in the log: local, batches, global, global_tokens and notes.
    """

    round: int
    dropped: Traffic | None
    notes: Sequence[Note]
    groups: dict[tuple[str, str], list[Any]]

    def local_of(self, kind: str) -> Sequence[Message]:
        """The local messages of one kind."""
        return self.groups.get(("local", kind), ())

    def batches_of(self, kind: str) -> Sequence[Parcel]:
        """The batches of one kind."""
        return self.groups.get(("batches", kind), ())

    def global_of(self, kind: str) -> Sequence[Message]:
        """The global messages of one kind."""
        return self.groups.get(("global", kind), ())

    def global_tokens_of(self, kind: str) -> Sequence[Parcel]:
        """The tokens sent globally under one kind."""
        return self.groups.get(("global_tokens", kind), ())

    def notes_of(self, name: str) -> Sequence[Note]:
        """The notes of one name."""
        return self.groups.get(("notes", name), ())

    def sent(self) -> Traffic:
        """Everything that was sent, delivered or not."""
        lost = self.dropped
        if lost is None:
            return self
        return Traffic(
            [*self.local, *lost.local],
            [*self.batches, *lost.batches],
            [*self.global_, *lost.global_],
            [*self.global_tokens, *lost.global_tokens],
        )


class Output(Struct):
    """A node halts. `tokens` is a bitset, or None if the output is a `value`."""

    round: int
    node: int
    value: Any
    tokens: int | None


class End(Strict, tag="end"):
    """How the run says that it ended. The check `integrity` compares that with the records."""

    round: Natural
    status: Literal["finished", "stalled", "round-limit", "crashed", "aborted"]
    detail: str | None = None


class Footer(Strict):
    """The last line."""

    type: Literal["footer"]
    sha256: str


Record = NewTokens | Round | Output | End
