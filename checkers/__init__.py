"""The independent audit: the log reader and one checker per invariant.

Nothing here imports the protocols. The two sides meet only in the documented log format.
"""

from .auditor import Audit, audit
from .core.checker import Check, Checker
from .log.lines import LogError
from .log.reader import read_log
from .verdict import Premise

__all__ = ["Audit", "Check", "Checker", "LogError", "Premise", "audit", "read_log"]
