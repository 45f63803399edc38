"""numpy and scipy matrices and pandas tables. pandas itself is never imported."""

from __future__ import annotations

from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import numbering
from .ends import choose_ends, named_ends
from .limits import MAX_MATRIX, check_size
from .matrix import add_arcs, add_matrix, check_no_broken_matrix, read_square
from .values import is_nan, shown


def read_object(source: Any, builder: Builder) -> nx.Graph[Any]:
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        return _read_frame(source, builder)
    if not hasattr(source, "dtype") or not hasattr(source, "shape"):
        raise InputError(
            "expected a networkx graph, a numpy or scipy matrix, a pandas table or a file's name"
        )
    if builder.ends:
        raise InputError("--ends is for tables of edges, and this is a matrix")
    if len(source.shape) != 2 or source.shape[0] != source.shape[1]:
        raise InputError(
            f"the shape is {source.shape}, but an adjacency matrix is square; "
            "give a list of edges as a pandas table or a networkx graph"
        )
    if source.dtype.kind not in "biufO":
        raise InputError(f"the matrix holds {source.dtype}; convert it to real numbers")
    nodes = range(source.shape[0])
    check_size(len(nodes))
    if hasattr(source, "tocoo"):
        check_size(edges=source.nnz // 2)
        entries = source.tocoo(copy=True)
        entries.sum_duplicates()
        places = zip(entries.row.tolist(), entries.col.tolist(), strict=True)
        arcs = dict(zip(places, entries.data.tolist(), strict=True))
        if 0 in arcs.values():
            builder.notices.append("In the matrix, a stored zero means no edge.")
        add_arcs(nodes, {arc: weight for arc, weight in arcs.items() if weight != 0}, builder)
    elif len(nodes) > MAX_MATRIX:
        raise InputError(f"a dense matrix has a limit of {MAX_MATRIX:,} rows; pass a sparse one")
    else:
        builder.notices.append("The array is read as an adjacency matrix.")
        add_matrix(nodes, source.tolist(), builder)
    return builder.finish({})


def _read_frame(frame: Any, builder: Builder) -> nx.Graph[Any]:
    if len(frame) <= MAX_MATRIX and builder.may_guess and _read_square(frame, builder):
        return builder.finish({str(label): label for label in (*frame.columns, *frame.index)})
    check_size(edges=len(frame))
    keys = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if frame.index.nlevels > 1 or (keys and not named_ends(list(map(str, frame.columns)))):
        frame = frame.reset_index(allow_duplicates=True)
    names = list(map(str, frame.columns))
    if len(names) < 2:
        raise InputError("a table of edges needs two columns for their ends")
    rows = list(frame.itertuples(index=False, name=None))
    cells = [list(map(str, row)) for row in rows]
    if builder.may_guess and not named_ends(names):
        check_no_broken_matrix(names, cells)
    if names == numbering(len(names)) and builder.ends in (None, ("0", "1")):
        builder.ends = ("0", "1")
        names = ["weight" if name == "2" else name for name in names]
    u, v = choose_ends(names, cells, builder)
    builder.notices.append(f"Edges join the columns {shown(names[u])} and {shown(names[v])}.")
    for label, row in zip(frame.index, rows, strict=True):
        for end in (u, v):
            if type(row[end]).__hash__ is None or is_nan(row[end]) or row[end] == "":
                raise InputError(
                    f"row {label} has {shown(row[end])} for a node in {shown(names[end])}; "
                    "fill it in, or drop the row"
                )
        data = {names[i]: None if is_nan(x) else x for i, x in enumerate(row) if i not in (u, v)}
        builder.join(row[u], row[v], data)
    return builder.finish({})


def _read_square(frame: Any, builder: Builder) -> bool:
    """Read the frame like its CSV file. The index is included only if it labels the rows."""
    names, index = list(map(str, frame.columns)), list(map(str, frame.index))
    cells = [["" if is_nan(x) else str(x) for x in row] for row in frame.to_numpy(object).tolist()]
    if index == numbering(len(index)) and set(index) != set(names):
        return bool(names) and read_square([names, *cells], ",", builder, headed=True)
    body = [[label, *row] for label, row in zip(index, cells, strict=True)]
    return read_square([["", *names], *body], ",", builder, headed=True)
