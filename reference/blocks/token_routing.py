"""Token routing through hashed intermediates, after Kuhn and Schneider.

docs/reference/protocols/variants-routing.md gives the steps and the departures.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..errors import ModelError
from ..model import log_n, pace
from ..node import Node, Program
from ..tokens import Token, TokenSet
from ..traffic import Words
from .convergecast import SharedHash, aggregate_and_broadcast, pipeline_hash
from .dissemination import send_paced
from .ruling_set import Cluster, flood_cluster

Label = tuple[int, ...]
"""Sender, receiver."""
Senders = Callable[[int], Iterable[int]]

_WIDTH = 4
"""Coefficients in a message. The bound on an intermediate's load needs 4L-wise independence."""


def route_tokens(
    node: Node, cluster: Cluster, own: Iterable[Token], senders: Senders, *, deal: bool = True
) -> Program[TokenSet]:
    """Every node gets the tokens ``(kind, sender, receiver, *words)`` that it expects.

    All nodes start in the same round and go on in the same round.

    Args:
        node: The node that runs this.
        cluster: Its cluster, whose members share the work.
        own: Its tokens, at most one for each receiver.
        senders: From whom a member of the cluster expects a token. All members must agree.
        deal: Whether the members share the sending too. That is no use if all have equally much.
    """
    tokens = _checked(node, own)
    expected = {v: sorted(senders(v)) for v in cluster.members}
    mine = expected[node.id]
    if len({v for v in mine if 1 <= v <= node.n}) < len(mine):
        raise ModelError(f"the senders that a node expects must be distinct ids in 1..{node.n}")
    rank = cluster.members.index(node.id)
    size = len(cluster.members)
    with node.call("token_routing", "route_tokens", cluster.label, int(bool(deal)), everyone=True):
        node.step("token routing")
        if tokens or mine:
            node.note("labels", len(tokens), len(mine))
        # A shared hash gives each label an intermediate node, which both of its ends can compute.
        shared = yield from _share_hash(node)
        # The senders' clusters put each token at its intermediate.
        if deal:
            pool = yield from _flood(node, "deal", tokens, cluster)
            tokens = sorted(pool, key=_label)[rank::size]
        puts = zip(_intermediates(node, shared, map(_label, tokens)), tokens, strict=True)
        yield from send_paced(node, "put", puts)
        # The receivers' clusters fetch them from there, and flood what they got.
        wanted = _share_of(expected, rank, size)
        (most,) = yield from aggregate_and_broadcast(node, ("max", len(wanted)))
        replies = yield from _fetch(node, shared, wanted, most)
        pool = yield from _flood(node, "collect", replies, cluster)
    return node.tokens(t for t in pool if _label(t)[1] == node.id) if mine else node.tokens()


def _label(token: Token) -> Label:
    return token[1:][:2]


def _checked(node: Node, own: Iterable[Token]) -> list[Token]:
    by_label: dict[Label, Token] = {}
    for token in node.tokens(own):
        if len(token) < 3 or token[1] != node.id or not 1 <= token[2] <= node.n:
            raise ModelError(f"a routed token is (kind, own id, receiver, *words), not {token}")
        if by_label.setdefault(_label(token), token) != token:
            raise ModelError(f"a routing takes one token for each receiver, but {token[2]} has two")
    return sorted(by_label.values(), key=_label)


def _flood(node: Node, kind: str, own: Iterable[Token], cluster: Cluster) -> Program[TokenSet]:
    return flood_cluster(node, kind, node.tokens(own), cluster.peers, cluster.radius)


def _share_of(expected: dict[int, list[int]], rank: int, size: int) -> list[Label]:
    """Every ``size``-th of the cluster's labels, by receiver and then by sender."""
    share: list[Label] = []
    for receiver, senders in expected.items():
        share += [(sender, receiver) for sender in senders[rank::size]]
        rank = (rank - len(senders)) % size
    return share


def _share_hash(node: Node) -> Program[SharedHash]:
    """Node 1 pipelines 4L coefficients down the barrier's tree, in L messages."""
    start = node.round

    def draw(position: int, prime: int) -> Words:
        draws = (node.draws(2 * _WIDTH, "hash", start, position) * 2**32).reshape(-1, 2)
        return tuple((int(high) * 2**32 + int(low)) % prime for high, low in draws)

    return pipeline_hash(node, "hash", log_n(node.n), draw)


def _intermediates(node: Node, shared: SharedHash, labels: Iterable[Label]) -> list[int]:
    keys = [(sender - 1) * node.n + receiver - 1 for sender, receiver in labels]
    if not keys:
        return []
    points: Any = np.array(keys, np.int64 if shared.prime < 2**31 else object)  # or it overflows
    values: Any = shared(points)
    targets: list[int] = (1 + values % node.n).tolist()
    return targets


def _fetch(node: Node, shared: SharedHash, wanted: list[Label], most: int) -> Program[list[Token]]:
    """Ask for σ labels a round, and answer for the tokens that were put here."""
    stored = {_label(token): token for _, token in node.receive("put")}
    asks = list(zip(_intermediates(node, shared, wanted), wanted, strict=True))
    sigma = pace(node.n, node.model.global_capacity)
    end = node.round + math.ceil(most / sigma) + 1  # the last round is for the last replies
    while node.round < end:
        for target, label in asks[:sigma]:
            node.send_global(target, "get", *label)
        del asks[:sigma]
        for helper, label in node.receive("get"):
            if label in stored:
                node.send_token(helper, "reply", stored[label])
        yield None if asks else node.wait(until=end)
    return [token for _, token in node.receive("reply")]
