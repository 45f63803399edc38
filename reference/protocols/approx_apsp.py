"""Algorithm 10, with the parameters of Theorem 2.3."""

import math

from ..blocks.dissemination import disseminate
from ..blocks.equations import Row, equation_2
from ..blocks.skeleton import draw_mark, explore
from ..constants import SKELETON_PARAMETERS, skeleton_defaults
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Value
from ..tokens import Token
from .exact_apsp import apsp_lambda


def approximate_apsp(node: Node) -> Program[Row]:
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"], node.parameters["m"])
    node.step("transmit skeleton")
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    node.step("transmit closest")
    own: list[Token] = []
    if not marked and vicinity.to_marked:
        distance, nearest = min((d, u) for u, d in vicinity.to_marked.items())
        own.append(("path", node.id, nearest, distance))
    closest = yield from disseminate(node, own)
    return equation_2(vicinity, skeleton, closest, node.n)


def _defaults(setting: Setting) -> dict[str, Value]:
    n = setting.network.n
    values = skeleton_defaults(setting, math.sqrt(n), math.sqrt(n), starts=n)
    h = setting.values.get("h", values["h"])
    return values | {"m": max(h, -(-n // h))}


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
