"""Looking inside a run: what its nodes did, why one gave its output, and a debugger on one."""

from .causes import why
from .debugger import debug_node
from .events import Event, inspect_log

__all__ = ["Event", "debug_node", "inspect_log", "why"]
