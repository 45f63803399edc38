"""Adjacency matrices, and how to tell one from a table of edges."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import Cells, column_ids, column_values
from .ends import is_row_counter, named_ends, numbering, plain
from .limits import check_size
from .values import Number, as_integer_id, as_number, as_weight, counted, is_nan
from .weights import weight_candidates

Grid = list[list[Number]]

FEW_COLUMNS = 5
"""Edge lists without a header are seldom wider."""


def add_matrix(labels: Sequence[Hashable], grid: Sequence[Sequence[Any]], builder: Builder) -> None:
    """Add a square of numbers. Where infinity marks the absent edges, zero is a weight."""
    infinite = any(w == math.inf for i, row in enumerate(grid) for w in (*row[:i], *row[i + 1 :]))
    arcs = {}
    for i, row in enumerate(grid):
        for j, weight in enumerate(row):
            if (weight != 0 or (infinite and i != j)) and weight != math.inf and not is_nan(weight):
                arcs[i, j] = weight
        check_size(edges=len(arcs) // 2)
    builder.notices.append(f"In the matrix, {'infinity' if infinite else 'zero'} means no edge.")
    add_arcs(labels, arcs, builder)


def add_arcs(
    labels: Sequence[Hashable], arcs: dict[tuple[int, int], Any], builder: Builder
) -> None:
    builder.directed = any(arcs.get((j, i)) != weight for (i, j), weight in arcs.items())
    for label in labels:
        builder.add_node(label, {})
    for (i, j), weight in arcs.items():
        if builder.directed or i <= j:
            builder.add_edge(labels[i], labels[j], {"weight": weight})


def read_square(rows: Cells, delimiter: str, builder: Builder, *, headed: bool = False) -> bool:
    """Read the rows as a matrix, if their labels, width or symmetry rule an edge list out."""
    for skipped, row in enumerate(rows[: 1 if headed else 4]):
        rest = rows[skipped:]
        heading = headed or list(row) == ["", *numbering(len(row) - 1)]
        found = _labelled(rest, delimiter, builder) or _bare(rest, delimiter, builder, heading)
        if found:
            title = f", below {counted(skipped, 'line')} of title" if skipped else ""
            builder.notices.append(
                f"The table is read as an adjacency matrix of {counted(len(found[0]), 'node')}"
                f"{title}; if its rows are edges, pass --format edgelist."
            )
            add_matrix(*found, builder)
            return True
        is_title = delimiter == " " and as_number(row[0]) is None and len(row) != len(rows[-1])
        if len(row) > 1 and not is_title and list(row) != [str(len(rest) - 1)] * 2:
            break
    if builder.format == "matrix":
        raise InputError("expected a square of numbers, perhaps with labels on rows and columns")
    if any(_is_broken_matrix(rows[at:]) for at in range(min(len(rows), 2))):
        raise InputError(
            "this looks like a matrix, but it needs the same labels on its rows and columns and "
            "only numbers between them; fix it, or pass --format adjlist or --format edgelist"
        )
    return False


def _is_broken_matrix(table: Cells) -> bool:
    """Whether the rows have labels that recur in the header, or head a grid with zeros."""
    head, *rows = table
    if len(head) < 3 or named_ends(head) or weight_candidates(head):
        return False
    labels = {row[0] for row in rows}
    if len(labels) < max(len(rows), 2) or any(as_number(label) is not None for label in labels):
        return False
    again = labels.intersection(head[1:]) - {""}
    if len(again) > 1:
        return True
    grid = _grid([row[1:] for row in rows], len(head) - 1, ",") if again or not head[0] else None
    return any(0 in row for row in grid or ())


def _grid(rows: Cells, n: int, delimiter: str) -> Grid | None:
    """The rows as n numbers each, if they are that. An empty cell is zero."""
    if n < 2 or any(len(row) > n or (delimiter == " " and len(row) < n) for row in rows):
        return None
    cells = list({cell for row in rows for cell in row} | {""})
    numbers: dict[str, Number] = {}
    for cell, value in zip(cells, column_values(cells, delimiter)[0], strict=True):
        weight = math.inf if value == "∞" else as_weight(value)
        number = 0 if is_nan(value) else weight
        if number is None:
            return None
        numbers[cell] = number
    return [[numbers[cell] for cell in row] + [0] * (n - len(row)) for row in rows]


def _labelled(rows: Cells, delimiter: str, builder: Builder) -> tuple[list[str], Grid] | None:
    """A matrix with the same labels on its rows and its columns, in any order."""
    head, *body = rows
    n = len(body)
    has_corner = len(head) == n + 1 and as_number(head[0]) is None
    shifted = len(head) == n < max(map(len, rows)) and (n > 2 or as_number(head[0]) is None)
    if not n or not (has_corner or (shifted and head[0])):
        return None
    labels = column_ids([row[0] for row in body])
    columns = column_ids(list(head[-n:]))
    unnamed = columns in (numbering(n), [f"V{v}" for v in numbering(n, 1)])  # by pandas and R
    if set(labels) != set(columns):  # R respells the names of columns
        spellings = {mark + plain(label): label for mark in ("x", "v", "") for label in labels}
        columns = [spellings.get(plain(column), "") for column in columns]
    grid = _grid([row[1:] for row in body], n, delimiter) if len(set(labels) - {""}) == n else None
    if grid is None:
        return None
    if has_corner and all(as_number(label) is not None for label in labels):
        if any(as_integer_id(label) is None for label in labels):
            return None
        diagonal = {"".join(row[at : at + 1]) for at, row in enumerate(body, 1)}
        if diagonal == {head[0]} and not is_row_counter(body):
            raise InputError(
                "the first row and column could be labels or weights; write 0 on the diagonal"
            )
    if set(labels) != set(columns):
        if weight_candidates(head) or not _is_clearly_matrix(grid) or set(labels) & set(head[-n:]):
            return None
        named_by_head = is_row_counter(body) and len(set(head[-n:])) == n
        return (list(head[-n:]) if named_by_head else labels), grid
    places = {column: index for index, column in enumerate(columns)}
    grid = [[row[places[label]] for label in labels] for row in grid]
    zero_diagonal = _diagonal(grid) == {0} and (n > 2 or grid[0][1] == grid[1][0])
    return (labels, grid) if not unnamed or zero_diagonal or _is_matrix(grid, builder) else None


def _bare(
    rows: Cells, delimiter: str, builder: Builder, headed: bool
) -> tuple[list[str], Grid] | None:
    """A matrix without labels, or with labels on one side only."""
    n = len(rows)
    width = max(map(len, rows))
    if width == n and not headed and (grid := _grid(rows, n, delimiter)):
        return (numbering(n), grid) if _is_matrix(grid, builder) else None
    if width == n - 1 and not weight_candidates(rows[0]):
        labels, cells = list(rows[0]), rows[1:]
    elif width == n + 1 and not headed:
        labels, cells = [row[0] for row in rows], [row[1:] for row in rows]
    else:
        return None
    grid = _grid(cells, len(cells), delimiter) if len(set(labels)) == len(cells) else None
    if not grid:
        return None
    if width < n and len(_diagonal(grid)) == 1 and not named_ends(labels):
        return (labels, grid) if _is_matrix(grid, builder) else None
    return (labels, grid) if builder.format == "matrix" or _is_clearly_matrix(grid) else None


def _diagonal(grid: Grid) -> set[Number]:
    return {row[i] for i, row in enumerate(grid)}


def _could_be_edges(grid: Grid) -> bool:
    return len(grid) <= FEW_COLUMNS and all(
        u != v and u % 1 == v % 1 == 0 and 0 not in rest[:1] for u, v, *rest in grid
    )


def _is_clearly_matrix(grid: Grid) -> bool:
    """Whether the diagonal or the symmetry shows a matrix. "1 2 3, 2 3 4, 3 4 5" is a path."""
    diagonal = _diagonal(grid)
    if len(grid) > 3 and diagonal == {0}:
        return True
    symmetric = grid == [list(column) for column in zip(*grid, strict=True)]
    return len(grid) > 2 and symmetric and (len(diagonal) == 1 or not _could_be_edges(grid))


def _is_matrix(grid: Grid, builder: Builder) -> bool:
    n = len(grid)
    unlike_edges = n > 3 and not _could_be_edges(grid)
    if builder.format == "matrix" or _is_clearly_matrix(grid) or unlike_edges:
        return True
    if n > 3 or _diagonal(grid) == {0} or not _could_be_edges(grid):
        builder.report_ambiguity(
            "the rows could be edges or an adjacency matrix; "
            "pass --format edgelist or --format matrix",
            refuse=n == 3 and len(_diagonal(grid)) == 1,
        )
    return False
