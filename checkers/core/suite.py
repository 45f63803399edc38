"""What a built-in protocol is held to."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..log.records import Problem
from .checker import Checker
from .run import Kinds


@dataclass(frozen=True)
class Suite:
    """What a built-in protocol is held to, besides the model.

    `checkers` includes the check of the problem, with the paper's stretch. One that has the name of
    a model check, such as a subclass of `Provenance`, takes its place. `vocabulary` gives the kinds
    allowed under each of the keys local, batches, global, global_tokens and tokens (the kinds of
    the tokens themselves); a missing key allows none.
    """

    problem: Problem | None
    vocabulary: Kinds
    checkers: Sequence[type[Checker]]
