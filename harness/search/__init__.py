"""Searches for counterexamples: random (``fuzz``) and of all small cases (``exhaust``)."""

from ..batches.case import Case
from .counterexample import Counterexample
from .exhaustion import exhaust
from .fuzzing import fuzz
from .result import Interrupted, Search

__all__ = ["Case", "Counterexample", "Interrupted", "Search", "exhaust", "fuzz"]
