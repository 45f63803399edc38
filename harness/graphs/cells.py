"""What the cells of a table mean: numbers in a spreadsheet's spellings, and the ids of nodes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

from hybridsp.reference.errors import InputError

from .builder import Builder
from .values import as_integer_id, as_number, counted, first_few, number_or_text, shown

Cells = Sequence[Sequence[str]]

HEADER_HINT = "if it is a header, name its columns with --ends A,B."
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "\\n", "-"}
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_NUMBER_LIKE = re.compile(r"[+-]?[\d.,]*\d(?:[eE][+-]?\d+)?")
_POINT = re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?")
_COMMA = re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d+)?(?:[eE][+-]?\d+)?")
_FLOAT_ID = re.compile(r"\d{1,15}(?:[.,](?:0{1,2}|0{4,})|(?:[.,]\d*)?[eE]\+\d+)")
_NO_VALUE = re.compile(r"(?i)nan|[+-]?inf(?:inity)?|#[a-z/0]+[!?]")


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def numbering(count: int, start: int = 0) -> list[str]:
    return [str(number) for number in range(start, start + count)]


def is_row_counter(rows: Cells, column: int = 0) -> bool:
    first = as_number(rows[0][column]) if len(rows) > 1 and column < len(rows[0]) else None
    return first in (0, 1) and all(
        column < len(row) and as_number(row[column]) == first + at for at, row in enumerate(rows)
    )


def column_values(cells: list[str], delimiter: str) -> tuple[list[object], str | None]:
    """Return the values (None for an empty cell), and how commas in numbers were read.

    The whole column decides whether "1,234" has a decimal comma or groups thousands. If both fit,
    it is a decimal comma in a table with semicolons, and otherwise the cell stays text.
    """
    tidy = {cell: _GROUP_SPACE.sub("", cell).replace("−", "-") for cell in set(cells)}
    numbers = {cell: text for cell, text in tidy.items() if _NUMBER_LIKE.fullmatch(text)}
    commas = None
    if any("," in text for text in numbers.values()):
        point, comma = (all(map(style.fullmatch, numbers.values())) for style in (_POINT, _COMMA))
        if comma and (not point or delimiter == ";"):
            commas = "decimal commas"
            numbers = {c: text.replace(".", "").replace(",", ".") for c, text in numbers.items()}
        elif point and not comma:
            commas = "commas between thousands"
            numbers = {cell: text.replace(",", "") for cell, text in numbers.items()}
    elif _points_may_group(numbers.values()):
        return [cell if "." in cell else as_number(cell) for cell in cells], None
    values = {c: number_or_text(numbers.get(c, c)) for c in tidy if c.lower() not in _MISSING}
    return [values.get(cell) for cell in cells], commas


def _points_may_group(numbers: Collection[str]) -> bool:
    """Whether points may group thousands, as in "3", "2.500": padding would give "3.000" too."""
    return (
        all(re.fullmatch(r"\d{1,3}|[1-9]\d{0,2}(?:\.\d{3})+", text) for text in numbers)
        and any("." not in text for text in numbers)
        and any("." in text and text.endswith("0") for text in numbers)
    )


def column_ids(cells: list[str]) -> list[str]:
    """Node ids as written, except that accents are composed and "7.0" or "7e+00" is node 7."""
    numbers = {c: float(c.replace(",", ".")) for c in set(cells) if _FLOAT_ID.fullmatch(c)}
    whole = {cell: str(int(number)) for cell, number in numbers.items() if number.is_integer()}
    if whole and all(cell in whole or cell.isdigit() for cell in cells):
        return [whole.get(cell, cell) for cell in cells]
    return [unicodedata.normalize("NFC", cell) for cell in cells]


def check_ids(builder: Builder, format: str, *, headerless: bool = False) -> None:
    """Refuse or report the ids that are likely to be mistakes, since any cell can name a node."""
    words = [str(node) for node in builder.nodes if as_integer_id(node) is None]
    if not words:
        return
    mostly_numbers = 2 * len(words) < len(builder.nodes)
    gaps = {"nan", "NaN", "<NA>"} if builder.format is None else set()
    if mostly_numbers:
        gaps = {word for word in words if word.lower() in _MISSING or _NO_VALUE.fullmatch(word)}
    for line, (u, v, _) in zip(builder.edge_lines, builder.edges, strict=True):
        if u in gaps or v in gaps:
            builder.line = line
            way = "" if mostly_numbers else f", or pass --format {format} if that is a node"
            raise InputError(
                f"expected a node's id, found {shown(u if u in gaps else v)}; fix the row{way}"
            )
    if mostly_numbers:
        builder.notices.append(
            f"Most ids are plain integers, but check {counted(len(words), 'node')}: "
            f"{first_few([shown(word) for word in words])}."
        )
    elif headerless and len(builder.edges) > 1:
        first = set(builder.edges[0][:2])
        if all(first.isdisjoint(edge[:2]) for edge in builder.edges[1:]):
            builder.notices.append(
                f"Line {builder.edge_lines[0]} is read as an edge that touches no other; "
                f"{HEADER_HINT}"
            )
    folded = {word: unicodedata.normalize("NFKC", word).casefold() for word in words}
    counts = Counter(folded.values())
    alike = sorted((word for word in words if counts[folded[word]] > 1), key=folded.__getitem__)
    if alike:
        builder.notices.append(
            f"Names that differ only in case or width are different nodes: "
            f"{first_few([shown(word) for word in alike], most=4)}."
        )
