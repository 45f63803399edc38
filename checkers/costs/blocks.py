"""The rounds of the barrier, the shared hash and the floods.

A step named "" or ": barriers" belongs to the caller's step, whose label `Cost.under` adds.
"""

from math import ceil, inf, log

from ..core.bounds import most
from ..core.run import Setup
from .cost import Cost, step
from .shape import Fact

DELAYS_SUFFICE = Cost(premises=("the delays from the shared hash keep each edge within λ",))


def largest(trials: int, chance: float, cases: int = 1) -> Fact:
    """The largest of so many binomial counts: about its median, and a bound that fails at RISK."""
    typical = most(trials, chance, cases, log(2)) if cases > 1 else trials * chance
    return Fact(typical, most(trials, chance, cases))


def as_fact(count: Fact | float) -> Fact:
    """A plain number is both the typical value and the bound."""
    if isinstance(count, Fact):
        return count
    if not 0 <= count < inf:
        raise ValueError(f"a count in a cost formula is a number of at least 0, not {count!r}")
    return Fact(count, ceil(count))


def tree_height(given: Setup) -> int:
    """D, the height of the barrier's tree."""
    if not given.model.sigma:  # a node's depth is the number of ones in its index
        return given.n.bit_length() - 1
    height = 0
    nodes = 1
    while nodes < given.n:
        height += 1
        nodes += (given.sigma + 1) ** height
    return height


def barrier(given: Setup) -> Cost:
    """A barrier or an aggregate-and-broadcast, from when the last node enters it."""
    return step(": barriers", max(1, 2 * tree_height(given)))


def send_then_barrier(given: Setup, typical: float, bound: int) -> Cost:
    """Nodes send for up to so many rounds, and each enters a barrier with its last message."""
    sending = step("", max(1, typical), max(1, bound))
    return sending + step(": barriers", barrier(given).bound - 1)


def shared_hash(given: Setup) -> Cost:
    """`share_randomness`: the coefficients go down the tree, one behind the other."""
    return step("", max(2, given.log_n) + tree_height(given) - 1)


def window(given: Setup, radius: int, total: int) -> int:
    """Δ: a token starts after fewer rounds than this. 1 if λ needs no delays."""
    capacity = given.model.lambda_
    if not radius or capacity is None or capacity >= 2 * total:
        return 1
    return -(-16 * total // max(1, capacity))


def flood(given: Setup, radius: float, total: Fact | float = 0) -> Cost:
    """`flood`. With a finite λ, the `total` number of tokens sets their delays (Lemma B.1)."""
    hops = as_fact(radius).most
    total = as_fact(total)

    def rounds(tokens: int) -> int:
        delays = window(given, hops, tokens)
        return hops if delays == 1 else shared_hash(given).bound + hops + delays - 1

    cost = step("", rounds(round(total.typical)), rounds(total.most))
    return cost + DELAYS_SUFFICE if window(given, hops, total.most) > 1 else cost


def local_search(given: Setup, hops: float) -> Cost:
    """`explore`, for the larger of its h and m."""
    name = "local search: flood" if given.model.lambda_ is None else "local search"
    return step(name, min(as_fact(hops).most, given.n - 1))
