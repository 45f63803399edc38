"""The sampling of Section 5.3.2, and the hops that its search needs (Lemmas 5.16 and 5.17).

docs/reference/protocols/spanners.md derives the bound.
"""

import math


def density(n: int, alpha: float, level: int) -> float:
    """The probability that a node belongs to M_level, for a level of 2 or more."""
    return min(1.0, math.log(n) / alpha ** (level - 1))


def hop_limit(n: int, alpha: float, h: int, risk: float) -> int:
    """Hops in the union that give every node its stretch, except with chance ``risk``."""
    best = max(1, n - 1)
    for top in range(2, n + 1):  # R_t: climb to level t = top, cross on it, and descend
        hops = 0
        cost = 1  # c_ℓ: the hops that one link of the current level takes
        stride = 1  # a_ℓ: the edges of G_1 by which such a link advances at least
        span = h  # s_(ℓ+1): the edges of G_1 within which nodes of the next level are linked
        for level in range(2, top + 1):
            gap = _gap(n, density(n, alpha, level), risk / (top - 1))
            if gap > min(span, n - 1):  # this level is too sparse, and so are all higher ones
                return best
            hops += 2 * cost * math.ceil((gap - 1) / stride)
            cost = 2
            stride = span - gap + 1
            span = (h // 2 - 1) * stride + span if h > 1 else 0
        best = min(best, hops + cost * math.ceil((n - 1) / stride))
    return best


def _gap(n: int, probability: float, risk: float) -> int:
    """The least g such that n given sets of g nodes all have a marked one, except with ``risk``."""
    return 1 if probability == 1 else math.ceil(math.log(risk / n) / math.log1p(-probability))
