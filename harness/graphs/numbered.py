"""The formats that declare the nodes 1..n: DIMACS, SteinLib, Matrix Market, TNTP, Pajek, METIS."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice, product
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .limits import check_size
from .values import Number, as_number, as_weight, counted, shown

_TNTP_COLUMNS = "capacity length free_flow_time b power speed toll link_type"
_PAJEK_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_PAJEK_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NO_WEIGHT = re.compile(r"(?!inf|nan|na$)[a-z]\w{0,2}|\[.*")
"""What else may follow a link's ends: drawing options such as "c Blue", and times, "[1-5]"."""
_METIS_HEADER = re.compile(r"([0-9]{1,30})\s+([0-9]{1,30})(?:\s+([01]{1,3})(?:\s+([0-9]{1,30}))?)?")


def _parse_count(text: str, what: str = "a size") -> int:
    """Read a whole number of at least 0. ``what`` names the field in the error."""
    number = as_number(text)
    if not isinstance(number, int) or number < 0:
        raise expected(what, text)
    return number


def _parse_weight(text: str) -> Number:
    number = as_weight(text)
    if number is None:
        raise InputError(f"the weight {shown(text)} is not a number")
    return number


def _parse_node(text: str, builder: Builder) -> int:
    node = _parse_count(text, "a node number")
    if not 1 <= node <= len(builder.nodes):
        raise InputError(f"node {node} is outside the declared range 1..{len(builder.nodes)}")
    return node


def _declare(builder: Builder, n: int, edges: int = 0) -> None:
    """Add the nodes 1..n, unless the declared sizes exceed the limits."""
    check_size(n, edges)
    builder.nodes = {v: {} for v in range(1, n + 1)}


def _add_edge(fields: Sequence[str], builder: Builder, name: str = "weight") -> None:
    """Add an edge from two node numbers and perhaps a weight, which is called `name`."""
    if len(fields) not in (2, 3):
        raise expected("two nodes and perhaps a weight", " ".join(fields))
    data = {name: _parse_weight(fields[2])} if len(fields) > 2 else {}
    builder.add_edge(_parse_node(fields[0], builder), _parse_node(fields[1], builder), data)


def _add_cells(places: Iterable[tuple[int, int]], cells: Iterable[str], builder: Builder) -> int:
    """Add the edges of a dense matrix, in which zero means no edge. Count the cells."""
    places = iter(places)
    found = 0
    for cell in cells:
        found += 1
        if (place := next(places, None)) and (weight := _parse_weight(cell)):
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
    n, declared = map(_parse_count, header[2:4])
    _declare(builder, n, declared)
    for line in lines:
        _read_dimacs_line(line.split(), builder)
    builder.line = header_line
    # Colouring benchmarks often count each edge once for either direction.
    _check_count(declared, "problem line", builder, may_halve=problem in ("edge", "edges", "col"))


def _read_dimacs_line(fields: list[str], builder: Builder) -> None:
    builder.directed |= fields[0] == "a"
    if fields[0] not in ("n", "v", "d", "x"):  # node weights, coordinates and parameters
        _add_edge(fields[1:] if fields[0] in ("a", "e") else fields, builder)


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
                _declare(builder, _parse_count(n))
            case ["edges" | "arcs", m]:
                declared += _parse_count(m)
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
    sizes = [_parse_count(field) for field in next(lines, "").split()]
    size_line = builder.line
    if len(sizes) != (2 if dense else 3):
        raise InputError(f"expected the size line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}'")
    n = sizes[0]
    if n != sizes[1]:
        raise InputError(f"the matrix is {n} × {sizes[1]}, but an adjacency matrix is square")
    _declare(builder, n, *sizes[2:])
    if dense:  # column by column, and of a symmetric matrix only the lower triangle
        builder.notices.append("The matrix is dense, so a zero in it means no edge.")
        sizes.append(n * n if builder.directed else n * (n + 1) // 2)
        places = (
            (u, v) for v in range(1, n + 1) for u in range(1 if builder.directed else v, n + 1)
        )
        found = _add_cells(places, lines, builder)
    else:
        for line in lines:
            _add_edge(line.split(), builder, "column3" if "pattern" in words else "weight")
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
    declared = _parse_count(metadata["NUMBER OF LINKS"])
    _declare(builder, _parse_count(metadata["NUMBER OF NODES"]), declared)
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
        u, v = (_parse_count(field, "a node number") for field in fields[:2])
        builder.add_edge(u, v, dict(zip(names, map(_parse_weight, fields[2:]), strict=False)))
    ends: set[Any] = {end for edge in builder.edges for end in edge[:2]}
    if not ends <= builder.nodes.keys():  # some networks number their nodes with gaps
        builder.nodes = {node: {} for node in sorted(ends)}
    builder.line = None
    _check_count(declared, "<NUMBER OF LINKS>", builder)
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        builder.notices.append("<FIRST THRU NODE> is ignored: paths may pass through zones.")


def read_pajek(text: str, builder: Builder) -> None:
    """networkx would merge nodes with equal labels, and misread a second section of links."""
    section = ""
    first_mode = 0
    cells: list[str] = []
    for line in chain(builder.lines(text), ["*edges"]):  # one more heading ends the last section
        if not line.startswith("*"):
            if section == "matrix":
                cells += line.split()
            elif section not in _PAJEK_DATA:
                _read_pajek_line(line, section, builder)
            continue
        if section == "matrix":
            _add_pajek_matrix(cells, first_mode, builder)
            cells = []
        name, *sizes = line[1:].lower().split() or [""]
        if name == "vertices" and section in _PAJEK_DATA:
            continue
        if name in ("network", "vertices") and builder.nodes:
            raise InputError("a second network starts here; keep one network in a file")
        if name not in ("network", "vertices", *_PAJEK_LINKS, *_PAJEK_DATA):
            raise InputError(f"the section {shown(line)} is not supported; remove it")
        if name == "vertices":
            _declare(builder, _parse_count("".join(sizes[:1]), "the number of vertices"))
            if sizes[1:] and sizes[1].isdecimal():
                first_mode = _parse_count(sizes[1], "the size of the first mode")
            if first_mode > len(builder.nodes):
                raise InputError(f"the first mode has {first_mode:,} vertices, more than all")
        builder.directed |= name in ("arcs", "arcslist", "matrix")
        section = name
    if any(data.get("label", str(node)) != str(node) for node, data in builder.nodes.items()):
        builder.notices.append("Nodes are identified by their numbers, not by their labels.")
    builder.default_to_unit_weight()


def _read_pajek_line(line: str, section: str, builder: Builder) -> None:
    fields = re.sub(r"^\d+\s*:", "", line).split()  # without the number of a relation
    if not builder.nodes:
        raise expected("'*Vertices N'", line)
    if section == "vertices":
        data = builder.nodes[_parse_node(line.split()[0], builder)]
        if label := re.match(r'\S+\s+(?:"([^"]*)"|(\S+))', line):
            data["label"] = label[2] or label[1]
    elif section.endswith("list"):
        for neighbour in fields[1:]:
            _add_edge([fields[0], neighbour], builder)
    else:
        _add_edge(fields[:2] if _NO_WEIGHT.fullmatch("".join(fields[2:3])) else fields[:3], builder)


def _add_pajek_matrix(cells: list[str], first_mode: int, builder: Builder) -> None:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    n = len(builder.nodes)
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    if _add_cells(product(rows, columns), cells, builder) != len(rows) * len(columns):
        size = f"{len(rows)} × {len(columns)}"
        raise InputError(f"the matrix needs {size} numbers, but has {len(cells):,}")


def is_metis(text: str, *, by_name: bool) -> bool:
    """Whether the text is METIS and not an edge list, which has no signature either.

    With a METIS suffix it is, unless all lines have 2, or all 3, fields. Without, it must parse.
    """
    lines = list(islice(Builder().lines(text), 1000))
    header = _METIS_HEADER.fullmatch(lines[0]) if lines else None
    # A long edge list may have a size line.
    widths = {len(line.split()) for line in (lines[1:] if len(lines) > 10 else lines)}
    if not header or (by_name and (len(lines) == 1 or widths not in ({2}, {3}))):
        return bool(header)
    if not 0 < len(lines) - 1 <= int(header[1]) <= text.count("\n"):
        return False
    try:
        read_metis(text, trial := Builder())
    except InputError:
        return False
    return by_name or widths not in ({2}, {3}) or all(u != v for u, v, _ in trial.edges)


def read_metis(text: str, builder: Builder) -> None:
    """A header ``n m [fmt [ncon]]``, then the neighbours of node i on the i-th line."""
    lines = map(str.strip, builder.matches(r"(?m)^(?![ \t]*+[%#]).*", text))
    header = _METIS_HEADER.fullmatch(next(filter(None, lines), ""))
    header_line = builder.line
    if not header:
        raise InputError("expected the METIS header 'NODES EDGES [FORMAT [NODE-WEIGHTS]]'")
    n, declared = int(header[1]), int(header[2])
    _declare(builder, n, declared)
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
            weight = _parse_weight(fields[at + 1]) if weighted else None
            arcs.append((builder.line, node, _parse_node(fields[at], builder), weight))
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
