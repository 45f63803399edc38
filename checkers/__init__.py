"""The independent audit: the log reader and one checker per invariant.

Nothing here imports the protocols. The two sides meet only in the documented log format.
Every verdict rests on the kernel, which is best read in this order (terms: docs/glossary.md):

    log/         from bytes to well-formed records
    core/        what a checker is, and the loop that shows it each record
    model/       the checks that every log gets: order, halting, capacity and provenance
    problems/    the checks of the outputs against the true answer
    suites/      which checks a log gets; only its `__init__` is part of the kernel
    verdict.py   the rules that need all checks at once, such as what bad luck excuses
    auditor.py   `audit`, which joins all this

`blocks/` and `protocols/` add the checks of each lemma, and the comparisons with the reference.
"""

from .auditor import Audit, audit
from .core.checker import Check, Checker
from .log.lines import LogError
from .log.reader import read_log
from .verdict import Premise

__all__ = ["Audit", "Check", "Checker", "LogError", "Premise", "audit", "read_log"]
