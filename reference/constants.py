"""The chance of failure, and the skeleton's x and h. docs/reference/constants.md derives them."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

from .declaration import Setting
from .parameters import Parameter, Value

FAILURE = Parameter(
    "failure", float, "the share of seeds that may give a wrong answer (0.01)", low=1e-9, high=0.5
)
SKELETON_SHARE = 0.9
"""The part of `failure` with which the marks may miss a path. The rest is for disseminations."""

PROOF_XI = 8
"""Lemma 4.2 needs ξ ≥ 8c."""

SKELETON_PARAMETERS = (
    Parameter("x", float, "a node is marked with probability 1/x", low=1),
    Parameter("h", int, "hops of the local search", low=1),
    Parameter("xi", float, "ties the two by h = ξ·x·ln n instead", low=0.001, high=1000),
    FAILURE,
)


def failure_of(parameters: Mapping[str, Any]) -> float:
    """The run's `failure`. A user's parameter of that name is ignored unless it is a chance."""
    value = parameters.get("failure")
    return value if isinstance(value, float) and 0 < value < 1 else 0.01


def ln_n(n: int) -> float:
    """The ln n of h = ξ·x·ln n, kept above 0 for a single node."""
    return math.log(max(2, n))


def ceil_root(root: float) -> int:
    """⌈root⌉, where floating point may have left an exact root just above its integer."""
    return math.ceil(root - 1e-9)


def skeleton_defaults(
    setting: Setting, polynomial: float, proof_x: float, starts: int
) -> dict[str, Value]:
    """x and h, where the user has not set them.

    Args:
        setting: Holds the values that were set.
        polynomial: The theorem's bound without logarithms, which is the practical h.
        proof_x: The x that the theorem's proof chooses.
        starts: The number of nodes whose shortest paths must be hit: n for APSP, 1 for SSSP.
    """
    n, given = setting.network.n, setting.values
    if setting.constants == "proof":
        proof: dict[str, float] = {"xi": PROOF_XI}
        if "h" not in given:
            proof["x"] = max(1.0, proof_x)
        return _tied_by_xi(n, {**proof, **given}, polynomial)
    if "xi" in given:
        return _tied_by_xi(n, given, polynomial)
    # The least h that keeps the risk at the given x, or at x = 2; then the largest x for that h.
    risk = SKELETON_SHARE * failure_of(given)
    first = 1 if "x" in given else max(1, ceil_root(polynomial))
    h = given.get("h") or first + bisect_left(
        range(first, n), True, key=lambda h: miss_bound(n, given.get("x", 2), h, starts) <= risk
    )
    return {"h": h, "x": _largest_x(n, h, starts, risk)}


def miss_bound(n: int, x: float, h: int, starts: int) -> float:
    """A union bound on the chance that some shortest path has h unmarked nodes where it needs one.

    At most n − 1 − h nodes are more than h hops along a shortest path from any start.
    """
    return starts * max(0, n - 1 - h) * (1 - 1 / x) ** h


def _largest_x(n: int, h: int, starts: int, risk: float) -> float:
    """``miss_bound`` = ``risk``, solved for x and rounded down to hundredths."""
    paths = starts * (n - 1 - h)
    if paths <= 0:
        return 2.0
    return max(1.0, math.floor(100 / (1 - (risk / paths) ** (1 / h))) / 100)


def _tied_by_xi(n: int, given: Mapping[str, Any], polynomial: float) -> dict[str, Value]:
    """Complete x and h by the paper's h = ξ·x·ln n."""
    hops_per_x = given["xi"] * ln_n(n)
    if "x" in given:
        h = math.ceil(hops_per_x * given["x"])
    else:
        h = given.get("h") or math.ceil(max(polynomial, 2 * hops_per_x))
    return {"h": h, "x": given.get("x", max(1.0, h / hops_per_x)), "xi": given["xi"]}
