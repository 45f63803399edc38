"""Keeps a replayed node apart from the Python process in which the whole run took place.

``tracked_state`` records the objects that a program can reach, so that each node finds them as they
were before the run. ``stand_ins`` replaces the random generators, the clocks and the output streams
while a node is replayed. Nothing outside this package imports its modules directly.
"""

from .replacements import stand_ins
from .state import ProgramState, tracked_state

__all__ = ["ProgramState", "stand_ins", "tracked_state"]
