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
    h = min(node.parameters["h"], node.n - 1)
    # 1. Mark and search as in Algorithm 7, and form the clusters that share the routing.
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, h)
    cluster = yield from form_clusters(node, node.parameters["mu"], marked)
    # 2 and 3. All nodes learn the skeleton, and compute their distance to each marked node s.
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    to_marked = enumerate(follow_paths(node, vicinity.to_marked, skeleton).tolist(), 1)
    # 4. Each distance is routed to its s alone, where Algorithm 9 would tell all nodes.
    own = [("path", node.id, s, int(d)) for s, d in to_marked if d < math.inf]
    everyone = range(1, node.n + 1)
    column = yield from route_tokens(
        node, cluster, own, senders=lambda s: everyone if s in cluster.marked else (), deal=False
    )
    # 5 and 6. Each s floods d(s, ·) for h hops, and u outputs the least d_h(u, s) + d(s, v).
    node.step("flood distances")
    columns = yield from flood(node, "distances", column, h)
    return follow_paths(node, vicinity.near, columns, once=True)
