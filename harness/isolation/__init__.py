"""The check ``isolation``: run each node again, alone, on its logged mail, and compare.

A node that keeps to the model depends only on its input, its mail and its own random generator, so
it repeats what it did in the run. One that read another node's variables, the clock or a shared
generator usually does not.

``check`` chooses the nodes, and ``replay`` runs them in turn. ``excerpt`` reads their share of the
log, ``alone`` runs one node, and ``difference`` compares the two. All that deals with Python's own
state is in ``environment``.
"""

from .check import Mode, isolating, require_mode
from .environment import tracked_state
from .stored import isolate

__all__ = ["Mode", "isolate", "isolating", "require_mode", "tracked_state"]
