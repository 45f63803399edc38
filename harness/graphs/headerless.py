"""Tables without a header: the first row may give the sizes, and the rows need not be edges."""

import re
from collections.abc import Iterator
from itertools import pairwise, permutations, takewhile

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
    sizes = [int(cell) for cell in takewhile(_is_count, cells)]
    if not body or len(sizes) < min(len(cells), 2):
        return rows, []
    builder.line = rows[0].line
    ends = {cell for row in body for cell in row.cells[:2]}
    numbered = all(map(_is_count, ends))
    first = int("0" not in ends)
    least = max(map(int, ends)) - first + 1 if numbered else len(ends)  # the least possible n
    like_edge = any(len(row.cells) == len(rows[0].cells) for row in body)
    n = _declared_nodes(sizes, len(body), konect) if len(sizes) == len(cells) else 0
    agrees = n == len(ends) or (numbered and n >= least)
    if agrees and (not like_edge or (n == least and sizes[2:] and (konect or n == sizes[0]))):
        check_size(n)
        builder.notices.append(f"Line {builder.line} gives the graph's sizes and is no edge.")
        return body, [str(v) for v in range(first, first + n) if numbered and n >= least]
    stands_out = len(body) > 1 and not like_edge and len(cells) <= 3 and max(sizes) >= least
    may_be_sizes = len(cells) > 1 and builder.may_guess and _starts_with_sizes(cells, body, least)
    if stands_out or may_be_sizes:
        even = len({len(row.cells) for row in rows}) == 1
        way = ", or pass --format edgelist if it is an edge" if even else ""
        raise InputError(
            f"'{' '.join(cells)}' could be the graph's sizes, above {counted(len(body), 'edge')} "
            f"on {counted(len(ends), 'node')}; if it is, start the line with #{way}"
        )
    return rows, []


def _is_count(cell: str) -> bool:
    return as_integer_id(cell) is not None and not cell.startswith("-")


def _declared_nodes(sizes: list[int], m: int, konect: bool) -> int:
    """The number of nodes, if the sizes have one of the forms and declare m edges; else 0."""
    if sizes[1:] in ([], [m], [sizes[0], m]):
        return sizes[0]
    is_m_n_n = len(sizes) == 3 and sizes[0] == m and (konect or sizes[1] == sizes[2])
    return max(sizes[1:]) if is_m_n_n else 0


def _starts_with_sizes(cells: list[str], body: list[Row], least: int) -> bool:
    """Whether a row starts with n and m, and reading it as an edge would change the graph."""
    pairs = {frozenset(row.cells[:2]) for row in body}
    nodes = frozenset().union(*pairs)
    if len(cells) == 2 and (
        frozenset(cells) in pairs or (len({*cells}) == 1 and cells[0] in nodes)
    ):
        return False
    if len(body) <= 3:  # so few edges have such numbers by chance
        return cells[:2] == [str(least), str(len(body))]
    # Nodes may lack edges, and the edges may be counted both ways or be cut short.
    return any(
        least <= n <= 2 * len(nodes)
        and (m in (len(body), len(pairs)) or m > max(len(pairs), n + 1))
        for n, m in permutations(map(int, cells[:2]))
    )


def check_other_readings(rows: Cells, builder: Builder) -> None:
    """Refuse a table that fits another reading too. An ordinary weighted graph gets a notice."""
    width = len(rows[0])
    if width < 3 or any(len(row) != width for row in rows) or rows[0][2].startswith("{"):
        return
    weighted = width == 3 and as_number(rows[0][2]) is not None
    shared = look_like_ends(rows, (0, 1))
    if other := next(_other_readings(rows, shared), None):
        lists = as_adjacency_lists(rows)
        mutual = len(lists) > 3 and all(u in lists[v] for u in lists for v in lists[u])
        simple = len({frozenset(row[:2]) for row in rows}) == len(rows)
        ordinary = width == 3 and shared and simple and is_network(rows, (0, 1))
        builder.report_ambiguity(
            f"each row could start with an edge's two ends, or {other[0]}; "
            f"pass --format edgelist or {other[1]}",
            refuse=mutual or not ordinary,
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
