"""Edge lists (SNAP, KONECT, networkx), CSV and TSV, with or without a header."""

import ast
import re
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder
from .columns import column_values
from .header import Layout, find_layout
from .limits import check_size
from .rows import Row, split_rows
from .size_line import take_sizes
from .table_ids import check_ids, column_ids
from .values import as_number, shown
from .weights import weight_candidates

Record = dict[str, Any]


def read_declared(text: str, builder: Builder) -> None:
    """Read what the user has declared a table: rows that could be something else are edges."""
    read(text, builder, declared=True)


def read(text: str, builder: Builder, *, declared: bool = False) -> None:
    table = split_rows(text, builder)
    heading = " ".join(table.comments[0].cells) if table.comments else ""
    konect = kind[1] if (kind := re.match(r"(sym|asym|bip)\b", heading)) else None
    layout = find_layout(table, builder)
    implied: list[str] = []
    if layout.names is None:
        body, implied = take_sizes(layout.body, builder, konect=konect, declared=declared)
        layout = Layout(body)
        if not declared:
            _refuse_matrix(body, builder)
    else:  # files that were joined repeat their header
        body = [row for row in layout.body if row.cells != layout.names]
        layout = Layout(body, layout.names, layout.ends)
    _check_rows(layout, table.delimiter == " ", builder)
    sources, targets = (column_ids([row.cells[end] for row in body]) for end in layout.ends)
    if konect == "bip":
        builder.notices.append("The two sides are numbered apart, so they become L1... and R1....")
        sources, targets, implied = [f"L{u}" for u in sources], [f"R{v}" for v in targets], []
    records = _records(layout, table.delimiter, builder)
    for row, u, v, record in zip(body, sources, targets, records, strict=True):
        builder.line = row.line
        builder.nodes.update({end: {} for end in (u, v) if end not in builder.nodes})
        check_size(len(builder.nodes))
        builder.add_edge(u, v, record)
    builder.nodes.update({node: {} for node in implied})
    arcs = set(zip(sources, targets, strict=True))
    builder.directed = konect == "asym" or any(u != v and (v, u) in arcs for u, v in arcs)
    check_ids(builder, [row.line for row in body], headerless=layout.names is None)


def _refuse_matrix(rows: list[Row], builder: Builder) -> None:
    """A square of numbers with an empty diagonal would otherwise pass for a few odd edges."""
    square = len(rows) > 2 and all(len(row.cells) == len(rows) for row in rows)
    if square and all(as_number(row.cells[i]) == 0 for i, row in enumerate(rows)):
        builder.line = rows[0].line
        raise InputError(
            "this looks like an adjacency matrix; write one edge a row, "
            "or pass --format edgelist if these rows are edges"
        )


def _check_rows(layout: Layout, spaced: bool, builder: Builder) -> None:
    """Every row has both ends, and no row has cells that would shift its columns."""
    first = layout.body[0] if layout.body else Row(0, [])
    for row in layout.body:
        builder.line, cells = row.line, row.cells
        if len(cells) <= max(layout.ends) or not all(cells[end] for end in layout.ends):
            raise InputError(f"an edge needs two nodes, but this row is {shown(' '.join(cells))}")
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
                "write one edge a row, and quote any cell that holds the separator"
            )


def _differ_by_weight(cells: list[str], others: list[str]) -> bool:
    """Whether two rows are alike but for a missing weight, which a run reports by edge."""
    longer = max(cells, others, key=len)
    weighted = len(longer) == 3 and bool(re.match(r"[-+.\d{]", longer[2]))
    return len(cells) == len(others) or weighted


def _records(layout: Layout, delimiter: str, builder: Builder) -> list[Record]:
    """Each row's attributes. Without a header they are weight, column4, column5 and so on."""
    rows = layout.body
    if layout.names is None and any(row.cells[-1].startswith("{") for row in rows[:1]):
        return [_literal(row, builder) for row in rows]
    columns: dict[str, list[object]] = {}
    for index in range(max([len(layout.names or ()), *(len(row.cells) for row in rows)])):
        if index in layout.ends:
            continue
        cells = [row.cells[index] if index < len(row.cells) else "" for row in rows]
        values, commas = column_values(cells, delimiter)
        name = (layout.names and layout.names[index]) or f"column{index + 1}"
        if layout.names is None and index == 2 and any(re.search(r"\d", cell) for cell in cells):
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
    if len(candidates := weight_candidates(columns)) == 1:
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
                f"the mark in {shown(value)} could set off decimals or thousands; write all of "
                f"{name!r} without grouping, as in 2500 or 2.5"
            )
        if mixed:
            raise InputError(f"{shown(value)} in the column {name!r} is not a number")


def _literal(row: Row, builder: Builder) -> Record:
    """The attributes that networkx writes after an edge, as in "0 1 {'weight': 3}"."""
    builder.line = row.line
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", ",".join(row.cells[2:])) or "{}"
    try:
        record = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise InputError(f"expected attributes such as {{'weight': 3}}, found {shown(text)}")
    return record
