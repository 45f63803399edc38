"""Tables that pass for one edge a row, but are likely to be something else."""

from itertools import pairwise

from .builder import Builder
from .ends import Cells, could_be_ends, counts_rows, named_ends, share_nodes
from .matrix import FEW_COLUMNS
from .values import as_integer_id, as_number


def check_other_readings(
    rows: Cells, names: list[str] | None, ends: tuple[int, int], builder: Builder
) -> None:
    """Refuse where the other reading is the likelier one, and give a notice where it may be."""
    width = len(rows[0]) if rows and builder.may_guess else 0
    if width < 3 or any(len(row) != width for row in rows) or named_ends(names or []):
        return
    if width > 3 and _is_cut_from_matrix(rows, ends):
        builder.doubt(
            f"these {len(rows):,} rows of {width:,} numbers look like a matrix; make it square and "
            "pass --format matrix, or pass --format edgelist if the rows are edges",
            refuse=True,
        )
    if names is not None:
        return
    if _lists_neighbours(rows):
        builder.doubt(
            "the rows could be edges or lists of neighbours; "
            "pass --format edgelist or --format adjlist",
            refuse=width > 3,
        )
    if len(rows) in (2, 3) and width > len(rows) + 1 and set(rows[0]) & set(rows[1]):
        builder.doubt(
            "the edges could be the rows or the columns; "
            "pass --format edgelist or --format edgerows",
            refuse=width > FEW_COLUMNS,
        )
    if other := _other_ends(rows):
        builder.doubt(
            "the ends could be the first two columns or others, or names could hold spaces and "
            f"need quotes; pass --ends column1,column2 or --ends {other}",
            refuse=as_number(rows[0][2]) is None,
        )


def _is_cut_from_matrix(rows: Cells, ends: tuple[int, int]) -> bool:
    """Whether the would-be ends are mostly zero, or only 0 and 1."""
    if len(rows) < 3 or len(rows[0]) <= max(ends):
        return False
    values = [as_number(row[end]) for row in rows for end in ends]
    loops = any(row[ends[0]] == row[ends[1]] for row in rows)
    return loops and (2 * values.count(0) > len(values) or set(values) <= {0, 1})


def _lists_neighbours(rows: Cells) -> bool:
    """Whether each node has one row, and stands in the rows of all the others in it."""
    lists = {row[0]: row[1:] for row in rows}
    return len(lists) == len(rows) and all(
        node != other and node in lists.get(other, ()) for node in lists for other in lists[node]
    )


def _other_ends(rows: Cells) -> str | None:
    """Columns that suit better: after a row counter, or around a relation as in "a likes b"."""
    if as_number(rows[0][2]) is None and not share_nodes(rows, 0, 1):
        return next((f"column{c + 1},column3" for c in (0, 1) if share_nodes(rows, c, 2)), None)
    path = len(rows[0]) == 3 and all(a[1] == b[0] for a, b in pairwise(rows))
    whole = all(as_integer_id(row[2]) is not None for row in rows)
    if counts_rows(rows) and whole and could_be_ends(rows, 1, 2) and not path:
        return "column2,column3"
    return None
