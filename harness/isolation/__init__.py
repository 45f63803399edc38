"""Isolation: each node runs again, alone, on the mail that the log gives it.

A node in the model then does what it did in the run. One that read another node's state, the clock
or a shared source of randomness does not.
"""

from .check import Mode, isolating, require_mode
from .pristine import pristine
from .stored import isolate

__all__ = ["Mode", "isolate", "isolating", "pristine", "require_mode"]
