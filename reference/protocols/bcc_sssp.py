"""(1 + ε)-SSSP by simulating a broadcast congested clique (Algorithms 14 and 15)."""

import math
from collections.abc import Mapping

from ..blocks.clique import BrokenCliqueError, Clique, by_sender, form_clique
from ..blocks.descent import Descent, descend
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..blocks.paths import equation_4
from ..blocks.skeleton import draw_mark, explore
from ..constants import SKELETON_PARAMETERS, skeleton_defaults
from ..declaration import Setting, protocol
from ..model import OVERFLOW_PER_ROUND, binomial_limit, log_n
from ..node import Node, Program
from ..parameters import Parameter, Value


def _defaults(setting: Setting) -> dict[str, Value]:
    n, eps = setting.network.n, setting.values["eps"]
    proof_x = min(n, n ** (1 / 3) / eps**6)
    skeleton = skeleton_defaults(setting, n ** (1 / 3), proof_x, starts=1)
    return skeleton | {"cap": math.ceil(2 * log_n(n) / eps)}


def _paper_lambda(setting: Setting) -> int:
    """Lemma 5.10: the 2|M| of Bellman-Ford from the source and the other marked nodes."""
    if setting.marked is None:
        others = binomial_limit(setting.network.n - 1, 1 / setting.values["x"], OVERFLOW_PER_ROUND)
    else:
        others = len(setting.marked)
    return max(MIN_SCHEDULED_LAMBDA, 2 * (1 + others))


@protocol(
    "bcc-sssp",
    problem="sssp",
    parameters=[
        *SKELETON_PARAMETERS,
        Parameter("eps", float, "the stretch is 1 + ε", default=0.5, low=0.001, high=100),
        Parameter(
            "method",
            str,
            "the algorithm in the clique",
            default="descent",
            choices=("descent", "bellman-ford"),
        ),
        Parameter("cap", int, "clique rounds of descent before Bellman-Ford takes over (⌈2L/ε⌉)"),
    ],
    defaults=_defaults,
    paper_lambda=_paper_lambda,
    marks=True,
)
def bcc_sssp(node: Node) -> Program[float]:
    """(1 + ε)-SSSP by a broadcast clique on the skeleton (Algorithms 14 and 15, Theorem 2.7)."""
    # Algorithm 14: mark the source and a sample M, and learn d_h to the marked nodes.
    marked = node.input.source or draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"], only_marked=True)
    edges = {u: d for u, d in vicinity.to_marked.items() if marked and u != node.id}
    try:
        # Algorithm 15: M solves SSSP on the skeleton as a clique, and disseminates the estimates.
        clique = yield from form_clique(node, marked)
        estimate = yield from _skeleton_sssp(clique, edges)
        node.step("transmit estimates")
        message = None if estimate is None else ("path", clique.source, estimate)
        sent = by_sender((yield from clique.round(message, last=True)))
    except BrokenCliqueError:
        return math.inf
    return equation_4(vicinity.to_marked, {u: sent[u][1] for u in vicinity.to_marked if u in sent})


def _skeleton_sssp(clique: Clique, edges: Mapping[int, int]) -> Program[int | None]:
    """This member's distance from the source in the skeleton, within 1 + ε, if it has one."""
    node, parameters = clique.node, clique.node.parameters
    result = Descent(estimate=0 if node.input.source else None, certified=False, steps=0)
    if parameters["method"] == "descent":
        result = yield from descend(clique, edges, parameters["eps"], parameters["cap"])
    estimate = result.estimate
    if not result.certified:
        estimate = yield from clique_bellman_ford(clique, edges, estimate)
    if node.input.source:
        node.note("finished", "descent" if result.certified else "bellman-ford", result.steps)
    return estimate


def clique_bellman_ford(
    clique: Clique, edges: Mapping[int, int], estimate: int | None
) -> Program[int | None]:
    """This member's exact distance to the source, in at most |M| + 1 rounds of the clique.

    A member broadcasts its first estimate and each better one. A silent round ends the search.
    ``edges`` are its edges to other members, and ``estimate`` is the length of a known walk from
    the source, if there is one.
    """
    clique.node.step("clique Bellman-Ford")
    message = None if estimate is None else ("path", clique.source, estimate)
    while heard := (yield from clique.round(message)):
        sent = by_sender(heard)
        offer = min((sent[u][1] + weight for u, weight in edges.items() if u in sent), default=None)
        message = None
        if offer is not None and (estimate is None or offer < estimate):
            estimate = offer
            message = "path", clique.source, estimate
    return estimate
