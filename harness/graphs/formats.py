"""The file formats, and how to tell them apart by content and by name."""

import re
from collections.abc import Callable
from pathlib import Path, PurePath

from hybridsp.reference.errors import InputError

from . import (
    adjacency,
    dimacs,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    node_link,
    pajek,
    table,
    tntp,
)
from .builder import Builder
from .text import COMPRESSED_SUFFIXES, read_text

Reader = Callable[[str, Builder], None]

FORMATS: dict[str, Reader] = {
    "edgelist": table.read,
    "csv": table.read,
    "tsv": table.read,
    "edgerows": table.read,
    "matrix": table.read,
    "adjlist": adjacency.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": graphml.read,
    "json": node_link.read,
    "dimacs": dimacs.read,
    "pace": dimacs.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "graph6": graph6.read,
    "pajek": pajek.read,
    "stp": dimacs.read_steinlib,
    "tntp": tntp.read,
}
"""The reader for each value of ``--format``."""

_SUFFIXES = {f".{name}": name for name in ("gml", "graphml", "gexf", "json", "stp", "tntp")}
_SUFFIXES |= {".paj": "pajek", ".g6": "graph6", ".s6": "graph6"}
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_GML_ENTRY = r'\w++\s++(?:"[^"]*+"|[\d.]++)'
_SIGNATURES = {
    "graphml": r"\s*+<(?:\?xml|!|(?:\w+:)?(?:graphml|gexf|html)\b)",
    "json": r"\s*+(?:\{\s*+[\"}]|\[\s*+[\[{\]])",
    "mtx": r"(?i)(?:\s*+[#%](?!%?\s*MatrixMarket).*+)*+\s*+%%?\s*MatrixMarket",
    "gml": rf"(?i)(?:{_COMMENTS}{_GML_ENTRY}){{0,20}}{_COMMENTS}graph\s*\[",
    "dimacs": r"(?:\s*+[c#%].*+)*+\s*+p[ \t]+(?:(?:sp|edge|col|tw)\b|[a-z][\w-]*\s+\d+[ \t]+\d)",
    "pajek": rf"(?i){_COMMENTS}\*(?:vertices|network|edges|arcs)\b",
    "stp": rf"(?i){_COMMENTS}(?:33D32945|SECTION\s+(?:Graph|Comment))",
    "tntp": r"(?:\s*+~.*+)*+\s*+<NUMBER OF ",
    "adjlist": rf"{adjacency.NETWORKX_HEADING}|\S++ \d++\n\S++ \{{.*\}}\n"
    rf"|(?:{_COMMENTS}\w++:(?:[ \t].*+)?(?:\n|\Z))++\s*+\Z",
}
_UNSUPPORTED = {
    "DOT": r"(?i)(?:\s*+(?://|#).*+)*+\s*+(?:strict\s+)?(?:di)?graph\b[^\n{]*+\s*+\{",
    "UCINET DL": r"(?i)\s*+dl[\s,]+n\s*=",
    "LEDA": rf"{_COMMENTS}LEDA\.GRAPH",
    "Tulip": r"\s*+\(tlp ",
    "GDF": r"(?i)\s*+nodedef>",
    "TSPLIB": r"(?:.*+\n){0,8}(?:DIMENSION|EDGE_WEIGHT_TYPE)\s*:",
    "LGL": r"# \S++\n(?:.++\n){0,50}?(\S++)(?: \S++)?\n(?:.++\n){0,50}?# \1\n",
    "TGF": r"(?:\d++(?: [^\d\n].*+)?\n){2,}+#\n\d+ \d",
    "Git LFS pointer": r"version https://git-lfs",
}
_UNSUPPORTED_SUFFIXES = {
    "Cytoscape SIF": ".sif",
    "Cytoscape": ".xgmml .cx .cx2 .cys",
    "LGL": ".lgl",
    "DOT": ".dot .gv",
    "spreadsheet": ".xlsx .xlsm .xls .ods",
    "Gephi project": ".gephi",
    "TGF": ".tgf",
    "Netdraw VNA": ".vna",
    "hypergraph": ".hgr",
    "OpenStreetMap": ".osm .pbf",
    "numpy": ".npy .npz",
    "MATLAB": ".mat",
    "R data": ".rds .rda .rdata",
    "pickle": ".pkl .pickle .gpickle",
    "Parquet": ".parquet",
}


def read_file(path: Path, encoding: str | None, builder: Builder) -> None:
    """Read a file in the builder's format, or else in the one that it seems to have."""
    suffix = _suffix(path.name)
    kinds = (kind for kind, names in _UNSUPPORTED_SUFFIXES.items() if suffix in names.split())
    unsupported = None if builder.format or builder.ends else next(kinds, None)
    try:
        text = read_text(path, encoding, builder.notices)
        if not text or text.isspace():
            raise InputError("the file is empty")
        reader = FORMATS[builder.format] if builder.format else _detect(text, suffix, builder)
        if unsupported and reader in (table.read, adjacency.read):
            raise _refusal(unsupported)
        if builder.ends and reader not in (table.read, node_link.read):
            raise InputError("--ends is for tables of edges and JSON, and this file is neither")
        reader(text, builder)
    except InputError:
        if unsupported:
            builder.line = None
            raise _refusal(unsupported) from None
        raise


def _refusal(unsupported: str) -> InputError:
    return InputError(
        f"{unsupported} files are not supported; export the edges as CSV or GraphML, "
        "or pass --format NAME if this file is in another format"
    )


def _suffix(name: str) -> str:
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in COMPRESSED_SUFFIXES else path.suffix


def _detect(text: str, suffix: str, builder: Builder) -> Reader:
    """Choose a reader by the content, and by the file's name only if that is inconclusive."""
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text):
            return FORMATS[format]
    for unsupported, signature in _UNSUPPORTED.items():
        if re.match(signature, text):
            raise _refusal(unsupported)
    if builder.ends:
        return table.read
    if suffix == ".adjlist":
        return adjacency.read
    if graph6.recognises(text):
        return graph6.read
    if metis.recognises(text, by_name=suffix in (".graph", ".metis", ".chaco")):
        return metis.read
    if adjacency.recognises(text):
        return adjacency.read
    if dimacs.lacks_problem_line(text):
        return dimacs.read
    if suffix in _SUFFIXES and not re.match(rf"{_COMMENTS}\d+[ \t,;]+\d", text):
        return FORMATS[_SUFFIXES[suffix]]
    return table.read
