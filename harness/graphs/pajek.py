"""Pajek, since networkx merges nodes with equal labels and misreads a second section of links."""

import re
from itertools import chain, product

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .numbered import add_cells, add_edge, declare, parse_count, parse_node
from .values import shown

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NO_WEIGHT = re.compile(r"(?!inf|nan|na$)[a-z]\w{0,2}|\[.*")
"""What else may follow a link's ends: drawing options such as "c Blue", and times, "[1-5]"."""


def read(text: str, builder: Builder) -> None:
    section = ""
    first_mode = 0
    cells: list[str] = []
    for line in chain(builder.lines(text), ["*edges"]):  # one more heading ends the last section
        if not line.startswith("*"):
            if section == "matrix":
                cells += line.split()
            elif section not in _NODE_DATA:
                _read_line(line, section, builder)
            continue
        if section == "matrix":
            _add_matrix(cells, first_mode, builder)
            cells = []
        name, *sizes = line[1:].lower().split() or [""]
        if name == "vertices" and section in _NODE_DATA:
            continue
        if name in ("network", "vertices") and builder.nodes:
            raise InputError("a second network starts here; keep one network in a file")
        if name not in ("network", "vertices", *_LINKS, *_NODE_DATA):
            raise InputError(f"the section {shown(line)} is not supported; remove it")
        if name == "vertices":
            declare(builder, parse_count("".join(sizes[:1]), "the number of vertices"))
            if sizes[1:] and sizes[1].isdecimal():
                first_mode = parse_count(sizes[1], "the size of the first mode")
            if first_mode > len(builder.nodes):
                raise InputError(f"the first mode has {first_mode:,} vertices, more than all")
        builder.directed |= name in ("arcs", "arcslist", "matrix")
        section = name
    if any(data.get("label", str(node)) != str(node) for node, data in builder.nodes.items()):
        builder.notices.append("Nodes are identified by their numbers, not by their labels.")
    builder.default_to_unit_weight()


def _read_line(line: str, section: str, builder: Builder) -> None:
    fields = re.sub(r"^\d+\s*:", "", line).split()  # without the number of a relation
    if not builder.nodes:
        raise expected("'*Vertices N'", line)
    if section == "vertices":
        data = builder.nodes[parse_node(line.split()[0], builder)]
        if label := re.match(r'\S+\s+(?:"([^"]*)"|(\S+))', line):
            data["label"] = label[2] or label[1]
    elif section.endswith("list"):
        for neighbour in fields[1:]:
            add_edge([fields[0], neighbour], builder)
    else:
        add_edge(fields[:2] if _NO_WEIGHT.fullmatch("".join(fields[2:3])) else fields[:3], builder)


def _add_matrix(cells: list[str], first_mode: int, builder: Builder) -> None:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    n = len(builder.nodes)
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    if add_cells(product(rows, columns), cells, builder) != len(rows) * len(columns):
        size = f"{len(rows)} × {len(columns)}"
        raise InputError(f"the matrix needs {size} numbers, but has {len(cells):,}")
