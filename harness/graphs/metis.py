"""METIS: a header ``n m [fmt [ncon]]``, then the neighbours of node i on the i-th line."""

import re
from collections.abc import Iterator
from itertools import islice

from hybridsp.reference.errors import InputError

from .builder import Builder, parse_weight
from .limits import check_size
from .values import Number, counted

_COMMENTS = ("%", "#")
_HEADER = re.compile(
    r"(?:\s*+[%#].*+)*+\s*+([0-9]{1,30})[ \t]+([0-9]{1,30})"
    r"(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,30}))?)?[ \t]*+(?:\n|\Z)"
)

Arcs = dict[tuple[int, int], list[tuple[Number | None, int | None]]]
"""The weight and the line of each time that a node lists a neighbour."""


def recognises(text: str, *, by_name: bool) -> bool:
    """Whether the text is METIS and not an edge list, which has no signature either.

    With a METIS suffix it is, unless all lines have 2, or all 3, fields. Without, it must parse.
    """
    header = _HEADER.match(text)
    if not header:
        return False
    widths = [len(line.split()) for line in islice(Builder().lines(text, _COMMENTS), 1000)]
    edge_widths = widths[1:] if len(widths) > 10 else widths  # a long list may have a size line
    rows_alike = len(set(edge_widths)) == 1
    if by_name and (len(widths) == 1 or not rows_alike or widths[-1] not in (2, 3)):
        return True
    if not len(widths) - 1 <= int(header[1]) <= text.count("\n") or len(widths) == 1:
        return False
    try:
        read(text, Builder())
    except InputError:
        return False
    return True


def read(text: str, builder: Builder) -> None:
    header = _HEADER.match(text)
    if not header:
        next(builder.lines(text, _COMMENTS), None)
        raise InputError("expected the METIS header 'NODES EDGES [FORMAT [NODE-WEIGHTS]]'")
    builder.line = header_line = text.count("\n", 0, header.start(1)) + 1
    n, declared = int(header[1]), int(header[2])
    builder.add_numbered_nodes(n, declared)
    sized, node_weighted, weighted = (digit == "1" for digit in (header[3] or "").zfill(3))
    skip = int(sized) + (int(header[4] or 1) if node_weighted else 0)
    arcs: Arcs = {}
    node = 0
    for line in _node_lines(text, header.end(), builder):
        node += 1
        if node > n and line:
            raise InputError(f"the header declares {counted(n, 'node')}, but more lines follow")
        for neighbour, weight in _neighbours(line.split()[skip:], weighted, builder):
            arcs.setdefault((node, neighbour), []).append((weight, builder.line))
        check_size(edges=len(arcs) // 2)
    builder.line = header_line
    entry_count = sum(map(len, arcs.values()))
    if node < n and entry_count != 2 * declared:  # editors strip the blank lines of isolated nodes
        raise InputError(f"the header declares {n:,} nodes, but the file ends before their lines")
    _add_edges(arcs, builder)
    loops = sum(u == v for u, v in arcs)
    if 2 * declared not in (entry_count, entry_count + loops, 2 * entry_count):
        builder.line = header_line
        raise InputError(
            f"the header declares {counted(declared, 'edge')}, "
            f"but the file has {(entry_count + loops) // 2:,}"
        )


def _node_lines(text: str, start: int, builder: Builder) -> Iterator[str]:
    """The lines after the header. A blank one counts: it is a node without neighbours."""
    first = (builder.line or 0) + 1
    for builder.line, match in enumerate(re.finditer(r"(?m)^.*", text[start:]), first):
        if not (line := match[0].strip()).startswith(_COMMENTS):
            yield line


def _neighbours(
    fields: list[str], weighted: bool, builder: Builder
) -> Iterator[tuple[int, Number | None]]:
    if weighted and len(fields) % 2:
        raise InputError("expected pairs of a neighbour and a weight, but one field is left over")
    for at in range(0, len(fields), 2 if weighted else 1):
        yield builder.numbered_node(fields[at]), parse_weight(fields[at + 1]) if weighted else None


def _add_edges(arcs: Arcs, builder: Builder) -> None:
    """Both ends must list each edge. It is added once, unless their weights differ."""
    for (u, v), entries in arcs.items():
        if (v, u) not in arcs:
            builder.line = entries[0][1]
            raise InputError(f"node {u} lists node {v}, but {v} does not list {u}")
        builder.directed |= {w for w, _ in entries} != {w for w, _ in arcs[v, u]}
    for (u, v), entries in arcs.items():
        if builder.directed or u <= v:
            for weight, builder.line in entries:
                builder.add_edge(u, v, {} if weight is None else {"weight": weight})
