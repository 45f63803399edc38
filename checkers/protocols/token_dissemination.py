"""What `token-dissemination` is held to, and the `VOCABULARY` of every dissemination."""

from collections import defaultdict

import numpy as np

from ..blocks.aggregation import Aggregation
from ..blocks.dissemination.bases import Creation, Owed, RoundBound
from ..blocks.dissemination.dissemination import GLOBAL_KINDS
from ..blocks.dissemination.plan import plan_for
from ..blocks.dissemination.steps import CHECKERS
from ..blocks.dissemination.view import Disseminations
from ..core.graphs import blocks
from ..core.suite import Suite
from ..core.truth import Truth
from ..log.records import End, Output, Token
from ..problems.answers import AllTokens

VOCABULARY = {
    "global": ("up", "down", "random"),
    "global_tokens": GLOBAL_KINDS,
    "batches": ("flood",),
}


class Inputs(Creation):
    """Each node hands exactly its input tokens to the dissemination.

    A case is a token. `exercised` is the share of the pairs of a node and a token that lie more
    than the radius apart at the start.
    """

    name = "token-inputs"
    statement = "Theorem 2.1: the tokens that are disseminated are the input"
    covers = ("Theorem 2.1",)

    def start(self) -> None:
        super().start()
        self._owed: defaultdict[int, list[Token]] = defaultdict(list)
        for entry in self.run.header.inputs.tokens:
            self._owed[entry[0]].append(("token", entry[1:]))
        self._truth = self.view(Truth)

    def owed(self) -> Owed:
        return self._owed

    def on_end(self, end: End) -> None:
        self.run.figures["exercised"] = self._far_share()
        super().on_end(end)

    def _far_share(self) -> float:
        n, counts = self.run.n, {node: len(tokens) for node, tokens in self._owed.items()}
        if not counts:
            return 0.0
        plan = plan_for(self.run, sum(counts.values()), max(counts.values()))
        if plan.radius == n - 1 or 2 * self._truth.hops([1])[0, 1:].max() <= plan.radius:
            return 0.0
        far = 0
        for block in blocks(list(counts), n):
            beyond = np.isinf(self._truth.hops(block, plan.radius)[:, 1:]).sum(axis=1)
            far += int(beyond @ [counts[node] for node in block])
        return far / (n * plan.k)


class Outputs(AllTokens):
    """Each node outputs every input token, and no other.

    On an unlucky sample it still owes all that the flood brought it. A case is a node and a token.
    """

    statement = "Theorem 2.1: every node outputs exactly the k input tokens"
    covers = ("Theorem 2.1",)

    def start(self) -> None:
        super().start()
        self._disseminations = self.view(Disseminations)

    def excuse(self) -> str | None:
        return self._disseminations.excuse()

    def on_output(self, output: Output) -> None:
        super().on_output(output)
        node = output.node
        for each in self._disseminations.all:
            if each.tokens & ~each.missing.get(node, 0) & ~(output.tokens or 0):
                self.fail(f"{self.run.name(node)} leaves out a token that reached it", node)


class Rounds(RoundBound):
    """The run keeps to the sum of its steps' bounds, T(k, ℓ) on the protocol's page.

    The margin is in rounds.
    """

    statement = "Theorem 2.1: token dissemination takes Õ(√k + ℓ) rounds"
    covers = ("Theorem 2.1", "Lemma 3.6")
    expected = 1


SUITES = {
    "token-dissemination": Suite(
        "tokens",
        VOCABULARY | {"tokens": ("token",)},
        (Aggregation, Inputs, *CHECKERS, Outputs, Rounds),
    )
}
