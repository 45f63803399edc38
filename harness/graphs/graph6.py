"""graph6 and sparse6, one graph in a file. networkx decodes them, once the size is checked."""

import math
import re
from collections.abc import Callable

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_size

_CODE = re.compile(r"(>>(?:graph|sparse)6<<)?\s*+(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+)")


def _nodes(size: str) -> int:
    """The number of nodes: six bits a character, after none, one or two tildes."""
    digits = size[{1: 0, 4: 1, 8: 2}[len(size)] :]
    return sum((ord(digit) - 63) * 64**place for place, digit in enumerate(reversed(digits)))


def _length(n: int) -> int:
    """How many characters graph6 needs for the adjacency matrix of n nodes."""
    return (math.comb(n, 2) + 5) // 6


def recognises(text: str) -> bool:
    code = _CODE.match(text.lstrip())
    if not code or not re.fullmatch(r"[>:<6?-~\n]++", text.strip()):
        return False
    return bool(code[1] or code[2]) or len(code[4]) == _length(_nodes(code[3]))


def read(text: str, builder: Builder) -> None:
    lines = builder.lines(re.sub(r">>(graph|sparse)6<<", "", text), comments=("#",))
    line = next(lines, "")
    code = _CODE.fullmatch(line)
    if not code:
        raise InputError("expected graph6 or sparse6: one line of the characters '?' to '~'")
    n = _nodes(code[3])
    body = code[4]
    check_size(n)
    if code[2]:  # an edge takes at most two records of 1 + ⌈log n⌉ bits
        check_size(edges=3 * len(body) // (n.bit_length() + 1))
    elif len(body) != _length(n):
        raise InputError(f"{n:,} nodes need {_length(n):,} characters of edges, not {len(body):,}")
    else:
        check_size(edges=sum(body.count(chr(63 + bits)) * bits.bit_count() for bits in range(64)))
    if next(lines, None):
        raise InputError("a second graph starts here; keep one graph in a file")
    decode: Callable[..., nx.Graph[int]] = (
        nx.from_sparse6_bytes if code[2] else nx.from_graph6_bytes
    )
    graph = decode(line.encode())
    builder.nodes = {node: {} for node in graph}
    for u, v in graph.edges():
        builder.add_edge(u, v, {})
