"""Exact APSP (Section 4.1, Algorithm 6)."""

from ..blocks.dissemination import disseminate
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..blocks.paths import Row, equation_1
from ..blocks.skeleton import draw_mark, explore
from ..constants import SKELETON_PARAMETERS, skeleton_defaults
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Value


def apsp_lambda(setting: Setting) -> int:
    """λ = 2n suffices to run Bellman-Ford from every node at once (Lemmas 4.5 and 4.11)."""
    return max(MIN_SCHEDULED_LAMBDA, 2 * setting.network.n)


def _defaults(setting: Setting) -> dict[str, Value]:
    """h is n^(2/3), and x is such that the paths from all n nodes meet marked nodes w.h.p."""
    n = setting.network.n
    return skeleton_defaults(setting, polynomial=n ** (2 / 3), proof_x=n ** (2 / 3), starts=n)


@protocol(
    "exact-apsp",
    problem="apsp",
    parameters=SKELETON_PARAMETERS,
    defaults=_defaults,
    paper_lambda=apsp_lambda,
    marks=True,  # it takes --marked
    printed=True,  # --as-printed changes it
)
def exact_apsp(node: Node) -> Program[Row]:
    """Exact APSP in Õ(n^(2/3)) rounds (Algorithms 6 to 9, Theorem 2.2)."""
    # Algorithm 7: mark each node with probability 1/x, and learn the graph within h hops.
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"])
    # Algorithm 8: all nodes learn the skeleton's edges, and so its distances D^S.
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    # Algorithm 9: all nodes learn D′, the d_h from each unmarked node to each marked one.
    node.step("transmit distances")
    own = [] if marked else [("path", node.id, u, d) for u, d in vicinity.to_marked.items()]
    distances = yield from disseminate(node, own)
    return equation_1(vicinity, skeleton, distances, node.n, node.as_printed)
