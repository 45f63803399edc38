"""Node-link JSON as networkx, D3, Cytoscape and similar tools write it."""

import json
import re
from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_nesting, check_size
from .values import shown

_NOT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++')
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_WRAPPERS = ("data", "attributes", "properties", "metadata")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("fromId", "toId"))

Record = dict[str, Any]


def read(text: str, builder: Builder) -> None:
    document = _document(text, builder)
    builder.directed = document.get("directed") is True
    nodes = document.get("nodes", [])
    if isinstance(nodes, dict):
        nodes = [(data if isinstance(data, dict) else {}) | {"id": v} for v, data in nodes.items()]
    edges = document.get("edges") or document.get("links") or []
    if document.get("links") and document["links"] != edges:
        raise InputError("there are both 'edges' and 'links', and they differ; keep one")
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise InputError("'nodes', and 'edges' or 'links', must be lists")
    check_size(len(nodes), len(edges))
    keys = [builder.ends] if builder.ends else _END_KEYS
    edges = [_edge(edge, number, keys) for number, edge in enumerate(edges, 1)]
    ends = [end for edge in edges for end in edge[:2]]
    nodes = [_flat(v) if isinstance(v, dict) else {"id": v} for v in nodes or dict.fromkeys(ends)]
    for node, record in zip(_take_ids(nodes, ends), nodes, strict=True):
        builder.add_node(node, record)
    ends = _resolved(ends, builder)
    for u, v, edge in zip(ends[::2], ends[1::2], edges, strict=True):
        builder.add_edge(u, v, edge[2])


def _document(text: str, builder: Builder) -> Record:
    if re.match(r'\{"type": ?"header", ?"format": ?"hybridsp-log"', text):
        raise InputError("this is the log of a run, not a graph; audit it with 'hybridsp check'")
    for source, target in _END_KEYS:  # counting takes a fraction of the time of parsing
        check_size(edges=min(text.count(f'"{source}":'), text.count(f'"{target}":')))
    steps = map(_STEPS.__getitem__, _NOT_BRACKETS.sub("", text))
    check_nesting(max(accumulate(steps), default=0))
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        builder.line = error.lineno
        raise InputError(f"broken JSON at column {error.colno}: {error.msg}") from None
    except ValueError:
        raise InputError("a JSON number has thousands of digits") from None
    if isinstance(document, dict):
        for inner in (document, document.get("elements"), document.get("graph")):
            if isinstance(inner, dict) and ("edges" in inner or "links" in inner):
                return inner
    raise InputError("expected node-link JSON: an object with 'nodes', and 'edges' or 'links'")


def _flat(record: Record) -> Record:
    """The record with its nested attributes lifted to the top."""
    for wrapper in _WRAPPERS:
        if isinstance(record.get(wrapper), dict):
            record = record.pop(wrapper) | record
    return record


def _edge(edge: Any, number: int, keys: Sequence[tuple[str, str]]) -> tuple[Any, Any, Record]:
    """An edge's ends and attributes, from an object or from a list such as [u, v, weight]."""
    if isinstance(edge, list) and len(edge) in (2, 3):
        third = "data" if isinstance(edge[-1], dict) else "weight"
        edge = dict(zip(("source", "target", third), edge, strict=False))
    record = _flat(edge) if isinstance(edge, dict) else {}
    for source, target in keys:
        if source in record and target in record:
            return _hashable(record.pop(source)), _hashable(record.pop(target)), record
    raise InputError(
        f"edge number {number} needs a {keys[0][0]!r} and a {keys[0][1]!r}: {shown(edge)}; "
        "--ends A,B names other keys"
    )


def _hashable(value: object) -> Hashable:
    if isinstance(value, dict):  # D3 replaces an end by the node's whole record
        value = value.get("id", value.get("index"))
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value != value:
        raise InputError(f"{shown(value)} cannot be the id of a node")
    return value


def _take_ids(nodes: list[Record], ends: list[Hashable]) -> list[Hashable]:
    """The nodes' ids; failing those, the names that the edges use, or else their positions."""
    lacking = [number for number, node in enumerate(nodes, 1) if "id" not in node]
    if not lacking:
        return [_hashable(node.pop("id")) for node in nodes]
    if len(lacking) < len(nodes):
        raise InputError(f"node number {lacking[0]} has no 'id', though others have one")
    for key in ("key", "name", "label"):
        names: list[Any] = [node.get(key) for node in nodes]
        if all(isinstance(name, str | int) for name in names) and set(ends) <= set(names):
            return names
    return list(range(len(nodes)))


def _resolved(ends: list[Hashable], builder: Builder) -> list[Hashable]:
    """The edges' ends as ids, whether they are ids, ids of another JSON type, or positions."""
    ids = list(builder.nodes)
    spelled = {str(node): node for node in ids}
    by_id = [end if end in builder.nodes else spelled.get(str(end), end) for end in ends]
    by_position = [ids[end] for end in ends if isinstance(end, int) and 0 <= end < len(ids)]
    if len(by_position) < len(ends) or by_position == by_id:
        return by_id
    if all(end in builder.nodes for end in ends):
        builder.notices.append("The edges' ends are read as ids, not as positions in 'nodes'.")
        return ends
    if all(end in builder.nodes for end in by_id):
        raise InputError(
            "the edges' ends could be ids or positions in 'nodes'; "
            "write the ids and the ends both as strings or both as numbers"
        )
    builder.notices.append("The edges' ends are not ids, so they are read as positions in 'nodes'.")
    return by_position
