"""Building certificate bundles, and replaying their logs (docs/reference/bundles.md)."""

from .builder import certify
from .replay import verify

__all__ = ["certify", "verify"]
