"""What the nodes send in one round, and the mail that waits for them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .model import Model
from .names import Names
from .tokens import TokenTable

Words = tuple[int, ...]
NoteValue = int | str | None

EVERY_NEIGHBOUR = 0
"""The target of a broadcast."""
SENDER_SHIFT = 32
TOKEN_NUMBER = (1 << SENDER_SHIFT) - 1


@dataclass(slots=True)
class Traffic:
    """One round's records, each ``(sender, target, kind, body)``, as the log has them."""

    local: list[tuple[int, int, str, Words]] = field(default_factory=list)
    batches: list[tuple[int, int, str, int]] = field(default_factory=list)
    """The body is a bitset of token numbers."""
    global_: list[tuple[int, int, str, Words]] = field(default_factory=list)
    global_tokens: list[tuple[int, int, str, int]] = field(default_factory=list)
    """The body is a token's number."""

    def clear(self) -> None:
        for records in (self.local, self.batches, self.global_, self.global_tokens):
            records.clear()


@dataclass
class Medium:
    """The run's constants, and the queues between its nodes and the engine.

    Mail stays until a node takes it, so sub-protocols lose none. A letter is ``(sender, words)``.
    For a token, of which there can be 10⁸, it is a single integer: the sender in the bits from
    ``SENDER_SHIFT`` up, and the token's number below.

    All nodes share this, so nothing in Python stops a program from reading another node's mail. The
    audit's provenance checks and isolation are what detect that.
    """

    n: int
    max_weight: int
    model: Model
    parameters: Mapping[str, Any]
    as_printed: bool
    seed: int

    def __post_init__(self) -> None:
        self.traffic = Traffic()
        self.notes: list[tuple[int, str, tuple[NoteValue, ...]]] = []
        self.table = TokenTable()
        self.kinds: set[str] = set()
        self.own = Names()
        self.blocks = Names()
        self.boxes: defaultdict[str, list[Any]] = defaultdict(([()] * (self.n + 1)).copy)
        """By kind and node, a list of letters, or ``()``."""
        self.token_kinds: set[str] = set()
        """The kinds under which a token has come."""
        self.batches: defaultdict[str, dict[int, int]] = defaultdict(dict)
        """By kind and node, the union of the batches."""
