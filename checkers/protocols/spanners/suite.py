"""The suites of Section 5.3."""

from ...blocks import convergecast, multicast
from ..suite import Suite
from . import costs, hierarchy, sizes, steps, stretch
from .provenance import SearchProvenance

_LOCAL = {"local": {"cluster"}}
_GLOBAL = {"global": convergecast.KINDS | multicast.KINDS}

_FIRST_LEVEL = (steps.Clusters, sizes.ClusterEdges, stretch.FirstStretch)
_SKELETONS = (
    *(SearchProvenance, *multicast.CHECKERS),
    *(steps.Marking, steps.MultiAggregation, steps.Phases),
    *(stretch.RealPaths, stretch.StageStretch, sizes.Centres, stretch.SkeletonStretch),
    *(stretch.PrintedLowerBound, sizes.Responsibility),
    *(costs.GlobalOnly, costs.Load, costs.Rounds, costs.Schedule),
)
_UNION = (
    *(steps.Nesting, hierarchy.Premise, hierarchy.ShortPaths, hierarchy.UnionPaths),
    *(steps.FinalSearch, hierarchy.RecursiveDistances),
)
# Each of these takes the place of the lemma with its name.
_PATHS, _CLUSTERED, _SKELETAL = map(
    stretch.on_outputs, (stretch.RealPaths, stretch.FirstStretch, stretch.SkeletonStretch)
)

SUITES = {
    "baswana-sen": Suite(
        "spanner",
        _LOCAL,
        [*_FIRST_LEVEL, _CLUSTERED, _PATHS, steps.OutputEdges, costs.Load, costs.ClusterRounds],
    ),
    "skeleton-spanner": Suite(
        "spanner", _GLOBAL, [*_SKELETONS, _SKELETAL, _PATHS, steps.OutputEdges]
    ),
    "recursive-sssp": Suite("sssp", _LOCAL | _GLOBAL, [*_FIRST_LEVEL, *_SKELETONS, *_UNION]),
}
