"""Which two columns of a table hold the ends of its edges. A table that leaves doubt is refused."""

import re
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from hybridsp.reference.errors import InputError

from .builder import Builder
from .cells import Cells, is_row_counter, plain
from .values import as_number, first_few, shown
from .weights import weight_candidates

Ends = tuple[int, int]

_NOUN = r"(?:node|vertex|station|stop|airport|city|name|label|id)*"
_END_WORDS = (
    ("source", "target"),
    ("source|src|orig|origin", "target|dst|dest|destination|tgt|trg|sink"),
    ("u", "v"),
    ("from", "to"),
    ("(?<=.)1", "(?<=.)2"),
    ("(?<=.)a", "(?<=.)b"),
)
_LEADING_WORDS = ("start|tail|init", "end|head|term")
"""These can also name other things, so they count only as columns 1 and 2, or 2 and 3."""
ROLE = (
    r"(?:person|friend|user|follower|followee|parent|child|sender|receiver|recipient|caller|callee"
    r"|author|coauthor|actor|movie|character|hero|comic|protein|gene|employee|manager|citing|cited"
    r"|ego|alter|node|vertex|neighbou?r|city|country|station|router|host|peer|page|link)"
    r"s?(?:id|name)?"
)
"""Common names for a column of nodes."""
_PAIR = re.compile(
    r"a b|i j|p q|s t|s d|x y|(\w+)[1a] \1[2b]|left right|von nach|de vers|\w+ (?:next|parent)"
    rf"|{ROLE} {ROLE}"
)
"""Names that go together, but need not be those of ends."""
_ROW_ID = re.compile(r"|index|edge|unnamed\d+|(?:edge|link|row|object|su|f)(?:id|index)")
_COUNTER = re.compile(r"(?:edge|link|arc|row|road|seg|segment)?(?:id|n|no|nr|num|number)?")


def _pairs(rows: Cells, ends: Sequence[int]) -> list[tuple[str, str]]:
    return [(row[ends[0]], row[ends[1]]) for row in rows if max(ends) < len(row)]


def look_like_ends(rows: Cells, ends: Sequence[int]) -> bool:
    """Whether two columns have a node in common, and most rows are neither loops nor repeats."""
    pairs = _pairs(rows, ends)
    shared = {u for u, _ in pairs} & {v for _, v in pairs} - {""}
    return bool(shared) and 2 * len({(u, v) for u, v in pairs if u != v}) > len(pairs)


def is_network(rows: Cells, ends: Sequence[int]) -> bool:
    """Whether two columns make a connected graph without self-loops."""
    pairs = _pairs(rows, ends)
    return all(u != v for u, v in pairs) and nx.number_connected_components(nx.Graph(pairs)) == 1


def is_key(rows: Cells, *columns: int) -> bool:
    """Whether no two rows agree in these columns, as with the rows' own ids."""
    keys = {tuple(row[column] for column in columns) for row in rows if max(columns) < len(row)}
    return len(keys) == len(rows)


def named_ends(cells: Sequence[str]) -> list[Ends]:
    """The pairs of columns that are named like an edge's ends, such as from_id and to_id."""
    names = [plain(cell) for cell in cells]

    def columns(word: str) -> list[int]:
        pattern = re.compile(rf"{_NOUN}(?:{word}){_NOUN}")
        return [index for index, name in enumerate(names) if pattern.fullmatch(name)]

    found = []
    for words in (*_END_WORDS, _LEADING_WORDS):
        pairs = [(u, v) for u in columns(words[0]) for v in columns(words[1])]
        found += [pair for pair in pairs if words in _END_WORDS or pair in ((0, 1), (1, 2))]
    return list(dict.fromkeys(found))


def choose_ends(names: Sequence[str], rows: Cells, builder: Builder) -> Ends:
    """The columns of ``--ends``, else those named as ends, else the first two if the cells agree.

    Weights and row numbers do not count as the first two.
    """
    if twice := [name for name in weight_candidates(names) if names.count(name) > 1]:
        raise InputError(f"two columns are called {twice[0]!r}; rename one")
    if builder.ends:
        return _given_ends(names, builder.ends)
    free = [index for index, name in enumerate(names) if not weight_candidates([name])]
    while len(free) > 2 and _numbers_the_rows(names, rows, free):
        del free[0]
    named = named_ends(names)
    ids = {c for c, name in enumerate(names) if re.search("id[12ab]?$", plain(name))}
    labels = {c for c, name in enumerate(names) if re.search("name|label", plain(name))}
    best = [*filter(ids.issuperset, named)] or [*filter(labels.isdisjoint, named)] or named
    if best and (sorted(best[0]) == free[:2] or (len(best) == 1 and labels.isdisjoint(best[0]))):
        return best[0]
    if not best and len(free) > 1 and _first_two_are_ends(names, rows, free):
        return free[0], free[1]
    likely = [pair for pair in pairwise(free) if look_like_ends(rows, pair)]
    # Two nodes may have one label, so labels do not count after columns that could be the ids.
    if len(best) == 1 and not any(max(pair) < min(best[0]) for pair in likely):
        return best[0]
    flags = [f"--ends {names[u]},{names[v]}" for u, v in dict.fromkeys(best + likely)]
    raise InputError(
        f"the header does not say which two of {_listed(names)} are the ends of an edge; "
        f"pass {' or '.join(flags[:3]) or '--ends A,B if two of them are'}"
    )


def _listed(names: Sequence[str]) -> str:
    return first_few([shown(name) for name in names], most=20)


def _given_ends(names: Sequence[str], given: tuple[str, str]) -> Ends:
    """The columns that ``--ends`` names: exactly, in another case, or as column1, column2, ..."""
    places = {f"column{index + 1}": index for index in range(len(names))}
    places |= {name.lower(): index for index, name in enumerate(names)}
    places |= {name: index for index, name in enumerate(names)}
    u, v = (places.get(end, places.get(end.lower())) for end in given)
    if u is None or v is None or u == v:
        raise InputError(
            f"--ends {','.join(given)} does not name two columns; they are {_listed(names)}"
        )
    return u, v


def _named_as_pair(names: Sequence[str], ends: Sequence[int]) -> bool:
    return bool(_PAIR.fullmatch(" ".join(plain(names[end]) for end in ends)))


def _numbers_the_rows(names: Sequence[str], rows: Cells, free: list[int]) -> bool:
    """Whether the first free column is the rows' id. In a path or a tree, an end may look so."""
    name = plain(names[free[0]])
    if _ROW_ID.fullmatch(name):
        return True
    if name != "id" and not is_row_counter(rows, free[0]):
        return False
    if _COUNTER.fullmatch(name) and _named_as_pair(names, free[1:3]):
        return True
    return not _named_as_pair(names, free[:2]) and (name == "id" or not is_network(rows, free[:2]))


def _first_two_are_ends(names: Sequence[str], rows: Cells, free: list[int]) -> bool:
    """Whether the cells show that the first two free columns are the ends."""
    ends = free[:2]
    if _named_as_pair(names, ends):
        return free == [0, 1] or look_like_ends(rows, ends) or is_network(rows, ends)
    if look_like_ends(rows, ends):
        few_loops = 10 * sum(u == v for u, v in _pairs(rows, ends)) <= len(rows)
        row_ids = is_key(rows, ends[0]) and as_number(rows[0][ends[0]]) is not None
        return free == [0, 1] or (few_loops and (free == ends or not row_ids))
    # The sides of a bipartite graph have no node in common, but nor have a name and a property.
    bipartite = free == ends and is_key(rows, *ends) and not any(is_key(rows, end) for end in ends)
    return (bipartite or len(names) == 2) and is_network(rows, ends)
