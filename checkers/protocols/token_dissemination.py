"""The checks of `token-dissemination`, and the `VOCABULARY` of every dissemination."""

from collections import defaultdict
from collections.abc import Sequence

from ..blocks import convergecast, dissemination, randomness
from ..blocks.calls import aside
from ..blocks.dissemination.bases import DisseminationRounds, DisseminationSchedule, ExpectedTokens
from ..blocks.dissemination.dissemination import GLOBAL_KINDS
from ..blocks.dissemination.plan import plan_for, set_by_header
from ..blocks.dissemination.steps import StepChecker
from ..blocks.dissemination.view import Disseminations
from ..core.checker import Checker
from ..log.records import End, Output, Token
from ..problems.answers import AllTokens

VOCABULARY = {
    "global": ("up", "down", "random"),
    "global_tokens": GLOBAL_KINDS,
    "batches": ("flood",),
}
BLOCKS: tuple[type[Checker], ...] = (
    *convergecast.CHECKERS,
    *randomness.CHECKERS,
    *dissemination.CHECKERS,
)
"""The checks of a dissemination and of the blocks below it."""


class Inputs(StepChecker):
    """Every input token is handed to a dissemination.

    A case is a token.
    """

    name = "token-inputs"
    statement = "Theorem 2.1: the tokens that are disseminated are the input"
    covers = ("Theorem 2.1",)

    def on_end(self, end: End) -> None:
        found = self.disseminations
        if found.stray or not found.all or not all(map(self.sound, found.all)):
            return self.cannot_tell("the log does not show a whole dissemination")
        handed = set(found.handed_in())
        for node, *words in self.run.header.inputs.tokens:
            self.count()
            if ("token", tuple(words)) not in handed:
                text = f"has the input `token` {words}, which no node hands in"
                self.blame(f"{self.run.name(node)} {text}", node)
        return None


class TokenSchedule(DisseminationSchedule):
    __doc__ = DisseminationSchedule.__doc__

    def expected_tokens(self) -> Sequence[ExpectedTokens]:
        inputs: defaultdict[int, list[Token]] = defaultdict(list)
        for node, *words in dict.fromkeys(self.run.header.inputs.tokens):
            inputs[node].append(("token", tuple(words)))
        return [inputs]


class Outputs(AllTokens):
    """Each node outputs every input token, and no other.

    After bad luck it must still output all that reached it. A case is a node and a token.
    """

    statement = "Theorem 2.1: every node outputs exactly the k input tokens"
    covers = ("Theorem 2.1",)

    def start(self) -> None:
        super().start()
        self._view = aside(self.run, Disseminations)

    def excuse(self) -> str | None:
        return self._view.excuse() if self._view else None

    def on_output(self, output: Output) -> None:
        super().on_output(output)
        node = output.node
        if not self._view or self.premise_held:
            return
        for each in self._view.all:
            if each.tokens & ~each.lacks(node) & ~(output.tokens or 0):
                self.fail(f"{self.run.name(node)} leaves out a token that reached it", node)


class Rounds(DisseminationRounds):
    """The run takes at most 2T + 16 rounds, T(k, ℓ) being the sum of its steps' bounds.

    The margin is in rounds.
    """

    statement = "Theorem 2.1: token dissemination takes Õ(√k + ℓ) rounds"
    covers = ("Theorem 2.1", "Lemma 3.6")
    dissemination_count = 1

    def start(self) -> None:
        run = self.run
        if k := len(set(run.header.inputs.tokens)):
            run.risks.append(plan_for(run, k, k, *set_by_header(run)).miss_bound)
        super().start()
