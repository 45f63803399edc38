"""Clusters around a ruling set, after Kuhn and Schneider.

docs/reference/protocols/variants-routing.md gives the steps.
"""

from dataclasses import dataclass

from ..declaration import Setting
from ..errors import InputError, ModelError
from ..model import PRESETS
from ..node import Node, Program
from ..tokens import TokenSet
from .convergecast import aggregate_and_broadcast

_UNLIMITED = "this protocol needs unlimited local capacity (--set lambda=inf)"


@dataclass(frozen=True)
class Cluster:
    """A node's own cluster."""

    ruler: int
    members: tuple[int, ...]
    """In rising order, like ``marked``."""
    marked: tuple[int, ...]
    radius: int
    """R: the most hops from a node to its ruler, in any cluster."""
    peers: tuple[int, ...]
    """The node's neighbours in the cluster."""
    label: int
    """The round of the call, by which an audit tells several clusterings apart."""


def require_unlimited_lambda(setting: Setting) -> None:
    """For a protocol's ``defaults``: refuse a finite λ before the run starts."""
    preset, _ = PRESETS[setting.values.get("model", "hybrid")](setting.network.n)
    if setting.values.get("lambda", preset) not in (None, "inf"):
        raise InputError(_UNLIMITED)


def form_clusters(node: Node, mu: int, marked: bool = False) -> Program[Cluster]:
    """Connected clusters of more than μ nodes, or all n, with a radius of at most 2μL.

    It is deterministic and takes O(μL + L) rounds. All nodes start in the same round.
    """
    if node.model.local_capacity is not None:
        raise ModelError(_UNLIMITED)
    if mu < 0:
        raise ModelError(f"the μ of a clustering must be at least 0, not {mu}")
    label = node.round
    mu = int(min(mu, node.n))
    with node.call("ruling_set", "form_clusters", mu, everyone=True):
        node.step("ruling set")
        is_ruler = yield from _elect(node, min(2 * mu, node.n - 1))
        node.step("clusters")
        ruler, radius, peers = yield from _join(node, is_ruler)
        own = node.tokens([("member", node.id, int(bool(marked)))])
        known = [*(yield from flood_cluster(node, "members", own, peers, radius))]
    members = tuple(token[1] for token in known)
    marks = tuple(token[1] for token in known if token[2])
    return Cluster(ruler, members, marks, radius, peers, label)


def _elect(node: Node, hops: int) -> Program[bool]:
    """Whether the node is a ruler.

    For each bit of id − 1, the candidates with a 0 flood a signal, and those with a 1 that hear it
    withdraw. Two candidates within ``hops`` of each other differ in some bit, so not both remain.
    """
    is_candidate = True
    for bit in range((node.n - 1).bit_length()):
        end = node.round + hops
        has_one = (node.id - 1) & (1 << bit) != 0
        heard = fresh = is_candidate and not has_one
        while node.round < end:
            if fresh:
                node.broadcast("signal")
            yield node.wait(until=end)
            fresh = bool(node.receive("signal")) and not heard
            heard |= fresh
        if has_one and heard:
            is_candidate = False
    return is_candidate


def _join(node: Node, is_ruler: bool) -> Program[tuple[int, int, tuple[int, ...]]]:
    """Join the smallest of the closest rulers. Returns it, R, and the neighbours that joined it."""
    start = node.round
    told = [*node.receive("join")]
    while not (is_ruler or told):
        yield node.wait()
        told += node.receive("join")
    ruler = node.id if is_ruler else min(words[0] for _, words in told)
    node.broadcast("join", ruler)
    (radius,) = yield from aggregate_and_broadcast(node, ("max", node.round - start))
    told += node.receive("join")
    return ruler, radius, tuple(sorted(v for v, words in told if words == (ruler,)))


def flood_cluster(
    node: Node, kind: str, own: TokenSet, peers: tuple[int, ...], radius: int
) -> Program[TokenSet]:
    """Every node learns the tokens of its cluster, in 2R rounds."""
    end = node.round + 2 * radius
    known = fresh = own
    while node.round < end:
        if len(peers) == len(node.edges):
            node.broadcast_batch(kind, fresh)
        else:
            for peer in peers:
                node.send_batch(peer, kind, fresh)
        yield node.wait(until=end)
        fresh = node.receive_batches(kind) - known
        known |= fresh
    return known
