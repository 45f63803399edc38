"""Decode a header, and refuse one that describes no instance of the model."""

import msgspec

from . import limits
from .lines import LogError
from .records import Graph, Header

VERSION = 2
"""Each version only adds optional keys and notes, so one reader serves them all."""


class _Stamp(msgspec.Struct):
    """The keys that a header has in every version."""

    type: str = ""
    format: str = ""
    version: int = 0


def decode_header(line: bytes) -> Header:
    """The header in a log's first line. A plain ValueError says what is ill-formed."""
    stamp = msgspec.json.decode(line, type=_Stamp)
    if (stamp.type, stamp.format) != ("header", "hybridsp-log"):
        raise ValueError('a log begins with a header of the format "hybridsp-log"')
    if stamp.version > VERSION:
        raise LogError(
            f"the log has format version {stamp.version}, newer than version {VERSION} "
            "that this hybridsp reads; upgrade hybridsp"
        )
    if stamp.version < 1:
        raise ValueError(f"the header's version must be from 1 to {VERSION}")
    header = msgspec.json.decode(line, type=Header)
    _check_graph(header.graph)
    _check_inputs(header)
    return header


def _check_graph(graph: Graph) -> None:
    if graph.n > limits.NODES:
        raise ValueError(f"the graph has {graph.n:,} nodes; the limit is {limits.NODES:,}")
    if len(graph.edges) > limits.EDGES:
        raise ValueError(f"the graph has more edges than the limit of {limits.EDGES:,}")
    if graph.n * max((w for _, _, w in graph.edges), default=1) > limits.NODES_TIMES_WEIGHT:
        raise ValueError("n times the largest weight is above the limit of 2^44")
    if graph.names is not None and len(graph.names) != graph.n:
        raise ValueError(f"the graph has {graph.n} nodes but {len(graph.names)} names")
    if str(graph.scale).rstrip("0") != "1":
        raise ValueError(f"the scale {graph.scale} is not a power of ten")
    neighbours: list[set[int]] = [set() for _ in range(graph.n + 1)]
    for u, v, _ in graph.edges:
        if not u < v <= graph.n:
            raise ValueError(f"the edge [{u}, {v}] does not have 1 ≤ u < v ≤ {graph.n}")
        if v in neighbours[u]:
            raise ValueError(f"the edge [{u}, {v}] is listed twice")
        neighbours[u].add(v)
        neighbours[v].add(u)
    reached, frontier = {1}, {1}
    while frontier:
        frontier = set().union(*map(neighbours.__getitem__, frontier)) - reached
        reached |= frontier
    if len(reached) < graph.n:
        raise ValueError(f"the graph is not connected: node 1 reaches only {len(reached)} nodes")


def _check_inputs(header: Header) -> None:
    inputs, n = header.inputs, header.graph.n
    for key, nodes in (
        ("sources", inputs.sources),
        ("marked", inputs.marked or []),
        ("values", [node for node, _ in inputs.values]),
        ("tokens", list({entry[0] for entry in inputs.tokens})),
    ):
        if not all(1 <= node <= n for node in nodes):
            raise ValueError(f"inputs.{key} names a node outside 1..{n}")
        if len(set(nodes)) < len(nodes):
            raise ValueError(f"inputs.{key} names a node twice")
    if inputs.oriented is not None:
        pairs = sorted((min(pair), max(pair)) for pair in inputs.oriented)
        if pairs != sorted((u, v) for u, v, _ in header.graph.edges):
            raise ValueError("inputs.oriented must list each edge of the graph once")
