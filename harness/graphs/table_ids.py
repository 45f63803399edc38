"""Node ids in tables. Any cell can name a node, so a typing error gives a wrong graph."""

import re
import unicodedata
from collections import Counter

from hybridsp.reference.errors import InputError

from .builder import Builder
from .columns import is_missing
from .values import as_integer_id, counted, first_few, shown

HEADER_HINT = "if it is a header, name its columns with --ends A,B."
_FLOAT_ID = re.compile(r"\d{1,15}(?:[.,](?:0{1,2}|0{4,})|(?:[.,]\d*)?[eE]\+\d+)")
_NO_VALUE = re.compile(r"(?i)nan|[+-]?inf(?:inity)?|#[a-z/0]+[!?]")


def column_ids(cells: list[str]) -> list[str]:
    """Node ids as written, except that accents are composed and "7.0" or "7e+00" is node 7."""
    numbers = {c: float(c.replace(",", ".")) for c in set(cells) if _FLOAT_ID.fullmatch(c)}
    whole = {cell: str(int(number)) for cell, number in numbers.items() if number.is_integer()}
    if whole and all(cell in whole or cell.isdigit() for cell in cells):
        return [whole.get(cell, cell) for cell in cells]
    return [unicodedata.normalize("NFC", cell) for cell in cells]


def check_ids(builder: Builder, lines: list[int], *, headerless: bool) -> None:
    """Refuse or report the ids that are likely to be mistakes. ``lines`` has each edge's line."""
    words = [str(node) for node in builder.nodes if as_integer_id(node) is None]
    if not words:
        return
    mostly_numbers = 2 * len(words) < len(builder.nodes)
    gaps = {"nan", "NaN", "<NA>"} if builder.format is None else set()
    if mostly_numbers:
        gaps = {word for word in words if is_missing(word) or _NO_VALUE.fullmatch(word)}
    for line, (u, v, _) in zip(lines, builder.edges, strict=True):
        if u in gaps or v in gaps:
            builder.line = line
            way = "" if mostly_numbers else ", or pass --format if that is a node"
            raise InputError(
                f"expected a node's id, found {shown(u if u in gaps else v)}; fix the row{way}"
            )
    if mostly_numbers:
        builder.notices.append(
            f"Most ids are plain integers, but check {counted(len(words), 'node')}: "
            f"{first_few([shown(word) for word in words])}."
        )
    elif headerless and len(lines) > 1:
        first = set(builder.edges[0][:2])
        if all(first.isdisjoint(edge[:2]) for edge in builder.edges[1:]):
            builder.notices.append(
                f"Line {lines[0]} is read as an edge that touches no other; {HEADER_HINT}"
            )
    folded = {word: unicodedata.normalize("NFKC", word).casefold() for word in words}
    counts = Counter(folded.values())
    alike = sorted((word for word in words if counts[folded[word]] > 1), key=folded.__getitem__)
    if alike:
        builder.notices.append(
            f"Names that differ only in case or width are different nodes: "
            f"{first_few([shown(word) for word in alike], most=4)}."
        )
