"""Algorithm 10, with the parameters of Theorem 4.10."""

import math
from fractions import Fraction

from ..blocks.paths import Row
from ..constants import PROOF_XI, SKELETON_PARAMETERS, ln_n, skeleton_defaults
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Parameter, Value
from .approx_apsp import approximate_apsp
from .exact_apsp import apsp_lambda


def _eps_defaults(setting: Setting) -> dict[str, Value]:
    """The search goes m = 2hW/ε hops. A longer path P has 2h·W_max ≤ ε·w(P), a bound on its detour.

    W is W_max/W_min, which Theorem 4.10 takes as known: the nodes get it through h and m.
    """
    network = setting.network
    eps = Fraction(str(setting.values["eps"]))
    ratio = Fraction(network.max_weight, network.min_weight)
    polynomial = math.sqrt(network.n * eps / (2 * ratio))
    proof_x = polynomial / (PROOF_XI * ln_n(network.n))
    values = skeleton_defaults(setting, polynomial, proof_x, starts=network.n)
    h = setting.values.get("h", values["h"])
    return values | {"m": max(h, min(network.n, math.ceil(2 * h * ratio / eps)))}


@protocol(
    "eps-apsp",
    problem="apsp",
    parameters=[
        *SKELETON_PARAMETERS,
        Parameter("eps", float, "the stretch is 1 + ε", default=0.5, low=1e-6, high=100),
    ],
    defaults=_eps_defaults,
    paper_lambda=apsp_lambda,
    marks=True,
    printed=True,
)
def eps_apsp(node: Node) -> Program[Row]:
    """(1+ε)-approximate APSP in Õ(√(nW/ε)) rounds (Theorem 4.10; Theorem 2.4 for W = 1)."""
    return (yield from approximate_apsp(node))
