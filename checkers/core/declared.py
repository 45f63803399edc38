"""What a user's protocol declares of itself: premises, a round bound, and checks of its own."""

from collections.abc import Sequence

from ..log.records import End, Header
from .checker import Checker
from .run import Run


class Premise(Checker):
    """An event that a protocol needs, and that fails only by bad luck. It never sees an output.

    Judge it from the graph and the draws, and call `fail` if it did not happen. A wrong answer of
    that run is then unlucky. A right one still holds.
    """

    excuses = True


class RoundBound(Checker):
    """The run takes no more rounds than its protocol declares for this graph and these parameters.

    The case is the run, and the margin is in rounds.
    """

    name = "round-bound"
    statement = "Declared: the run keeps to the protocol's own bound on its rounds"

    @classmethod
    def applies(cls, header: Header) -> bool:
        return header.declared.round_bound is not None

    @classmethod
    def is_ours(cls) -> bool:
        return False  # the claim is the user's, so the user's premises excuse it

    def on_end(self, end: End) -> None:
        bound = self.run.figures["round_bound"] = self.run.header.declared.round_bound or 0
        if not self.within(self.run.rounds, bound):
            self.fail(f"the run takes {self.run.rounds} rounds, but its bound is {bound}")


def accept_declared(run: Run, checkers: Sequence[Checker]) -> None:
    """Say what the verdict leaves to the protocol's own checks, or to none."""
    declared = run.header.declared
    if missing := sorted(set(declared.checks) - {each.name for each in checkers}):
        run.accept(f"the protocol's own checks {', '.join(missing)} did not run (see --checker)")
    if declared.problem:
        for each in checkers:
            each.kind = "answer" if [each.name] == declared.checks[:1] else each.kind
        run.accept(
            f"the problem {declared.problem}, its inputs and its check are the protocol's own"
        )
    elif run.problem is None:
        run.accept("the protocol declares no problem, so no built-in check reads outputs")
