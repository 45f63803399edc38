"""Audited runs over families, sizes, parameters and seeds, with tables and plots."""

from .driver import Sweep, run_sweep

__all__ = ["Sweep", "run_sweep"]
