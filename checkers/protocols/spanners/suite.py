"""The suites of Section 5.3."""

from ...blocks import convergecast, multicast
from ...blocks.aggregation import Aggregation
from ...core.suite import Suite
from .costs import ClusterRounds, GlobalOnly, Load, Rounds
from .hierarchy import (
    FinalSearch,
    Marking,
    Nesting,
    Premise,
    RecursiveDistances,
    ShortPaths,
    UnionPaths,
)
from .provenance import SearchProvenance
from .sizes import Centres, ClusterEdges, Responsibility
from .steps import Clusters, MultiAggregation, Phases
from .stretch import (
    FirstStretch,
    PrintedLowerBound,
    RealPaths,
    SkeletonStretch,
    StageStretch,
)

_LOCAL = {"local": {"cluster"}}
_GLOBAL = {"global": convergecast.KINDS | multicast.KINDS}

_FIRST_LEVEL = (Clusters, ClusterEdges, FirstStretch)
_SKELETONS = (
    SearchProvenance,
    Aggregation,
    multicast.Multicast,
    MultiAggregation,
    Phases,
    RealPaths,
    StageStretch,
    Centres,
    SkeletonStretch,
    PrintedLowerBound,
    Responsibility,
    GlobalOnly,
    Load,
    Rounds,
)
_UNION = (Nesting, Premise, ShortPaths, UnionPaths, FinalSearch, RecursiveDistances)

SUITES = {
    "baswana-sen": Suite("spanner", _LOCAL, [*_FIRST_LEVEL, RealPaths, Load, ClusterRounds]),
    "skeleton-spanner": Suite("spanner", _GLOBAL, [Marking, *_SKELETONS]),
    "recursive-sssp": Suite("sssp", _LOCAL | _GLOBAL, [*_FIRST_LEVEL, *_SKELETONS, *_UNION]),
}
