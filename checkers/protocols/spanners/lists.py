"""The kinds of message and the checks that the three suites of Section 5.3 share."""

from ...blocks import convergecast, multicast
from . import costs, sizes, steps, stretch
from .provenance import SearchProvenance

LOCAL_KINDS = {"local": {"cluster"}}
GLOBAL_KINDS = {"global": convergecast.KINDS | multicast.KINDS}

FIRST_LEVEL = (steps.Clusters, sizes.ClusterEdges, stretch.FirstStretch)
SKELETON_LEVELS = (
    SearchProvenance,
    *multicast.CHECKERS,
    steps.Marking,
    steps.MultiAggregation,
    steps.Phases,
    stretch.RealPaths,
    stretch.StageStretch,
    sizes.Centres,
    stretch.SkeletonStretch,
    stretch.PrintedLowerBound,
    sizes.Responsibility,
    costs.GlobalOnly,
    costs.Load,
    costs.PartRounds,
)
