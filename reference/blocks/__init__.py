"""Sub-protocols that compose with ``yield from``; docs/own-protocols.md describes them."""

from .butterfly import aggregate, build_butterfly
from .clique import form_clique
from .convergecast import aggregate_and_broadcast, barrier
from .dissemination import disseminate
from .flooding import flood
from .multicast import multi_aggregate, multicast, set_up_trees
from .skeleton import draw_mark, explore

__all__ = [
    "aggregate",
    "aggregate_and_broadcast",
    "barrier",
    "build_butterfly",
    "disseminate",
    "draw_mark",
    "explore",
    "flood",
    "form_clique",
    "multi_aggregate",
    "multicast",
    "set_up_trees",
]
