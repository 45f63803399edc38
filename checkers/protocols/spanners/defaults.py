"""The default parameters of docs/reference/protocols/spanners.md. A larger one widens a bound."""

from itertools import count
from math import ceil, log, log1p

from ...core.run import Run

_RISK = 0.009


def name_excesses(run: Run, recursive: bool) -> None:
    """Put each parameter that exceeds its default into `accepted`."""
    root = ceil(run.n ** (1 / 3) - 1e-9)
    defaults = {"h": root}
    if recursive:
        alpha = float(run.number("alpha", least="2"))
        defaults = {
            "alpha": max(5, root),
            "k": next(k for k in count(2) if alpha**k >= run.n),
            "h": ceil(4 * alpha),
            "hops": hop_limit(run.n, alpha, run.integer("h")),
        }
    for name, default in defaults.items():
        if run.number(name) > default:
            run.accept(
                f"{name} = {run.header.parameters[name]:,} exceeds the default of {default:,}"
            )


def hop_limit(n: int, alpha: float, h: int) -> int:
    """The least of n − 1 and the R_t of "The default hop limit"."""
    best = max(1, n - 1)
    for top in range(2, n + 2):
        hops, cost, stride, span = 0, 1, 1, h
        for level in range(2, top + 1):
            chance = log(n) / alpha ** (level - 1)
            gap = ceil(log(_RISK / (top - 1) / n) / log1p(-chance)) if 0 < chance < 1 else 1
            if gap > min(span, n - 1):
                return best
            hops += 2 * cost * ceil((gap - 1) / stride)
            cost, stride = 2, span - gap + 1
            span += (h // 2 - 1) * stride
        best = min(best, hops + 2 * ceil((n - 1) / stride))
    return best
