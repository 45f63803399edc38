"""Tokens, and sets of them that stay cheap at 10^8 deliveries."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

import numpy as np
from numpy.typing import NDArray

Token = tuple[str, *tuple[int, ...]]
"""A kind followed by words, such as ``("edge", 1, 2, 5)``."""

Result = TypeVar("Result")
Rest = TypeVarTuple("Rest")

_FEW = 32
"""Below this, shifting beats a call into numpy."""


class TokenTable:
    """Numbers each token of a run once, so that a set of tokens can be a bitset."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.numbers: dict[Token, int] = {}
        self.memo: dict[Hashable, Any] = {}

    def add(self, token: Token) -> int:
        number = self.numbers.setdefault(token, len(self.tokens))
        if number == len(self.tokens):
            self.tokens.append(token)
        return number

    def set_of(self, numbers: Iterable[int]) -> "TokenSet":
        return TokenSet(self, bitset(list(numbers)))


def bitset(positions: Sequence[int]) -> int:
    if len(positions) < _FEW:
        bits = 0
        for position in positions:
            bits |= 1 << position
        return bits
    indices = np.fromiter(positions, np.intp, len(positions))
    flags = np.zeros(indices[indices.argmax()] + 1, np.bool_)
    flags[indices] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def bit_flags(bits: int, length: int) -> NDArray[np.bool_]:
    """At least ``length`` flags, of which flag i is bit i."""
    packed = np.frombuffer(bits.to_bytes(length // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, bitorder="little").view(np.bool_)


def bit_positions(bits: int) -> list[int]:
    positions: list[int] = bit_flags(bits, bits.bit_length()).nonzero()[0].tolist()
    return positions


class TokenSet:
    """An immutable set of tokens with ``|``, ``&``, ``-``, ``in`` and ``len``.

    It iterates in sorted order, so a node learns nothing from how the run numbers its tokens.
    """

    __slots__ = ("bits", "table")

    def __init__(self, table: TokenTable, bits: int = 0) -> None:
        self.table = table
        self.bits = bits

    def __iter__(self) -> Iterator[Token]:
        return iter(sorted(map(self.table.tokens.__getitem__, bit_positions(self.bits))))

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __bool__(self) -> bool:
        return self.bits != 0

    def __contains__(self, token: Token) -> bool:
        number = self.table.numbers.get(token)
        return number is not None and bool(self.bits >> number & 1)

    def __or__(self, other: "TokenSet") -> "TokenSet":
        return TokenSet(self.table, self.bits | other.bits)

    def __and__(self, other: "TokenSet") -> "TokenSet":
        return TokenSet(self.table, self.bits & other.bits)

    def __sub__(self, other: "TokenSet") -> "TokenSet":
        return TokenSet(self.table, self.bits ^ (self.bits & other.bits))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TokenSet) and self.table is other.table and self.bits == other.bits

    def __hash__(self) -> int:
        return hash(self.bits)

    def __repr__(self) -> str:
        return f"TokenSet({list(self)})" if len(self) <= 8 else f"<TokenSet of {len(self)}>"


def memoised(
    function: Callable[[TokenSet, *Rest], Result],
) -> Callable[[TokenSet, *Rest], Result]:
    """Share a pure function's result between nodes that call it with equal arguments.

    This only saves time: a node gets what it would have computed itself from the same tokens.
    The results live as long as the run. Callers must not change them.
    """

    @wraps(function)
    def shared(tokens: TokenSet, *rest: *Rest) -> Result:
        memo = tokens.table.memo
        key = function, tokens, rest
        if key not in memo:
            memo[key] = function(tokens, *rest)
        result: Result = memo[key]
        return result

    return shared
