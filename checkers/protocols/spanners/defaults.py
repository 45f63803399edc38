"""The default parameters of docs/reference/protocols/spanners.md, and caveats about larger ones."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import count
from math import ceil, log, log1p, log2, sqrt

from ...core.bounds import SKELETON_SHARE
from ...core.run import Run, Setup

_WIDENS = {"k": "stretch", "hops": "round"}
"""The bound that grows with a parameter. With a larger α or h, the bounds may move either way."""


def default_parameters(run: Run) -> dict[str, int]:
    """The default of each parameter, given the run's values of those that it depends on."""
    given = run.header.parameters.get("eps")
    if given == "subpoly":
        eps = sqrt(log2(run.log_n) / run.log_n)
    else:
        eps = 1 if given is None else min(1, float(run.eps))
    root = ceil(run.n ** (eps / 3) - 1e-9)
    if run.header.protocol != "recursive-sssp":
        return {"h": root} if run.header.protocol == "skeleton-spanner" else {}
    alpha = float(run.number("alpha", least="2"))
    return {
        "alpha": max(5, root),
        "k": next(k for k in count(2) if alpha**k >= run.n),
        "h": ceil(4 * alpha),
        "hops": hop_limit(run.n, alpha, run.integer("h"), SKELETON_SHARE * run.failure),
    }


def caveats(run: Run, defaults: Mapping[str, int]) -> dict[str, str]:
    """A caveat for each parameter that is above its default."""
    texts = {}
    for name, default in defaults.items():
        if run.number(name) > default:
            given = f"since the run was given {name} = {run.header.parameters[name]:,}"
            texts[name] = f"not checked: the bounds for the default {name} of {default:,}, {given}"
            if name in _WIDENS:
                texts[name] += f", which widens the {_WIDENS[name]} bound"
    return texts


def too_few_hops_bound(run: Setup) -> float:
    """The least risk, among the default's and ten for each power of ten, whose `hops` suffice."""
    alpha = float(run.number("alpha", least="2"))
    h = run.integer("h")
    hops = run.integer("hops")
    if hops >= run.n - 1:
        return 0
    risks = sorted([SKELETON_SHARE * run.failure, *(10 ** (-step / 10) for step in range(1, 121))])
    first = bisect_left(risks, True, key=lambda risk: hop_limit(run.n, alpha, h, risk) <= hops)
    return [*risks, 1][first]


def hop_limit(n: int, alpha: float, h: int, risk: float) -> int:
    """The least of n − 1 and the R_t of "The default hop limit"."""
    best = max(1, n - 1)
    for top in range(2, n + 2):
        hops = 0
        cost = stride = 1  # c_ℓ and a_ℓ
        span = h  # s_(ℓ+1)
        for level in range(2, top + 1):
            chance = log(n) / alpha ** (level - 1)
            gap = ceil(log(risk / (top - 1) / n) / log1p(-chance)) if 0 < chance < 1 else 1
            if gap > min(span, n - 1):
                return best
            hops += 2 * cost * ceil((gap - 1) / stride)
            cost = 2
            stride = span - gap + 1
            span += (h // 2 - 1) * stride
        best = min(best, hops + 2 * ceil((n - 1) / stride))
    return best
