"""One entry for every source of graphs: files, TopoHub and the families."""

from __future__ import annotations

import math
import os
import re
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .families import FAMILIES, generate
from .formats import read_graph
from .text import read_text


def load_graph(
    spec: str | os.PathLike[str],
    *,
    max_weight: int | None = None,
    seed: int = 0,
    format: str | None = None,
    encoding: str | None = None,
) -> nx.Graph[Any]:
    """Read a file, fetch ``topohub:GROUP/NAME``, or generate a family such as ``path:16``.

    The result is the graph as its source has it, with direction, parallel edges and every edge
    attribute; `to_network` makes the model's graph of it. ``graph.graph`` holds its ``origin``
    and the reader's ``notices``. `max_weight` and `seed` are for families; `format` (one of
    `FORMATS`) and `encoding` override what a file's content suggests.

    Raises `InputError` with the file, the line and the cause.
    """
    text = os.fspath(spec)
    kind, colon, key = text.partition(":") if isinstance(spec, str) else ("", "", "")
    builder = Builder()
    origin = text
    try:
        if colon and kind in FAMILIES:
            graph = generate(text, max_weight, seed)
        elif colon and kind == "topohub":
            graph = _topohub(key, builder)
        else:
            path = _existing(text)
            origin = os.fsencode(path.name).decode(errors="replace")  # a log is UTF-8
            read_graph(read_text(path, encoding, builder.notices), path.name, format, builder)
            graph = builder.finish()
    except InputError as error:
        where = text if builder.line is None else f"{text}, line {builder.line}"
        raise InputError(f"{where}: {error}") from None
    if max_weight is not None and not (colon and kind in FAMILIES):
        raise InputError(f"--max-weight is for generated families; {origin} is not one")
    graph.graph["origin"] = origin
    return graph


def _existing(text: str) -> Path:
    if os.path.exists(text):
        return Path(text)
    if re.fullmatch(r"[\w-]+(:[^\\]*)?", text):
        families = ", ".join(f"{name}:{family.arguments}" for name, family in FAMILIES.items())
        raise InputError(f"no such file or family; try topohub:GROUP/NAME, {families}")
    raise InputError("no such file")


def _topohub(key: str, builder: Builder) -> nx.Graph[Any]:
    """A network of the topohub package, with its kilometres rounded up as the weight."""
    import topohub

    root = Path(topohub.__file__).with_name("data")
    files = {p.relative_to(root).with_suffix("").as_posix(): p for p in root.rglob("*.json")}
    if key not in files:
        close = get_close_matches(key, sorted(files)) or ["topozoo/Abilene", "sndlib/polska"]
        raise InputError(f"TopoHub has no such network; try {', '.join(close)}")
    read_graph(read_text(files[key], None, builder.notices), key, "json", builder)
    for _, _, data in builder.edges:
        data["weight"] = max(1, math.ceil(data["dist"]))
    builder.notices.append("Link lengths are kilometres, rounded up and at least 1.")
    return builder.finish()
