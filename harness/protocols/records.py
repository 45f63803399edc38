"""One record for each built-in protocol: the paper's, and then our variants after later papers.

Protocols are listed everywhere in this order. `Record` explains the fields.
"""

from functools import partial

from .memory_terms import known_edges, last_phase_trees, routed_tokens, skeleton_tokens
from .record import Aim, ExtraRun, Record, TreeFamily, ValueForSize

LEAST_LAMBDA = 128
"""The least λ that Lemma B.1 covers. At it, a flood of over 64 tokens needs its random delays."""
BUNDLE_WEIGHT = 8
"""The largest weight in the weighted runs of a bundle."""


def _least_lambda(n: int) -> int:
    """The least λ that all lemmas cover on n nodes."""
    return max(LEAST_LAMBDA, 2 * n)


def _tight_lambda(n: int) -> int:
    """A λ at which a flood of n tokens needs its delays, and which a long graph never fills."""
    return 2 * n - 2 if n > 20 else LEAST_LAMBDA


_MOST_MARKED: dict[str, ValueForSize] = {"x": 1.25, "h": 4}
_HALF_MARKED: dict[str, ValueForSize] = {"x": 2, "h": 6}
_ALL_MARKED: dict[str, ValueForSize] = {"x": 1, "h": 5, "lambda": _least_lambda}
SKELETON_AIMS = (
    Aim(_MOST_MARKED),
    Aim(_HALF_MARKED, max_weight=3),
    Aim(_ALL_MARKED),
    Aim({"x": 5, "h": 12}),  # so few skeleton edges that their dissemination multiplies them
)
"""The general aims for a protocol that marks nodes."""
PLAIN_AIMS = (Aim({}), Aim({"lambda": "paper"}, max_weight=2))
"""The general aims for any other protocol."""

_LARGE_SKELETON = TreeFamily(17, 17, 14, {"x": 1.0, "h": 5, "lambda": LEAST_LAMBDA}, sources=0)
"""Each of these trees has at least 70 skeleton edges, so their flood needs its delays."""

# On tiny graphs the paper's λ is too large to change a run, but it gives the load checks cases.
RECORDS = {
    "bellman-ford": Record(bundle_exhaust=(5, 4)),
    "exact-sssp": Record(
        memory=(known_edges, last_phase_trees),
        deep_trees=(TreeFamily(14, 18, 13),),  # the last phase's radius covers a depth of 12
        bundle_exhaust=(5, 4),
        extra_runs=(ExtraRun("wheel"),),
        in_table_1=True,
        grows_trees=True,
    ),
    "multi-source": Record(
        memory=(known_edges,),
        exhaust_parameters={"h": 2},
        deep_trees=(  # answers reach h hops, and the local search only 2⌈√(kh)⌉
            TreeFamily(8, 13, 7, {"k": 1, "h": 7}),
            TreeFamily(10, 14, 9, {"k": 1, "h": 13}),
            TreeFamily(12, 14, 11, {"k": 2, "h": 11}, sources=2),
        ),
        aims=(Aim({"h": lambda n: n}), Aim({"h": lambda n: n, "lambda": "paper"}, max_weight=2)),
        extra_runs=(  # here λ < 2|E|
            ExtraRun("lollipop", {"k": 2, "h": 2, "lambda": "paper"}, BUNDLE_WEIGHT),
        ),
    ),
    "token-dissemination": Record(
        exhaust_parameters={"radius": 1, "x": 2.0, "lambda": "paper"},
        deep_trees=(
            TreeFamily(
                12,
                14,
                11,
                {"k": 65, "placement": "one", "radius": 10, "x": 2.0, "lambda": LEAST_LAMBDA},
            ),
        ),
        aims=(
            Aim({"x": 2, "radius": lambda n: n // 3, "k": 8}),
            Aim(
                {"x": 2, "radius": lambda n: n // 2, "k": lambda n: 66 + n, "lambda": _least_lambda}
            ),
        ),
        bundle_exhaust=(5, 3),
        extra_runs=(
            ExtraRun("path", {"k": 3, "placement": "one"}),
            ExtraRun("path", {"k": lambda n: 8 * n, "placement": "random", "lambda": "paper"}),
        ),
    ),
    "exact-apsp": Record(
        memory=(partial(skeleton_tokens, to_unmarked=True),),
        exhaust_parameters={"h": 1, "lambda": "paper"},
        deep_trees=(_LARGE_SKELETON,),
        extra_runs=(ExtraRun("hard-path"), ExtraRun("hard-broom")),
        in_table_1=True,
    ),
    "approx-apsp": Record(
        memory=(skeleton_tokens,),
        exhaust_parameters={"h": 2, "lambda": "paper"},  # at h = 1 its search of n/h hops sees all
        deep_trees=(
            TreeFamily(6, 7, 4, {"h": 3, "lambda": "paper"}, sources=0, every_marking=True),
            TreeFamily(8, 8, 5, {"h": 3, "lambda": "paper"}, sources=0, every_marking=True),
            _LARGE_SKELETON,
        ),
        bundle_exhaust=(5, 3),
        extra_runs=(ExtraRun("hard-broom"),),
        in_table_1=True,
    ),
    "eps-apsp": Record(  # its local search goes 2hW/ε hops, so ε must be large and W small
        memory=(skeleton_tokens,),
        exhaust_parameters={"h": 1, "eps": 2.0, "lambda": "paper"},
        deep_trees=(TreeFamily(17, 17, 14, {**_LARGE_SKELETON.parameters, "eps": 4.0}, sources=0),),
        aims=(
            Aim(_MOST_MARKED | {"eps": 0.5}, max_weight=1),
            Aim(_HALF_MARKED | {"eps": 2}, max_weight=2),
            Aim(_ALL_MARKED | {"eps": 4}, max_weight=3),
        ),
        unweighted=True,  # as in Table 1; the second extra run has Theorem 4.10's small weights
        extra_runs=(ExtraRun("path", {"eps": 2}), ExtraRun("path", {"eps": 2}, max_weight=2)),
        in_table_1=True,
    ),
    "bcc-sssp": Record(
        memory=(known_edges,),
        exhaust_parameters={"h": 1, "lambda": "paper"},
        deep_trees=(  # each member of the clique sends one token, and the delays need over 64
            TreeFamily(65, 65, 63, {"x": 1.0, "h": 3, "lambda": LEAST_LAMBDA}),
        ),
        aims=(  # only a small ε makes the gradient descent take steps
            Aim(_MOST_MARKED | {"eps": 0.05}),
            Aim(_HALF_MARKED | {"eps": 0.25}, max_weight=3),
            Aim(_ALL_MARKED | {"method": "bellman-ford"}),
            Aim(_ALL_MARKED | {"h": 3, "lambda": _tight_lambda}),
        ),
        extra_runs=(ExtraRun("path", {"method": "bellman-ford"}, BUNDLE_WEIGHT),),
        in_table_1=True,
    ),
    "baswana-sen": Record(bundle_exhaust=(5, 4)),
    "skeleton-spanner": Record(
        aims=(
            Aim({"h": 3}, max_weight=2),
            Aim({"x": 1.25, "h": 2, "lambda": "paper"}, max_weight=3),
        ),
        slow=True,
    ),
    "recursive-sssp": Record(
        exhaust_parameters={"alpha": 2.0, "h": 4, "hops": 2},
        exhaust_cases=5_000,
        deep_trees=(TreeFamily(6, 10, 4, {"alpha": 2.0, "h": 4, "hops": 3}),),
        aims=(
            Aim({"alpha": 2, "h": 8, "k": 2, "eta": 4, "hops": lambda n: 1 + n // 2}, max_weight=1),
            Aim({"alpha": 3, "h": 9, "k": 2, "eta": 4, "hops": lambda n: 1 + n // 2}, max_weight=2),
        ),
        bundle_exhaust=(5, 3),
        slow=True,
        in_table_1=True,
    ),
    "routing-apsp": Record(
        memory=(routed_tokens,),
        # The number of marked nodes in a cluster is only checked if the marking is drawn.
        deep_trees=(TreeFamily(6, 9, 4, {"x": 2.0, "h": 3}, sources=0),),
    ),
    "oracle-sssp": Record(
        memory=(known_edges,),
        deep_trees=(TreeFamily(6, 9, 4, {"x": 2.0, "h": 3}),),
    ),
    "tree-sssp": Record(
        deep_trees=(TreeFamily(6, 11, 4),),
        bundle_families=("path", "tree", "cycle"),
    ),
}


def record_of(name: str) -> Record:
    """The record of a built-in protocol, and the defaults for any other name."""
    return RECORDS.get(name, Record())
