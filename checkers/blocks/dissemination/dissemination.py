"""One token dissemination: what its messages really did, and where they left the reference."""

from collections import Counter

from ...core.loads import Peak
from ...core.run import Run
from ..calls import Call
from ..flooding import Flood
from .plan import Plan

GLOBAL_KINDS = ("balance", "copy", "seed")


class Dissemination(Call):
    """What a dissemination did, read from its messages in whichever rounds and order they came."""

    def __init__(self, run: Run, r0: int, plan: Plan | None) -> None:
        super().__init__(run)
        self.r0, self.plan = r0, plan
        """The first round after the counting, and the plan, which is None if k = 0."""
        self.counts: dict[int, int] | None = None
        """How many tokens each node that has any gave to the counting just before."""
        self.last = r0 - 1
        """The last round of its flood, as scheduled. The nodes go on in the next."""
        self.created: dict[int, list[int]] = {}
        """The token numbers that each node handed in. These are claims: hold them to the truth."""
        self.tokens = 0
        """The same, as one bitset."""
        self.flood: Flood | None = None
        self.missing: dict[int, int] = {}
        """Once it is over: the tokens that were not delivered to a node, if there are any."""
        self.missed: tuple[int, int] | None = None
        """A node, and a token that nobody within its radius holds when the flood begins."""
        self.thin: tuple[str, int] | None = None
        """How the seeds fall shorter of the chance 1/x than luck explains, and the margin."""
        self.left = 0
        """The round in which some node really went on."""
        self.cases: Counter[str] = Counter()
        self.received = Peak()
        """The most tokens that a node got over global edges in a round."""
        self.loads = dict.fromkeys(GLOBAL_KINDS, (0, 0))
        """The most tokens after balancing, or after a phase, or seeds of one token; and where."""
        self.holders = 0, 0
        """The fewest nodes that a token was balanced or copied to, and that token."""

    def lacks(self, node: int) -> int:
        """The tokens that have not been delivered to a node yet."""
        if self.flood and self.flood.known:
            return self.tokens & ~self.flood.known[node]
        return self.missing.get(node, 0) if self.flood else self.tokens

    def excuse(self) -> str | None:
        """Why some node was not owed some token, judged from the graph and the seeds; else None."""
        if not (self.plan and self.missed) or (self.thin and self.fault):
            return None
        if self.plan.radius == self.plan.n - 1:  # then any seed would have done
            return None
        node, token = self.run.name(self.missed[0]), self.run.token(self.missed[1])
        reach = f"within {self.plan.radius} hops of {node}"
        return f"the draws of round {self.r0} seed {token} to no node {reach}"
