"""Adjacency lists: a node and its neighbours on each line, or networkx's multiline form."""

import re
from collections.abc import Iterable, Sequence

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .cells import check_ids
from .rows import literal, words
from .values import shown

_GROUP = r'"[^"]*"|\([^()]*\)'
NETWORKX_HEADING = r"#.*\n# GMT\b.*\n#"


def as_adjacency_lists(
    rows: Iterable[Sequence[str]], *, complete: bool = True
) -> dict[str, Sequence[str]]:
    """Each node's neighbours, if no node has two rows, and in `complete` lists each has one."""
    lists: dict[str, Sequence[str]] = {}
    for node, *others in rows:
        if node in lists or len({node, *others}) <= len(others):
            return {}
        lists[node] = others
    is_node = lists.__contains__ if complete else re.compile(r"\d+|[^\d{[].*").fullmatch
    return lists if all(is_node(v) for others in lists.values() for v in others) else {}


def recognises(text: str) -> bool:
    """Whether the lines vary in length more than a size line or a missing weight explains."""
    lists = as_adjacency_lists(re.split(r"[\s,;]+", line) for line in Builder().lines(text))
    degrees = {len(others) for others in list(lists.values())[1:]}
    return len(degrees) > 1 and degrees != {1, 2}


def read(text: str, builder: Builder) -> None:
    if re.search(r"(?m)^[^#\n]*\}[ \t]*$", text):
        _read_multiline(text, builder)
        return
    rows = [(line, builder.line) for line in builder.lines(text)]
    bare = "\n".join(re.sub(rf"{_GROUP}|\s#.*", "", line) for line, _ in rows)
    separator = next((separator for separator in ";,\t" if separator in bare), None)
    heads = set()
    pairs: set[frozenset[str]] = set()
    for line, builder.line in rows:
        node, *neighbours = _cells(line, separator)
        if node in heads and len(neighbours) > 1 and builder.format is None:
            even = len({len(_cells(line, separator)) for line, _ in rows}) == 1
            ways = "--format edgelist or --format adjlist" if even else "--format adjlist"
            raise InputError(f"{shown(node)} has a second line; to read both, pass {ways}")
        heads.add(node)
        builder.nodes.update({end: {} for end in (node, *neighbours)})
        for neighbour in neighbours:
            pair = frozenset((node, neighbour))
            if pair not in pairs:
                pairs.add(pair)
                builder.add_edge(node, neighbour, {})
    unlisted = builder.nodes.keys() - heads
    if unlisted and re.match(NETWORKX_HEADING, text):
        raise InputError(
            f"networkx gives each node a line, but {shown(min(map(str, unlisted)))} has none; "
            "the file is cut short, or names hold spaces and need delimiter=','"
        )
    builder.notices.append("Each line is read as a node and its neighbours.")
    check_ids(builder, "adjlist")


def _cells(line: str, separator: str | None) -> list[str]:
    """A line's nodes. A colon or an arrow may follow the first."""
    line = re.sub(r"^([^\s:]+?)\s*(?::|->)(?:\s+|$)", rf"\1{separator or ' '}", line)
    if separator is None:
        cells = words(line)
    else:
        parts = re.findall(rf"(?: *(?:{_GROUP})|[^{separator}])+", re.sub(r"\s#\s.*", "", line))
        cells = [cell for part in parts if (cell := part.strip().strip('"'))]
    if not cells or any(re.fullmatch(r"\[.*|\d+(?:[\s:,]+[\d.]+)+", cell) for cell in cells):
        raise InputError(
            f"expected nodes with one kind of separator and no weights, found {shown(line)}; "
            "for weights, write one edge on each row"
        )
    return cells


def _read_multiline(text: str, builder: Builder) -> None:
    """A line "NODE DEGREE", then a line "NEIGHBOUR {attributes}" for each of its edges."""
    lines = builder.lines(text, ("#",))
    for line in lines:
        head = re.fullmatch(r"(.+?)[\s,;]+([0-9]{1,30})", line)
        if not head:
            raise expected("a node and its degree, as in networkx's multiline lists", line)
        builder.nodes.setdefault(head[1], {})
        for _ in range(int(head[2])):
            entry = re.fullmatch(r"(.+?)[\s,;]+(\{.*\})", next(lines, ""))
            if not entry:
                raise InputError(f"expected a neighbour of {shown(head[1])} and its attributes")
            builder.join(head[1], entry[1], literal(entry[2]))
