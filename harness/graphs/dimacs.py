"""DIMACS (``p sp``, ``p edge``, ``p col``), PACE (``p tw`` and its successors) and SteinLib."""

import re

from hybridsp.reference.errors import InputError

from .builder import Builder, parse_count
from .values import shown

_OTHER_PROBLEMS = ("cnf", "wcnf", "hs", "htd", "max", "min", "aux", "ocr")


def lacks_problem_line(text: str) -> bool:
    """Whether the text starts with DIMACS edges, which could be mistaken for an edge list."""
    return bool(re.match(r"(?:\s*+c\b.*+)*+(?:\s*+(?:a \d+|e) \d+ \d+ *+\n){2}", text))


def read(text: str, builder: Builder) -> None:
    lines = builder.lines(text, comments=("c", "#", "%"))
    header = next(lines, "").split()
    if len(header) < 4 or header[0] != "p":
        raise InputError("expected the problem line 'p TYPE NODES EDGES' before the edges")
    problem = header[1].lower()
    header_line = builder.line
    if problem in _OTHER_PROBLEMS:
        raise InputError(f"'p {problem}' is not supported; expected 'p sp', 'p edge' or 'p tw'")
    declared = parse_count(header[3], "the number of edges")
    builder.add_numbered_nodes(parse_count(header[2], "the number of nodes"), declared)
    for line in lines:
        _read_line(line, builder)
    builder.line = header_line
    # Colouring benchmarks often count each edge once for either direction.
    may_halve = problem in ("edge", "edges", "col")
    builder.check_edge_count(declared, "problem line", may_halve=may_halve)


def read_steinlib(text: str, builder: Builder) -> None:
    """The section Graph has lines like those of DIMACS. Terminals and the rest are skipped."""
    lines = (line.lower() for line in builder.lines(text, comments=("#",)))
    if not any(line.split() == ["section", "graph"] for line in lines):
        raise InputError("expected SteinLib's 'SECTION Graph'")
    declared = 0
    for line in lines:
        match line.split():
            case ["end"]:
                builder.check_edge_count(declared, "section")
                return
            case ["nodes", n]:
                builder.add_numbered_nodes(parse_count(n, "the number of nodes"))
            case ["edges" | "arcs", m]:
                declared += parse_count(m, "the number of edges")
            case _:
                _read_line(line, builder)
    raise InputError("the section Graph has no END; is the file cut short?")


def _read_line(line: str, builder: Builder) -> None:
    fields = line.split()
    if fields[0] in ("n", "v", "d", "x"):  # node weights, coordinates and generator parameters
        return
    if fields[0] in ("a", "e"):
        builder.directed |= fields.pop(0) == "a"
    if len(fields) not in (2, 3):
        raise InputError(f"expected two nodes and perhaps a weight, found {shown(line)}")
    builder.add_numbered_edge(fields)
