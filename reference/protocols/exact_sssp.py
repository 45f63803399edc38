"""Exact single-source shortest paths (Section 5.1, Algorithm 13)."""

import math
from itertools import count

from ..blocks.butterfly import build_butterfly
from ..blocks.convergecast import aggregate_and_broadcast
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..blocks.learning import Neighbourhood, count_edges
from ..blocks.recursion import STEPS, rules_for, run_phase, source_label
from ..declaration import Setting, protocol
from ..errors import InputError
from ..node import Node, Program


def _paper_lambda(setting: Setting) -> int:
    """The local capacity of Lemma 5.6, n²/√SPD."""
    n = setting.network.n
    spd = setting.network.spd
    if spd is None:
        raise InputError("lambda=paper needs the SPD, and this graph is too large for that")
    return max(MIN_SCHEDULED_LAMBDA, math.ceil(n**2 / math.sqrt(max(1, spd))))


@protocol(
    "exact-sssp", problem="sssp", parameters=[STEPS], paper_lambda=_paper_lambda, printed=True
)
def exact_sssp(node: Node) -> Program[int | None]:
    """Exact SSSP in Õ(√SPD) rounds (Algorithm 13, Theorem 2.6).

    Phase i reaches i hops further, so after it a node's label is exact if the node has a shortest
    path of at most t(i) = 1 + ... + i hops (Lemma 5.2, as erratum E3 corrects it).
    """
    node.step("set-up")
    butterfly = yield from build_butterfly(node)
    edge_count = yield from count_edges(node)
    around = Neighbourhood(node, edge_count, butterfly.shared)
    label = source_label(node) if node.input.source else None
    for i in count(1):
        node.step(f"phase {i}")
        yield from around.learn(2 * i)  # G(v, 2i) contains every tree T(u, i) that v lies in
        before = label
        label = yield from run_phase(node, butterfly, rules_for(node, around.known, i), i, label)
        (changed,) = yield from aggregate_and_broadcast(node, ("max", label != before))
        if not changed:  # then all labels are exact (Lemma 5.3)
            break
    return label[0] if label else None
