"""Numbers as graph files spell them, and the wording that messages share."""

import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Rational, Real

Number = int | float

_INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
_CANONICAL = re.compile(r"0|-?[1-9][0-9]{0,29}")
_REAL = re.compile(
    r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[+-]?[0-9]++)?|inf(?:inity)?|nan)", re.IGNORECASE
)


def as_number(value: object) -> Number | None:
    """The number that a value is or spells, or None. Booleans are not numbers."""
    if type(value) is int or type(value) is float:
        return value
    if isinstance(value, str):
        text = value.strip()
        if _INTEGER.fullmatch(text):
            return int(text)
        return float(text) if _REAL.fullmatch(text) else None
    if isinstance(value, Integral):
        return None if isinstance(value, bool) else int(value)
    if isinstance(value, Rational):
        return float(value)
    if isinstance(value, Real | Decimal):
        return as_number(str(value))  # through text, so that a 32-bit 0.1 stays 0.1
    return None


def number_or_text(text: str) -> Number | str:
    number = as_number(text)
    return text if number is None else number


def as_integer_id(node: object) -> int | None:
    """The integer that a node is, or spells in the one usual way: "7" but not "007"."""
    if isinstance(node, str):
        return int(node) if _CANONICAL.fullmatch(node) else None
    return int(node) if isinstance(node, Integral) else None


def counted(count: int, noun: str) -> str:
    """Such as "1 edge" and "1,200 edges"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few items, with commas."""
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


def shown(value: object) -> str:
    """A piece of the input, made short and fit for a one-line message."""
    text = repr(value)
    return text if len(text) <= 50 else text[:47] + "..."
