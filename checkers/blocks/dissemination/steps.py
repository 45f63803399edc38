"""One check for each statement of Section 3. Each covers all disseminations of a log."""

from typing import ClassVar

from ...core.checker import Checker
from ...core.loads import Loads
from ...log.bitsets import lowest
from ...log.records import End, Round
from ..bounds import most
from .dissemination import Dissemination
from .plan import Plan
from .sample import Luck
from .view import Disseminations


class StepChecker(Checker):
    """Reports the faults of its `step`, and then examines each dissemination that had tokens."""

    step: ClassVar[str] = ""

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def on_end(self, end: End) -> None:
        faults = [each.faults.get(self.step) for each in self.disseminations.all]
        if found := [f for f in (*faults, self.disseminations.strays.get(self.step)) if f]:
            raise min(found, key=lambda fault: fault.round or 0)
        for each in self.disseminations.all:
            self.count(each.cases[self.step])
            if each.plan and each.luck:
                self.examine(each, each.plan, each.luck)

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        """Hold one dissemination to the statement's bounds."""

    def hope(self, each: Dissemination, peak: tuple[int, int], bound: int, what: str) -> None:
        """A count at a node, as the draws prescribe it, that is unlucky above its bound."""
        load, node = peak
        if not self.within(load, bound, cases=0):
            name = self.run.name(node)
            self.unlucky(
                f"the draws of round {each.r0} give {name} {load} {what}, over {bound}", node
            )


class Counting(StepChecker):
    """Each node counts exactly the tokens that it then hands in, so k and ℓ are right.

    A case is a node in a dissemination.
    """

    name = "token-counting"
    statement = "Theorem 2.1: the nodes learn the true k and ℓ"
    covers = ("Theorem 2.1",)
    step = "count"

    def on_end(self, end: End) -> None:
        super().on_end(end)
        for each in self.disseminations.all:
            self.count(self.run.n)
            for node in sorted(each.counts.keys() | each.created.keys()):
                said, sent = each.counts.get(node, 0), len(each.created.get(node, ()))
                if said != sent:
                    text = f"{self.run.name(node)} counts {said} tokens, but hands in {sent}"
                    self.fail(text, node, round=each.r0)


class ReceiveLoad(StepChecker):
    """No node gets more than ρ tokens in a round, Pr[Bin(nσ, 1/n) > ρ] being at most 10⁻¹²/n.

    A higher load is unlucky only if every message was as the draws prescribe. A case is a token
    sent over a global edge.
    """

    name = "receive-load"
    statement = "Lemma 3.1: under random targets, a node receives O(log n) tokens a round"
    covers = ("Lemma 3.1",)

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        rho = most(plan.n * plan.sigma, 1 / plan.n, plan.n, 1e-12)
        load, round, nodes = each.received
        if not self.within(load, rho, each.cases.total() - each.cases["flood"]):
            text = f"{self.run.names(nodes)} receives {load} tokens at once, but ρ is {rho}"
            if each.faults:
                self.fail(text, *nodes, round=round)
            self.unlucky(text, *nodes)


class Balancing(StepChecker):
    """Each token goes to the node that the draws name, σ a round, and the loads come out even.

    A case is a token. The margin is the room below the tail bound on a node's load.
    """

    name = "balancing"
    statement = "Lemma 3.2: after ⌈ℓ/σ⌉ rounds, a node holds O(⌈k/n⌉ log n) tokens"
    covers = ("Lemma 3.2",)
    step = "balance"

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        self.hope(each, luck.loads[0], plan.load_bound(0), "tokens")


class Multiplication(StepChecker):
    """Each phase doubles every copy as the draws say, and n/(kz) nodes end up with each token.

    A case is a copy; there is none if k > n/2. The margin is the room below the tail bound on a
    node's copies.
    """

    name = "multiplication"
    statement = "Lemma 3.3: each token is copied to n/(kζ ln n) nodes, with O(log n) at a node"
    covers = ("Lemma 3.3",)
    step = "copy"

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        for phase, peak in enumerate(luck.loads[1:], 1):
            self.hope(each, peak, plan.load_bound(phase), "copies")
        holders, token = luck.holders
        if holders and holders < (needed := plan.n / (plan.k * plan.z)):
            self.unlucky(
                f"the draws of round {each.r0} copy {self.run.token(token)} to {holders} nodes, "
                f"under n/(kz) = {needed:.1f}"
            )


class Seeding(StepChecker):
    """Each holder seeds each token to exactly the nodes whose draws are below the rate, σ a round.

    With the holders that Lemma 3.3 gives, that reaches a node with probability 1/x or more. A case
    is a seed. The margin is the room below the tail bound on one holder's seeds of a token.
    """

    name = "seeding"
    statement = "Lemma 3.4: each node is seeded with each token with probability at least 1/x"
    covers = ("Lemma 3.4",)
    step = "seed"

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        self.hope(each, luck.seeds, plan.seed_bound, "seeds of one token to send")


class Flooding(StepChecker):
    """For the whole radius, a node sends its neighbours exactly the tokens that are new to it.

    It is unlucky if the draws seed a token to no node within some node's radius. A case is a batch.
    """

    name = "flooding"
    statement = "Lemma 3.5: flooding for O(x log n) rounds finds a seed of every token"
    covers = ("Lemma 3.5",)
    step = "flood"

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        if luck.missed:
            self.excused(self.disseminations.excuse([each]), luck.missed[0])


class Delays(StepChecker):
    """If λ < 2k, the nodes share randomness, and all holders start a token together within Δ.

    The delays are read from the log, not recomputed. A case is a token in a delayed flood.
    """

    name = "delays"
    statement = "Lemma B.1: random delays below αC/λ schedule the floods of all tokens"
    covers = ("Lemma B.1",)
    step = "delay"

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        if plan.delays > 1 and each.starts:
            self.count(plan.k)
            figures = self.run.figures
            figures["delays_used"] = max(int(figures.get("delays_used", 0)), each.starts)


class FloodLoad(Checker):
    """With a finite λ, a flood puts at most min(λ, 2k) tokens on an edge in a round.

    A case is a round of a flood. The margin is taken where a flood sets the run's peak load.
    """

    name = "flood-load"
    statement = "Lemma 3.6: local capacity Θ(√k) is enough for token dissemination"
    covers = ("Lemma 3.6", "Lemma B.1")
    reads = ("flood",)

    def start(self) -> None:
        self._all, self._loads = self.view(Disseminations).all, self.view(Loads)

    def on_round(self, record: Round) -> None:
        capacity, plan = self.run.header.model.lambda_, self._all[-1].plan if self._all else None
        if capacity is None or plan is None:
            return
        self.count()
        load, round, ends = self._loads.edge
        if round == record.round and not self.within(load, bound := min(capacity, 2 * plan.k), 0):
            self.fail(
                f"a flood puts {load} tokens between {self.run.names(ends)}, over {bound}", *ends
            )


class Completeness(StepChecker):
    """When a dissemination ends, all its tokens have been delivered to every node.

    A case is a node and a token.
    """

    name = "dissemination"
    statement = "Theorem 2.1: every node learns all k tokens"
    covers = ("Theorem 2.1", "Lemma 3.5")

    def examine(self, each: Dissemination, plan: Plan, luck: Luck) -> None:
        if self.excused(self.disseminations.excuse([each])):
            return
        self.count(plan.n * plan.k)
        for node, bits in each.missing.items():
            text = (
                f"{self.run.name(node)} ends a dissemination without {self.run.token(lowest(bits))}"
            )
            self.fail(text, node, round=each.last)


CHECKERS: tuple[type[Checker], ...] = (
    Counting,
    ReceiveLoad,
    Balancing,
    Multiplication,
    Seeding,
    Flooding,
    Delays,
    FloodLoad,
    Completeness,
)
"""For the suite of any protocol that disseminates tokens."""
