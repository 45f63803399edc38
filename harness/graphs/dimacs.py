"""DIMACS (``p sp``, ``p edge``, ``p col``) and PACE (``p tw`` and its successors)."""

import re

from hybridsp.reference.errors import InputError

from .builder import Builder, count_in, weight_in
from .values import counted, shown

_PROBLEM_LINE = "the problem line 'p TYPE NODES EDGES'"
_OTHER_PROBLEMS = ("cnf", "wcnf", "hs", "htd", "max", "min", "aux", "ocr")


def lacks_problem_line(text: str) -> bool:
    """Whether the text starts like DIMACS edges, which would pass for an edge list's."""
    return bool(re.match(r"(?:\s*+c\b.*+)*+(?:\s*+(?:a \d+|e) \d+ \d+ *+\n){2}", text))


def read(text: str, builder: Builder) -> None:
    lines = builder.lines(text, comments=("c", "#", "%"))
    header = next(lines, "").split()
    if len(header) < 4 or header[0] != "p":
        raise InputError(f"expected {_PROBLEM_LINE} before the edges")
    problem, header_line = header[1].lower(), builder.line
    if problem in _OTHER_PROBLEMS:
        raise InputError(f"'p {problem}' is not supported; expected 'p sp', 'p edge' or 'p tw'")
    declared = count_in(header[3], "the number of edges")
    builder.add_numbered_nodes(count_in(header[2], "the number of nodes"), declared)
    for line in lines:
        _read_line(line, builder)
    builder.line = header_line
    found = len(builder.edges)
    mismatch = f"problem line declares {counted(declared, 'edge')}, but the file has {found:,}"
    # Colouring benchmarks often count each edge once for either direction.
    doubled = problem in ("edge", "edges", "col") and declared == 2 * found
    if found < declared and not doubled:
        raise InputError(f"the {mismatch}; is it cut short?")
    if found != declared:
        builder.notices.append(f"The {mismatch}; all of those are read.")


def _read_line(line: str, builder: Builder) -> None:
    fields = line.split()
    if fields[0] in ("n", "v", "d", "x"):  # node weights, coordinates and generator parameters
        return
    if fields[0] in ("a", "e"):
        builder.directed |= fields.pop(0) == "a"
    if len(fields) not in (2, 3):
        raise InputError(f"expected two nodes and perhaps a weight, found {shown(line)}")
    data = {"weight": weight_in(fields[2])} if len(fields) == 3 else {}
    builder.add_edge(builder.numbered_node(fields[0]), builder.numbered_node(fields[1]), data)
