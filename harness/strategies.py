"""Hypothesis strategies for the hard inputs of shortest-path protocols."""

from .search.case import Case
from .search.strategies import (
    cases,
    graphs,
    markings,
    parameter_values,
    sources,
    steer,
    token_placements,
)

__all__ = [
    "Case",
    "cases",
    "graphs",
    "markings",
    "parameter_values",
    "sources",
    "steer",
    "token_placements",
]
