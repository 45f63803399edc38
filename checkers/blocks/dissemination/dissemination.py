"""One token dissemination: what its messages really did, and where they left the reference."""

from collections import Counter

from ...core.loads import Peak
from ...core.run import Run
from ...costs.dissemination import Plan
from ..calls import Call
from ..flooding import Flood

GLOBAL_KINDS = ("balance", "copy", "seed")


class Dissemination(Call):
    """What a dissemination did, read from its messages in whichever rounds and order they came."""

    def __init__(self, run: Run, r0: int, plan: Plan | None) -> None:
        super().__init__(run)
        self.r0 = r0
        """The first round after the counting."""
        self.plan = plan  # None if k = 0
        self.counts: dict[int, int] | None = None
        """The number of tokens that each node stated in the counting just before, if not 0."""
        self.last = r0 - 1
        """The last round of its flood, as scheduled. The nodes go on in the next."""
        self.created: dict[int, list[int]] = {}
        """The token numbers that each node handed in. The protocol's checks verify them."""
        self.tokens = 0
        """The same, as one bitset."""
        self.flood: Flood | None = None
        self.missing: dict[int, int] = {}
        """Once it is over: the tokens that were not delivered to a node, if there are any."""
        self.missed: tuple[int, int] | None = None
        """A node, and a token that nobody within its radius holds when the flood begins."""
        self.has_lost_token = False
        """Whether no node at all holds some token when the flood begins."""
        self.too_few_seeds: tuple[str, int] | None = None
        """A witness and a margin, if there are fewer seeds than the tail bound for 1/x allows."""
        self.left = 0
        """The first round in which some node really went on."""
        self.cases: Counter[str] = Counter()
        self.received = Peak()
        """The most tokens that a node got over global edges in a round."""
        self.loads = dict.fromkeys(GLOBAL_KINDS, (0, 0))
        """The largest (load, node): of tokens after balancing or a phase, or of a token's seeds."""
        self.holders = 0, 0
        """The fewest nodes that a token was balanced or copied to, and that token."""

    def lacks(self, node: int) -> int:
        """The tokens that have not been delivered to a node yet."""
        if self.flood and self.flood.known:
            return self.tokens & ~self.flood.known[node]
        return self.missing.get(node, 0) if self.flood else self.tokens

    def excuse(self) -> str | None:
        """How bad luck kept a token from a node, judged from the graph and the seeds; else None."""
        if not (self.plan and self.missed):
            return None
        if self.too_few_seeds and self.fault:  # the run, not the draws, left out the seeds
            return None
        if self.has_lost_token:  # whatever the draws are, a token keeps a holder
            return None
        node, token = self.missed
        reach = f"within {self.plan.radius} hops of {self.run.name(node)}"
        return f"the draws of round {self.r0} seed {self.run.token(token)} to no node {reach}"
