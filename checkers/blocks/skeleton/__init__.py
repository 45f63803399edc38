"""The skeleton (Section 4.1): views and checks for every protocol that samples one."""

from .checks import CHECKERS

__all__ = ["CHECKERS"]
