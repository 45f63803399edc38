"""Aggregate-and-broadcast, the barrier and shared randomness, on the tree into node 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from itertools import count
from operator import itemgetter, xor
from typing import Any, Literal

from ..errors import ModelError
from ..model import log_n, pace
from ..node import Node, Program
from ..traffic import Words

_WORDS = itemgetter(1)
Operation = Literal["sum", "min", "max", "xor"]
_COMBINE: dict[str, Any] = {"sum": sum, "min": min, "max": max, "xor": partial(reduce, xor)}


def combiner(operation: Operation) -> Any:
    """The function that applies an operation to some values."""
    if operation not in _COMBINE:
        raise ModelError(f"an operation is 'sum', 'min', 'max' or 'xor', not {operation!r}")
    return _COMBINE[operation]


def fan_out(node: Node) -> int:
    """The most children of a node in the tree: σ + 1, for which the pace σ leaves room in γ."""
    return pace(node.n, node.model.global_capacity) + 1


@lru_cache(maxsize=1 << 16)
def _place(v: int, n: int, width: int) -> tuple[int, tuple[int, ...], int]:
    """A node's parent (0 for node 1), its children, and how many levels lie below its own.

    The ids fill the tree level by level, ``width`` to a parent. So node n is among the deepest.
    """

    def parent(u: int) -> int:
        return (u - 2) // width + 1

    def depth(u: int) -> int:
        return 0 if u == 1 else depth(parent(u)) + 1

    children = range((v - 1) * width + 2, min(v * width + 1, n) + 1)
    return parent(v), tuple(children), depth(n) - depth(v)


def aggregate_and_broadcast(node: Node, *inputs: tuple[Operation, int]) -> Program[tuple[int, ...]]:
    """Every node learns the sum, minimum, maximum or XOR of each input, in O(log n) rounds.

    ``k, most = yield from aggregate_and_broadcast(node, ("sum", mine), ("max", mine))``

    Nodes may call it in different rounds. They all go on in the same one, after whatever they
    sent before the call has arrived.
    """

    def combine(rows: Sequence[Words]) -> Words:
        columns = zip(inputs, zip(*rows, strict=True), strict=True)
        return tuple([combiner(op)(column) for (op, _), column in columns])

    return (yield from convergecast(node, tuple([int(x) for _, x in inputs]), combine, inputs))


def barrier(node: Node) -> Program[None]:
    """Wait until every node has called this; all go on in the same round."""
    yield from convergecast(node, (), max)


def convergecast(
    node: Node,
    words: Words,
    combine: Callable[[Sequence[Words]], Words],
    inputs: Sequence[tuple[Operation, int]] = (),
) -> Program[Words]:
    """Combine the nodes' words up the tree, and send the result down. ``inputs`` are only noted."""
    parent, children, levels_below = _place(node.id, node.n, fan_out(node))
    with node.call("convergecast"):
        if inputs:
            node.note("contribute", *[x for op, value in inputs for x in (op, int(value))])
        heard = [*node.receive("up")] if children else []
        while len(heard) < len(children):
            yield node.wait_for("up")
            heard += node.receive("up")
        if heard:
            words = combine([words, *map(_WORDS, heard)])
        if parent:
            node.send_global(parent, "up", *words)
            while not (mail := node.receive("down")):
                yield node.wait_for("down")
            words = mail[0][1]
        for child in children:
            node.send_global(child, "down", *words)
        if levels_below or node.n == 1:  # wait until the deepest node has the result too
            yield node.sleep(node.round + (levels_below or 1))
    return words


@dataclass(frozen=True)
class SharedHash:
    """A random polynomial over a prime field, which is Θ(log n)-wise independent."""

    coefficients: tuple[int, ...]
    prime: int

    def __call__(self, x: int) -> int:
        value = 0
        for coefficient in self.coefficients:
            value = (value * x + coefficient) % self.prime
        return value


@lru_cache
def _prime_above(bound: int) -> int:
    return next(p for p in count(bound + 1) if all(p % q for q in range(2, math.isqrt(p) + 1)))


def share_randomness(node: Node) -> Program[SharedHash]:
    """Node 1 draws a hash function and pipelines it to all. All nodes start in the same round."""

    def draw(_: int, prime: int) -> Words:
        return (node.shared_random.randrange(prime),)

    with node.call("randomness"):
        return (yield from pipeline_hash(node, "random", max(2, log_n(node.n)), draw))


def pipeline_hash(
    node: Node, kind: str, messages: int, draw: Callable[[int, int], Words]
) -> Program[SharedHash]:
    """Node 1 sends ``draw(position, prime)`` down the tree, one message a round."""
    parent, children, levels_below = _place(node.id, node.n, fan_out(node))
    prime = _prime_above(max(node.n**2, 2**16))
    coefficients: list[int] = []
    for position in range(messages):
        if parent:
            while not (mail := node.receive(kind)):
                yield node.wait_for(kind)
            words = mail[0][1]
        else:
            if position:
                yield None
            words = draw(position, prime)
        coefficients += words
        for child in children:
            node.send_global(child, kind, *words)
    if levels_below:
        yield node.sleep(node.round + levels_below)
    return SharedHash(tuple(coefficients), prime)
