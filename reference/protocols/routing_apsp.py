"""Our variant after Kuhn and Schneider (docs/reference/protocols/variants-routing.md)."""

import math
from collections.abc import Mapping
from typing import Any

from .. import Node, Parameter, Program, Setting, protocol
from ..blocks import (
    SKELETON_PARAMETERS,
    disseminate,
    draw_mark,
    explore,
    flood,
    follow_paths,
    form_clusters,
    require_unlimited_lambda,
    route_tokens,
    skeleton_defaults,
)

_MU = Parameter("mu", int, "a cluster has more than μ nodes")


def _defaults(setting: Setting) -> Mapping[str, Any]:
    require_unlimited_lambda(setting)
    n = setting.network.n
    mu = math.sqrt(n) / (1 if setting.constants == "proof" else 16)
    return skeleton_defaults(setting, 3 * math.sqrt(n), math.sqrt(n), n) | {"mu": math.ceil(mu)}


@protocol(
    "routing-apsp",
    problem="apsp",
    parameters=[*SKELETON_PARAMETERS, _MU],
    defaults=_defaults,
    marks=True,
)
def routing_apsp(node: Node) -> Program[Any]:
    """Exact APSP in Õ(√n) rounds, by token routing (our variant after Kuhn and Schneider)."""
    h, everyone = min(node.parameters["h"], node.n - 1), range(1, node.n + 1)
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, h)
    cluster = yield from form_clusters(node, node.parameters["mu"], marked)
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    to_marked = enumerate(follow_paths(node, vicinity.to_marked, skeleton).tolist(), 1)
    own = [("path", node.id, s, int(d)) for s, d in to_marked if d < math.inf]
    column = yield from route_tokens(
        node, cluster, own, lambda s: everyone if s in cluster.marked else (), deal=False
    )
    node.step("flood distances")
    columns = yield from flood(node, "distances", column, h)
    return follow_paths(node, vicinity.near, columns, once=True)
