"""The independent audit: the log reader and one checker per invariant.

Nothing here imports the protocols. The two sides meet only in the documented log format.
"""

from .auditor import Audit, audit
from .core.checker import Check, Checker
from .core.verdict import Premise
from .log.lines import LogError
from .log.reader import read_log

__all__ = ["Audit", "Check", "Checker", "LogError", "Premise", "audit", "read_log"]
