"""Adjacency lists: a node and its neighbours on each line, or networkx's multiline form."""

import re
from collections.abc import Sequence

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .cells import Cells, check_ids
from .numbered import parse_count
from .rows import literal, words
from .values import shown

_GROUP = r'"[^"]*"|\([^()]*\)'
_NO_NODE = re.compile(r"|[\[{].*|\d+(?:[\s:,]+[\d.]+)+|\d+\.\d+")
NETWORKX_HEADING = r"#.*\n# GMT\b.*\n#"


def could_list_neighbours(rows: Cells) -> bool:
    """Whether no two rows start alike, and no row has a weight or the same cell twice."""
    return len({row[0] for row in rows}) == len(rows) and all(
        len(set(row)) == len(row) and not any(map(_NO_NODE.fullmatch, row)) for row in rows
    )


def as_adjacency_lists(rows: Cells) -> dict[str, Sequence[str]]:
    """Each node's neighbours, if every cell is a node that heads exactly one other row."""
    lists = {row[0]: row[1:] for row in rows} if could_list_neighbours(rows) else {}
    return lists if all(v in lists for others in lists.values() for v in others) else {}


def recognises(text: str) -> bool:
    """Whether the lines vary in length more than a size line or a missing weight explains."""
    lines = Builder().lines(text)
    lists = as_adjacency_lists([re.split(r"[\s,;]+", line) for line in lines])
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
            raise InputError(
                f"{shown(node)} has a second line, so the lines could be edges or lists of "
                "neighbours; pass --format edgelist or --format adjlist"
            )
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
        head = re.fullmatch(r"(.+?)[\s,;]+(\d+)", line)
        if not head:
            raise expected("a node and its degree, as in networkx's multiline lists", line)
        builder.nodes.setdefault(head[1], {})
        for _ in range(parse_count(head[2], "a degree")):
            entry = re.fullmatch(r"(.+?)[\s,;]+(\{.*\})", next(lines, ""))
            if not entry:
                raise InputError(f"expected a neighbour of {shown(head[1])} and its attributes")
            builder.join(head[1], entry[1], literal(entry[2]))
