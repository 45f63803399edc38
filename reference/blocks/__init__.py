"""Sub-protocols that compose with ``yield from`` (docs/reference/own-protocols.md)."""

from ..constants import FAILURE, SKELETON_PARAMETERS, skeleton_defaults
from ..node import must_be_run
from .butterfly import aggregate, build_butterfly
from .clique import form_clique
from .convergecast import aggregate_and_broadcast, barrier
from .dissemination import disseminate
from .flooding import flood
from .multicast import multi_aggregate, multicast, set_up_trees
from .paths import follow_paths
from .pointer_jumping import jump_pointers
from .ruling_set import form_clusters, require_unlimited_lambda
from .skeleton import draw_mark, explore
from .token_routing import route_tokens

__all__ = [
    "FAILURE",
    "SKELETON_PARAMETERS",
    "aggregate",
    "aggregate_and_broadcast",
    "barrier",
    "build_butterfly",
    "disseminate",
    "draw_mark",
    "explore",
    "flood",
    "follow_paths",
    "form_clique",
    "form_clusters",
    "jump_pointers",
    "multi_aggregate",
    "multicast",
    "require_unlimited_lambda",
    "route_tokens",
    "set_up_trees",
    "skeleton_defaults",
]

globals().update({name: must_be_run(globals()[name]) for name in __all__ if name.islower()})
