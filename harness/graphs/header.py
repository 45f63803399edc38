"""What stands above a table's edges: a title, a header, or a line of sizes."""

import re
from collections import Counter
from dataclasses import dataclass

from hybridsp.reference.errors import InputError

from .builder import Builder
from .rows import MAX_PREAMBLE, Row, Rows
from .values import as_number, counted, shown
from .weights import weight_candidates

_NOUN = r"(?:node|vertex|station|stop|airport|city|name|label|id)*"
_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src|source|orig|origin", "dst|dest|destination|tgt|trg|target|sink"),
    ("u", "v"),
    ("(?<=.)1", "(?<=.)2"),
    ("(?<=.)a", "(?<=.)b"),
)
_WEAK_END_NAMES = (("start|tail", "end|head"),)
"""These can also name other things, so they count only side by side, near the left."""
_ROLE = re.compile(
    r"(?:person|friend|user|follower|followee|parent|child|sender|receiver|recipient|caller|callee"
    r"|author|coauthor|actor|movie|character|hero|comic|protein|gene|employee|manager|citing|cited"
    r"|ego|alter|node|vertex|neighbou?r|city|country|station|router|host|peer|page|link)"
    r"s?(?:id|name)?"
)
"""What people call a column of nodes. Two of these are a header unless they come again as ends."""
_ROW_NUMBER = re.compile(r"|(?:edge|link|row)?(?:id|index)|edge|unnamed0")


@dataclass(frozen=True)
class Layout:
    """Where a table's edges start and what its columns mean."""

    body: list[Row]
    names: list[str] | None = None
    ends: tuple[int, int] = (0, 1)


def find_layout(table: Rows, builder: Builder) -> Layout:
    """Tell the title and the header from the edges. Every row that is skipped gets a notice."""
    rows = table.rows
    sample = rows[min(len(rows) // 2, MAX_PREAMBLE) :][:200]
    width = max((len(row.cells) for row in sample), default=0)
    spaced = table.delimiter == " "
    start = _after_named_header(rows, width, spaced) or _after_words(rows, sample)
    above, body = rows[:start], rows[start:]
    header = None
    if above and _fits(above[-1].cells, width, spaced):
        header = above.pop()
    elif table.comments and _is_commented_header(table.comments[-1].cells, width):
        header = table.comments[-1]
    if above:
        builder.notices.append(
            f"Skipped {counted(len(above), 'line')} of title, "
            f"from {shown(' '.join(above[0].cells))} on line {above[0].line}."
        )
    if header is None:
        return Layout(body)
    builder.line, names = header.line, header.cells
    if body and names[1:] == [row.cells[0] for row in body[: len(names)]] and len(names) > 2:
        raise InputError("this is an adjacency matrix; write one edge a row, or use Matrix Market")
    u, v = _named_ends(names) or _first_columns(names)
    builder.notices.append(
        f"Line {header.line} is the header; edges join {shown(names[u])} and {shown(names[v])}."
    )
    return Layout(body, names, (u, v))


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns whose names say that they hold an edge's two ends."""
    names = [_plain(cell) for cell in cells]
    for pair in _END_NAMES + _WEAK_END_NAMES:
        u, v = (_column(names, word) for word in pair)
        if u is not None and v is not None and (pair in _END_NAMES or v == u + 1 <= 2):
            return u, v
    return None


def _column(names: list[str], word: str) -> int | None:
    """The column called `word`, perhaps with a noun, and preferably one that holds ids."""
    pattern = re.compile(rf"{_NOUN}(?:{word}){_NOUN}")
    found = [index for index, name in enumerate(names) if pattern.fullmatch(name)]
    return min(found, key=lambda index: not names[index].endswith("id"), default=None)


def _first_columns(names: list[str]) -> tuple[int, int]:
    """The first two columns that hold neither the weight nor the rows' numbers."""
    free = [index for index, name in enumerate(names) if not weight_candidates([name])]
    if len(free) > 2 and _ROW_NUMBER.fullmatch(_plain(names[0])):
        del free[0]
    return (free[0], free[1]) if len(free) > 1 else (0, 1)


def _fits(cells: list[str], width: int, spaced: bool) -> bool:
    """Whether a row of words could name the columns of rows this wide, or must be a title."""
    if len(cells) == width:
        return width > 1
    ends = _named_ends(cells)
    if spaced or len(cells) < width:
        return ends == (0, 1)
    return len(cells) > 1


def _is_commented_header(cells: list[str], width: int) -> bool:
    """As in "# source target line time". Other comments leave the third column the weight."""
    ends = _named_ends(cells)
    return len(cells) == width and bool(ends) and (bool(weight_candidates(cells)) or ends != (0, 1))


def _is_number(cell: str) -> bool:
    return as_number(re.sub(r"(?<=\d)[,. '\xa0\u202f](?=\d)", "", cell)) is not None


def _after_named_header(rows: list[Row], width: int, spaced: bool) -> int | None:
    """The index of the row below a header that names the ends, if there is such a header."""
    for index, row in enumerate(rows[:MAX_PREAMBLE]):
        if len(row.cells) > 1 and all(map(_is_number, row.cells[:2])):
            break
        ends = _named_ends(row.cells)
        if ends and _fits(row.cells, width, spaced) and not any(map(_is_number, row.cells)):
            above, below = rows[:index], rows[index + 1 :]
            certain = weight_candidates(row.cells) or _plain(row.cells[ends[1]]) == "target"
            if _could_be_edges(above, below):
                break
            if not certain and _names_nodes(row.cells, ends, above, below):
                break
            return index + 1
    return None


def _names_nodes(
    cells: list[str], ends: tuple[int, int], above: list[Row], below: list[Row]
) -> bool:
    """Whether the row is an edge like its neighbours, as in "node1 node2" over "node3 node4"."""

    def kind(name: str) -> str:
        return "x" if len(name) == 1 and name.isalpha() else re.sub(r"\d+$", "0", name)

    names = {kind(cells[end]) for end in ends}
    others = (row.cells for row in above + below[:1000] if len(row.cells) > 1)
    return not below or any(kind(cell) in names for row in others for cell in row[:2])


def _after_words(rows: list[Row], sample: list[Row]) -> int:
    """The index of the first row that is not just words above a table with numbers."""
    counts = Counter(i for row in sample for i, cell in enumerate(row.cells) if _is_number(cell))
    numeric = {column for column, count in counts.items() if 2 * count > len(sample)}
    for index, row in enumerate(rows[: min(MAX_PREAMBLE, len(rows) - 1)]):
        if weight_candidates(row.cells[2:]) and not any(map(_is_number, row.cells)):
            continue
        if not _is_words(row.cells, numeric) or _could_be_edges([row], rows[index + 1 :]):
            return index
    return min(MAX_PREAMBLE, max(len(rows) - 1, 0))


def _is_words(cells: list[str], numeric: set[int]) -> bool:
    """Whether a row has words where the table has numbers, is a lone word, or names two roles."""
    if len(cells) > 1 and all(_ROLE.fullmatch(_plain(cell)) for cell in cells[:2]):
        return True
    if len(cells) == 1:
        return not _is_number(cells[0])
    if {0, 1} <= numeric and len(cells) > max(numeric) + 1 and not _is_number(cells[0]):
        return True
    return bool(numeric) and not any(_is_number(cells[i]) for i in numeric if i < len(cells))


def _could_be_edges(rows: list[Row], below: list[Row]) -> bool:
    """Whether one of the rows has, as one of its ends, a name that comes again as an end."""
    pairs = [row.cells[:2] for row in rows if len(row.cells) > 1 and all(row.cells[:2])]
    names = {name for pair in pairs for name in pair if not _is_number(name)}
    repeats = [row.cells for row in rows]
    return bool(names) and any(
        not names.isdisjoint(row.cells[:2]) and row.cells not in repeats for row in below
    )
