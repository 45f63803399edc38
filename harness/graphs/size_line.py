"""Edge lists that start with their sizes, in a line that is not a comment."""

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_size
from .rows import Row
from .values import as_integer_id, counted

_FEW_EDGES = 10


def take_sizes(
    rows: list[Row], builder: Builder, *, konect: str | None, declared: bool
) -> tuple[list[Row], list[str]]:
    """The rows that are edges, and the nodes that only the size line implies.

    The forms are ``n m``, ``m n n`` (KONECT), ``n n m`` (Matrix Market without a banner), ``n``
    alone, and ``n`` above ``m``. A first row that could equally be an edge is an error, unless the
    user `declared` the format. `konect` is the kind that a KONECT file names in its first comment.
    """
    two_lines = len(rows) > 2 and len(rows[0].cells) == len(rows[1].cells) == 1
    start = 2 if two_lines else 1
    above, body = rows[:start], rows[start:]
    cells = [cell for row in above for cell in row.cells]
    sizes = [size for cell in cells if (size := as_integer_id(cell)) is not None and size >= 0]
    reading = _reading(sizes, len(body), konect)
    if not body or len(sizes) != len(cells) or not reading:
        return rows, []
    n, m = reading
    builder.line = rows[0].line
    ends = {cell for row in body for cell in row.cells[:2]}
    numbers = {number for end in ends if (number := as_integer_id(end)) is not None}
    nodes = range(n) if 0 in numbers else range(1, n + 1)
    numbered = len(numbers) == len(ends) and all(v in nodes for v in numbers)
    fits = m == len(body) and (numbered or len(ends) == n)
    uses_last_node = numbered and n > 0 and nodes[-1] in numbers
    if any(len(row.cells) == len(rows[0].cells) for row in body):  # it has the shape of an edge
        if not (fits and uses_last_node and len(sizes) == 3 and (konect or sizes[0] == sizes[1])):
            if not declared and uses_last_node and _is_ambiguous(cells, m, body):
                raise InputError(
                    f"'{' '.join(cells)}' could be an edge or the graph's sizes; start the line "
                    "with # if it gives sizes, or pass --format edgelist if it is an edge"
                )
            return rows, []
    elif not fits:
        if len(rows[0].cells) > 1 and not (numbered and m > n) and not (konect and sizes[2:]):
            return rows, []
        check_size(n, m)
        raise InputError(
            f"this looks like a size line for {counted(n, 'node')} and {counted(m, 'edge')}, but "
            f"the file has {counted(len(body), 'edge')} on {counted(len(ends), 'node')}; "
            "fix or remove it"
        )
    check_size(n)
    builder.notices.append(f"Line {rows[0].line} gives the graph's sizes and is not an edge.")
    return body, [str(v) for v in nodes if v not in numbers] if numbered else []


def _is_ambiguous(cells: list[str], m: int, body: list[Row]) -> bool:
    """Whether the first row may be a size line, and reading it as an edge changes the graph."""
    pairs = {frozenset(row.cells[:2]) for row in body}
    if len(set(cells[:2])) < 2 or frozenset(cells[:2]) in pairs:
        return False
    is_node = any(str(m) in pair for pair in pairs)
    if len(body) > _FEW_EDGES and not is_node:
        return m >= len(pairs)  # the edges may be listed both ways, or cut short
    return m == len(body) and (len(cells) == 2 or not is_node)


def _reading(sizes: list[int], edges: int, konect: str | None) -> tuple[int, int] | None:
    """The numbers of nodes and edges, if the sizes have one of the forms."""
    match sizes:
        case [n]:
            return n, edges
        case [n, m]:
            return n, m
        case [n, other, m] if n == other and (m == edges or n != m):
            return n, m
        case [m, n, other] if n == other or (konect == "bip" and m == edges):
            return max(n, other), m
    return None
