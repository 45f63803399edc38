"""Tables without a header, whose rows need not be edges: the first may give the graph's sizes."""

import re
from collections.abc import Iterator
from itertools import pairwise

from hybridsp.reference.errors import InputError

from .adjacency import as_adjacency_lists
from .builder import Builder
from .cells import Cells, is_row_counter
from .ends import is_key, is_network, look_like_ends
from .limits import check_size
from .matrix import FEW_COLUMNS
from .rows import Row
from .values import as_integer_id, as_number, counted


def take_sizes(rows: list[Row], builder: Builder, konect: bool) -> tuple[list[Row], list[str]]:
    """The rows that are edges, and the nodes that only the size line implies.

    The forms are ``n m``, ``m n n`` (KONECT), ``n n m`` (Matrix Market without a banner), ``n``
    alone, and ``n`` above ``m``. Any other first row that could give the sizes is refused.
    """
    start = 2 if len(rows) > 2 and len(rows[0].cells) == len(rows[1].cells) == 1 else 1
    body = rows[start:]
    cells = [cell for row in rows[:start] for cell in row.cells]
    sizes = [int(cell) for cell in cells if as_integer_id(cell) is not None and cell[0] != "-"]
    if not body or len(sizes) < min(len(cells), 2):
        return rows, []
    builder.line = rows[0].line
    ends = {cell for row in body for cell in row.cells[:2]}
    numbered = all(as_integer_id(end) is not None and end[0] != "-" for end in ends)
    least = max(map(int, ends)) + ("0" in ends) if numbered else len(ends)  # that n can be
    like_edge = any(len(row.cells) == len(rows[0].cells) for row in body)
    if len(sizes) == len(cells) and (reading := _reading(sizes, len(body), konect)):
        n, m = reading
        agrees = m == len(body) and (n == len(ends) or (numbered and n >= least))
        if agrees and (not like_edge or (n == least and sizes[2:] and (konect or n == sizes[0]))):
            check_size(n)
            builder.notices.append(f"Line {builder.line} gives the graph's sizes and is no edge.")
            first = int("0" not in ends)
            return body, [str(v) for v in range(first, first + n) if numbered and n >= least]
        if not like_edge and (len(rows[0].cells) == 1 or m > n >= least or (konect and sizes[2:])):
            check_size(n, m)
            raise InputError(
                f"this looks like a size line for {counted(n, 'node')} and {counted(m, 'edge')}, "
                f"but the file has {counted(len(body), 'edge')} on {counted(len(ends), 'node')}; "
                "fix or remove it"
            )
    if builder.may_guess and _could_be_sizes(sizes, cells, body, least):
        way = ", or pass --format edgelist if it is an edge" if like_edge else ""
        raise InputError(
            f"'{' '.join(cells)}' could be an edge or the graph's sizes; "
            f"start the line with # if it gives sizes{way}"
        )
    return rows, []


def _reading(sizes: list[int], edges: int, konect: bool) -> tuple[int, int] | None:
    """The numbers of nodes and edges, if the sizes have one of the forms."""
    match sizes:
        case [n]:
            return n, edges
        case [n, m]:
            return n, m
        case [n, other, m] if n == other and (m == edges or n != m):
            return n, m
        case [m, n, other] if n == other or (konect and m == edges):
            return max(n, other), m
    return None


def _could_be_sizes(sizes: list[int], cells: list[str], body: list[Row], least: int) -> bool:
    """Whether a row starts with n and m, and reading it as an edge would change the graph."""
    pairs = {frozenset(row.cells[:2]) for row in body}
    nodes = frozenset().union(*pairs)
    if cells[:2] != list(map(str, sizes[:2])) or len(sizes) < 2:
        return False
    if len(cells) == 2 and (
        frozenset(cells) in pairs or (sizes[0] == sizes[1] and cells[0] in nodes)
    ):
        return False
    n, m = sizes[:2]
    if m in (len(body), len(pairs)) and (n == least or (n > least and str(m) not in nodes)):
        return True
    # The two may be swapped, and the edges may be counted both ways or be cut short.
    if n == len(body) and m == least and (n > min(m, 10) or nodes.isdisjoint(cells[:2])):
        return True
    n, m = sorted((n, m))
    return len(body) > 3 and least <= n <= 2 * len(nodes) and m >= max(len(pairs), n + 2)


def check_other_readings(rows: Cells, builder: Builder) -> None:
    """Refuse a table that fits another reading too. An ordinary weighted graph gets a notice."""
    width = len(rows[0])
    if width < 3 or any(len(row) != width for row in rows) or rows[0][2].startswith("{"):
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
    elif not shared and not weighted and len(rows) > 1 and is_key(rows, 0):
        raise InputError(
            "the first two columns do not look like the ends of edges; "
            "name the two that are, as in --ends column1,column2"
        )


def _other_readings(rows: Cells, shared: bool) -> Iterator[tuple[str, str]]:
    """Each other reading that fits the table, and its flag."""
    width = len(rows[0])
    if as_adjacency_lists(rows):
        yield "with a node and its neighbours", "--format adjlist"
    if len(rows) in (2, 3) and width > 3:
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
