"""Matrix Market adjacency matrices, also with the one-% banner of the Network Repository."""

import re
from collections.abc import Iterator

from hybridsp.reference.errors import InputError

from .builder import Builder, parse_count, parse_weight
from .values import shown

_BANNER = re.compile(r"%\s*MatrixMarket(.*)", re.IGNORECASE)
_COMMENTED_SIZES = re.compile(r"(?m)^[%#] *((\d+)[ \t]+\2[ \t]+\d+)[ \t]*$")
"""People comment the size line out, so that the file can also be read as an edge list."""


def read(text: str, builder: Builder) -> None:
    banner = _BANNER.search(text)
    words = banner[1].lower().split() if banner else []
    for word in ("complex", "skew-symmetric", "vector"):
        if word in words:
            raise InputError(f"{word} data is not the adjacency matrix of a graph with lengths")
    builder.directed = "symmetric" not in words and "hermitian" not in words
    dense = "array" in words
    lines = builder.lines(text, comments=("%", "#"))
    first = next(lines, "")
    lacks_sizes = len(first.split()) == 2 and not dense
    if lacks_sizes and (commented := _COMMENTED_SIZES.search(text)):
        first = commented[1]
        lines = builder.lines(text, comments=("%", "#"))
        builder.line = text.count("\n", 0, commented.start()) + 1
    sizes = [parse_count(field, "a size") for field in first.split()]
    if len(sizes) != (2 if dense else 3):
        raise InputError(f"expected the size line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}'")
    n = sizes[0]
    size_line = builder.line
    if n != sizes[1]:
        raise InputError(f"the matrix is {n} × {sizes[1]}, but an adjacency matrix is square")
    if dense:
        builder.add_numbered_nodes(n)
        declared = n * n if builder.directed else n * (n + 1) // 2
        found = _read_array(lines, builder)
    else:
        declared = sizes[2]
        builder.add_numbered_nodes(n, declared)
        for line in lines:
            fields = line.split()
            if len(fields) not in (2, 3):
                raise InputError(
                    f"expected a row, a column and perhaps a value, found {shown(line)}"
                )
            builder.add_numbered_edge(fields, "column3" if "pattern" in words else "weight")
        found = len(builder.edges)
    if found != declared:
        builder.line = size_line
        raise InputError(f"the size line declares {declared:,} entries, but the file has {found:,}")


def _read_array(lines: Iterator[str], builder: Builder) -> int:
    """Column by column; a symmetric matrix gives only its lower triangle."""
    builder.notices.append("The matrix is dense, so a zero in it means no edge.")
    nodes = range(1, len(builder.nodes) + 1)
    cells = ((u, v) for v in nodes for u in (nodes if builder.directed else nodes[v - 1 :]))
    found = 0
    for line in lines:
        found += 1
        cell = next(cells, None)
        if cell and (weight := parse_weight(line)):
            builder.add_edge(*cell, {"weight": weight})
    return found
