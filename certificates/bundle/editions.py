"""What a bundle must hold to call itself the quick or the full evidence for the paper.

These lists must not grow once the format is released, or its stored bundles would be rejected.
"""

from collections.abc import Iterator

from .errata import ERRATA
from .evidence import Evidence

PAPER_SWEEP = "paper-"
"""How the names of our own sweeps begin. Only they fill Table 1."""
_QUICK_AND_FULL_SIZES = {
    "splitting": (8, 20),
    "splitting-step": (0, 0),
    "splitting-depth": (0, 0),
    "recursion": (6, 10),
    "recursion-as-printed": (5, 5),
    "phase-count": (0, 0),
    "equation-3": (4, 6),
    "termination": (4, 6),
    "termination-as-printed": (3, 3),
    "skeleton-distances": (4, 6),
    "equation-1": (4, 6),
    "equation-1-as-printed": (2, 2),
    "equation-2": (5, 6),
    "equation-4": (4, 6),
    "detour": (0, 0),
    "bounded-weights": (0, 0),
    "sssp-stretch": (0, 0),
    "spanner-stretch": (0, 0),
    "bottleneck": (2, 4),
    "hard-path": (2, 4),
    "hard-broom": (1, 2),
    "gap": (0, 0),
    "gap-as-printed": (5, 5),
    "exponents": (0, 0),
    "union-bound": (0, 0),
    "seeding": (0, 0),
    "chernoff": (24, 100),
    "failure-bounds": (10, 20),
}
"""Of each claim. The size is 0 for a claim about all n."""


def lacking(evidence: Evidence) -> Iterator[str]:
    """What the bundle's edition promises, and the bundle does not have."""
    if evidence.edition not in ("quick", "full"):
        return
    sizes = {claim.name: claim.size or 0 for claim in evidence.claims if not claim.own}
    for name, (quick, full) in _QUICK_AND_FULL_SIZES.items():
        size = quick if evidence.edition == "quick" else full
        if name not in sizes or sizes[name] < size:
            yield f"the claim {name} at size {size}" if size else f"the claim {name}"
    recipes = [run.recipe for run in evidence.runs]
    for erratum in ERRATA:
        if any(exhibit.recipe not in recipes for exhibit in erratum.exhibits):
            yield f"a counterexample of {erratum.name}"
    if not evidence.theorems:
        yield "the Coq sources"
