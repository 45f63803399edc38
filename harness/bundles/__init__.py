"""Building certificate bundles (docs/reference/bundles.md)."""

from .builder import certify

__all__ = ["certify"]
