"""The sampling of Section 5.3.2, and the hops that its search needs (Lemmas 5.16 and 5.17).

docs/reference/protocols/spanners.md derives the bound.
"""

import math

from ..constants import SKELETON_RISK


def density(n: int, alpha: float, level: int) -> float:
    """The probability that a node belongs to M_level, for a level of 2 or more."""
    return min(1.0, math.log(n) / alpha ** (level - 1))


def hop_limit(n: int, alpha: float, h: int) -> int:
    """Hops in the union that give every node its stretch, except with chance ``SKELETON_RISK``."""
    best = max(1, n - 1)
    top = 2
    while n > 1 and (hops := _hops_through(n, alpha, h, top)) is not None:
        best = min(best, hops)
        top += 1
    return best


def _hops_through(n: int, alpha: float, h: int, top: int) -> int | None:
    """R_t: hops that climb to level t = ``top``, cross, and descend. ``None`` if M_t is sparse."""
    hops = 0
    cost = 1  # c_ℓ: the hops that one link of the current level takes
    stride = 1  # a_ℓ: the edges of G_1 by which such a link advances at least
    span = h  # s_(ℓ+1): the edges of G_1 within which nodes of the next level are linked
    for level in range(2, top + 1):
        gap = _gap(n, density(n, alpha, level), SKELETON_RISK / (top - 1))
        if gap > min(span, n - 1):
            return None
        hops += 2 * cost * math.ceil((gap - 1) / stride)
        cost = 2
        stride = span - gap + 1
        span = (h // 2 - 1) * stride + span if h > 1 else 0
    return hops + cost * math.ceil((n - 1) / stride)


def _gap(n: int, probability: float, risk: float) -> int:
    """The least g such that n given sets of g nodes all have a marked one, except with ``risk``."""
    return 1 if probability == 1 else math.ceil(math.log(risk / n) / math.log1p(-probability))
