"""Decode the header, and the records after it. A plain ValueError says what is ill-formed."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter, lt
from typing import Annotated, Any

import msgspec
from msgspec import Meta, defstruct, field

from . import limits
from .bitsets import bitset
from .lines import LogError
from .records import (
    End,
    Graph,
    Header,
    Natural,
    NewTokens,
    Output,
    Positive,
    Record,
    Round,
    Strict,
    Token,
    Traffic,
    Words,
)

VERSION = 3
"""Each version only adds optional keys and notes, so one reader serves them all."""
_Kind = Annotated[str, Meta(min_length=1, max_length=32)]
_Batch = list[Natural] | str


class _Stamp(msgspec.Struct):
    """The keys that a header has in every version."""

    type: str = ""
    format: str = ""
    version: int = 0


def decode_header(line: bytes) -> Header:
    """The header in a log's first line, which must describe an instance of the model."""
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


class _Tokens(Strict, tag="tokens"):
    new: list[tuple[_Kind, Words]]


class _Output(Strict, tag="output"):
    round: Positive
    node: Positive
    value: Any = None
    tokens: _Batch | None = None


@lru_cache(maxsize=64)
def _decoder(n: int) -> msgspec.json.Decoder[Any]:
    """A decoder whose types hold the range of node ids, so that msgspec checks it at C speed."""

    def entries(*columns: Any) -> Any:
        return list[tuple[*columns]]  # type: ignore[valid-type]

    node, node_or_all = Annotated[int, Meta(ge=1, le=n)], Annotated[int, Meta(ge=0, le=n)]
    traffic = defstruct(
        "Traffic",
        [
            ("local", entries(node, node_or_all, _Kind, Words), ()),
            ("batches", entries(node, node_or_all, _Kind, _Batch), ()),
            ("global_", entries(node, node, _Kind, Words), field(default=(), name="global")),
            ("global_tokens", entries(node, node, _Kind, Natural), ()),
        ],
        bases=(Strict,),
    )
    values = tuple[Annotated[int, Meta(ge=0)] | str | None, ...]
    fields: list[Any] = [
        ("round", Positive),
        ("dropped", traffic | None, None),
        ("notes", entries(node, str, values), ()),
    ]
    round_ = defstruct("Round", fields, bases=(traffic,), tag="round", kw_only=True)
    return msgspec.json.Decoder(round_ | _Tokens | _Output | End)


class BodyDecoder:
    """Turns lines into records, and keeps the table of tokens that they refer to."""

    def __init__(self, n: int) -> None:
        self.tokens: list[Token] = []
        self._defined: set[Token] = set()
        self._n = n
        self._decode = _decoder(n).decode

    def decode(self, line: bytes) -> Record:
        """The record in one line."""
        raw = self._decode(line)
        if type(raw) is _Output:
            if type(raw.value) is not int and line.count(b"[") + line.count(b"{") > limits.NESTING:
                _check_nesting(raw.value)
            if raw.node > self._n:
                raise ValueError(f"node {raw.node} is outside 1..{self._n}")
            if raw.tokens is not None and raw.value is not None:
                raise ValueError("an output has either a value or tokens")
            tokens = None if raw.tokens is None else self._batch(raw.tokens)
            return Output(raw.round, raw.node, raw.value, tokens)
        if type(raw) is _Tokens:
            return self._define(raw.new)
        return raw if type(raw) is End else self._round(raw)

    def _define(self, new: Sequence[Token]) -> NewTokens:
        record = NewTokens(len(self.tokens), new)
        self.tokens += new
        self._defined.update(new)
        if len(self._defined) < len(self.tokens):
            raise ValueError("a token is defined twice")
        most = min(limits.TOKENS, limits.NODES_TIMES_TOKENS // self._n)
        if len(self.tokens) > most:
            raise ValueError(f"more tokens are defined than the limit of {most:,}")
        return record

    def _round(self, raw: Any) -> Round:
        batches = self._batches(raw) if raw.batches or raw.global_tokens else ()
        dropped = None
        if (lost := raw.dropped) is not None:
            lists = lost.local, self._batches(lost), lost.global_, lost.global_tokens
            dropped = Traffic(*lists) if any(lists) else None
        groups: dict[tuple[str, str], list[Any]] = {}
        lists_by_key: tuple[tuple[str, Sequence[Any], int], ...] = (
            ("local", raw.local, 2),
            ("batches", batches, 2),
            ("global", raw.global_, 2),
            ("global_tokens", raw.global_tokens, 2),
            ("notes", raw.notes, 1),
        )
        for key, entries, column in lists_by_key:
            if entries:
                for kind, adjacent in groupby(entries, itemgetter(column)):
                    groups.setdefault((key, kind), []).extend(adjacent)
        delivered = raw.local, batches, raw.global_, raw.global_tokens
        return Round(*delivered, raw.round, dropped, raw.notes, groups)

    def _batches(self, traffic: Any) -> list[tuple[int, int, str, int]]:
        """The batches as bitsets, once all token numbers in the traffic are known to be defined."""
        if traffic.global_tokens:
            self._check_defined(max(map(itemgetter(3), traffic.global_tokens)))
        return [(u, v, kind, self._batch(batch)) for u, v, kind, batch in traffic.batches]

    def _batch(self, batch: _Batch) -> int:
        if not batch:
            return 0
        if isinstance(batch, str):
            if batch.encode().translate(None, b"0123456789abcdef"):
                raise ValueError("a batch is a text, but not of lower-case hexadecimal digits")
            bits = int.from_bytes(bytes.fromhex("0" * (len(batch) % 2) + batch))
            self._check_defined(bits.bit_length() - 1)
            return bits
        self._check_defined(batch[-1])
        if not all(map(lt, batch, batch[1:])):
            raise ValueError("the token numbers of a batch do not rise strictly")
        return bitset(batch)

    def _check_defined(self, number: int) -> None:
        if number >= len(self.tokens):
            raise ValueError(f"token {number} is used but not defined")


def _check_nesting(value: Any) -> None:
    """Raise what the decoder raises for far deeper values, so that both get the same message."""
    level = [value]
    for _ in range(limits.NESTING + 1):
        containers = [item for item in level if isinstance(item, list | dict)]
        if not containers:
            return
        level = [
            item
            for container in containers
            for item in (container.values() if isinstance(container, dict) else container)
        ]
    raise RecursionError
