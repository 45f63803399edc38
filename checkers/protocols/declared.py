"""The check of the `round_bound` that a user's protocol declares."""

from ..core.checker import Checker
from ..log.records import End, Header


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
