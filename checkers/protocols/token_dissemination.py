"""The checks of `token-dissemination`, and the `VOCABULARY` of every dissemination."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..blocks import convergecast, dissemination, randomness, rounds
from ..blocks.calls import aside
from ..blocks.dissemination.bases import DisseminationSchedule, ExpectedTokens
from ..blocks.dissemination.follower import GLOBAL_KINDS
from ..blocks.dissemination.steps import StepChecker
from ..blocks.dissemination.view import Disseminations
from ..core.bounds import RISK, most
from ..core.checker import Checker
from ..costs.blocks import barrier
from ..costs.cost import Cost, Given, wrong_answer
from ..costs.dissemination import plan_for, set_by_parameters, spread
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


class Rounds(rounds.Rounds):
    __doc__ = rounds.Rounds.__doc__
    statement = "Theorem 2.1: token dissemination takes Õ(√k + ℓ) rounds"
    covers = ("Theorem 2.1", "Lemma 3.6")

    @staticmethod
    def cost(given: Given) -> Cost:
        cost = barrier(given).under("counting")
        k = given.integer("k", least=0) if given.tokens is None else sum(given.tokens)
        if not k:
            return cost
        if given.tokens is not None:
            ell = max(given.tokens)
        elif given.parameters.get("placement") == "random":
            ell = most(k, 1 / given.n, given.n)
            cost += Cost(failure=RISK)
        else:
            ell = k if given.parameters.get("placement") == "one" else -(-k // given.n)
        plan = plan_for(given, k, ell, *set_by_parameters(given))
        return cost + spread(given, plan) + wrong_answer(plan.miss_bound)

    def defaults(self) -> Mapping[str, tuple[float, float]]:
        usual = plan_for(self.run, max(1, sum(self.given.tokens or ())), 1)
        x, radius = set_by_parameters(self.run)
        pairs = {"x": (x, usual.x), "radius": (radius, usual.radius)}
        return {name: (own, default) for name, (own, default) in pairs.items() if own is not None}
