"""The kinds of message and the checks that the suites of the three APSP protocols share."""

from ...blocks import skeleton
from ...blocks.skeleton.checks import SearchedTokens
from ...core.checker import Checker
from .. import token_dissemination
from . import answers, costs, transmission

VOCABULARY = token_dissemination.VOCABULARY | {
    "local": ("label",),
    "batches": ("learn", "flood"),
    "tokens": ("edge", "mark", "path"),
}
SHARED: tuple[type[Checker], ...] = (
    SearchedTokens,
    answers.Derivation,
    *skeleton.CHECKERS,
    *token_dissemination.BLOCKS,
    transmission.ApspSchedule,
    transmission.SkeletonEdges,
    transmission.SkeletonDistances,
    answers.Combination,
)
APPROXIMATE: tuple[type[Checker], ...] = (
    *SHARED,
    transmission.ClosestMarked,
    answers.Estimate,
    answers.PrintedEstimate,
    transmission.Detour,
    costs.ApproximateLoad,
)
