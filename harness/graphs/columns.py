"""The cells of one column as values: spreadsheets spell numbers in several ways."""

import re
from collections.abc import Collection

from .values import as_number, number_or_text

_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "\\n", "-"}
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_NUMBER_LIKE = re.compile(r"[+-]?[\d.,]*\d(?:[eE][+-]?\d+)?")
_POINT = re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?")
_COMMA = re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d+)?(?:[eE][+-]?\d+)?")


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
    values = {
        cell: None if is_missing(cell) else number_or_text(numbers.get(cell, cell)) for cell in tidy
    }
    return [values[cell] for cell in cells], commas


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def _points_may_group(numbers: Collection[str]) -> bool:
    """Whether points may group thousands, as in "3", "2.500": padding would give "3.000" too."""
    return (
        all(re.fullmatch(r"\d{1,3}|[1-9]\d{0,2}(?:\.\d{3})+", text) for text in numbers)
        and any("." not in text for text in numbers)
        and any("." in text and text.endswith("0") for text in numbers)
    )
