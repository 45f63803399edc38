"""One check for each statement of Section 3. Each examines every dissemination on its own."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.bounds import OVERFLOW_PER_ROUND, most
from ...core.graphs import blocks
from ...costs.dissemination import Plan
from ...log.bitsets import lowest
from ...log.records import End
from .. import flooding
from ..calls import CallChecker, Transcript
from ..hops import Hops
from .follower import Dissemination
from .view import Disseminations


class StepChecker(CallChecker):
    """Examines each dissemination that had tokens."""

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def calls(self) -> Sequence[flooding.Flood]:
        """The floods of the disseminations, for the checks that are shared with `flood`."""
        return [each.flood for each in self.disseminations.all if each.flood]

    def planned(self) -> Iterator[tuple[Dissemination, Plan]]:
        """The disseminations that had tokens, lost no message, and were not cut off."""
        return ((d, d.plan) for d in self.disseminations.all if d.plan and self.sound(d))

    def tail_exceeded(self, each: Dissemination, text: str, *nodes: int) -> None:
        """A bound that holds w.h.p. has failed. That is unlucky only if the draws did it."""
        report = self.blame if each.fault else self.unlucky
        report(f"in the dissemination of round {each.r0}, {text}", *nodes)

    def check_load(self, each: Dissemination, kind: str, bound: int, what: str) -> None:
        """Count the messages of a step, and compare its load with a tail bound."""
        load, node = each.loads[kind]
        if not self.within(load, bound, each.cases[kind]):
            text = f"{self.run.name(node)} {what.format(load)}, over the bound of {bound}"
            self.tail_exceeded(each, text, node)


class Counting(StepChecker):
    """The nodes hand in no more tokens than the k and ℓ that they use.

    A case is a node in a dissemination.
    """

    name = "token-counting"
    statement = "Theorem 2.1: the k and ℓ that the nodes learn bound their tokens"
    covers = ("Theorem 2.1",)

    def on_end(self, end: End) -> None:
        for each in filter(self.sound, self.disseminations.all):
            self.count(self.run.n)
            sizes = [len(tokens) for tokens in each.created.values()]
            k, ell = (each.plan.k, each.plan.ell) if each.plan else (0, 0)
            if each.fault:  # then only the different tokens that were balanced are beyond doubt
                is_wrong = min(each.cases["balance"], each.tokens.bit_count()) > k
            else:
                is_wrong = sum(sizes) > k or max(sizes, default=0) > ell
            if is_wrong:
                self.blame(
                    f"the nodes use k = {k} and ℓ = {ell} from round {each.r0} on, but hand in "
                    f"{sum(sizes)} tokens, up to {max(sizes, default=0)} at a node"
                )


class ReceiveLoad(StepChecker):
    """No node gets more than ρ tokens in a round, Pr[Bin(nσ, 1/n) > ρ] being at most 10⁻¹²/n.

    A case is a token sent over a global edge.
    """

    name = "receive-load"
    statement = "Lemma 3.1: under random targets, a node receives O(log n) tokens a round"
    covers = ("Lemma 3.1",)

    def on_end(self, end: End) -> None:
        for each, plan in self.planned():
            rho = most(plan.n * plan.sigma, 1 / plan.n, plan.n, OVERFLOW_PER_ROUND)
            load, round, nodes = each.received
            if not self.within(load, rho, each.cases.total()):
                text = f"receives {load} tokens at once in round {round}, but ρ is {rho}"
                self.tail_exceeded(each, f"{self.run.names(nodes)} {text}", *nodes)


class Balancing(StepChecker):
    """After the balancing, no node has more tokens than the tail bound for uniform targets.

    A case is a token. The margin is the room below that bound.
    """

    name = "balancing"
    statement = "Lemma 3.2: after the balancing, a node holds O(⌈k/n⌉ log n) tokens"
    covers = ("Lemma 3.2",)

    def on_end(self, end: End) -> None:
        for each, plan in self.planned():
            self.check_load(each, "balance", plan.load_bound(0), "gets {} tokens in the balancing")


class Multiplication(StepChecker):
    """Each token gets to n/(kz) nodes, and no phase gives a node more than the tail bound.

    A case is a copy; there is none if k > n/2. The margin is the room below that bound.
    """

    name = "multiplication"
    statement = "Lemma 3.3: each token is copied to n/(kζ ln n) nodes, with O(log n) at a node"
    covers = ("Lemma 3.3",)

    def on_end(self, end: End) -> None:
        for each, plan in self.planned():
            if plan.phases:
                bound = plan.load_bound(plan.phases)
                self.check_load(each, "copy", bound, "gets {} tokens in a phase")
            holders, token = each.holders
            needed = plan.n / (plan.k * plan.z)
            if 0 < holders < needed:
                self.count(0, holders - needed)
                text = f"is copied to {holders} nodes, under n/(kz) = {needed:.1f}"
                self.tail_exceeded(each, f"{self.run.token(token)} {text}")


class Seeding(StepChecker):
    """After the seeding, nodes know at least as many tokens as the probability 1/x lets one expect.

    The lower tail is tested in all, for each token and for each node. A case is a seed. The margin
    is the room below the tail bound on one holder's seeds of a token, which bounds the time. The
    lemma holds for any x, so the check cannot tell if a run seeds more, or less and floods longer.
    """

    name = "seeding"
    statement = "Lemma 3.4: each node is seeded with each token with probability at least 1/x"
    covers = ("Lemma 3.4",)

    def on_end(self, end: End) -> None:
        for each, plan in self.planned():
            floods_longer = each.left > each.last + 1
            seeds_more = each.loads["seed"][0] > plan.seed_bound
            if each.fault and (floods_longer if each.too_few_seeds else seeds_more):
                self.cannot_tell(f"the dissemination of round {each.r0} uses another x")
                continue
            self.check_load(each, "seed", plan.seed_bound, "sends {} seeds of one token")
            if each.too_few_seeds:
                text, margin = each.too_few_seeds
                self.count(0, margin)
                self.tail_exceeded(each, text)


class Flooding(StepChecker, flooding.Reach):
    """Each token has a seed within the radius of each node, and the flood brings it there.

    The first half rests on the draws alone, so its failure is unlucky. A case is a batch.
    """

    name = "flooding"
    statement = "Lemma 3.5: flooding for O(x log n) rounds finds a seed of every token"
    excuses = True

    def on_end(self, end: End) -> None:
        super().on_end(end)
        for each, _ in self.planned():
            if each.missed:
                self.excused(each.excuse(), each.missed[0])


class Delays(StepChecker, flooding.Delays):
    __doc__ = flooding.Delays.__doc__
    name = "delays"


class FloodLoad(StepChecker):
    """With a finite λ, the flood of a dissemination puts at most λ tokens on an edge in a round.

    A case is a round of a flood. The margin is the room below min(λ, 2k).
    """

    name = "flood-load"
    statement = "Lemma 3.6: local capacity Θ(√k) is enough for token dissemination"
    covers = ("Lemma 3.6", "Lemma B.1")

    def on_end(self, end: End) -> None:
        capacity = self.run.header.model.lambda_
        for each in self.disseminations.all:
            if capacity is not None and each.plan and each.flood:
                margin = min(capacity, 2 * each.plan.k) - each.flood.peak.load
                self.count(len(each.flood.busy), margin)
                flooding.check_flood_load(self, each.flood)


class Completeness(StepChecker):
    """When a dissemination ends, all its tokens have been delivered to every node.

    A case is a node and a token. Unless a skeleton has set it, the figure `exercised` is the share
    of these pairs that lie more than the radius apart at the start.
    """

    name = "dissemination"
    statement = "Theorem 2.1: every node learns all k tokens"
    covers = ("Theorem 2.1", "Lemma 3.5")

    def start(self) -> None:
        super().start()
        self._truth = self.view(Hops)

    def on_end(self, end: End) -> None:
        run = self.run
        calls = list(self.planned())
        if "exercised" not in run.figures:
            pairs = sum(run.n * plan.k for _, plan in calls)
            run.figures["exercised"] = sum(self._far(*call) for call in calls) / max(1, pairs)
        for each, plan in calls:
            if not self.excused(each.excuse()):
                self.count(plan.n * plan.k)
                for node, bits in each.missing.items():
                    text = f"ends a dissemination without {run.token(lowest(bits))}"
                    self.blame(f"{run.name(node)} {text}", node)
                    break

    def _far(self, each: Dissemination, plan: Plan) -> int:
        """How many pairs of a node and a token start more than the radius apart."""
        if plan.radius == plan.n - 1 or 2 * self._truth.hops([1])[0, 1:].max() <= plan.radius:
            return 0
        far = 0
        for block in blocks(list(each.created), plan.n):
            beyond = np.isinf(self._truth.hops(block, plan.radius)[:, 1:]).sum(axis=1)
            far += int(beyond @ [len(each.created[node]) for node in block])
        return far


class DisseminationTranscript(StepChecker, Transcript):
    """Every message of a dissemination is the one that the seed prescribes, in its round.

    A node counts what it hands in, the targets are the drawn ones, and no barrier is late. The
    flood sends what is new, after the delays that the shared hash gives. A case is a message.
    """

    name = "dissemination-transcript"
    statement = "Transcript: a dissemination sends what the draws prescribe, on schedule"

    def on_end(self, end: End) -> None:
        for each in self.disseminations.all:
            self.count(each.cases.total() + (each.flood.batches if each.flood else 0))
            if not each.counts:
                continue
            for node in sorted(each.counts.keys() | each.created.keys()):
                counted = each.counts.get(node, 0)
                sent = len(each.created.get(node, ()))
                if counted != sent and not each.spoiled:
                    text = f"{self.run.name(node)} counts {counted} tokens, but hands in {sent}"
                    self.fail(text, node, round=each.r0)
            total = sum(each.counts.values())
            if each.plan and each.plan.k != total:
                self.fail(f"the nodes use k = {each.plan.k}, but counted {total}", round=each.r0)
        faults = [self.disseminations.stray]
        for each in self.disseminations.all:
            in_flood = each.flood.fault if each.flood else None
            faults.append(each.fault or in_flood)
        self.report(faults)


CHECKERS: tuple[type[CallChecker], ...] = (
    Counting,
    ReceiveLoad,
    Balancing,
    Multiplication,
    Seeding,
    Flooding,
    Delays,
    FloodLoad,
    Completeness,
    DisseminationTranscript,
)
