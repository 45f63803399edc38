"""Flooding tokens over local edges (Algorithm 5), within λ by random delays (Lemma B.1)."""

import zlib
from collections import defaultdict
from collections.abc import Mapping

from ..node import Node, Program
from ..tokens import Token, TokenSet
from .convergecast import SharedHash, share_randomness

DELAY_FACTOR = 16
"""Starts spread over 16·total/λ rounds: Lemma B.1 with C = 2·total and α = 8."""

MIN_SCHEDULED_LAMBDA = 128
"""The Θ(log n) of Lemma B.1: from here on a round overloads an edge with chance below 10⁻¹⁷."""


def needs_delays(node: Node, total: int) -> bool:
    """Whether ``total`` tokens, all crossing an edge both ways at once, would exceed λ."""
    capacity = node.model.local_capacity
    return capacity is not None and capacity < 2 * total


def flood(node: Node, kind: str, own: TokenSet, radius: int, total: int = 0) -> Program[TokenSet]:
    """Every node learns the tokens that start within ``radius`` hops of it.

    All nodes start in the same round and go on in the same round. With ``total``, a bound on the
    number of distinct tokens, the flood keeps within a finite λ.
    """
    bound = int(total) if node.model.local_capacity is not None else 0
    with node.call("flooding", "flood", str(kind), max(0, int(radius)), bound, everyone=True):
        return (yield from flood_step(node, kind, own, radius, total))


def flood_step(
    node: Node, kind: str, own: TokenSet, radius: int, total: int = 0
) -> Program[TokenSet]:
    """``flood`` as a step of another block, whose checks follow it."""
    if radius and needs_delays(node, total):
        shared = yield from share_randomness(node)
        return (yield from delayed_flood(node, kind, own, radius, total, shared))
    return (yield from _relay(node, kind, own, {0: own}, radius))


def delayed_flood(
    node: Node, kind: str, own: TokenSet, radius: int, total: int, shared: SharedHash
) -> Program[TokenSet]:
    """Each token waits a random delay that all its holders share. Early ones pass `radius`."""
    window = -(-DELAY_FACTOR * total // (node.model.local_capacity or 1))  # Δ, rounded up
    groups: defaultdict[int, list[Token]] = defaultdict(list)
    for token in own:
        key = zlib.crc32(repr(token).encode())
        groups[shared(key) % window].append(token)
    starts = {delay: node.tokens(tokens) for delay, tokens in groups.items()}
    return (yield from _relay(node, kind, own, starts, radius + window - 1))


def _relay(
    node: Node, kind: str, own: TokenSet, starts: Mapping[int, TokenSet], rounds: int
) -> Program[TokenSet]:
    """Send the node's own tokens at their delays, and pass on each new token at once."""
    begin = node.round
    end = begin + rounds
    delays = sorted(starts, reverse=True)
    known = own
    fresh = node.tokens()
    while node.round < end:
        if delays and begin + delays[-1] == node.round:
            fresh |= starts[delays.pop()]
        node.broadcast_batch(kind, fresh)
        yield node.wait(until=begin + delays[-1] if delays else end)
        fresh = node.receive_batches(kind) - known
        known |= fresh
    return known
