"""Prefix sums along lists, by pointer jumping (docs/reference/protocols/variants-trees.md)."""

from collections.abc import Mapping, Sequence
from operator import add, index

from ..errors import ModelError
from ..node import Node, Program
from ..traffic import Words

Address = tuple[int, int]
"""A cell's node, and its key at that node."""
_NOWHERE = (0, 0)


def jump_pointers(
    node: Node,
    cells: Mapping[int, tuple[Address | None, Sequence[int]]],
    length: int | None = None,
) -> Program[dict[int, Words]]:
    """By key, the sums of the values from the head of each cell's list up to the cell itself.

    ``cells`` gives ``(successor, values)`` by key, and no list has more than ``length`` cells (n by
    default). All nodes start in the same round. It takes 1 + ⌈log₂ length⌉ rounds, in each of
    which a node sends and receives at most two global messages for each of its cells.
    """
    length = node.n if length is None else index(length)
    if length < 1:
        raise ModelError(f"the length of jump_pointers must be at least 1, not {length}")
    sums = {key: tuple(values) for key, (_, values) in cells.items()}
    after = {key: successor for key, (successor, _) in cells.items() if successor is not None}
    with node.call("pointer_jumping", "jump_pointers", length, everyone=True):
        for key, values in sums.items():
            _require_words(node, key, values)
            node.note("jump-cell", *map(index, (key, *after.get(key, _NOWHERE), *values)))
        before = yield from _link_back(node, cells, after)
        for _ in range((length - 1).bit_length()):
            # Each cell links its predecessor to its successor, which doubles the pointers' span.
            for key in filter(after.__contains__, cells):
                target, cell = after[key]
                node.send_global(target, "jump", cell, *before.get(key, _NOWHERE), *sums[key])
                if key in before:
                    node.send_global(before[key][0], "jump-back", before[key][1], target, cell)
            yield None
            after = {words[0]: words[1:] for _, words in node.receive("jump-back")}
            for key, words in {words[0]: words for _, words in node.receive("jump")}.items():
                predecessor, values = words[1:3], words[3:]
                if len(values) != len(sums[key]):
                    raise ModelError(f"the cells in the list of cell {key} differ in their width")
                sums[key] = tuple(map(add, sums[key], values))
                before[key] = predecessor
                if predecessor == _NOWHERE:
                    del before[key]
        if before:
            raise ModelError(
                f"cell {min(before)} is on a circle, or on a list of more than {length} cells "
                "(the length of jump_pointers)"
            )
        results = {key: tuple(map(index, values)) for key, values in sums.items()}
        for key, values in results.items():
            node.note("jump-sums", index(key), *values)
    return results


def _require_words(node: Node, key: int, values: Words) -> None:
    most = node.model.words - 3  # a `jump` also carries a key and an address
    if len(values) > most:
        raise ModelError(f"a cell has at most {most} values, not {len(values)} (--set words)")
    if not all(hasattr(word, "__index__") and word >= 0 for word in (key, *values)):
        raise ModelError(f"a cell's key and values must be integers ≥ 0, not {key!r} and {values}")


def _link_back(
    node: Node, cells: Mapping[int, object], after: Mapping[int, Address]
) -> Program[dict[int, Address]]:
    """Each cell learns its predecessor."""
    for key, (target, cell) in after.items():
        node.send_global(target, "jump-link", cell, key)
    yield None
    before: dict[int, Address] = {}
    for sender, (key, cell) in node.receive("jump-link"):
        if key not in cells:
            raise ModelError(f"node {sender} names the successor {key} here, which is no cell")
        if before.setdefault(key, (sender, cell)) != (sender, cell):
            raise ModelError(f"cell {key} follows both {before[key]} and {(sender, cell)}")
    return before
