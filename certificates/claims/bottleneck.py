"""Lemma 4.12 by a search over all deterministic protocols on a short path.

The nodes of G′ know X and may put any `bits` bits into each path node's global inbox in each
round. That covers messages between path nodes too, since all they send is a function of X.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

from hybridsp.checkers.protocols.lower_bound_formula import cone

from .claim import Claim, Query, Sizes
from .path_protocols import Runs
from .script import Script
from .solvers import solve

_TWO_BIT_ROUNDS = 2
"""Two bits in three rounds would be 4,096 values of X."""


@dataclass(frozen=True)
class Protocol:
    """A protocol as tables, each keyed by (round, hop). Every state starts at 0; a's is X."""

    edges: int
    rounds: int
    bits: int
    values: int
    feed: dict[tuple[int, int], list[int]]
    """For each X, the global message to that node in that round."""
    step: dict[tuple[int, int], dict[tuple[int, ...], int]]
    """(own state, nearer neighbour's, farther neighbour's, global message) to the next state."""
    output: dict[int, int]
    """b's last state to X."""


def capacity(rounds: int, bits: int) -> int:
    """How many values of X the bottleneck lets b tell apart."""
    return 1 << bits * len(cone(rounds))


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
    """The lexicographic order of two bit strings."""
    if not first:
        return "true"
    return f"(ite (= {first[0]} {second[0]}) {_not_after(first[1:], second[1:])} {second[0]})"


def find_protocol(edges: int, rounds: int, bits: int = 1, timeout: float = 300) -> Protocol:
    """A protocol, found by z3, that delivers exactly as much as the bottleneck allows."""
    if not (1 <= rounds < edges and bits >= 1 and bits * rounds * (rounds + 1) <= 20):
        raise ValueError(
            "the search needs 1 ≤ rounds < edges and 1 to 10 bits in all, "
            f"not {edges} edges and {rounds} rounds of {bits} bits"
        )
    values = capacity(rounds, bits)
    text, runs = search(edges, rounds, bits, values)
    answer, model = solve(text, "z3", timeout)
    if answer != "sat":
        raise ValueError(f"z3 found no protocol in {timeout:g} s ({answer}); raise the time-out")

    @cache
    def label(x: int, t: int, hop: int) -> int:
        """A state is renamed after the least X that leads to it, to keep it small."""
        states = [model[runs.state(y, t, hop)] for y in range(x + 1)]
        return states.index(states[x])

    feed: dict[tuple[int, int], list[int]] = {cell: [] for cell in runs.cells}
    step: dict[tuple[int, int], dict[tuple[int, ...], int]] = {cell: {} for cell in runs.cells}
    for (t, hop), x in product(runs.cells, range(values)):
        mail = sum(int(model[bit]) << i for i, bit in enumerate(runs.inbox(x, t, hop)))
        seen = [label(x, t - 1, at) for at in (hop, hop - 1, hop + 1)]
        feed[t, hop].append(mail)
        step[t, hop][*seen, mail] = label(x, t, hop)
    output = {label(x, rounds, 0): x for x in range(values)}
    return Protocol(edges, rounds, bits, values, feed, step, output)


def _both_sides(edges: int, rounds: int, bits: int) -> Iterator[Query]:
    name, most = f"edges{edges}-rounds{rounds}-bits{bits}", capacity(rounds, bits)
    setting = f"values over {edges} edges in {rounds} round(s) of {bits} bit(s)"
    too_many, enough = (search(edges, rounds, bits, values)[0] for values in (most + 1, most))
    yield Query(name, "goal", too_many, lambda _: f"a protocol delivers {most + 1} {setting}")
    yield Query(f"{name}-twin", "twin", enough, lambda _: f"a protocol delivers {most} {setting}")


def _bottleneck(size: int) -> Iterator[Query]:
    for edges in range(2, size + 1):
        for rounds in range(1, edges):
            yield from _both_sides(edges, rounds, 1)
            if rounds <= _TWO_BIT_ROUNDS:
                yield from _both_sides(edges, rounds, 2)


CLAIMS = [
    Claim(
        "bottleneck",
        "Lemma 4.12",
        "In r < L rounds, g global bits per node and round bring b at most g·r(r+1)/2 bits.",
        "Every deterministic protocol on paths of up to {size} edges; g = 1, and g = 2 for r ≤ 2.",
        _bottleneck,
        Sizes("edges", least=2, quick=2, default=4, most=4),
        twin="no protocol delivers exactly that much",
    )
]
