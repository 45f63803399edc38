"""The rounds of the barrier, the shared hash and the floods.

A step named "" or ": barriers" belongs to the caller's step, whose label `Cost.under` adds.
"""

from math import log

from ..core.bounds import most
from ..core.run import Setup
from .cost import Cost, step
from .shape import Fact


def largest(trials: int, chance: float, cases: int = 1) -> Fact:
    """The largest of so many binomial counts: about its median, and a bound that fails at RISK."""
    typical = most(trials, chance, cases, log(2)) if cases > 1 else trials * chance
    return Fact(typical, most(trials, chance, cases))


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


def shared_hash(given: Setup) -> Cost:
    """`share_randomness`: the coefficients go down the tree, one behind the other."""
    return step("", max(2, given.log_n) + tree_height(given) - 1)
