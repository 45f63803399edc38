"""Solver claims, explicit bounds, and the verifier of certificate bundles."""

from .bundle.manifest import BundleError
from .bundle.verifier import Verification, verify
from .claims import ClaimResult, prove, smtlib
from .hardness import apsp_lower_bound
from .probability import failure_bounds

__all__ = [
    "BundleError",
    "ClaimResult",
    "Verification",
    "apsp_lower_bound",
    "failure_bounds",
    "prove",
    "smtlib",
    "verify",
]
