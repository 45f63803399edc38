"""Find the title and the header above a table's edges."""

import re
from collections import Counter

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import is_row_counter, numbering, plain
from .ends import ROLE, named_ends
from .rows import MAX_PREAMBLE, Row, Rows
from .values import as_number, counted, shown
from .weights import weight_candidates

_R_NAMES = ["V1", "V2"]
"""What R calls unnamed columns."""


def split_header(table: Rows, builder: Builder) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the edges. Every row that is skipped gets a notice."""
    rows = table.rows
    sample = rows[min(len(rows) // 2, MAX_PREAMBLE) :][:200]
    width = max((len(row.cells) for row in sample), default=0)
    spaced = table.delimiter == " "
    given = _below_given_header(rows, builder)
    start = given or _below_named_header(rows, width, spaced) or _below_words(rows, sample)
    above, body = rows[:start], rows[start:]
    header = commented_header(table, width, builder)
    if above and (given or _fits(above[-1].cells, width, spaced)):
        header = above.pop()
    if above:
        builder.line = above[-1].line
        if not spaced and len(above[-1].cells) == width > 2 and weight_candidates(above[-1].cells):
            raise InputError("the header has a second row below it; remove one of the two")
        builder.notices.append(
            f"Skipped {counted(len(above), 'line')} of title, "
            f"from {shown(' '.join(above[0].cells))} on line {above[0].line}."
        )
    if header:
        body = [row for row in body if row.cells != header.cells]  # joined files repeat it
        one_more = table.delimiter in " \t" and {row.width for row in body} == {header.width + 1}
        if one_more and is_row_counter([row.cells for row in body]):
            header = header._replace(cells=["", *header.cells])  # R's row numbers have no heading
    return header, body


def commented_header(table: Rows, width: int, builder: Builder) -> Row | None:
    """The last comment, if it names the columns, as "# source target line time" does."""
    if not table.comments or len(cells := table.comments[-1].cells) != width:
        return None
    ends = named_ends(cells)
    given = builder.ends and set(builder.ends) <= set(cells)
    numbers_rows = width > 2 and not cells[0] and is_row_counter([row.cells for row in table.rows])
    informative = ends and (weight_candidates(cells) or ends != [(0, 1)])
    return table.comments[-1] if given or numbers_rows or informative else None


def without_pandas_labels(table: Rows, builder: Builder) -> list[Row]:
    """Remove the header 0, 1, 2 that pandas gives unnamed columns, which looks like an edge."""
    head = table.rows[0]
    body = table.rows[1:]
    index = 0 if head.cells[0] else 1  # the number of index columns
    names = head.cells[index:]
    if not body or names != numbering(max(len(names), 2)) or builder.ends not in (None, ("0", "1")):
        return table.rows
    if not index and not builder.ends:
        if table.comments or not builder.may_guess:
            return table.rows
        if any(as_number(cell) is not None for row in body for cell in row.cells[:2]):
            if len(names) > 2 or table.delimiter == ",":
                builder.report_ambiguity(
                    f"line {head.line} could be an edge or pandas' header; "
                    "pass --format edgelist or --ends 0,1"
                )
            return table.rows
    builder.ends = builder.ends and ("column1", "column2")
    builder.notices.append(f"Skipped pandas' labels of the columns on line {head.line}.")
    return [Row(row.line, row.cells[index:] or [""], row.width - index) for row in body]


def _is_number(cell: str) -> bool:
    return as_number(re.sub(r"(?<=\d)[,. '\xa0\u202f](?=\d)", "", cell)) is not None


def _fits(cells: list[str], width: int, spaced: bool) -> bool:
    """Whether a row of words could name the columns of rows this wide. If not, it is a title."""
    if len(cells) == width or (len(cells) > min(width, 2) and not spaced):
        return len(cells) > 1
    return (0, 1) in named_ends(cells) or cells[:2] == _R_NAMES


def _below_given_header(rows: list[Row], builder: Builder) -> int:
    """The index of the row below the first that has both names of ``--ends``, or else 0."""
    ends = {end.lower() for end in builder.ends or ()}
    for index, row in enumerate(rows[:MAX_PREAMBLE] if ends else []):
        names = [cell.lower() for cell in row.cells if cell]
        if len(names) > 1 and all(map(_is_number, names)) and names != numbering(len(names)):
            break
        if ends <= set(names):
            return index + 1
    return 0


def _below_named_header(rows: list[Row], width: int, spaced: bool) -> int:
    """The index of the row below a header that names the ends, or else 0."""
    for index, (_, cells, _) in enumerate(rows[:MAX_PREAMBLE]):
        if len(cells) > 1 and all(map(_is_number, cells[:2])):
            break
        ends = named_ends(cells)
        if ends and not any(map(_is_number, cells)) and _fits(cells, width, spaced):
            above, below = rows[:index], rows[index + 1 :]
            certain = weight_candidates(cells) or plain(cells[ends[0][1]]) == "target"
            # "node1 node2" above "node3 node4" is an edge, and so is "u v" above "x y".
            others = (row.cells for row in above + below[:1000] if len(row.cells) > 1)
            kinds = {_kind(cell) for other in others for cell in other[:2]}
            is_edge = any(_kind(cells[end]) in kinds for end in ends[0]) or not (below or cells[2:])
            return 0 if _come_again(above, below) or (is_edge and not certain) else index + 1
    return 0


def _kind(name: str) -> str:
    return "x" if len(name) == 1 and name.isalpha() else re.sub(r"\d+$", "0", name)


def _below_words(rows: list[Row], sample: list[Row]) -> int:
    """The index of the first row that is not just words above a table with numbers."""
    counts = Counter(i for row in sample for i, cell in enumerate(row.cells) if _is_number(cell))
    numeric = {column for column, count in counts.items() if 2 * count > len(sample)}
    preamble = rows[: min(MAX_PREAMBLE, len(rows) - 1)]
    for index, row in enumerate(preamble):
        if weight_candidates(row.cells[2:]) and not any(map(_is_number, row.cells)):
            continue
        if not _is_words(row.cells, numeric) or _come_again([row], rows[index + 1 :]):
            return index
    return len(preamble)


def _is_words(cells: list[str], numeric: set[int]) -> bool:
    """Whether a row has words where the table has numbers, is a lone word, or names two roles."""
    if re.fullmatch(f"{ROLE} {ROLE}", " ".join(map(plain, cells[:2]))) or cells[:2] == _R_NAMES:
        return True
    is_wider = {0, 1} <= numeric and len(cells) > max(numeric) + 1
    if (len(cells) == 1 or is_wider) and not _is_number(cells[0]):
        return True
    in_numeric = [cell for column, cell in enumerate(cells) if column in numeric]
    return len(cells) > 1 and bool(numeric) and not any(map(_is_number, in_numeric))


def _come_again(rows: list[Row], below: list[Row]) -> bool:
    """Whether one of the rows has, as one of its ends, a name that comes again as an end."""
    pairs = [row.cells[:2] for row in rows if len(row.cells) > 1 and all(row.cells[:2])]
    names = {name for pair in pairs for name in pair if not _is_number(name)}
    repeats = [row.cells for row in rows]
    return bool(names) and any(
        not names.isdisjoint(row.cells[:2]) and row.cells not in repeats for row in below
    )
