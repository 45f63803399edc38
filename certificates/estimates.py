"""Exponents and shares, each with its 95% interval."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression

from msgspec import Struct
from scipy.special import betaincinv, stdtrit

_TAIL = 0.025  # on each side of a 95% interval
_LEAST_SPREAD = 1.5  # a variable must vary by this factor for a fit to be made


class Estimate(Struct, frozen=True):
    """A value and its 95% interval, if there is one."""

    value: float
    low: float | None = None
    high: float | None = None

    def __format__(self, spec: str) -> str:
        interval = "" if self.low is None else f" [{self.low:{spec}}, {self.high:{spec}}]"
        return f"{self.value:{spec}}{interval}"


def fit_exponent(xs: Sequence[float], ys: Sequence[float]) -> Estimate | None:
    """The b of y = c·x^b, by least squares on log scales. The interval needs three points."""
    if len(xs) < 2 or min(*xs, *ys) <= 0 or max(xs) < _LEAST_SPREAD * min(xs):
        return None
    us = [math.log(x) for x in xs]
    vs = [math.log(y) for y in ys]
    slope, intercept = linear_regression(us, vs)
    if len(xs) == 2:
        return Estimate(round(slope, 4))
    residual = sum((v - intercept - slope * u) ** 2 for u, v in zip(us, vs, strict=True))
    spread = sum((u - fmean(us)) ** 2 for u in us)
    freedom = len(xs) - 2  # degrees of freedom of Student's t
    half = float(stdtrit(freedom, 1 - _TAIL)) * math.sqrt(residual / freedom / spread)
    return Estimate(round(slope, 4), round(slope - half, 4), round(slope + half, 4))


def binomial_interval(count: int, trials: int) -> Estimate:
    """The share count/trials with its Clopper-Pearson interval."""
    if not (trials > 0 and 0 <= count <= trials):
        raise ValueError(f"a share needs 0 ≤ count ≤ trials and a trial, not {count} of {trials}")
    low = float(betaincinv(count, trials - count + 1, _TAIL)) if count else 0.0
    high = float(betaincinv(count + 1, trials - count, 1 - _TAIL)) if count < trials else 1.0
    return Estimate(round(count / trials, 6), round(low, 6), round(high, 6))
