"""Adjacency matrices, and how to tell one from a table of edges."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import Cells, column_ids, column_values, is_row_counter, numbering, plain
from .ends import named_ends
from .limits import check_size
from .values import Number, as_number, as_weight, counted, is_nan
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
    """Read the rows as a matrix, if their labels, diagonal or symmetry rule an edge list out."""
    for skipped, row in enumerate(rows[: 1 if headed else 4]):
        for square in _squares(rows[skipped:], headed):
            if found := _as_matrix(*square, delimiter, builder):
                title = f", below {counted(skipped, 'line')} of title" if skipped else ""
                builder.notices.append(
                    f"The table is read as an adjacency matrix of {counted(len(found[0]), 'node')}"
                    f"{title}; if its rows are edges, pass --format edgelist."
                )
                add_matrix(*found, builder)
                return True
        is_title = delimiter == " " and as_number(row[0]) is None and len(row) != len(rows[-1])
        if len(row) > 1 and not is_title and list(row) != [str(len(rows) - skipped - 1)] * 2:
            break
    if builder.format == "matrix":
        raise InputError("expected a square of numbers, perhaps with labels on rows and columns")
    return False


def _squares(rows: Cells, headed: bool) -> Iterator[tuple[list[str], list[str], Cells]]:
    """Each way to see a square in the table: the labels to its left, those above, and its cells."""
    head, *body = rows
    n = len(body)
    width = max(map(len, rows))
    left = [row[0] for row in rows]
    has_corner = len(head) == n + 1 and as_number(head[0]) is None
    lacks_corner = len(head) == n < width and head[0] and (n > 2 or as_number(head[0]) is None)
    weights = any(as_number(label) is not None and not label.isdigit() for label in left[1:])
    if lacks_corner or (has_corner and not weights):
        diagonal = {"".join(row[at : at + 1]) for at, row in enumerate(rows)}
        numbers = "".join(left[1:]).isdigit() and not is_row_counter(body)
        if has_corner and len(diagonal) == 1 and numbers:
            raise InputError(
                "the first row and column could be labels or weights; write 0 on the diagonal"
            )
        yield column_ids(left[1:]), column_ids(list(head[-n:])), [row[1:] for row in body]
    if width == n:
        yield [], list(head), body
    elif not headed and list(head) != ["", *numbering(n)] and width == n + 1:
        yield [], [], rows
    elif not headed and width == n + 2:
        yield left, [], [row[1:] for row in rows]


def _as_matrix(
    left: list[str], above: list[str], cells: Cells, delimiter: str, builder: Builder
) -> tuple[list[str], Grid] | None:
    """The nodes and the weights, if the square is a matrix. If it may be one, it is refused."""
    n = len(cells)
    numbered = left in (numbering(n), numbering(n, 1))
    spellings = {mark + plain(label): label for mark in ("x", "v", "") for label in left}  # R's
    order = above if set(above) == set(left) else [spellings.get(plain(c), "") for c in above]
    same = bool(left) and set(order) == set(left)
    labels = above if above and not same and (numbered or not left) else left or numbering(n)
    grid = _grid(cells, delimiter) if len(set(labels) - {""}) == n else None
    if not grid or (not same and (set(left) & set(above) or weight_candidates(above))):
        return None
    if same:
        places = {label: index for index, label in enumerate(order)}
        grid = [[row[places[label]] for label in labels] for row in grid]
        if above not in (numbering(n), [f"V{v}" for v in numbering(n, 1)]):  # pandas' and R's
            return labels, grid
    bare = same or not (left or above)
    diagonal = {row[i] for i, row in enumerate(grid)}
    constant = n > 2 and len(diagonal) == 1
    symmetric = grid == [list(column) for column in zip(*grid, strict=True)]
    like_edges = n <= FEW_COLUMNS and all(
        u != v and u % 1 == v % 1 == 0 and 0 not in rest[:1] for u, v, *rest in grid
    )
    if (
        builder.format == "matrix"
        or (diagonal == {0} and (n > 3 or (same and (n > 2 or symmetric))))
        or (n > 2 and symmetric and (constant or not like_edges))
        or (n > 3 and not like_edges and (bare or constant))
    ):
        return labels, grid
    refuse = constant and not named_ends(above)
    if refuse or (bare and (n > 3 or diagonal == {0} or not like_edges)):
        edges = "--format edgelist" if bare else "--ends A,B"
        builder.report_ambiguity(
            f"the rows could be edges or an adjacency matrix; pass {edges} or --format matrix",
            refuse=refuse,
        )
    return None


def _grid(rows: Cells, delimiter: str) -> Grid | None:
    """The rows as a square of numbers, if they are one. An empty cell is zero."""
    n = len(rows)
    if n < 2 or any(len(row) > n or (delimiter == " " and len(row) < n) for row in rows):
        return None
    cells = list({cell for row in rows for cell in row})
    numbers: dict[str, Any] = {}
    for cell, value in zip(cells, column_values(cells, delimiter)[0], strict=True):
        numbers[cell] = 0 if is_nan(value) else as_weight("inf" if value == "∞" else value)
    if None in numbers.values():
        return None
    return [[numbers[cell] for cell in row] + [0] * (n - len(row)) for row in rows]


def check_no_broken_matrix(head: Sequence[str], rows: Cells) -> None:
    """Refuse rows whose labels come again above them, or that start like a matrix's numbers."""
    outer = (row[0] if as_number(row[0]) is None else row[-1] for row in rows)
    labels = {cell for cell in outer if cell and as_number(cell) is None}
    again = labels.intersection(head[1:]) if len(labels) == len(rows) > 1 else set()
    labelled = len(again) > 1 or (again and all({*row[1:]} <= {"0", "1"} for row in rows))
    start = int(not head[0])  # past pandas' index
    pairs = [[as_number(cell) for cell in row[start : start + 2]] for row in [head, *rows[:1000]]]
    values = [value for pair in pairs for value in pair if value is not None]
    zeros = 2 * values.count(0) > len(values) or set(values) <= {0, 1}
    zeros &= [0, 0] in pairs or [1, 1] in pairs
    fractions = len({value % 1 == 0 for value in values}) == 2
    cut = (zeros or fractions) and len(head) > 3 and 2 < len(pairs) < len(values)
    if (labelled or cut) and not weight_candidates(head):
        raise InputError(
            "this looks like a matrix, but is not a square of numbers with the same labels on its "
            "rows and columns; fix it, or pass --ends A,B if its rows are edges"
        )
