"""Tables that can be read as one edge a row, but are likely to be something else."""

import re
from itertools import pairwise

from .adjacency import as_adjacency_lists
from .builder import Builder
from .cells import Cells
from .ends import could_be_ends, is_connected_without_loops, is_row_counter, named_ends, share_nodes
from .matrix import FEW_COLUMNS
from .values import as_number


def check_other_readings(
    rows: Cells, names: list[str] | None, ends: tuple[int, int], builder: Builder
) -> None:
    """Refuse the table if another reading is likelier, and add a notice if one is possible."""
    width = len(rows[0]) if rows and builder.may_guess else 0
    if width < 3 or named_ends(names or []):
        return
    if width > 3 and _is_cut_from_matrix(rows, ends):
        builder.report_ambiguity(
            "this looks like a matrix, but is not a square of numbers; "
            "fix it, or pass --format edgelist if the rows are edges",
            refuse=True,
        )
    if ends != (0, 1) or any(len(row) != width for row in rows):
        return
    if other := _ends_beside_label(rows):
        builder.report_ambiguity(
            "the ends could be the first two columns or others, or names could hold spaces and "
            f"need quotes; pass --ends column1,column2 or --ends {other}",
            refuse=True,
        )
    if names is not None:
        return
    if lists := as_adjacency_lists(rows):
        mutual = all(node in lists[other] for node in lists for other in lists[node])
        builder.report_ambiguity(
            "the rows could be edges or lists of neighbours; "
            "pass --format edgelist or --format adjlist",
            refuse=mutual and len(rows) > 3,
        )
    if len(rows) in (2, 3) and width > 3 and _all_names_or_all_integers([*rows[0], *rows[1]]):
        builder.report_ambiguity(
            "the edges could be the rows or the columns; "
            "pass --format edgelist or --format edgerows",
            refuse=width > FEW_COLUMNS,
        )
    path = width == 3 and all(a[1] == b[0] for a, b in pairwise(rows))
    serials = [[re.sub(r"^\D+", "", row[0])] for row in rows]  # as in e1, e2, e3
    if is_row_counter(serials) and not path and could_be_ends(rows, 1, 2):
        builder.report_ambiguity(
            "the first column could be an end or a row number; "
            "pass --ends column1,column2 or --ends column2,column3",
            refuse=share_nodes(rows, 1, 2)
            and is_connected_without_loops(rows, 1, 2)
            and not is_connected_without_loops(rows, 0, 1),
        )


def _all_names_or_all_integers(cells: list[str]) -> bool:
    numbers = [as_number(cell) for cell in cells]
    return all(x is None for x in numbers) or all(x is not None and x % 1 == 0 for x in numbers)


def _is_cut_from_matrix(rows: Cells, ends: tuple[int, int]) -> bool:
    """Whether the supposed ends are mostly zero, only 0 and 1, or both whole and fractional."""
    pairs = [[as_number(row[end]) for end in ends] for row in rows[:1000] if len(row) > max(ends)]
    values = [value for pair in pairs for value in pair if value is not None]
    if len(pairs) < 3 or len(values) <= len(pairs):
        return False
    if any(value % 1 == 0 for value in values) and any(value % 1 > 0 for value in values):
        return True
    mostly_zero = 2 * values.count(0) > len(values) or set(values) <= {0, 1}
    return mostly_zero and any(u == v for u, v in pairs)


def _ends_beside_label(rows: Cells) -> str | None:
    """The value of ``--ends`` for rows such as "7 a b", "a likes b" and "1 -> 2"."""
    if all(row[1] in ("-", "--", "->", "<->") for row in rows):
        return "column1,column3"
    if as_number(rows[0][2]) is None and not share_nodes(rows, 0, 1):
        return next((f"column{c + 1},column3" for c in (0, 1) if share_nodes(rows, c, 2)), None)
    return None
