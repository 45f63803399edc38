"""graph6 and sparse6, one graph in a file. networkx decodes them, once the size is checked."""

import math
import re
from typing import Any

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_size

_CODE = re.compile(r"(>>(?:graph|sparse)6<<)?\s*+(:?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*+)")


def _sizes(code: re.Match[str]) -> tuple[int, int]:
    """The number of nodes, and how many characters graph6 needs for their adjacency matrix."""
    digits = code[3].removeprefix("~").removeprefix("~")  # six bits each
    n = sum((ord(digit) - 63) * 64**place for place, digit in enumerate(reversed(digits)))
    return n, (math.comb(n, 2) + 5) // 6


def recognises(text: str) -> bool:
    code = re.fullmatch(r"[>:<6?-~\n]++", text.strip()) and _CODE.match(text.lstrip())
    return bool(code and (code[1] or code[2] or len(code[4]) == _sizes(code)[1]))


def read(text: str, builder: Builder) -> None:
    lines = builder.lines(re.sub(r">>(graph|sparse)6<<", "", text))
    code = _CODE.fullmatch(next(lines, ""))
    if not code:
        raise InputError("expected graph6 or sparse6: one line of the characters '?' to '~'")
    n, length = _sizes(code)
    body = code[4]
    if code[2]:  # an edge takes at most two records of 1 + ⌈log n⌉ bits
        check_size(n, 3 * len(body) // (n.bit_length() + 1))
    elif len(body) != length:
        raise InputError(f"{n:,} nodes need {length:,} characters of edges, not {len(body):,}")
    else:
        check_size(n, sum(body.count(chr(63 + bits)) * bits.bit_count() for bits in range(64)))
    if next(lines, None):
        raise InputError("a second graph starts here; keep one graph in a file")
    decode: Any = nx.from_sparse6_bytes if code[2] else nx.from_graph6_bytes
    builder.nodes = {node: {} for node in range(n)}
    for u, v in decode(code[0].encode()).edges():
        builder.add_edge(u, v, {})
