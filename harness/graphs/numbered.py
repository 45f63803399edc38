"""Files that declare the nodes 1..n, and then give a line to each edge.

These are DIMACS, PACE, SteinLib, Matrix Market and TNTP. Pajek and METIS share the helpers.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .limits import check_size
from .values import Number, as_number, as_weight, counted, shown

_TNTP_COLUMNS = "capacity length free_flow_time b power speed toll link_type"


def parse_count(text: str, what: str = "a size") -> int:
    """Read a whole number of at least 0. ``what`` names the field in the error."""
    number = as_number(text)
    if not isinstance(number, int) or number < 0:
        raise expected(what, text)
    return number


def parse_weight(text: str) -> Number:
    number = as_weight(text)
    if number is None:
        raise InputError(f"the weight {shown(text)} is not a number")
    return number


def parse_node(text: str, builder: Builder) -> int:
    node = parse_count(text, "a node number")
    if not 1 <= node <= len(builder.nodes):
        raise InputError(f"node {node} is outside the declared range 1..{len(builder.nodes)}")
    return node


def declare(builder: Builder, n: int, edges: int = 0) -> None:
    """Add the nodes 1..n, unless the declared sizes exceed the limits."""
    check_size(n, edges)
    builder.nodes = {v: {} for v in range(1, n + 1)}


def add_edge(fields: Sequence[str], builder: Builder, name: str = "weight") -> None:
    """Add an edge from two node numbers and perhaps a weight, which is called `name`."""
    if len(fields) not in (2, 3):
        raise expected("two nodes and perhaps a weight", " ".join(fields))
    data = {name: parse_weight(fields[2])} if len(fields) > 2 else {}
    builder.add_edge(parse_node(fields[0], builder), parse_node(fields[1], builder), data)


def add_cells(places: Iterable[tuple[int, int]], cells: Iterable[str], builder: Builder) -> int:
    """Add the edges of a dense matrix, in which zero means no edge. Count the cells."""
    places = iter(places)
    found = 0
    for cell in cells:
        found += 1
        if (place := next(places, None)) and (weight := parse_weight(cell)):
            builder.add_edge(*place, {"weight": weight})
    return found


def _check_count(declared: int, declarer: str, builder: Builder, may_halve: bool = False) -> None:
    found = len(builder.edges)
    mismatch = f"{declarer} declares {counted(declared, 'edge')}, but the file has {found:,}"
    if found < declared and not (may_halve and declared == 2 * found):
        raise InputError(f"the {mismatch}; is it cut short?")
    if found != declared:
        builder.notices.append(f"The {mismatch}; all edges in the file are read.")


def read_dimacs(text: str, builder: Builder) -> None:
    """``p sp``, ``p edge``, ``p col``, and PACE's ``p tw`` and its successors."""
    lines = builder.lines(text, ("c", "#", "%"))
    header = next(lines, "").split()
    header_line = builder.line
    if len(header) < 4 or header[0] != "p":
        raise InputError("expected the problem line 'p TYPE NODES EDGES' before the edges")
    problem = header[1].lower()
    if problem in ("cnf", "wcnf", "hs", "htd", "max", "min", "aux", "ocr"):
        raise InputError(f"'p {problem}' is not supported; expected 'p sp', 'p edge' or 'p tw'")
    n, declared = map(parse_count, header[2:4])
    declare(builder, n, declared)
    for line in lines:
        _read_dimacs_line(line.split(), builder)
    builder.line = header_line
    # Colouring benchmarks often count each edge once for either direction.
    _check_count(declared, "problem line", builder, may_halve=problem in ("edge", "edges", "col"))


def _read_dimacs_line(fields: list[str], builder: Builder) -> None:
    builder.directed |= fields[0] == "a"
    if fields[0] not in ("n", "v", "d", "x"):  # node weights, coordinates and parameters
        add_edge(fields[1:] if fields[0] in ("a", "e") else fields, builder)


def read_steinlib(text: str, builder: Builder) -> None:
    """The section Graph has lines like those of DIMACS. Terminals and the rest are skipped."""
    lines = (line.lower().split() for line in builder.lines(text))
    if ["section", "graph"] not in lines:
        raise InputError("expected SteinLib's 'SECTION Graph'")
    declared = 0
    for fields in lines:
        match fields:
            case ["end"]:
                return _check_count(declared, "section", builder)
            case ["nodes", n]:
                declare(builder, parse_count(n))
            case ["edges" | "arcs", m]:
                declared += parse_count(m)
            case _:
                _read_dimacs_line(fields, builder)
    raise InputError("the section Graph has no END; is the file cut short?")


def read_matrix_market(text: str, builder: Builder) -> None:
    """Also with the one-% banner of the Network Repository."""
    banner = re.search(r"(?i)%\s*MatrixMarket(.*)", text)
    words = banner[1].lower().split() if banner else []
    for word in ("complex", "skew-symmetric", "vector"):
        if word in words:
            raise InputError(f"{word} data is not the adjacency matrix of a graph with lengths")
    builder.directed = "symmetric" not in words and "hermitian" not in words
    dense = "array" in words
    if not dense and len(next(builder.lines(text), "").split()) == 2:
        # People comment the size line out, so that the file can also be read as an edge list.
        text = re.sub(r"(?m)^[%#](?= *(\d+)[ \t]+\1[ \t]+\d+[ \t]*$)", "", text, count=1)
    lines = builder.lines(text)
    sizes = [parse_count(field) for field in next(lines, "").split()]
    size_line = builder.line
    if len(sizes) != (2 if dense else 3):
        raise InputError(f"expected the size line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}'")
    n = sizes[0]
    if n != sizes[1]:
        raise InputError(f"the matrix is {n} × {sizes[1]}, but an adjacency matrix is square")
    declare(builder, n, *sizes[2:])
    if dense:  # column by column, and of a symmetric matrix only the lower triangle
        builder.notices.append("The matrix is dense, so a zero in it means no edge.")
        sizes.append(n * n if builder.directed else n * (n + 1) // 2)
        places = (
            (u, v) for v in range(1, n + 1) for u in range(1 if builder.directed else v, n + 1)
        )
        found = add_cells(places, lines, builder)
    else:
        for line in lines:
            add_edge(line.split(), builder, "column3" if "pattern" in words else "weight")
        found = len(builder.edges)
    if found != sizes[2]:
        builder.line = size_line
        raise InputError(f"the size line declares {sizes[2]:,} entries, but the file has {found:,}")


def read_tntp(text: str, builder: Builder) -> None:
    """The network files of Transportation Networks for Research."""
    metadata = dict(re.findall(r"<([A-Z ]+)>[ \t]*(\d+)", text))
    if "NUMBER OF LINKS" not in metadata or "NUMBER OF NODES" not in metadata:
        raise InputError(
            "this TNTP file declares no nodes and links; give the one named *_net.tntp"
        )
    declared = parse_count(metadata["NUMBER OF LINKS"])
    declare(builder, parse_count(metadata["NUMBER OF NODES"]), declared)
    builder.directed = True
    names = _TNTP_COLUMNS.split()
    for line in builder.lines(text, ("<", "#")):
        if line.startswith("~"):
            heading = re.sub(r"\(.*?\)|[~;]", "", line.lower()).strip()
            cells = re.split(r"\s*\t\s*|  +" if re.search(r"\t|  ", heading) else " ", heading)
            if "length" in cells[2:]:
                names = [cell.replace(" ", "_") for cell in cells[2:]]
            continue
        fields = line.partition(";")[0].split()
        if len(fields) < 3 + names.index("length"):
            raise expected("a link's ends, capacity and length", line)
        u, v = (parse_count(field, "a node number") for field in fields[:2])
        builder.add_edge(u, v, dict(zip(names, map(parse_weight, fields[2:]), strict=False)))
    ends: set[Any] = {end for edge in builder.edges for end in edge[:2]}
    if not ends <= builder.nodes.keys():  # some networks number their nodes with gaps
        builder.nodes = {node: {} for node in sorted(ends)}
    builder.line = None
    _check_count(declared, "<NUMBER OF LINKS>", builder)
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        builder.notices.append("<FIRST THRU NODE> is ignored: paths may pass through zones.")
