"""Hypothesis strategies for the hard inputs of shortest-path protocols."""

import math
from collections.abc import Mapping
from typing import Any

from hypothesis import strategies as st
from hypothesis import target

from .search.case import Case
from .search.strategies import cases, graphs, markings, parameter_values, sources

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

_STEERED_BY = {"stretch": 1, "peak_global_load": 0, "peak_local_load": 0, "exercised": 0}
"""Each figure's trivial value. As a target it would keep hypothesis at the one-node graph."""


@st.composite
def token_placements(draw: st.DrawFn, n: int, max_tokens: int = 64) -> list[int]:
    """The node at which each token starts, for ``run(holders=...)``: on one, a few or any nodes."""
    nodes = draw(sources(n, draw(st.sampled_from((1, 3, n)))))
    k = draw(st.integers(0, max_tokens))
    return draw(st.lists(st.sampled_from(nodes), min_size=k, max_size=k))


def steer(figures: Mapping[str, Any]) -> None:
    """Lead hypothesis to high stretch, high load and use of the skeleton, by an audit's figures."""
    for name, trivial in _STEERED_BY.items():
        if trivial < figures.get(name, trivial) < math.inf:
            target(float(figures[name]), label=name)
