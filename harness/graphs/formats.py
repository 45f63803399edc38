"""The file formats, and how to tell them apart by content and by name."""

import re
from collections.abc import Callable
from pathlib import Path, PurePath

from hybridsp.reference.errors import InputError

from . import adjacency, gml, graph6, graphml, node_link, numbered, table
from .builder import Builder
from .text import read_text

FORMATS: dict[str, Callable[[str, Builder], None]] = {
    **dict.fromkeys(("edgelist", "csv", "tsv", "edgerows", "matrix"), table.read),
    "adjlist": adjacency.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": graphml.read,
    "json": node_link.read,
    "dimacs": numbered.read_dimacs,
    "pace": numbered.read_dimacs,
    "mtx": numbered.read_matrix_market,
    "metis": numbered.read_metis,
    "graph6": graph6.read,
    "pajek": numbered.read_pajek,
    "stp": numbered.read_steinlib,
    "tntp": numbered.read_tntp,
}
"""The reader for each value of ``--format``."""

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
_UNSUPPORTED_SUFFIX = re.compile(
    "sif|xgmml|cx2?|cys|lgl|dot|gv|xls[xm]?|ods|gephi|tgf|vna|hgr|osm|pbf|np[yz]|mat|rd[sa]|rdata"
    "|pkl|g?pickle|parquet"
)


def read_file(path: Path, encoding: str | None, builder: Builder) -> None:
    """Read a file in the builder's format, or else in the one that it seems to have."""
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz|zst)$", "", path.name.lower())).suffix[1:]
    foreign = _UNSUPPORTED_SUFFIX.fullmatch(suffix) and not (builder.format or builder.ends)
    try:
        text = read_text(path, encoding, builder.notices)
        reader = FORMATS[builder.format or _detect(text, suffix, builder)]
        if builder.ends and reader not in (table.read, node_link.read):
            raise InputError("--ends is for tables of edges and JSON, and this file is neither")
        if foreign and reader in (table.read, adjacency.read):  # these take almost any text
            raise _refusal(suffix.upper())
        reader(text, builder)
    except InputError:
        if not foreign:
            raise
        builder.line = None
        raise _refusal(suffix.upper()) from None


def _refusal(unsupported: str) -> InputError:
    return InputError(
        f"{unsupported} files are not supported; export the edges as CSV or GraphML, "
        "or pass --format NAME if this file is in another format"
    )


def _detect(text: str, suffix: str, builder: Builder) -> str:
    """Choose a format by the content, and by the file's name only if that is inconclusive."""
    for name, signature in (_SIGNATURES | _UNSUPPORTED).items():
        if re.match(signature, text):
            if name in _UNSUPPORTED:
                raise _refusal(name)
            return name
    if builder.ends:
        return "csv"
    if suffix == "adjlist":
        return suffix
    if graph6.recognises(text):
        return "graph6"
    if numbered.is_metis(text, by_name=suffix in ("graph", "metis", "chaco")):
        return "metis"
    if adjacency.recognises(text):
        return "adjlist"
    if re.match(r"(?:\s*+c\b.*+)*+(?:\s*+(?:a \d+|e) \d+ \d+ *+\n){2}", text):
        return "dimacs"  # which lacks its problem line
    named = {"paj": "pajek", "g6": "graph6", "s6": "graph6"}.get(suffix, suffix)
    has_signature = named in ("gml", "graphml", "gexf", "json", "stp", "tntp", "pajek", "graph6")
    return named if has_signature and not re.match(rf"{_COMMENTS}\d+[ \t,;]+\d", text) else "csv"
