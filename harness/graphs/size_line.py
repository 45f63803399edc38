"""Edge lists that start with their sizes, in a line that is not a comment."""

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_size
from .rows import Row
from .values import as_integer_id, counted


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
    return least <= min(n, m) <= 2 * len(nodes) and max(n, m) >= max(len(pairs), min(n, m) + 2)
