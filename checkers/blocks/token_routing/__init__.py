"""The checks of `route_tokens` (docs/reference/protocols/variants-routing.md)."""

from .checks import CHECKERS

__all__ = ["CHECKERS"]
