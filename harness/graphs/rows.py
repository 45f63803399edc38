"""From the text of an edge list, CSV or TSV file to rows of cells."""

import ast
import csv
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import MAX_COLUMNS, MAX_EDGES, MAX_MATRIX
from .values import counted, shown

MAX_PREAMBLE = 30
"""Rows of title, header and sizes that may stand above the edges."""
_MARKS = ("#", "%", "//")
_COMMENT = re.compile(r"\s*(?:%|//|#(?!N/A|[A-Z/0]+[!?]))")  # but not a spreadsheet's #REF!
_CONTENT = re.compile(r"(?m)^[^\S\n]*+[^\s#%/]")
_SAMPLE = 200
_GROUP = r'"[^"]*"|\([^()]*\)(?!\S)|\{.*\}$'
_WORD = re.compile(rf"({_GROUP})(?!\S)|((?:#|%|//)(?:\s.*)?$|#[^\W\d].*)|(\S+)")
_NUMBERS = re.compile(r"\d+ +\d[\d .]*")
_SPACED = re.compile(r"[^\s,;|]+\s+[^\s,;|]+(?:\s+[-+\d.]\S*)+")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Stripped, without the empty ones at the end."""
    width: int = 0
    """With the empty ones."""


class Rows(NamedTuple):
    """A table's rows that are neither blank nor comments, and the comments above them."""

    rows: list[Row]
    comments: list[Row]
    """Only the first and the last, which may name a kind of graph and the columns."""
    delimiter: str
    """A space stands for any white space."""


def split_rows(text: str, builder: Builder) -> Rows:
    """Split a table at the delimiter of Excel's "sep=" hint, or else at the likeliest one."""
    length = sum(1 for _ in islice(_CONTENT.finditer(text), MAX_EDGES + MAX_PREAMBLE + 1))
    if length > MAX_EDGES + MAX_PREAMBLE:
        raise InputError(f"the edges are over the limit of {MAX_EDGES:,}")
    if declared := re.match(r'\s*"?sep=([^"\n])"?[,;\t]*\n', text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text)
    rows: list[Row] = []
    comments: list[Row] = []
    edge_like_comments: list[int] = []
    widest = max(MAX_COLUMNS, min(text.count("\n") + 2, MAX_MATRIX + 1))
    widest = MAX_EDGES if builder.format == "edgerows" else widest
    start = None  # the line of the row being read: a quoted cell can run over several

    def content() -> Iterator[str]:
        nonlocal start
        for line in builder.matches(r".+", text):
            number = builder.line or 0
            if start or not _COMMENT.match(line):
                builder.line = start = start or number
                yield line
                continue
            body = line.strip().lstrip("#%/")
            cells = body.split(None if delimiter == " " else delimiter)
            if not rows:
                comments[1:] = [Row(number, [cell.strip(' "') for cell in cells])]
            elif len(cells) == rows[-1].width and not body[:1].isspace():
                edge_like_comments.append(number)

    for cells in _cells(content(), delimiter):
        row = Row(builder.line or 0, cells, len(cells))
        start = None
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > widest:
            way = "; if columns are edges, pass --format edgerows" if length in (2, 3) else ""
            raise InputError(
                f"{len(cells):,} columns are over the limit of {MAX_COLUMNS:,}, "
                f"or {MAX_MATRIX:,} in a square matrix{way}"
            )
        if cells:
            rows.append(row)
    if edge_like_comments:
        builder.notices.append(
            f"Skipped {counted(len(edge_like_comments), 'comment')} shaped like an edge, the first "
            f"on line {edge_like_comments[0]}; quote a name that starts with # or %."
        )
    return Rows(_without_margin(rows), comments, delimiter)


def _delimiter(text: str) -> str:
    """The first of tab, semicolon, bar and comma that most lines have; else white space."""
    sample = list(islice(Builder().lines(text, _MARKS), _SAMPLE))
    lines = [re.sub(rf"{_GROUP}|\{{.*\}}(?=\s+#)", "0", line) for line in sample]
    lines = [re.sub(r"\s#\s.*", "", line) for line in lines]
    lines = [line for line in lines if line.strip(",;| \t")]
    lines = lines[min(len(lines) // 2, MAX_PREAMBLE) :]  # a title says nothing about the rest
    for delimiter in "\t;|,":
        having = [line for line in lines if delimiter in line]
        if not having or 2 * len(having) < len(lines):
            continue
        if delimiter == "\t":
            if all(re.search(r"[,;]\t", line) for line in having):
                continue
            ends = (cell for line in sample for cell in line.split("\t")[:2])
            aligned = any(not cell or _NUMBERS.fullmatch(cell) for cell in ends)
            has_corner = re.match(r"\t\S.*\n\S", text)  # a matrix, whose cells may be empty
            return " " if aligned and not has_corner else delimiter
        if not all(_SPACED.fullmatch(line) for line in having):  # as "1 2 0,5" is
            return delimiter
    return " "


def _cells(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        yield from map(words, lines)
        return
    # Spaces after a closing quote, which strict mode refuses, and a comment after a last number.
    mark = re.escape(delimiter)
    noise = re.compile(rf'(?<=[^"\s{mark}]") +(?={mark}|$)|(?<=\d) +# [^"{mark}]*$')
    tidy = (noise.sub("", line) + "\n" for line in lines)
    try:
        for cells in csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True):
            yield [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"a cell is broken ({error}); check its quotes") from None


def words(line: str) -> list[str]:
    """Split at white space. Quotes, (...) and {...} hold together; a comment ends the line."""
    if not re.search(r'["({#%/]', line):
        return line.split()
    found: list[str] = []
    for group, comment, plain in _WORD.findall(line.strip()):
        if comment and len(found) >= 2:
            break
        found += comment.split() if comment else [group.strip('"') or plain]
    return found


def literal(text: str) -> dict[str, Any]:
    """The attributes that networkx writes after an edge, as in "{'weight': 3}"."""
    tidy = re.sub(r"(?:np\.\w+|Decimal)\(([^()]*)\)", r"\1", text)
    tidy = re.sub(r"Fraction\((\d+), ?(\d+)\)", r"'\1/\2'", tidy)
    tidy = re.sub(r"(?<=': )(?:np\.)?(True|False|nan|inf)_?(?=[,}])", r"'\1'", tidy)
    for attempt in (text, tidy):
        try:
            with warnings.catch_warnings(action="ignore"):  # of Python's syntax, as for "1if"
                record = ast.literal_eval(attempt)
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            continue
        if isinstance(record, dict):
            return record
    raise InputError(
        f"expected attributes such as {{'weight': 3}}, found {shown(text)}; "
        "if names hold spaces, quote them or separate the cells by tabs"
    )


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns to the left of a spreadsheet's table."""
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows
