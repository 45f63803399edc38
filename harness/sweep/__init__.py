"""Audited runs over families, sizes, parameters and seeds, with tables and plots."""

from .driver import run_sweep
from .result import Sweep

__all__ = ["Sweep", "run_sweep"]
