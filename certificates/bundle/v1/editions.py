"""What a bundle must hold to call itself the quick or the full evidence for the paper.

The lists are those of format 1. They do not grow with later claims.
"""

from collections.abc import Iterator, Sequence

from ..evidence import Evidence
from .errata import ERRATA, Erratum

_FOR_ALL_N = (
    "splitting-step",
    "splitting-depth",
    "phase-count",
    "termination",
    "detour",
    "bounded-weights",
    "sssp-stretch",
    "spanner-stretch",
    "gap",
    "exponents",
    "union-bound",
    "seeding",
)
_QUICK_AND_FULL_SIZES = {
    "splitting": (8, 20),
    "recursion": (6, 10),
    "recursion-as-printed": (5, 5),
    "equation-3": (4, 6),
    "termination-as-printed": (3, 3),
    "skeleton-distances": (4, 6),
    "equation-1": (4, 6),
    "equation-1-as-printed": (2, 2),
    "equation-2": (5, 6),
    "equation-4": (4, 6),
    "bottleneck": (2, 4),
    "hard-path": (2, 4),
    "hard-broom": (1, 2),
    "gap-as-printed": (5, 5),
    "chernoff": (24, 100),
    "failure-bounds": (10, 20),
}


def lacking(evidence: Evidence, errata: Sequence[Erratum] = ERRATA) -> Iterator[str]:
    """The claims and counterexamples that its edition promises, and that it does not have."""
    if evidence.edition not in ("quick", "full"):
        return
    sizes = {claim.name: claim.size or 0 for claim in evidence.claims}
    yield from (f"the claim {name}" for name in _FOR_ALL_N if name not in sizes)
    for name, (quick, full) in _QUICK_AND_FULL_SIZES.items():
        owed = quick if evidence.edition == "quick" else full
        if sizes.get(name, 0) < owed:
            yield f"the claim {name} at size {owed}"
    recipes = [run.recipe for run in evidence.runs]
    for erratum in errata:
        if any(exhibit.recipe not in recipes for exhibit in erratum.exhibits):
            yield f"a counterexample of {erratum.name}"
