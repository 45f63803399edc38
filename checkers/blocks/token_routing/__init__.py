"""The checks of `route_tokens` (docs/protocols/variants-routing.md)."""

from .checks import CHECKERS

__all__ = ["CHECKERS"]
