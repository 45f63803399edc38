"""Tables of edges (SNAP, KONECT, networkx, CSV, TSV), with or without a header."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hybridsp.reference.errors import InputError

from .ambiguities import check_other_readings
from .builder import Builder
from .cells import check_ids, column_ids, column_values
from .ends import numbering
from .header import Layout, find_layout, has_commented_header
from .limits import check_size
from .matrix import read_square
from .rows import Row, Rows, literal, split_rows
from .size_line import take_sizes
from .values import as_number, as_weight, shown
from .weights import weight_candidates

Record = dict[str, Any]


def read(text: str, builder: Builder) -> None:
    table = split_rows(text, builder)
    heading = " ".join(table.comments[0].cells) if table.comments else ""
    kind = re.match(r"(sym|asym|bip)\b", heading)
    konect = kind[1] if kind else None
    cells = [row.cells for row in table.rows]
    builder.line = table.rows[0].line if cells else None
    described = (
        konect or builder.format == "edgerows" or has_commented_header(table, len(cells), builder)
    )
    if builder.format == "edgerows":
        table = _transposed(table)
    square = builder.format == "matrix" or (builder.may_guess and not described)
    if square and read_square(cells, table.delimiter, builder):
        return
    table = _without_pandas_labels(table, builder)
    layout = find_layout(table, builder)
    body = layout.body
    implied: list[str] = []
    if layout.names is None:
        declared = bool(builder.format or builder.ends)
        body, implied = take_sizes(body, builder, konect=konect, declared=declared)
        layout = replace(layout, body=body)
    if body and not konect:
        builder.line = body[0].line
        check_other_readings([row.cells for row in body], layout.names, layout.ends, builder)
    _check_rows(layout, table.delimiter == " ", builder)
    sources, targets = (column_ids([row.cells[end] for row in body]) for end in layout.ends)
    if konect == "bip":
        builder.notices.append(
            "Both sides number their nodes from 1, so they are named L1, R1, etc."
        )
        sources = [f"L{u}" for u in sources]
        targets = [f"R{v}" for v in targets]
        implied = []
    records = _records(layout, table.delimiter, builder)
    for row, u, v, record in zip(body, sources, targets, records, strict=True):
        builder.line = row.line
        builder.nodes.update({end: {} for end in (u, v) if end not in builder.nodes})
        check_size(len(builder.nodes))
        builder.add_edge(u, v, record)
    builder.nodes.update({node: {} for node in implied})
    arcs = set(zip(sources, targets, strict=True))
    builder.directed = konect == "asym" or any(u != v and (v, u) in arcs for u, v in arcs)
    check_ids(builder, headerless=layout.names is None)


def _transposed(table: Rows) -> Rows:
    """A row of sources, a row of targets and perhaps one of weights, as one edge a row."""
    if len({len(row.cells) for row in table.rows}) != 1 or len(table.rows) not in (2, 3):
        raise InputError("expected two or three rows of one length: sources, targets and weights")
    columns = zip(*(row.cells for row in table.rows), strict=True)
    return replace(table, rows=[Row(table.rows[0].line, list(c), len(c)) for c in columns])


def _without_pandas_labels(table: Rows, builder: Builder) -> Rows:
    """Remove the header 0, 1, 2 that pandas gives unnamed columns, which looks like an edge."""
    if len(table.rows) < 2 or builder.ends not in (None, ("0", "1")):
        return table
    head, *body = table.rows
    indexed = 0 if head.cells[0] else 1  # the number of index columns
    names = head.cells[indexed:]
    if len(names) < 2 or names != numbering(len(names)):
        return table
    if not indexed and not builder.ends:
        if table.comments or not builder.may_guess:
            return table
        if any(as_number(cell) is not None for row in body for cell in row.cells[:2]):
            if len(names) > 2 or table.delimiter == ",":
                builder.report_ambiguity(
                    f"line {head.line} could be an edge or pandas' header; "
                    "pass --format edgelist or --ends 0,1"
                )
            return table
    builder.ends = None
    and_index = " and its index" if indexed else ""
    builder.notices.append(f"Skipped pandas' header on line {head.line}{and_index}.")
    return replace(table, rows=[Row(r.line, r.cells[indexed:], r.width - indexed) for r in body])


def _check_rows(layout: Layout, spaced: bool, builder: Builder) -> None:
    """Every row has both ends, and no row has cells that would shift its columns."""
    first = layout.body[0] if layout.body else Row(0, [])
    lists = "" if layout.names else "; if rows list neighbours, pass --format adjlist"
    for row in layout.body:
        builder.line = row.line
        cells = row.cells
        if len(cells) <= max(layout.ends) or not all(cells[end] for end in layout.ends):
            raise InputError(
                f"an edge needs two nodes, but this row is {shown(' '.join(cells))}{lists}"
            )
        if layout.names:
            shifted = len(cells) > len(layout.names)
            # Between spaces, nothing shows which cell is the missing one.
            shifted |= spaced and 2 < len(cells) < len(layout.names)
            usual = f"the header has {len(layout.names)}"
        else:
            shifted = row.width != first.width and not _differ_by_weight(cells, first.cells)
            usual = f"line {first.line} has {len(first.cells)}"
        if shifted:
            raise InputError(
                f"this row has {len(cells)} cells, but {usual}; "
                f"write one edge on each row, and quote any cell that has the separator{lists}"
            )


def _differ_by_weight(cells: list[str], others: list[str]) -> bool:
    """Whether two rows are alike but for a missing weight, which a run reports by edge."""
    longer = max(cells, others, key=len)
    weighted = len(longer) == 3 and bool(re.match(r"[-+.\d]", longer[2]))
    weighted |= "".join(longer[2:3]).startswith("{")
    return len(cells) == len(others) or weighted


def _records(layout: Layout, delimiter: str, builder: Builder) -> list[Record]:
    """Each row's attributes. Without a header they are weight, column4, column5 and so on."""
    rows = layout.body
    first = rows[0].cells if rows and layout.names is None else []
    if any(cell.startswith("{") for cell in first[2:3] + first[-1:]):
        records = []
        for row in rows:
            builder.line = row.line
            records.append(literal(", ".join(row.cells[2:]) or "{}"))
        return records
    columns: dict[str, list[object]] = {}
    for index in range(max([len(layout.names or ()), *(len(row.cells) for row in rows)])):
        if index in layout.ends:
            continue
        cells = [row.cells[index] if index < len(row.cells) else "" for row in rows]
        values, commas = column_values(cells, delimiter)
        values = [_perhaps_attributes(value) for value in values]
        name = (layout.names and layout.names[index]) or f"column{index + 1}"
        third = layout.names is None and index == 2 and max(layout.ends) == 1
        if third and any(re.search(r"\d", cell) for cell in cells):
            name = "weight"
            builder.notices.append("There is no header, so the third column is called 'weight'.")
        if name in columns:
            if weight_candidates([name]):
                builder.line = None
                raise InputError(f"two columns are called {name!r}; rename one")
            name = f"column{index + 1}"
        if commas:
            builder.notices.append(f"The numbers in {shown(name)} are read with {commas}.")
        columns[name] = values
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
