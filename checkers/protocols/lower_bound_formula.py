"""Lemma 4.12 with explicit constants, for the families of Theorems 4.13 and 2.5.

For r < L rounds, all that node b learns about its member of the family has passed through
r(r+1)/2 global inboxes. If those can take fewer values than the family has members, b errs on
some member. docs/findings/proofs.md has the derivation and the layouts.
"""

import math
from dataclasses import dataclass

_ROUNDING = 1e-9
"""Entropy is understated by this share, so that floating point never raises a lower bound."""


@dataclass(frozen=True)
class Family:
    """The layout that all members on n nodes share."""

    name: str
    n: int
    common: int
    """L: the nodes 1..L, at hops 0..L−1 from b, have the same edges in every member."""
    fixed: int
    """The nodes 1..fixed form a path in this order; the places of the others vary."""
    entropy: float
    """log₂ of the number of members, which are equally likely."""
    gap: float
    """b's distances identify the member if their stretch is below this; 1 means exact only."""


def path_family(n: int) -> Family:
    """Theorem 4.13: after L + 1 fixed nodes, the path's other nodes come in any order."""
    if n < 5:
        raise ValueError(f"a hard path needs at least 5 nodes, not {n}")
    common = math.isqrt(n)
    return Family("path", n, common, common + 1, _log2_factorial(n - common - 1), 1.0)


def broom_family(n: int) -> Family:
    """Theorem 2.5: any y of the 2y leaves hang at hop L, and the others at the path's end."""
    if n < 9:
        raise ValueError(f"a hard broom needs at least 9 nodes, not {n}")
    common = max(2, math.floor(math.sqrt(n) / math.log2(n)))
    y = (n - n // 2 - common - 1) // 2
    fixed = n - 2 * y
    entropy = _log2_factorial(2 * y) - 2 * _log2_factorial(y)
    return Family("broom", n, common, fixed, entropy, fixed / (common + 1))


def inbox_bits(n: int, gamma: int, message_bits: float) -> float:
    """log₂ of the number of global inboxes that one node can see in one round.

    An inbox is a list of 0 to γ messages, so silence, order and senders all count. There are at
    most 2^message_bits different messages, kind and length included.
    """
    if n < 1 or gamma < 0 or not 0 <= message_bits < math.inf:
        raise ValueError(
            "need n ≥ 1, gamma ≥ 0 and a finite message size ≥ 0, "
            f"not {n}, {gamma} and {message_bits}"
        )
    one = math.log2(n) + message_bits
    if one == 0:
        return math.log2(gamma + 1)
    # The geometric sum 1 + m + ... + m^γ for m = 2^one, in a form that cannot overflow.
    return gamma * one + math.log2((1 - 2 ** (-one * (gamma + 1))) / (1 - 2**-one))


def cone(rounds: int) -> list[tuple[int, int]]:
    """The (round, hop) of each inbox that can affect b by the end of the last round.

    Rounds count from 1, and a message arrives at the end of the round in which it is sent.
    """
    return [(t, hop) for t in range(1, rounds + 1) for hop in range(rounds - t + 1)]


def reachable_bits(family: Family, rounds: int, gamma: int, message_bits: float) -> float:
    """The most that b can know about the member; unlimited once local edges reach it."""
    if rounds < 0:
        raise ValueError(f"the number of rounds cannot be negative, but is {rounds}")
    per_inbox = inbox_bits(family.n, gamma, message_bits)
    return math.inf if rounds >= family.common else rounds * (rounds + 1) // 2 * per_inbox


def lower_bound(family: Family, gamma: int, message_bits: float, success: float = 1.0) -> int:
    """Rounds that any protocol needs to be right at b with this probability on a random member."""
    if not 0 < success <= 1:
        raise ValueError(f"the success probability must be in (0, 1], not {success}")
    needed = family.entropy * (1 - _ROUNDING) + math.log2(success)
    rounds = 0
    while reachable_bits(family, rounds, gamma, message_bits) < needed:
        rounds += 1
    return rounds


def _log2_factorial(k: int) -> float:
    return math.lgamma(k + 1) / math.log(2)
