"""Approximate SSSP by a hierarchy of spanners (Section 5.3.2)."""

import math
from itertools import count

from ..blocks.butterfly import build_butterfly
from ..blocks.global_search import search
from ..blocks.hierarchy import density, hop_limit
from ..blocks.multicast import set_up_trees
from ..constants import FAILURE, PROOF_XI, SKELETON_SHARE, ceil_root, failure_of
from ..declaration import Setting, protocol
from ..model import log_n
from ..node import Node, Program
from ..parameters import Parameter, Value
from .baswana_sen import MAX_K, local_spanner
from .skeleton_spanner import ETA, span_marked

HOPS_PER_ALPHA = 4
"""The c of h = cα. A path meets M_2 about every 2α nodes at small n, and every α at large n."""
EPS = 0.9
"""The default ε. Its α stays above the least of 5 from 214 nodes on."""


def _alpha(n: int, eps: float | str) -> float:
    """The α for Table 1's Õ(n^ε) rounds. At ε = √(log log n / log n), those are sub-polynomial."""
    if isinstance(eps, str):
        eps = math.sqrt(math.log2(log_n(n)) / log_n(n))
    return float(max(5, ceil_root(n ** (eps / 3))))


def _defaults(setting: Setting) -> dict[str, Value]:
    n = setting.network.n
    given = dict(setting.values)
    if "alpha" not in given:
        given["alpha"] = _alpha(n, given.setdefault("eps", EPS))
    proof = setting.constants == "proof"
    alpha = given["alpha"]
    k = given.get("k", next(k for k in count(2) if alpha**k >= n))
    h = given.get("h", math.ceil((PROOF_XI if proof else HOPS_PER_ALPHA) * alpha))
    risk = SKELETON_SHARE * failure_of(given)
    hops = max(hop_limit(n, alpha, h, risk), h * k if proof else 1)
    return given | {"k": k, "h": h, "hops": hops}


@protocol(
    "recursive-sssp",
    problem="sssp",
    parameters=(
        Parameter("eps", float, f"Õ(n^ε) rounds ({EPS})", low=0.001, high=1, choices=("subpoly",)),
        Parameter("alpha", float, "each level keeps 1/α of the nodes (n^(ε/3), at least 5)", low=2),
        ETA,
        Parameter("k", int, "phases of each spanner (log_α n)", low=2, high=MAX_K),
        Parameter("h", int, "hops that a level bridges in the one below (4α)", low=1),
        Parameter("hops", int, "hops of the final search (from failure)", low=1),
        FAILURE,
    ),
    defaults=_defaults,
    paper_lambda=lambda setting: 2,
    printed=True,
)
def recursive_sssp(node: Node) -> Program[int | None]:
    """SSSP within (2k − 1)(2ηk)^(T − 1) by T levels of spanners, in Õ(α³) rounds (Theorem 5.18)."""
    # First stage: G_1 is the spanner of Baswana and Sen, and G_i a skeleton spanner of G_(i−1).
    node.step("level 1")
    edges = yield from local_spanner(node, node.parameters["k"])
    fly = yield from build_butterfly(node)
    union = dict(edges)
    for level in count(2):
        # Every level reads the same draw, so M_i ⊆ M_(i−1).
        marked = node.coin(density(node.n, node.parameters["alpha"], level), "level")
        spanner = yield from span_marked(node, fly, level, marked, edges)
        if spanner is None:
            break
        edges = spanner
        union |= {v: min(weight, union.get(v, weight)) for v, weight in edges.items()}
    # Second stage: search from the source in the union H of all levels.
    node.step("search")
    if node.id == 1:
        node.note("search")
    trees = yield from set_up_trees(node, fly, union)
    distances = yield from search(node, trees, union, node.input.source, node.parameters["hops"])
    return min(distances[-1].values(), default=None)
