"""Find the title and the header above a table's edges."""

import re
from collections import Counter
from dataclasses import dataclass

from hybridsp.reference.errors import InputError

from .builder import Builder
from .ends import ROLE, choose_ends, is_row_counter, named_ends, numbering, plain
from .rows import MAX_PREAMBLE, Row, Rows
from .values import as_number, counted, shown
from .weights import weight_candidates

_R_NAMES = ["V1", "V2"]
"""What R calls unnamed columns."""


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
    given = _after_given_header(rows, builder)
    start = given or _after_named_header(rows, width, spaced) or _after_words(rows, sample)
    above, body = rows[:start], rows[start:]
    header = None
    if above and (given or _could_be_header(above[-1].cells, width, spaced)):
        header = above.pop()
    elif has_commented_header(table, width, builder):
        header = table.comments[-1]
    last_title = above[-1].cells if above else []
    if not spaced and len(last_title) == width > 2 and weight_candidates(last_title):
        builder.line = above[-1].line
        raise InputError("the header has a second row below it; remove one of the two")
    if above:
        builder.notices.append(
            f"Skipped {counted(len(above), 'line')} of title, "
            f"from {shown(' '.join(above[0].cells))} on line {above[0].line}."
        )
    if header is None:
        names = [f"column{index + 1}" for index in range(width)]
        return Layout(body, None, choose_ends(names, [], builder) if builder.ends else (0, 1))
    builder.line = header.line
    names = header.cells
    body = [row for row in body if row.cells != names]  # files that were joined repeat their header
    cells = [row.cells for row in body]
    has_extra_column = {row.width for row in body} == {header.width + 1}
    if table.delimiter in " \t" and has_extra_column and is_row_counter(cells):
        names = ["", *names]  # R gives its row numbers no heading
    u, v = choose_ends(names, cells, builder)
    hint = "" if builder.ends or named_ends(names) or len(names) < 3 else " (or pass --ends A,B)"
    builder.notices.append(
        f"Line {header.line} is the header; "
        f"edges join {shown(names[u])} and {shown(names[v])}{hint}."
    )
    return Layout(body, names, (u, v))


def _after_given_header(rows: list[Row], builder: Builder) -> int | None:
    """The index of the row below the first that has both names of ``--ends``."""
    ends = {end.lower() for end in builder.ends or ()}
    if not ends:
        return None
    for index, row in enumerate(rows[:MAX_PREAMBLE]):
        names = [cell.lower() for cell in row.cells if cell]
        if len(names) > 1 and all(map(_is_number, names)) and names != numbering(len(names)):
            break
        if ends <= set(names):
            return index + 1
    return None


def _could_be_header(cells: list[str], width: int, spaced: bool) -> bool:
    """Whether a row of words could name the columns of rows this wide. If not, it is a title."""
    if len(cells) == width:
        return width > 1
    ends = named_ends(cells)
    if spaced or len(cells) < width:
        return ends == (0, 1) or cells[:2] == _R_NAMES
    return len(cells) > 1


def has_commented_header(table: Rows, width: int, builder: Builder) -> bool:
    """Whether the last comment names the columns, as "# source target line time" does."""
    cells = table.comments[-1].cells if table.comments else []
    if builder.ends and len(cells) == width and set(builder.ends) <= set(cells):
        return True
    if len(cells) == width > 2 and not cells[0]:  # "#" heads the rows' numbers
        return is_row_counter([row.cells for row in table.rows])
    ends = named_ends(cells)
    return len(cells) == width and bool(ends) and (bool(weight_candidates(cells)) or ends != (0, 1))


def _is_number(cell: str) -> bool:
    return as_number(re.sub(r"(?<=\d)[,. '\xa0\u202f](?=\d)", "", cell)) is not None


def _after_named_header(rows: list[Row], width: int, spaced: bool) -> int | None:
    """The index of the row below a header that names the ends, if there is such a header."""
    for index, row in enumerate(rows[:MAX_PREAMBLE]):
        if len(row.cells) > 1 and all(map(_is_number, row.cells[:2])):
            break
        ends = named_ends(row.cells)
        has_number = any(map(_is_number, row.cells))
        if ends and not has_number and _could_be_header(row.cells, width, spaced):
            above, below = rows[:index], rows[index + 1 :]
            certain = weight_candidates(row.cells) or plain(row.cells[ends[1]]) == "target"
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
    if len(cells) > 1 and all(ROLE.fullmatch(plain(cell)) for cell in cells[:2]):
        return True
    if cells[:2] == _R_NAMES:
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
