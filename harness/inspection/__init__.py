"""Look inside a run: list what its nodes did, trace an output to its causes, or debug a node."""

from .causes import why
from .debugger import debug_node
from .events import Event, inspect_log

__all__ = ["Event", "debug_node", "inspect_log", "why"]
