"""Pajek, since networkx merges nodes with equal labels and misreads a second section of links."""

import re
from itertools import product

from hybridsp.reference.errors import InputError

from .builder import Builder, parse_count, parse_weight
from .values import shown

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_LABEL = re.compile(r'\S+\s+(?:"([^"]*)"|(\S+))')


def read(text: str, builder: Builder) -> None:
    section = ""
    first_mode = 0
    matrix: list[str] = []
    for line in builder.lines(text, ("%", "#")):
        if line.startswith("*"):
            _end_matrix(section, matrix, first_mode, builder)
            name, *sizes = line[1:].lower().split() or [""]
            if name == "vertices" and section in _NODE_DATA:
                continue
            if name in ("network", "vertices") and builder.nodes:
                raise InputError("a second network starts here; keep one network in a file")
            if name not in ("network", "vertices", *_LINKS, *_NODE_DATA):
                raise InputError(f"the section {shown(line)} is not supported; remove it")
            if name == "vertices":
                first_mode = _add_vertices(sizes, builder)
            builder.directed |= name in ("arcs", "arcslist", "matrix")
            section = name
            matrix = []
        elif section == "vertices":
            node = builder.numbered_node(line.split()[0])
            if label := _LABEL.match(line):
                builder.nodes[node]["label"] = label[2] or label[1]
        elif section == "matrix":
            matrix += line.split()
        elif section in _LINKS:
            _read_links(re.sub(r"^\d+\s*:", "", line).split(), section, builder)  # of a relation
        elif section not in _NODE_DATA:
            raise InputError(f"expected '*Vertices N', found {shown(line)}")
    _end_matrix(section, matrix, first_mode, builder)
    if any(data.get("label", str(node)) != str(node) for node, data in builder.nodes.items()):
        builder.notices.append("Nodes are identified by their numbers, not by their labels.")
    builder.default_to_unit_weight()


def _add_vertices(sizes: list[str], builder: Builder) -> int:
    """Declare the vertices. Return the size of the first of two modes, or 0 if there is one."""
    n = parse_count(sizes[0] if sizes else "", "the number of vertices")
    builder.add_numbered_nodes(n)
    has_two_modes = len(sizes) > 1 and sizes[1].isdecimal()
    size = parse_count(sizes[1], "the size of the first mode") if has_two_modes else 0
    if size > n:
        raise InputError(f"the first mode has {size:,} vertices, but the network only {n:,}")
    return size


def _read_links(fields: list[str], section: str, builder: Builder) -> None:
    if not builder.nodes:
        raise InputError("expected '*Vertices N' above the links")
    if section.endswith("list"):
        nodes = [builder.numbered_node(field) for field in fields]
        for neighbour in nodes[1:]:
            builder.add_edge(nodes[0], neighbour, {})
        return
    if len(fields) < 2:
        raise InputError(f"a link needs two nodes, but this line is {shown(' '.join(fields))}")
    # Drawing options such as "c Blue", and times such as "[1-5]", may follow the ends.
    weighted = len(fields) > 2 and not re.fullmatch(r"(?!inf|nan|na$)[a-z]\w{0,2}|\[.*", fields[2])
    builder.add_numbered_edge(fields if weighted else fields[:2])


def _end_matrix(section: str, cells: list[str], first_mode: int, builder: Builder) -> None:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    if section != "matrix":
        return
    n = len(builder.nodes)
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    if len(cells) != len(rows) * len(columns):
        raise InputError(
            f"the matrix needs {len(rows)} × {len(columns)} numbers, but has {len(cells):,}"
        )
    for (u, v), cell in zip(product(rows, columns), cells, strict=True):
        if weight := parse_weight(cell):
            builder.add_edge(u, v, {"weight": weight})
