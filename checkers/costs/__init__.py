"""The rounds of each block as formulas in the graph and the parameters. None of them reads a log.

The audit holds each log to them, and `predict` evaluates them at any size. The public ones are
named after their blocks, and take the `Setting` of a user's `round_bound`.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from msgspec import convert

from ..core.run import Setup
from ..log.records import Model
from . import blocks, butterfly, dissemination, routing
from .cost import Cost

__all__ = [
    "Cost",
    "aggregate",
    "barrier",
    "build_butterfly",
    "clique_round",
    "disseminate",
    "explore",
    "flood",
    "form_clusters",
    "jump_pointers",
    "multi_aggregate",
    "multicast",
    "route_tokens",
    "set_up_trees",
]
_P = ParamSpec("_P")


def _public(
    formula: Callable[Concatenate[Setup, _P], Cost],
) -> Callable[Concatenate[Any, _P], Cost]:
    @wraps(formula)
    def of_setting(given: Any, /, *counts: _P.args, **named: _P.kwargs) -> Cost:
        if not getattr(given, "limits", None):
            raise ValueError("a cost formula first takes the setting that `round_bound` gets")
        parameters = {**given.values, "constants": given.constants}
        setup = Setup(given.network.n, convert(given.limits, Model), parameters)
        return formula(setup, *counts, **named)

    return of_setting


barrier = _public(blocks.barrier)
flood = _public(blocks.flood)
explore = _public(blocks.local_search)
disseminate = _public(dissemination.dissemination)
clique_round = _public(dissemination.clique_round)
form_clusters = _public(routing.clusters)
route_tokens = _public(routing.token_routing)
build_butterfly = _public(blocks.shared_hash)
aggregate = _public(butterfly.aggregation)
set_up_trees = _public(butterfly.multicast_trees)
multicast = _public(butterfly.multicast)
multi_aggregate = _public(butterfly.multi_aggregation)
jump_pointers = _public(butterfly.pointer_jumping)
