"""The spanner of Baswana and Sen in the broadcast clique, where every node learns all of it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from ..model import log_n
from ..node import Program
from ..tokens import TokenSet, memoised
from .clique import Clique, by_sender
from .clustering import choose_edges, draw_life, lightest_edges


@dataclass(frozen=True, eq=False)
class _Clusters:
    """What every node knows between two phases."""

    lifetime: Mapping[int, int]
    """The number of phases that the cluster around each member survives."""
    centre: Mapping[int, int]
    """The cluster of each member that has not retired."""
    surviving: frozenset[int]
    """The clusters that survive the coming phase."""
    linked: Mapping[int, set[int]]
    """The clusters to which each member added an edge in the last phase."""


def spanner_stretch(clique: Clique) -> int:
    """2k − 1, for k = max(1, ⌈log₂ |M|⌉) phases."""
    return 2 * log_n(len(clique.members)) - 1


def broadcast_spanner(clique: Clique, edges: Mapping[int, int]) -> Program[TokenSet]:
    """Every node learns a spanner of the members' graph, as ``path`` tokens.

    In a phase the members broadcast the edges that they add, one a round, until a round is silent.
    Who joins which cluster and which edges die follows from that, so it needs no message.
    ``edges`` are this member's edges to other members, and are empty for other nodes.
    """
    node = clique.node
    size = len(clique.members)
    k = log_n(size)
    node.step("clique spanner")
    coins = ("coins", draw_life(node, size, k)) if node.id in clique.members else None
    clusters = _singletons((yield from clique.round(coins)))
    live = dict(edges)
    spanner = node.tokens()
    for phase in range(1, k + 1):
        queue = iter(_edges_to_add(node.id, live, clusters))
        added = node.tokens()
        while heard := (yield from clique.round(next(queue, None))):
            added |= heard
        before, clusters = clusters, _regroup(added, clusters, phase)
        live = {u: w for u, w in live.items() if _stays_live(node.id, u, before, clusters)}
        spanner |= added
    return spanner


@memoised
def _singletons(coins: TokenSet) -> _Clusters:
    lifetime = {v: phases for v, (phases,) in by_sender(coins).items()}
    surviving = frozenset(v for v in lifetime if lifetime[v])
    return _Clusters(lifetime, {v: v for v in lifetime}, surviving, {})


def _edges_to_add(
    me: int, live: Mapping[int, int], clusters: _Clusters
) -> list[tuple[str, int, int]]:
    """This member's broadcasts in one phase, the lightest edge first."""
    if not live or clusters.centre[me] in clusters.surviving:
        return []
    lightest = lightest_edges((clusters.centre[u], (weight, u)) for u, weight in live.items())
    chosen, _ = choose_edges(lightest, clusters.surviving)
    return [("path", u, weight) for weight, u in sorted(chosen.values())]


@memoised
def _regroup(added: TokenSet, before: _Clusters, phase: int) -> _Clusters:
    """A member adds at most one edge to a surviving cluster, and that is the one that it joins."""
    centre = {v: c for v, c in before.centre.items() if c in before.surviving}
    linked = defaultdict(set)
    for v, u, _ in (token[1:] for token in added):
        linked[v].add(before.centre[u])
        if before.centre[u] in before.surviving:
            centre[v] = before.centre[u]
    surviving = frozenset(c for c in before.surviving if before.lifetime[c] > phase)
    return _Clusters(before.lifetime, centre, surviving, dict(linked))


def _stays_live(u: int, v: int, before: _Clusters, after: _Clusters) -> bool:
    """An edge dies when one end has added an edge to the other's cluster, or they share one."""
    linked = any(before.centre[b] in after.linked.get(a, ()) for a, b in ((u, v), (v, u)))
    return not linked and after.centre[u] != after.centre[v]
