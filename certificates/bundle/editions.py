"""What a bundle must hold to call itself the quick or the full evidence for the paper.

These promises must not grow once the format is released, or its stored bundles would be rejected.
"""

import tomllib
from collections.abc import Iterator
from importlib.resources import files

from .errata import ERRATA
from .evidence import Evidence

PAPER_SWEEP = "paper-"
"""How the names of our own sweeps begin. Only they fill Table 1."""
_CLAIM_SIZES = tomllib.loads((files(__package__) / "editions.toml").read_text("utf-8"))


def lacking(evidence: Evidence) -> Iterator[str]:
    """What the bundle's edition promises, and the bundle does not have."""
    if evidence.edition not in ("quick", "full"):
        return
    sizes = {claim.name: claim.size or 0 for claim in evidence.claims if not claim.own}
    for name, by_edition in _CLAIM_SIZES.items():
        size = by_edition[evidence.edition]
        if name not in sizes or sizes[name] < size:
            yield f"the claim {name} at size {size}" if size else f"the claim {name}"
    recipes = [run.recipe for run in evidence.runs]
    for erratum in ERRATA:
        if any(exhibit.recipe not in recipes for exhibit in erratum.exhibits):
            yield f"a counterexample of {erratum.name}"
    if not evidence.theorems:
        yield "the Coq sources"
