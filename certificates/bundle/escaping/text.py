"""Text and tables that can be written as LaTeX or as Markdown."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

_LONGEST = 2000
"""Characters of one span. TeX reads no line of unbounded length."""


class Plain(str):
    """A text in which nothing is set as mathematics, such as a user's."""


class Code(str):
    """A name or a command."""


class Strong(str):
    """A heading within a table."""


Text: TypeAlias = "str | tuple[Text, ...]"
"""A bare string is our own prose, with formulas such as Õ(n^(2/3)). A tuple joins its parts."""
BREAK = "\n"


class Column(NamedTuple):
    title: str
    width: float | None = None
    """The share of the line in which text wraps. None is a column that does not wrap."""
    align: str = "l"


class Table(NamedTuple):
    name: str
    caption: Text
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]


def lines(parts: Iterable[Text]) -> Text:
    """The parts that are not empty, each on a line of its own."""
    return tuple(span for part in parts if part for span in (BREAK, part))[1:]


def whole(text: str) -> Text:
    """A user's text of any length, as spans that are short enough not to be cut."""
    return tuple(Plain(text[at : at + _LONGEST]) for at in range(0, len(text), _LONGEST))


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def spans(text: Text) -> Iterator[str]:
    """The strings of a text, of their own types, with control characters spelled out."""
    if isinstance(text, tuple):
        for part in text:
            yield from spans(part)
    elif type(text) is str and text == BREAK:
        yield text
    else:
        cut = text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
        yield type(text)("".join(code_point(c) if _is_control(c) else c for c in cut))


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def _is_control(character: str) -> bool:
    """By fixed ranges, since `str.isprintable` changes with the version of Unicode."""
    ranges = ((0, 0x1F), (0x7F, 0x9F), (0x2028, 0x202E), (0x2066, 0x2069), (0xD800, 0xDFFF))
    return any(low <= ord(character) <= high for low, high in ranges)
