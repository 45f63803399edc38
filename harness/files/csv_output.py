"""CSV files that a spreadsheet opens without running anything in them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import Network

from .atomic import atomic_write

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_SIGN = r'[ "]*[-=+@＝＋－＠]'
_FORMULA = re.compile(
    rf'^(?=[\t\r]|{_SIGN})|(?<=[;|\t\r\n])(?={_SIGN})(?![^;|"\t\r\n]*\Z)',
)
_SPECIAL = re.compile(r'[,;|"\t\r\n]')


@lru_cache(maxsize=2**16)
def _text(cell: str) -> str:
    """Put an apostrophe wherever a spreadsheet could see a formula begin, and quote.

    A spreadsheet that splits at semicolons or tabs honours only the quotes of a line's first cell,
    so a formula can also begin inside a cell. One that runs to the cell's end needs no apostrophe,
    since the closing quote makes it invalid.
    """
    if _NUMBER.fullmatch(cell):
        return cell
    cell = _FORMULA.sub("'", cell)
    return '"' + cell.replace('"', '""') + '"' if _SPECIAL.search(cell) else cell


def _field(cell: object) -> str:
    if isinstance(cell, int | float):
        return str(cell)
    return "" if cell is None else _text(str(cell))


def csv_lines(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    """A table in UTF-8, with LF. The ``csv`` module cannot be told which cells to quote."""
    return (f"{','.join(map(_field, row))}\n".encode() for row in chain([header], rows))


def write_distances(
    path: str | os.PathLike[str], network: Network, answers: Iterable[tuple[int, int, Any]]
) -> None:
    """Write ``source,target,distance`` in the input's own names and units, with ``inf`` for ∞."""
    names = ["", *network.names]

    def in_units(distance: Any) -> object:
        if distance is None:
            return "inf"
        return distance if network.scale == 1 else f"{Decimal(distance) / network.scale:f}"

    rows = ((names[u], names[v], in_units(d)) for u, v, d in answers)
    try:
        with suppress(BrokenPipeError), atomic_write(path) as file:
            file.writelines(csv_lines(("source", "target", "distance"), rows))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
