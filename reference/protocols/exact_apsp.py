"""Algorithm 6."""

from ..blocks.dissemination import disseminate
from ..blocks.equations import Row, equation_1
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..blocks.skeleton import draw_mark, explore
from ..constants import SKELETON_PARAMETERS, skeleton_defaults
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Value


def apsp_lambda(setting: Setting) -> int:
    """Lemmas 4.5 and 4.11: the 2n of Bellman-Ford from every node."""
    return max(MIN_SCHEDULED_LAMBDA, 2 * setting.network.n)


def _defaults(setting: Setting) -> dict[str, Value]:
    n = setting.network.n
    return skeleton_defaults(setting, n ** (2 / 3), n ** (2 / 3), starts=n)


@protocol(
    "exact-apsp",
    problem="apsp",
    parameters=SKELETON_PARAMETERS,
    defaults=_defaults,
    paper_lambda=apsp_lambda,
    marks=True,
    printed=True,
)
def exact_apsp(node: Node) -> Program[Row]:
    """Exact APSP in Õ(n^(2/3)) rounds (Algorithms 6 to 9, Theorem 2.2)."""
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"])
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    node.step("transmit distances")
    own = [] if marked else [("path", node.id, u, d) for u, d in vicinity.to_marked.items()]
    distances = yield from disseminate(node, own)
    return equation_1(vicinity, skeleton, distances, node.n, node.as_printed)
