"""Building certificate bundles (docs/certificates.md)."""

from .builder import certify

__all__ = ["certify"]
