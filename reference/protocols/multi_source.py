"""The (h, k)-SSP algorithm at the end of Section 5.1."""

import math

from ..blocks.butterfly import build_butterfly
from ..blocks.convergecast import aggregate_and_broadcast
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..blocks.learning import Neighbourhood, count_edges
from ..blocks.recursion import STEPS, rules_for, run_phase, source_label
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Parameter


def _paper_lambda(setting: Setting) -> int:
    """The local capacity of Lemma B.2 for the radius √(kh)."""
    radius = math.sqrt(setting.values["k"] * setting.values["h"])
    return max(MIN_SCHEDULED_LAMBDA, math.ceil(setting.network.edge_count / radius))


@protocol(
    "multi-source",
    problem="multi-source",
    parameters=[Parameter("h", int, "hop limit (⌈n/2⌉)", low=1, high=10**6), STEPS],
    defaults=lambda setting: {"h": math.ceil(setting.network.n / 2)},
    paper_lambda=_paper_lambda,
    printed=True,
)
def multi_source(node: Node) -> Program[list[tuple[int, int | None]]]:
    """Distances to k sources, exact along paths of up to h hops, in Õ(√(kh)) rounds (Theorem 5.5).

    An estimate is the length of a real path, but need not be d_h (erratum E4). Each source takes
    at least one phase, so for k > h the rounds are Õ(k).
    """
    node.step("set-up")
    butterfly = yield from build_butterfly(node)
    edge_count = yield from count_edges(node)
    around = Neighbourhood(node, edge_count, butterfly.shared)
    (k,) = yield from aggregate_and_broadcast(node, ("sum", node.input.source))
    h = node.parameters["h"]
    radius = min(node.n, math.ceil(math.sqrt(k * h)))
    phases = math.ceil(math.sqrt(h / k))  # of each source; together they reach h hops
    node.step("learn")
    yield from around.learn(2 * radius)
    rules = rules_for(node, around.known, radius)

    distances: list[tuple[int, int | None]] = []
    source = 0
    for index in range(k):  # the sources take turns, in the order of their ids
        node.step(f"source {index + 1}")
        is_waiting = node.input.source and node.id > source
        candidate = node.id if is_waiting else node.n + 1
        (source,) = yield from aggregate_and_broadcast(node, ("min", candidate))
        label = source_label(node) if node.id == source else None
        for phase in range(index * phases + 1, (index + 1) * phases + 1):
            label = yield from run_phase(node, butterfly, rules, phase, label)
        distances.append((source, label[0] if label else None))
    return distances
