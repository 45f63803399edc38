"""METIS: a header ``n m [fmt [ncon]]``, then the neighbours of node i on the i-th line."""

import re
from itertools import islice

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_size
from .numbered import declare, parse_node, parse_weight
from .values import counted

_HEADER = re.compile(r"([0-9]{1,30})\s+([0-9]{1,30})(?:\s+([01]{1,3})(?:\s+([0-9]{1,30}))?)?")


def recognises(text: str, *, by_name: bool) -> bool:
    """Whether the text is METIS and not an edge list, which has no signature either.

    With a METIS suffix it is, unless all lines have 2, or all 3, fields. Without, it must parse.
    """
    lines = list(islice(Builder().lines(text), 1000))
    header = _HEADER.fullmatch(lines[0]) if lines else None
    # A long edge list may have a size line.
    widths = {len(line.split()) for line in (lines[1:] if len(lines) > 10 else lines)}
    if not header or (by_name and (len(lines) == 1 or widths not in ({2}, {3}))):
        return bool(header)
    if not 0 < len(lines) - 1 <= int(header[1]) <= text.count("\n"):
        return False
    try:
        read(text, trial := Builder())
    except InputError:
        return False
    return by_name or widths not in ({2}, {3}) or all(u != v for u, v, _ in trial.edges)


def read(text: str, builder: Builder) -> None:
    lines = map(str.strip, builder.matches(r"(?m)^(?![ \t]*+[%#]).*", text))
    header = _HEADER.fullmatch(next(filter(None, lines), ""))
    header_line = builder.line
    if not header:
        raise InputError("expected the METIS header 'NODES EDGES [FORMAT [NODE-WEIGHTS]]'")
    n, declared = int(header[1]), int(header[2])
    declare(builder, n, declared)
    sized, node_weighted, weighted = (digit == "1" for digit in (header[3] or "").zfill(3))
    skip = int(sized) + (int(header[4] or 1) if node_weighted else 0)
    arcs = []
    node = 0
    for node, line in enumerate(lines, 1):  # a blank line is a node without neighbours
        fields = line.split()[skip:]
        if node > n and line:
            raise InputError(f"the header declares {counted(n, 'node')}, but more lines follow")
        if weighted and len(fields) % 2:
            raise InputError("expected pairs of a neighbour and a weight, but a field is left over")
        for at in range(0, len(fields), 2 if weighted else 1):
            weight = parse_weight(fields[at + 1]) if weighted else None
            arcs.append((builder.line, node, parse_node(fields[at], builder), weight))
        check_size(edges=len(arcs) // 2)
    if node < n and len(arcs) != 2 * declared:  # editors strip the blank lines of isolated nodes
        builder.line = header_line
        raise InputError(f"the header declares {n:,} nodes, but the file ends before their lines")
    listed = {(u, v) for _, u, v, _ in arcs}
    builder.directed = {arc[1:] for arc in arcs} != {(v, u, w) for _, u, v, w in arcs}
    for builder.line, u, v, weight in arcs:
        if (v, u) not in listed:
            raise InputError(f"node {u} lists node {v}, but {v} does not list {u}")
        if builder.directed or u <= v:  # an edge is added once, unless its two weights differ
            builder.add_edge(u, v, {"weight": weight} if weighted else {})
    ends = len(arcs) + sum(u == v for u, v in listed)
    if 2 * declared not in (len(arcs), ends, 2 * len(arcs)):
        builder.line = header_line
        edges = counted(declared, "edge")
        raise InputError(f"the header declares {edges}, but the file has {ends // 2:,}")
