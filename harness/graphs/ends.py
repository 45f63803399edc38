"""Which two columns of a table hold the ends of its edges."""

import re
from collections.abc import Sequence

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import Cells
from .values import as_number, first_few, shown
from .weights import weight_candidates

_NOUN = r"(?:node|vertex|station|stop|airport|city|name|label|id)*"
_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src|source|orig|origin", "dst|dest|destination|tgt|trg|target|sink"),
    ("u", "v"),
    ("(?<=.)1", "(?<=.)2"),
    ("(?<=.)a", "(?<=.)b"),
)
_WEAK_END_NAMES = (("start|tail|init", "end|head|term"),)
"""These can also name other things, so they count only as columns 1 and 2, or 2 and 3."""
ROLE = re.compile(
    r"(?:person|friend|user|follower|followee|parent|child|sender|receiver|recipient|caller|callee"
    r"|author|coauthor|actor|movie|character|hero|comic|protein|gene|employee|manager|citing|cited"
    r"|ego|alter|node|vertex|neighbou?r|city|country|station|router|host|peer|page|link)"
    r"s?(?:id|name)?"
)
"""Common names for a column of nodes."""
_ROW_ID = re.compile(r"|(?:edge|link|row|object|su|f)?(?:id|index)|edge|unnamed\d+")
_COUNTER = re.compile(r"(?:edge|link|arc|row|road|seg|segment)?(?:id|no|nr|num|number)?")
_PAIR = re.compile(rf". .|left right|\w+ next|von nach|de vers|{ROLE.pattern} {ROLE.pattern}")
_NO_NODES = ("interaction", "relation", "type")


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def numbering(count: int, start: int = 0) -> list[str]:
    return [str(number) for number in range(start, start + count)]


def is_row_counter(rows: Cells, column: int = 0) -> bool:
    return len(rows) > 1 and any(
        all(
            column < len(row) and as_number(row[column]) == at for at, row in enumerate(rows, start)
        )
        for start in (0, 1)
    )


def _pairs(rows: Cells, a: int, b: int) -> list[tuple[str, str]]:
    return [(row[a], row[b]) for row in rows if max(a, b) < len(row)]


def share_nodes(rows: Cells, a: int, b: int) -> bool:
    pairs = _pairs(rows, a, b)
    return bool({u for u, _ in pairs} & {v for _, v in pairs} - {""})


def could_be_ends(rows: Cells, a: int, b: int) -> bool:
    """Whether two columns have few self-loops, and about enough rows to connect their nodes."""
    pairs = _pairs(rows, a, b)
    nodes = {node for pair in pairs for node in pair}
    return 10 * sum(u == v for u, v in pairs) <= len(pairs) and len(nodes) <= 1.1 * len(pairs) + 1


def is_connected_without_loops(rows: Cells, a: int, b: int) -> bool:
    pairs = _pairs(rows, a, b)
    return all(u != v for u, v in pairs) and nx.number_connected_components(nx.Graph(pairs)) == 1


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names say that they hold an edge's two ends."""
    names = [plain(cell) for cell in cells]
    for pair in _END_NAMES + _WEAK_END_NAMES:
        u, v = (_column(names, word) for word in pair)
        if u is not None and v is not None and (pair in _END_NAMES or (u, v) in ((0, 1), (1, 2))):
            return u, v
    return None


def _column(names: list[str], word: str) -> int | None:
    """The column called `word`, perhaps with a noun, and preferably one that holds ids."""
    pattern = re.compile(rf"{_NOUN}(?:{word}){_NOUN}")
    found = [index for index, name in enumerate(names) if pattern.fullmatch(name)]
    return min(found, key=lambda index: not names[index].endswith("id"), default=None)


def given_ends(names: Sequence[str], ends: tuple[str, str]) -> tuple[int, int] | None:
    """The columns that ``--ends`` names: exactly, in another case, or as column1, column2, ..."""
    places = {f"column{index + 1}": index for index in range(len(names))}
    places |= {name.lower(): index for index, name in enumerate(names)}
    places |= {name: index for index, name in enumerate(names)}
    u, v = (places.get(end, places.get(end.lower())) for end in ends)
    return None if u is None or v is None or u == v else (u, v)


def choose_ends(names: Sequence[str], rows: Cells, builder: Builder) -> tuple[int, int]:
    """Choose by ``--ends``, by name, or else the first two that are not weights or row numbers."""
    if builder.ends:
        if given := given_ends(names, builder.ends):
            return given
        raise InputError(
            f"--ends {','.join(builder.ends)} does not name two columns; "
            f"they are {first_few([shown(name) for name in names], most=20)}"
        )
    if named := named_ends(names):
        return named
    free = [index for index, name in enumerate(names) if not weight_candidates([name])]
    while len(free) > 2 and _first_is_row_id(names, rows, free, builder):
        del free[0]
    u, v = free[:2] if len(free) > 1 else (0, 1)
    if len(names) > 2 and (plain(names[u]) in _NO_NODES or plain(names[v]) in _NO_NODES):
        raise InputError("the header does not say which columns are the ends; pass --ends A,B")
    return u, v


def _first_is_row_id(names: Sequence[str], rows: Cells, free: list[int], builder: Builder) -> bool:
    """Whether the first free column numbers the rows. A path's or a tree's ends may look so too."""
    a, b, c = free[:3]
    first, second, third = (plain(names[column]) for column in (a, b, c))
    if _ROW_ID.fullmatch(first):
        return True
    if not is_row_counter(rows, a):
        return False
    counter = bool(_COUNTER.fullmatch(first)) and second != "next"
    likely = c == b + 1 and could_be_ends(rows, b, c)
    shared = share_nodes(rows, a, b)
    named = counter and (
        _PAIR.fullmatch(f"{second} {third}") or not is_connected_without_loops(rows, a, b)
    )
    if likely and (named or not could_be_ends(rows, a, b)):
        return True
    if not shared and (counter or share_nodes(rows, b, c)):
        return True
    if not counter and not (c == b + 1 and share_nodes(rows, b, c)):
        return False
    paired = _PAIR.fullmatch(f"{first} {second}")
    large = len(names) > 3 or len(rows) > 10
    builder.report_ambiguity(
        f"{shown(names[a])} could be an end or a row number; "
        f"pass --ends {names[a]},{names[b]} or --ends {names[b]},{names[c]}",
        refuse=bool(named) or (likely and (counter or (large and not paired))),
    )
    return False
