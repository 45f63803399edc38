"""One entry for every source of graphs: files, TopoHub, the families, matrices and tables."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .families import FAMILIES, generate
from .formats import FORMATS, read_file
from .objects import read_object


class _Array(Protocol):
    """A numpy or scipy matrix, or a pandas table."""

    @property
    def shape(self) -> tuple[int, ...]: ...


GraphLike: TypeAlias = "nx.Graph[Any] | str | os.PathLike[str] | _Array"


def load_graph(
    spec: GraphLike,
    *,
    max_weight: int | None = None,
    seed: int = 0,
    format: str | None = None,
    encoding: str | None = None,
    ends: str | Sequence[object] | None = None,
) -> nx.Graph[Any]:
    """Read a file, fetch ``topohub:GROUP/NAME``, or generate a family such as ``path:16``.

    `spec` may also be a numpy or scipy matrix or a pandas table. A networkx graph is returned.

    The result is the graph as its source has it, with direction, parallel edges and every edge
    attribute; `to_network` makes the model's graph of it. ``graph.graph`` holds its ``origin``
    and the reader's ``notices``. `max_weight` and `seed` are for families; `format` (one of
    `FORMATS`) and `encoding` override what a file's content suggests. `ends` names the two
    columns of a table that an edge joins, as a pair or as "A,B".

    Raises `InputError` with the file, the line and the cause.
    """
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"--format {format} is unknown; choose from {', '.join(FORMATS)}")
    builder = Builder(format and format.lower(), None if ends is None else _two_names(ends))
    origin = text = os.fspath(spec) if isinstance(spec, str | os.PathLike) else type(spec).__name__
    kind = text.partition(":")[0] if isinstance(spec, str) and ":" in text else None
    if max_weight is not None and kind not in FAMILIES:
        raise InputError(f"--max-weight is for generated families; {text} is not one")
    if builder.ends and (isinstance(spec, nx.Graph) or kind in (*FAMILIES, "topohub")):
        raise InputError(f"--ends is for tables of edges; {text} is not one")
    if isinstance(spec, nx.Graph):
        return spec
    try:
        if not isinstance(spec, str | os.PathLike):
            graph = read_object(spec, builder)
        elif kind in FAMILIES:
            graph = generate(text, max_weight, seed)
        elif kind == "topohub":
            graph = _topohub(text.removeprefix("topohub:"), builder)
        elif os.path.exists(text):
            origin = os.fsencode(Path(text).name).decode(errors="replace")  # a log is UTF-8
            read_file(Path(text), encoding, builder)
            graph = builder.finish()
        elif re.fullmatch(r"[\w-]+(:[^\\]*)?", text):
            families = ", ".join(f"{name}:{form}" for name, (form, _) in FAMILIES.items())
            raise InputError(f"no such file or family; try topohub:GROUP/NAME, {families}")
        else:
            raise InputError("no such file")
    except InputError as error:
        where = text if builder.line is None else f"{text}, line {builder.line}"
        raise InputError(f"{where}: {error}") from None
    graph.graph["origin"] = origin
    return graph


def _two_names(ends: str | Sequence[object]) -> tuple[str, str]:
    names = [str(name).strip() for name in (ends.split(",") if isinstance(ends, str) else ends)]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"--ends takes two different columns, as in A,B, not {ends!r}")
    return names[0], names[1]


def _topohub(key: str, builder: Builder) -> nx.Graph[Any]:
    """A network of the topohub package, with its kilometres rounded up as the weight."""
    import topohub

    root = Path(topohub.__file__).with_name("data")
    files = {p.relative_to(root).with_suffix("").as_posix(): p for p in root.rglob("*.json")}
    if key not in files:
        close = get_close_matches(key, sorted(files)) or ["topozoo/Abilene", "sndlib/polska"]
        raise InputError(f"TopoHub has no such network; try {', '.join(close)}")
    builder.format = "json"
    read_file(files[key], None, builder)
    for _, _, data in builder.edges:
        data["weight"] = max(1, math.ceil(data["dist"]))
    builder.notices.append("Link lengths are kilometres, rounded up and at least 1.")
    return builder.finish()
