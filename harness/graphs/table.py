"""Tables of edges (SNAP, KONECT, networkx, CSV, TSV), with or without a header."""

import re
from contextlib import suppress
from typing import Any

from hybridsp.reference.errors import InputError

from .adjacency import as_adjacency_lists
from .builder import Builder
from .cells import check_ids, column_ids, column_values
from .ends import Ends, choose_ends, named_ends
from .header import commented_header, split_header, without_pandas_labels
from .headerless import check_other_readings, take_sizes
from .matrix import check_no_broken_matrix, read_square
from .rows import Row, Rows, literal, split_rows
from .values import as_weight, shown
from .weights import weight_candidates


def read(text: str, builder: Builder) -> None:
    table = split_rows(text, builder)
    if not table.rows:
        return
    builder.line = table.rows[0].line
    konect = table.comments and re.match(r"(sym|asym|bip)\b", " ".join(table.comments[0].cells))
    kind = konect[1] if konect else None
    described = kind or commented_header(table, len(table.rows), builder)
    square = builder.format == "matrix" or (builder.may_guess and not described)
    if square and read_square([row.cells for row in table.rows], table.delimiter, builder):
        return

    table = table._replace(rows=without_pandas_labels(table, builder))
    if builder.format == "edgerows":
        table = _transposed(table)
    header, rows = split_header(table, builder)
    implied: list[str] = []
    if not header:
        rows, implied = take_sizes(rows, builder, konect=bool(kind))
    if not rows:
        return
    names = header.cells if header else []
    cells = [row.cells for row in rows]
    may_guess = builder.may_guess and not kind and not named_ends(names)
    builder.line = (header or rows[0]).line
    if may_guess:
        check_no_broken_matrix(names or cells[0], cells if names else cells[1:])
    ends = (0, 1)
    if names or builder.ends:
        numbered = [f"column{index + 1}" for index in range(max(map(len, cells)))]
        ends = choose_ends(names or numbered, cells, builder)
    if names:
        joined = " and ".join(shown(names[end]) for end in ends)
        builder.notices.append(f"Line {builder.line} is the header; edges join {joined}.")
    _check_rows(names, rows, ends, table.delimiter == " ", builder)
    if may_guess and not names:
        builder.line = rows[0].line
        check_other_readings(cells, builder)

    sources, targets = (column_ids([row.cells[end] for row in rows]) for end in ends)
    if kind == "bip":
        builder.notices.append("Both sides count from 1, so their nodes are named L1, R1, etc.")
        sources = [f"L{u}" for u in sources]
        targets = [f"R{v}" for v in targets]
        implied = []
    records = _records(names, rows, ends, table.delimiter, builder)
    for row, u, v, record in zip(rows, sources, targets, records, strict=True):
        builder.line = row.line
        builder.join(u, v, record)
    builder.nodes.update({node: {} for node in implied})
    arcs = set(zip(sources, targets, strict=True))
    builder.directed = kind == "asym" or any(u != v and (v, u) in arcs for u, v in arcs)
    check_ids(builder, "edgelist", headerless=not header)


def _transposed(table: Rows) -> Rows:
    """A row of sources, a row of targets and perhaps one of weights, as one edge a row."""
    if len({len(row.cells) for row in table.rows}) != 1 or len(table.rows) not in (2, 3):
        raise InputError("expected two or three rows of one length: sources, targets and weights")
    columns = zip(*(row.cells for row in table.rows), strict=True)
    return table._replace(rows=[Row(table.rows[0].line, list(c), len(c)) for c in columns])


def _check_rows(
    names: list[str], rows: list[Row], ends: Ends, spaced: bool, builder: Builder
) -> None:
    """Every row has both ends, and no row has cells that would shift its columns."""
    first = rows[0]
    for builder.line, cells, width in rows:
        if names:  # between spaces, nothing shows which cell is the missing one
            shifted = len(cells) > len(names) or (spaced and 2 < len(cells) < len(names))
        else:
            shifted = width != first.width and not _differ_by_weight(cells, first.cells)
        if len(cells) <= max(ends) or not all(cells[end] for end in ends):
            fault = f"an edge needs two nodes, but this row is {shown(' '.join(cells))}"
        elif shifted:
            model = "the header" if names else f"line {first.line}"
            fault = (
                f"this row has {len(cells)} cells, but {model} has {len(names or first.cells)}; "
                "write one edge on each row, and quote any cell that has the separator"
            )
        else:
            continue
        if (
            not names
            and all(cells)
            and as_adjacency_lists((row.cells for row in rows), complete=False)
        ):
            fault += "; if rows list neighbours, pass --format adjlist"
        raise InputError(fault)


def _differ_by_weight(cells: list[str], others: list[str]) -> bool:
    """Whether two rows are alike but for a missing weight, which a run reports by edge."""
    rest = " ".join(max(cells, others, key=len)[2:])
    return len(cells) == len(others) or bool(re.fullmatch(r"[-+.\d]\S*|\{.*", rest))


def _records(
    names: list[str], rows: list[Row], ends: Ends, delimiter: str, builder: Builder
) -> list[dict[str, Any]]:
    """Each row's attributes. Without a header they are weight, column4, column5 and so on."""
    if not names and any(cell.startswith("{") for cell in rows[0].cells[2:3] + rows[0].cells[-1:]):
        records = []
        for builder.line, cells, _ in rows:
            records.append(literal(", ".join(cells[2:]) or "{}"))
        return records
    columns: dict[str, list[object]] = {}
    for index in sorted({*range(len(names) or max(len(row.cells) for row in rows))} - {*ends}):
        cells = [row.cells[index] if index < len(row.cells) else "" for row in rows]
        name = names[index] if names else ""
        if not names and index == 2 and max(ends) == 1 and re.search(r"\d", "".join(cells)):
            name = "weight"
            builder.notices.append("There is no header, so the third column is called 'weight'.")
        if not name or name in columns:
            name = f"column{index + 1}"
        values, commas = column_values(cells, delimiter)
        if commas:
            builder.notices.append(f"The numbers in {shown(name)} are read with {commas}.")
        columns[name] = [_perhaps_attributes(value) for value in values]
    candidates = weight_candidates(columns)
    if len(candidates) == 1:
        _check_numbers(candidates[0], columns[candidates[0]], rows, builder)
    blank = {name: None for name in candidates if all(value is None for value in columns[name])}
    return [
        {name: values[at] for name, values in columns.items() if values[at] is not None} | blank
        for at in range(len(rows))
    ]


def _check_numbers(name: str, values: list[object], rows: list[Row], builder: Builder) -> None:
    """A word among the weight column's numbers is a parse error; here its line is still known."""
    mixed = any(isinstance(value, int | float) for value in values)
    for row, value in zip(rows, values, strict=True):
        if not isinstance(value, str):
            continue
        builder.line = row.line
        if re.fullmatch(r"[+-]?\d+[.,][\d.,]+", value):
            raise InputError(
                f"{shown(value)} could have decimals or grouped thousands; write all of "
                f"{name!r} without grouping, as in 2500 or 2.5"
            )
        if mixed and as_weight(value) is None:
            raise InputError(f"{shown(value)} in the column {name!r} is not a number")


def _perhaps_attributes(value: object) -> object:
    if isinstance(value, str) and value.startswith("{"):
        with suppress(InputError):
            return literal(value)
    return value
