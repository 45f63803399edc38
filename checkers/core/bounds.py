"""Bounds on counts that are small with high probability."""

from bisect import bisect_left
from functools import lru_cache
from math import ceil, e, log, sqrt

RISK = 1e-9
"""The chance that one such bound fails. Over a thousand disseminations it sums to under 10⁻⁵."""
OVERFLOW_PER_ROUND = 1e-12
"""The chance that, at the pace σ, messages to random targets exceed γ at some node in a round."""
SKELETON_SHARE = 0.9
"""The part of `failure` with which the marks may miss a path (docs/reference/constants.md)."""
_LEVEL_RISK = 1e-5
"""How often each bound on a count in a spanner may fail, per level."""


def count_bound(mean: float, trials: int) -> int:
    """B(ρ, N) of "Bounds" in docs/reference/protocols/spanners.md."""
    return ceil((mean + 1) * log(e * max(1, trials) / _LEVEL_RISK))


@lru_cache(maxsize=4096)
def most(trials: int, chance: float, cases: int = 1, risk: float = RISK) -> int:
    """The least b with cases · Pr[Bin(trials, chance) > b] ≤ risk.

    From a mean of 10⁹ on it is Bernstein's bound on that b, which is under 0.01% larger.
    """
    from scipy.special import betainc  # slow to import, and most audits never get here

    def is_enough(b: int) -> bool:
        return cases * float(betainc(b + 1, float(trials - b), chance)) <= risk

    mean = trials * chance
    logs = log(max(1, cases / risk))
    enough = min(trials, ceil(mean + sqrt(2 * mean * logs) + logs))
    return enough if mean >= 1e9 else bisect_left(range(enough), True, key=is_enough)
