"""Lemma 4.12 by a search over all deterministic protocols on a short path.

The nodes of G′ know X and may put any `bits` bits into each path node's global inbox in each
round. That covers messages between path nodes too, since all they send is a function of X.
"""

from collections.abc import Iterator
from itertools import pairwise

from hybridsp.checkers.protocols.lower_bound_formula import cone

from .claim import Query
from .path_protocols import Runs
from .script import Script

_TWO_BIT_ROUNDS = 2
"""The most rounds that are searched with g = 2. Three would need 4,096 values of X."""


def capacity(rounds: int, bits: int) -> int:
    """How many values of X the bottleneck lets b tell apart."""
    total_bits = bits * len(cone(rounds))
    return 1 << total_bits


def search(edges: int, rounds: int, bits: int, values: int) -> tuple[str, Runs]:
    """The text whose models are the protocols that deliver each of `values` values to b."""
    script = Script("QF_UF")
    runs = Runs(script, edges, rounds, values, ["Bool"] * bits)
    script.note("Run x has X = x. Node a knows X, and b must end in a different state for each.")
    script.assume(f"(distinct {' '.join(runs.state(x, 0, edges) for x in range(values))})")
    for x in range(values):
        known = runs.state(x, 0, edges)
        script.assume(*(f"(= {runs.state(x, t, edges)} {known})" for t in range(1, rounds)))
    script.note("Values of X are interchangeable, so sort them by some of their inboxes.")
    keys = [[bit for at in cone(rounds) for bit in runs.inbox(x, *at)] for x in range(values)]
    script.assume(*(_not_after(first, second) for first, second in pairwise(keys)))
    delivered = f"(distinct {' '.join(runs.state(x, rounds, 0) for x in range(values))})"
    return script.against(f"(not {delivered})"), runs


def _not_after(first: list[str], second: list[str]) -> str:
    """The first bit string is lexicographically at most the second."""
    if not first:
        return "true"
    return f"(ite (= {first[0]} {second[0]}) {_not_after(first[1:], second[1:])} {second[0]})"


def _both_sides(edges: int, rounds: int, bits: int) -> Iterator[Query]:
    """The goal: no protocol delivers more than the capacity. The twin: none reaches it."""
    name = f"edges{edges}-rounds{rounds}-bits{bits}"
    most = capacity(rounds, bits)
    setting = f"values over {edges} edges in {rounds} round(s) of {bits} bit(s)"
    too_many, _ = search(edges, rounds, bits, most + 1)
    enough, _ = search(edges, rounds, bits, most)
    yield Query(name, "goal", too_many, lambda _: f"a protocol delivers {most + 1} {setting}")
    yield Query(f"{name}-twin", "twin", enough, lambda _: f"a protocol delivers {most} {setting}")


def _bottleneck(size: int) -> Iterator[Query]:
    for edges in range(2, size + 1):
        for rounds in range(1, edges):
            yield from _both_sides(edges, rounds, 1)
            if rounds <= _TWO_BIT_ROUNDS:
                yield from _both_sides(edges, rounds, 2)


QUERIES = {"bottleneck": _bottleneck}
