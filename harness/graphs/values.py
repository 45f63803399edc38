"""Parse numbers as graph files write them, and format values for messages."""

import math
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
        return None if isinstance(value, bool) else as_integer_id(value)
    if isinstance(value, Rational):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    if isinstance(value, Real | Decimal):
        return as_number(str(value))  # through text, so that a 32-bit 0.1 stays 0.1
    return None


def as_weight(value: object) -> Number | None:
    """As `as_number`, but a weight may also be a truth value or spell a fraction."""
    if (number := as_number(value)) is not None:
        return number
    text = str(value).strip().lower()
    if fraction := re.fullmatch(r"([0-9]{1,30})/([1-9][0-9]{0,29})", text):
        return int(fraction[1]) / int(fraction[2])
    return {"true": 1, "false": 0}.get(text)


def number_or_text(text: str) -> Number | str:
    number = as_number(text)
    return text if number is None else number


def as_integer_id(node: object) -> int | None:
    """The integer that a node is, or spells in the one usual way: "7" but not "007"."""
    if isinstance(node, str):
        return int(node) if _CANONICAL.fullmatch(node) else None
    # numpy calls its durations integers, but gives them no __index__.
    return int(node) if isinstance(node, Integral) and hasattr(node, "__index__") else None


def is_nan(value: object) -> bool:
    """Whether a value is missing: None, NaN, or pandas' NaT or NA."""
    differs: object = value != value
    return value is None or type(value).__name__ == "NAType" or str(differs) == "True"


def counted(count: int, noun: str) -> str:
    """Such as "1 edge" and "1,200 edges"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(items: Sequence[object], most: int = 5) -> str:
    """The first few items, with commas."""
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


def shown(value: object) -> str:
    """A piece of the input, made short and fit for a one-line message."""
    text = repr(value)
    return text if len(text) <= 50 else text[:47] + "..."
