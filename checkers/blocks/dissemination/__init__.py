"""The checks of token dissemination (Section 3), for every protocol that uses it."""

from .steps import CHECKERS

__all__ = ["CHECKERS"]
