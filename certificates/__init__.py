"""Coq theorems, solver claims, explicit bounds, and the verifier of certificate bundles."""

from . import search_paths  # noqa: F401 (first, since it acts before the other imports)
from .bundle.manifest import BundleError
from .bundle.verification import Verification
from .bundle.verifier import verify
from .claims import ClaimResult, prove, smtlib
from .claims.own import Implication, claim
from .hardness import apsp_lower_bound
from .probability import failure_bounds
from .theory import TheoremResult, prove_theorems

__all__ = [
    "BundleError",
    "ClaimResult",
    "Implication",
    "TheoremResult",
    "Verification",
    "apsp_lower_bound",
    "claim",
    "failure_bounds",
    "prove",
    "prove_theorems",
    "smtlib",
    "verify",
]
