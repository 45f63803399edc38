"""Token dissemination (Section 3, Algorithms 1 to 5).

docs/reference/protocols/token-dissemination.md derives the constants.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import failure_of
from ..errors import ModelError
from ..model import pace
from ..node import Node, Program
from ..tokens import Token, TokenSet
from .convergecast import aggregate_and_broadcast, barrier
from .flooding import flood_step

RISK_SHARE = 1e-3
"""The part of `failure` with which one dissemination may leave a node without a token."""


@dataclass(frozen=True)
class Plan:
    """What all nodes derive from k and ℓ."""

    label: int
    """The round in which balancing starts; it tells apart the draws of several disseminations."""
    balancing_rounds: int
    doublings: int
    seeding_rate: float
    radius: int


def disseminate(
    node: Node, own: Iterable[Token], *, x: float | None = None, radius: int | None = None
) -> Program[TokenSet]:
    """Algorithm 1: every node learns all k tokens in Õ(√k + ℓ) rounds (Theorem 2.1).

    Nodes may call it in different rounds; they all go on in the same one.
    """
    tokens = sorted(set(own))
    k, ell = yield from aggregate_and_broadcast(node, ("sum", len(tokens)), ("max", len(tokens)))
    return (yield from spread(node, tokens, k, ell, x, radius))


def spread(
    node: Node,
    tokens: Sequence[Token],
    k: int,
    ell: int,
    x: float | None = None,
    radius: int | None = None,
) -> Program[TokenSet]:
    """Algorithms 2 to 5. All nodes start in the same round, and already know k and ℓ."""
    if k and x is not None and x <= (1 if radius is None else 0):
        raise ModelError(f"the x of a dissemination must be above 1, not {x}")
    hops = None if radius is None else max(0, int(min(radius, node.n - 1)))
    noted_x = None if x is None else repr(float(x))  # a note has no floats
    with node.call("dissemination", "spread", k, ell, noted_x, hops):
        if k == 0:
            return node.tokens()
        plan = make_plan(node, k, ell, x, hops)
        held = yield from balance(node, tokens, plan)
        held = yield from multiply(node, held, plan)
        seeds = yield from seed(node, held, plan)
        node.step("flooding")  # Algorithm 5: w.h.p. each token has a seed in reach (Lemma 3.5)
        return (yield from flood_step(node, "flood", seeds, plan.radius, k))


def make_plan(node: Node, k: int, ell: int, x: float | None, radius: int | None) -> Plan:
    """docs/reference/constants.md derives these values. A None takes its default."""
    n = node.n
    sigma = pace(n, node.model.global_capacity)
    proof = node.parameters["constants"] == "proof"
    reach = min(n, 2 * max(8, 2 * math.log(n)) * k)  # min(n, 2kζ ln n): x times a copy's seeds
    if x is None:
        x = max(2, math.sqrt(k) if proof else math.sqrt(max(k, reach) / sigma) / 2)
    if radius is None:
        risk = RISK_SHARE * failure_of(node.parameters)
        exact_tail = math.log(n * k / risk) / -math.log1p(-1 / x)  # nk(1 − 1/x)^radius = risk
        radius = math.ceil(max(exact_tail, 8 * x * math.log(n)) if proof else exact_tail)
    return Plan(
        label=node.round,
        balancing_rounds=math.ceil(ell / sigma),
        doublings=max(0, (n // k).bit_length() - 1),  # ⌊log₂(n/k)⌋
        seeding_rate=reach / n / x,
        radius=min(radius, n - 1),
    )


def send_paced(node: Node, kind: str, pairs: Iterable[tuple[int, Token]]) -> Program[None]:
    """Send each (target, token), σ of them a round, and return in the round of the last."""
    sigma = pace(node.n, node.model.global_capacity)
    for index, (target, token) in enumerate(pairs):
        if index and index % sigma == 0:
            yield None
        node.send_token(target, kind, token)


def _scatter(node: Node, kind: str, tokens: Sequence[Token], *label: int) -> Program[None]:
    """Send each token to a uniformly random node, σ of them a round."""
    if tokens:
        targets = (1 + node.draws(len(tokens), kind, *label) * node.n).astype(np.int64).tolist()
        yield from send_paced(node, kind, zip(targets, tokens, strict=True))


def _collect(node: Node, kind: str) -> list[Token]:
    return sorted(token for _, token in node.receive(kind))


def balance(node: Node, own: Sequence[Token], plan: Plan) -> Program[list[Token]]:
    """Algorithm 2: afterwards a node holds O(⌈k/n⌉ log n) tokens (Lemma 3.2)."""
    node.step("balancing")
    end = node.round + plan.balancing_rounds
    yield from _scatter(node, "balance", own, plan.label)
    yield node.sleep(end)
    return _collect(node, "balance")


def multiply(node: Node, held: list[Token], plan: Plan) -> Program[list[Token]]:
    """Algorithm 3: each phase doubles the copies of every token, up to n/k (Lemma 3.3)."""
    if plan.doublings:
        node.step("multiplication")
    for phase in range(1, plan.doublings + 1):
        yield from _scatter(node, "copy", sorted(held * 2), plan.label, phase)
        yield from barrier(node)
        held = _collect(node, "copy")
    return held


def seed(node: Node, held: Sequence[Token], plan: Plan) -> Program[TokenSet]:
    """Algorithm 4: afterwards a node knows a token with probability 1/x or more (Lemma 3.4)."""
    node.step("seeding")
    sigma = pace(node.n, node.model.global_capacity)
    has_sent = False
    for index, token in enumerate(sorted(set(held)), 1):
        targets = _seed_targets(node, plan, index)
        for first in range(0, len(targets), sigma):
            if has_sent:
                yield None  # a round carries up to σ copies of one token
            node.send_copies(targets[first : first + sigma], "seed", token)
            has_sent = True
    yield from barrier(node)
    return node.tokens(held) | node.receive_tokens("seed")


def _seed_targets(node: Node, plan: Plan, index: int) -> list[int]:
    """The paper's S_t, in random order. As a function, it frees the n draws before any yield."""
    draws = node.draws(node.n, "seed", plan.label, index)
    draws[node.id - 1] = 1  # it has the token already
    (sampled,) = (draws < plan.seeding_rate).nonzero()
    targets: list[int] = (1 + sampled[draws[sampled].argsort(kind="stable")]).tolist()
    return targets
