"""Algorithm 10, with the parameters of Theorem 2.3."""

import math

from ..blocks.dissemination import disseminate
from ..blocks.paths import Row, equation_2
from ..blocks.skeleton import draw_mark, explore
from ..constants import SKELETON_PARAMETERS, skeleton_defaults
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Value
from ..tokens import Token
from .exact_apsp import apsp_lambda


def approximate_apsp(node: Node) -> Program[Row]:
    """Algorithm 10. `approx-apsp` and `eps-apsp` differ only in their x, h and m."""
    # Algorithm 11: mark each node with probability 1/x, and learn the graph within m ≥ h hops.
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"], node.parameters["m"])
    # Algorithm 8: all nodes learn the skeleton's edges, and so its distances D^S.
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    # Algorithm 12: all nodes learn each unmarked v's closest marked node v′, and d_vv′.
    node.step("transmit closest")
    own: list[Token] = []
    if not marked and vicinity.to_marked:
        distance, nearest = min((d, u) for u, d in vicinity.to_marked.items())
        own.append(("path", node.id, nearest, distance))
    closest = yield from disseminate(node, own)
    return equation_2(vicinity, skeleton, closest, node.n)


def _defaults(setting: Setting) -> dict[str, Value]:
    n = setting.network.n
    values = skeleton_defaults(setting, polynomial=math.sqrt(n), proof_x=math.sqrt(n), starts=n)
    h = setting.values.get("h", values["h"])
    return values | {"m": max(h, math.ceil(n / h))}


@protocol(
    "approx-apsp",
    problem="apsp",
    stretch=3,
    parameters=SKELETON_PARAMETERS,
    defaults=_defaults,
    paper_lambda=apsp_lambda,
    marks=True,
    printed=True,
)
def approx_apsp(node: Node) -> Program[Row]:
    """3-approximate APSP in Õ(√n) rounds (Algorithms 10 to 12, Theorem 2.3)."""
    return (yield from approximate_apsp(node))
