"""The file formats, and how to tell them apart by content and by name."""

import re
from collections.abc import Callable
from pathlib import PurePath

from hybridsp.reference.errors import InputError

from . import (
    dimacs,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    node_link,
    table,
)
from .builder import Builder
from .text import COMPRESSED_SUFFIXES

Reader = Callable[[str, Builder], None]

FORMATS: dict[str, Reader] = {
    "edgelist": table.read_declared,
    "csv": table.read_declared,
    "tsv": table.read_declared,
    "gml": gml.read,
    "graphml": graphml.read,
    "json": node_link.read,
    "dimacs": dimacs.read,
    "pace": dimacs.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "graph6": graph6.read,
}
"""The reader for each value of ``--format``."""

_SUFFIXES = {
    ".gml": "gml",
    ".graphml": "graphml",
    ".json": "json",
    ".g6": "graph6",
    ".s6": "graph6",
}
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_GML_ENTRY = r'\w++\s++(?:"[^"]*+"|[\d.]++)'
_SIGNATURES = {
    "graphml": r"\s*+<(?:\?xml|!|(?:\w+:)?(?:graphml|gexf|html)\b)",
    "json": r"\s*+(?:\{\s*+[\"}]|\[\s*+[\[{\]])",
    "mtx": r"(?i)(?:\s*+[#%](?!%?\s*MatrixMarket).*+)*+\s*+%%?\s*MatrixMarket",
    "gml": rf"(?i)(?:{_COMMENTS}{_GML_ENTRY}){{0,20}}{_COMMENTS}graph\s*\[",
    "dimacs": r"(?:\s*+[c#%].*+)*+\s*+p[ \t]+(?:(?:sp|edge|col|tw)\b|[a-z][\w-]*\s+\d+[ \t]+\d)",
}
_FOREIGN = {
    "Pajek": rf"(?i){_COMMENTS}\*(?:vertices|network)\b",
    "DOT": r"(?i)(?:\s*+(?://|#).*+)*+\s*+(?:strict\s+)?(?:di)?graph\b[^\n{]*+\s*+\{",
    "SteinLib STP": r"(?i)\s*+(?:33D32945|SECTION\s+(?:Graph|Comment))",
    "UCINET DL": r"(?i)\s*+dl[\s,]+n\s*=",
    "TNTP": r"\s*+<NUMBER OF ",
    "GDF": r"(?i)\s*+nodedef>",
    "TSPLIB": r"(?:.*+\n){0,8}(?:DIMENSION|EDGE_WEIGHT_TYPE)\s*:",
    "Git LFS pointer": r"version https://git-lfs",
}


def read_graph(text: str, name: str, format: str | None, builder: Builder) -> None:
    """Read a file's text in the given format, or else in the one that it seems to have."""
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"--format {format} is unknown; choose from {', '.join(FORMATS)}")
    if not text or text.isspace():
        raise InputError("the file is empty")
    reader = _detect(text, _suffix(name)) if format is None else FORMATS[format.lower()]
    reader(text, builder)


def _suffix(name: str) -> str:
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in COMPRESSED_SUFFIXES else path.suffix


def _detect(text: str, suffix: str) -> Reader:
    """Content decides. The name counts only where the content has no signature."""
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text):
            return FORMATS[format]
    for foreign, signature in _FOREIGN.items():
        if re.match(signature, text):
            raise InputError(
                f"this is a {foreign} file, which is not supported; "
                f"the formats are {', '.join(FORMATS)}"
            )
    if graph6.recognises(text):
        return graph6.read
    if metis.recognises(text, by_name=suffix in (".graph", ".metis", ".chaco")):
        return metis.read
    if dimacs.lacks_problem_line(text):
        return dimacs.read
    if suffix in _SUFFIXES and not re.match(rf"{_COMMENTS}\d+[ \t,;]+\d", text):
        return FORMATS[_SUFFIXES[suffix]]
    return table.read
