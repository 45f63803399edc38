"""Our variant after Censor-Hillel, Leitersdorf and Polosukhin.

docs/reference/protocols/variants-routing.md gives the steps and the departures.
"""

import math
from collections.abc import Mapping
from typing import Any

from .. import Node, Parameter, Program, Setting, TokenSet, protocol
from ..blocks import (
    SKELETON_PARAMETERS,
    aggregate_and_broadcast,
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
    root = setting.network.n ** (1 / 3)
    mu = root / (1 if setting.constants == "proof" else 16)
    return skeleton_defaults(setting, 1.5 * root, root, 1) | {"mu": math.ceil(mu - 1e-9)}


@protocol(
    "oracle-sssp",
    problem="sssp",
    parameters=[*SKELETON_PARAMETERS, _MU],
    defaults=_defaults,
    marks=True,
)
def oracle_sssp(node: Node) -> Program[float]:
    """Exact SSSP in Õ(n^(1/3)) rounds, by an oracle (our variant after Censor-Hillel et al.)."""
    me = node.id
    h = min(node.parameters["h"], node.n - 1)
    # 1. Mark and search as in Algorithm 7, and form the clusters that share the routing.
    marked = draw_mark(node, 1 / node.parameters["x"]) or node.input.source
    vicinity = yield from explore(node, marked, h, only_marked=True)
    cluster = yield from form_clusters(node, node.parameters["mu"], marked)
    near = vicinity.to_marked

    # 2. The oracle is the marked node with the largest (degree in the skeleton, id).
    node.step("choose oracle")
    bid = (len(near) - 1) * (node.n + 1) + me if marked else 0
    (best,) = yield from aggregate_and_broadcast(node, ("max", bid))
    oracle = best % (node.n + 1)

    # 3. All nodes learn how many edges each marked node will send, and the oracle's neighbours.
    later = sorted(v for v in near if marked and v > me)
    fact = ("degree", me, len(later), int(me != oracle and oracle in near), int(node.input.source))
    facts = _words((yield from disseminate(node, [fact] if marked else [])))
    relays = [v for v, _, is_relay, _ in facts if is_relay]

    # 4 and 5. The marked node of rank r routes its i-th edge to relay r + i, which floods it.
    def senders(relay: int) -> list[int]:
        if relay not in relays:
            return []
        j = relays.index(relay)
        return [v for r, (v, edges, _, _) in enumerate(facts) if (j - r) % len(relays) < edges]

    first = sum(v < me for v, *_ in facts) % max(1, len(relays))
    in_turn = relays[first:] + relays[:first]
    links = [("link", me, relay, v, near[v]) for relay, v in zip(in_turn, later, strict=False)]
    relayed = yield from route_tokens(node, cluster, links, senders)
    node.step("flood skeleton")
    skeleton = yield from flood(node, "links", relayed, h)

    # 6. The oracle solves SSSP on the skeleton, and routes each marked node its distance.
    source = {v: 0 for v, _, _, is_source in facts if is_source}
    solved = _solve(node, source, skeleton) if me == oracle else {}
    answers = [("answer", me, v, d) for v, d in solved.items()]
    told = yield from route_tokens(
        node, cluster, answers, senders=lambda v: [oracle] if v in cluster.marked else []
    )

    # 7. Each marked v floods d(s, v) for h hops, and u outputs the least d(s, v) + d_h(v, u).
    node.step("flood distances")
    own = node.tokens(("path", s, me, d) for s in source for _, _, d in _words(told))
    paths = yield from flood(node, "distances", own, h)
    return min((d + near[v] for _, v, d in _words(paths) if v in near), default=math.inf)


def _words(tokens: TokenSet) -> list[tuple[int, ...]]:
    return [token[1:] for token in tokens]


def _solve(node: Node, source: Mapping[int, int], links: TokenSet) -> dict[int, int]:
    """The oracle's Dijkstra: the distance of each marked node that the source reaches."""
    skeleton = node.tokens(("path", u, v, d) for u, _, v, d in _words(links))
    row = follow_paths(node, source, skeleton).tolist()
    return {v: int(d) for v, d in enumerate(row, 1) if d < math.inf}
