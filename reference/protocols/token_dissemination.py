"""Algorithm 1 on the run's input tokens."""

import math

from ..blocks.dissemination import disseminate
from ..blocks.flooding import MIN_SCHEDULED_LAMBDA
from ..constants import FAILURE
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Parameter
from ..tokens import TokenSet


def _paper_lambda(setting: Setting) -> int:
    """Lemma 3.6: Θ(√k)."""
    return max(MIN_SCHEDULED_LAMBDA, 4 * math.ceil(math.sqrt(setting.values["k"])))


@protocol(
    "token-dissemination",
    problem="tokens",
    parameters=[
        Parameter("x", float, "a node is seeded with probability 1/x (from k)", low=2),
        Parameter("radius", int, "hops that the seeds are flooded (from k and x)"),
        FAILURE,
    ],
    paper_lambda=_paper_lambda,
)
def token_dissemination(node: Node) -> Program[TokenSet]:
    """Every node learns all k tokens in Õ(√k + ℓ) rounds (Algorithm 1, Theorem 2.1)."""
    node.step("counting")
    x, radius = node.parameters.get("x"), node.parameters.get("radius")
    return (yield from disseminate(node, node.input.tokens, x=x, radius=radius))
