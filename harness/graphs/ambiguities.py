"""Tables without a header that can be read as one edge a row, but may be something else."""

import re
from collections.abc import Iterator
from itertools import pairwise

from hybridsp.reference.errors import InputError

from .adjacency import as_adjacency_lists
from .builder import Builder
from .cells import Cells, is_row_counter
from .ends import is_key, is_network, look_like_ends
from .matrix import FEW_COLUMNS
from .values import as_number


def check_other_readings(rows: Cells, builder: Builder) -> None:
    """Refuse a table that fits another reading too. An ordinary weighted graph gets a notice."""
    width = len(rows[0])
    if width < 3 or len(rows) < 2 or any(len(row) != width for row in rows):
        return
    if rows[0][2].startswith("{"):  # networkx's attributes
        return
    weighted = width == 3 and as_number(rows[0][2]) is not None
    shared = look_like_ends(rows, (0, 1))
    lists = as_adjacency_lists(rows)
    if others := list(_other_readings(rows, shared)):
        simple = len({frozenset(row[:2]) for row in rows}) == len(rows)
        mutual = all(node in lists[other] for node in lists for other in lists[node])
        builder.report_ambiguity(
            f"each row could start with an edge's two ends, or {others[0][0]}; "
            f"pass --format edgelist or {others[0][1]}",
            refuse=not (width == 3 and shared and simple and is_network(rows, (0, 1)))
            or (len(lists) > 3 and mutual),
        )
    elif not shared and not weighted and is_key(rows, 0):
        raise InputError(
            "the first two columns do not look like the ends of edges; "
            "if they are, pass --format edgelist, and if others are, --ends columnA,columnB"
        )


def _other_readings(rows: Cells, shared: bool) -> Iterator[tuple[str, str]]:
    """Each other reading that fits the table, and its flag."""
    width = len(rows[0])
    if as_adjacency_lists(rows):
        yield "with a node and its neighbours", "--format adjlist"
    if len(rows) <= 3 and width > 3:
        numbers = [as_number(cell) for cell in (*rows[0], *rows[1])]
        alike = set(numbers) == {None} or all(x is not None and x % 1 == 0 for x in numbers)
        if alike and (width > FEW_COLUMNS or is_network(list(zip(*rows, strict=True)), (0, 1))):
            yield "each column could be an edge", "--format edgerows"
    counts = is_row_counter([[re.sub(r"^\D+", "", row[0])] for row in rows])  # also e1, e2, e3
    path = width == 3 and all(a[1] == b[0] for a, b in pairwise(rows))
    words = not shared and as_number(rows[0][2]) is None
    likely = look_like_ends(rows, (1, 2)) or (counts and width > 3 and is_network(rows, (1, 2)))
    if likely and ((counts and not path) or words):
        yield "with a row number or a label", "--ends column2,column3"
    if all(row[1] in ("-", "--", "->", "<->") for row in rows) or (
        words and look_like_ends(rows, (0, 2))
    ):
        yield "names could hold spaces or have a word between them", "--ends column1,column3"
