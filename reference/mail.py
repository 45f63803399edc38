"""The mail that waits at the nodes. It stays until a node takes it, so sub-protocols lose none."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from .errors import ModelError
from .tokens import TokenSet, TokenTable

SENDER_SHIFT = 32
_NUMBER = (1 << SENDER_SHIFT) - 1


class Mail:
    """The mailboxes of all nodes, by kind.

    A letter in a box is ``(sender, words)``. For a token, of which there can be 10⁸, it is a single
    integer: the sender in the bits from ``SENDER_SHIFT`` up, and the token's number below.
    """

    def __init__(self, n: int, table: TokenTable) -> None:
        self._table = table
        self.boxes: defaultdict[str, list[Any]] = defaultdict(([()] * (n + 1)).copy)
        """By kind and node, a list of letters, or ``()``."""
        self.token_kinds: set[str] = set()
        """The kinds under which a token has come."""
        self.batches: defaultdict[str, dict[int, int]] = defaultdict(dict)
        """By kind and node, the union of the batches."""

    def opened(self, letters: Sequence[Any]) -> list[tuple[int, Any]]:
        """The letters, with each token's integer turned into ``(sender, token)``."""
        tokens = self._table.tokens
        return [
            (each >> SENDER_SHIFT, tokens[each & _NUMBER]) if type(each) is int else each
            for each in letters
        ]

    def take_tokens(self, v: int, kind: str) -> TokenSet:
        boxes = self.boxes[kind]
        letters = boxes[v]
        boxes[v] = ()
        try:
            return self._table.set_of([letter & _NUMBER for letter in letters])
        except TypeError:
            raise ModelError(f"the mail of kind {kind!r} has words; use receive") from None
