"""One token dissemination: what its messages really did, and where they left the reference."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import pairwise
from operator import or_

import numpy as np

from ...core.bounds import most
from ...core.loads import BODY, Peak
from ...core.run import Run, Violation
from ...costs.dissemination import Plan
from ...log.bitsets import bitset, lowest, members
from ...log.records import Parcel, Round
from ..calls import Call
from ..flooding import Flood, flood_rounds
from ..randomness import Randomness
from ..tables import rings
from .schedule import ExpectedStep, Numbers, pack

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


class Follower:
    """Fills in a `Dissemination` with k ≥ 1 from the messages of each round.

    It measures what the messages really did, for the lemma checks. Until the first departure, it
    also compares each step with the `ExpectedStep` that the draws give, for the transcript check.
    """

    def __init__(self, each: Dissemination, plan: Plan, randomness: Randomness) -> None:
        self.each = each
        self.plan = plan
        self.kind = "balance"
        """The kind of message that the reference sends in the current step."""
        self.rounds: range | None = None
        """The rounds of the reference's flood, once the seeding is over."""
        self._run = each.run
        self._randomness = randomness
        self._expected: ExpectedStep | None = None
        self._phase = 0
        self._is_new_phase = True
        self._balanced: list[tuple[int, Sequence[int]]] = []  # (round, packed messages)
        self._handed: set[tuple[int, int]] = set()  # (node, token)
        self._held: defaultdict[int, list[int]] = defaultdict(list)  # the paper's T_v, by node
        self._seeds: list[Numbers] = [np.empty(0, np.int64)]
        self._holders: defaultdict[int, set[int]] = defaultdict(set)  # by token

    def pass_to(self, round: int) -> None:
        """End the balancing if its rounds are over. Only then is it known who had which tokens."""
        each = self.each
        stop = each.r0 + self.plan.balancing_rounds
        if self.kind == "balance" and round >= stop:
            self._expected = ExpectedStep(self._run, "balance", each.r0)
            self._expected.scatter(each.created, 1, each.r0)
            for number, packed in self._balanced:
                each.fault = each.fault or self._expected.compare(number, packed)
            self._next_step(stop)
            if self._run.n == 1:  # a lone node's barrier has no message
                self._next_step(stop + 1)

    def follow(self, record: Round) -> None:
        """Take a round's messages."""
        each = self.each
        each.watch(record)
        if record.notes_of("contribute") and self.rounds:
            each.left = each.left or record.round
        for kind in GLOBAL_KINDS:
            if parcels := record.global_tokens_of(kind):
                packed = pack(self._run, parcels)
                if kind != self.kind:
                    each.blame(parcels[0][0], f"sends `{kind}` outside that step", record.round)
                elif self._expected is None:
                    self._balanced.append((record.round, packed))
                elif not each.fault:
                    each.fault = self._expected.compare(record.round, packed)
                self._measure_received(kind, record.round, np.frombuffer(packed, np.int64))
                self._deliver(kind, parcels)
        if ("batches", "flood") in record.groups or (record.dropped and each.flood):
            self.flood.watch(record, "flood")
            self.flood.follow(record.round, record.batches_of("flood"))

    def barrier(self, round: int) -> None:
        """A barrier ends in this round."""
        self._is_new_phase = True
        if self._expected is None or self.rounds is not None:
            self.each.blame(1, "ends a barrier in a step that has none", round)
            return
        if (delay := round - self._expected.barrier_end) > 0:
            self.each.fault = self.each.fault or self._expected.unsent()
            self.each.blame(1, f"ends the `{self.kind}` step {delay} rounds late", round)
        self._next_step(round + 1)

    def _next_step(self, round: int) -> None:
        each = self.each
        if self._expected and not each.fault:
            each.fault = self._expected.unsent()
        self._phase += 1
        if self.kind == "seed":
            self.kind = "flood"
            self.rounds = flood_rounds(self._run, round, self.plan.radius, self.plan.delays)
            each.last = self.rounds.stop - 1
            self._expected = None
            return
        self.kind = "copy" if self._phase <= self.plan.phases else "seed"
        self._expected = ExpectedStep(self._run, self.kind, round)
        if not each.fault and self.kind == "copy":
            self._expected.scatter(self._held, 2, each.r0, self._phase)
        elif not each.fault:
            self._expected.seed(self._held, self.plan.rate, each.r0)

    def _measure_received(self, kind: str, round: int, packed: Numbers) -> None:
        """Lemma 3.1. Repeats of a message count once, unless they are most of the round's."""
        each = self.each
        each.cases[kind] += len(packed)
        different = np.unique(packed) if each.fault or kind == "balance" else packed
        if 2 * len(different) >= len(packed):
            packed = different
        loads = np.bincount(packed % (self._run.n + 1))
        node = int(loads.argmax())
        if loads[node] > each.received.load:
            each.received = Peak(int(loads[node]), round, (node,))
        if kind == "seed":
            self._seeds.append(packed)

    def _deliver(self, kind: str, parcels: Sequence[Parcel]) -> None:
        each = self.each
        if kind == "balance" or each.fault:  # a token that skips the balancing is handed in later
            for sender, _, _, token in parcels:
                is_own = kind == "balance" or not each.tokens >> token & 1
                if is_own and (sender, token) not in self._handed:
                    self._handed.add((sender, token))
                    each.created.setdefault(sender, []).append(token)
            each.tokens |= bitset(set(map(BODY, parcels)))
        if kind == "copy" and self._is_new_phase:
            self._measure_held()
            self._held = defaultdict(list)
            self._is_new_phase = False
        if kind != "seed":
            for _, target, _, token in parcels:
                self._held[target].append(token)
        if each.flood:
            for _, target, _, token in parcels:
                each.flood.known[target] |= 1 << token

    def _measure_held(self) -> None:
        """Lemmas 3.2 and 3.3: the most tokens at a node after a step, and who holds each token."""
        loads = self.each.loads
        kind = "copy" if self._holders else "balance"
        for node, tokens in self._held.items():
            loads[kind] = max(loads[kind], (len(set(tokens)), node))
            for token in tokens:
                self._holders[token].add(node)

    @cached_property
    def flood(self) -> Flood:
        """The flood, from what the nodes hold when it is first asked for. That ends the seeding."""
        each = self.each
        radius, delays = self.plan.radius, self.plan.delays
        self._measure_held()
        tokens = members(each.tokens).tolist()
        each.holders = min(((len(self._holders[t]), t) for t in tokens), default=(0, 0))
        self._measure_seeds()
        holds, counts = self._known()
        each.missed = _missed(self._run, holds, each.tokens, radius)
        each.has_lost_token = bool(each.tokens & ~reduce(or_, holds))
        each.too_few_seeds = self._too_few_seeds(counts.tolist(), holds)
        rounds = self.rounds or flood_rounds(self._run, each.last + 1, radius, delays)
        each.flood = Flood(self._run, holds, rounds, delays, self._randomness.hash_at)
        return each.flood

    def _measure_seeds(self) -> None:
        """Lemma 3.4: the most seeds that one holder has sent of one token."""
        base = self._run.n + 1
        pairs = np.concatenate(self._seeds)
        pairs //= base  # drop the target, which leaves (token, sender); in place, to save memory
        pairs, counts = np.unique(pairs, return_counts=True)
        if len(pairs):
            self.each.loads["seed"] = int(counts.max()), int(pairs[counts.argmax()] % base)

    def _known(self) -> tuple[list[int], Numbers]:
        """What each node holds after the seeding, and how many nodes hold each token."""
        base = self._run.n + 1
        width = len(self._run.tokens) + 1  # the pair (node, token) is node·width + token
        held = [v * width + token for v, tokens in self._held.items() for token in tokens]
        for index, seeds in enumerate(self._seeds):  # one by one, to spare a copy of all
            self._seeds[index] = seeds % base * width + seeds // base**2
        pairs = np.concatenate([*self._seeds, np.array(held, np.int64)])
        self._seeds = []
        pairs.sort()
        pairs = pairs[np.append(pairs[:1] >= 0, pairs[1:] != pairs[:-1])]  # without repeats
        cuts = np.searchsorted(pairs, np.arange(base + 1) * width).tolist()
        pairs %= width
        holds = [bitset(pairs[first:last]) for first, last in pairwise(cuts)]
        return holds, np.bincount(pairs, minlength=width)

    def _too_few_seeds(self, counts: Sequence[int], holds: Sequence[int]) -> tuple[str, int] | None:
        """Test the lower tail of the known pairs (node, token): in all, by token, and by node."""
        run = self._run
        if not (k := self.each.tokens.bit_count()):
            return None
        miss = 1 - min(0.5, 1 / self.plan.x)
        token = min(members(self.each.tokens).tolist(), key=counts.__getitem__)
        node = min(run.nodes, key=lambda v: holds[v].bit_count())
        for found, trials, cases, what in (
            (sum(counts), run.n * k, 1, "pairs of a node and a token are known"),
            (counts[token], run.n, k, f"nodes know {run.token(token)}"),
            (holds[node].bit_count(), k, run.n, f"tokens are known to {run.name(node)}"),
        ):
            if found < (least := trials - most(trials, miss, cases)):
                text = f"after the seeding, {found} of the {trials} {what}, fewer than {least}"
                return text, found - least
        return None

    def leave(self, round: int) -> None:
        """Some node goes on in this round."""
        self.pass_to(round)
        self.each.left = self.each.left or round
        if self.rounds is None or round < self.rounds.stop:
            text = f"a node leaves the dissemination before the `{self.kind}` step is over"
            self.each.fault = self.each.fault or Violation(text, (), round)
        self.flood.pass_to(round)

    def finish(self, round: int) -> None:
        """The dissemination is over before this round, on time or not."""
        self.leave(round)
        each = self.each
        self.flood.close(round)
        each.missing = {v: bits for v in self._run.nodes if (bits := each.lacks(v))}
        self.flood.release()
        self.flood.spoiled = each.spoiled
        self.flood.dropped = each.dropped


def _missed(run: Run, holds: Sequence[int], tokens: int, radius: int) -> tuple[int, int] | None:
    """A node, and a token that no node within the radius holds; or None.

    A centre that finds all tokens within d hops saves the search from the nodes within radius − d.
    """
    served: set[int] = set()
    for centre in run.nodes:
        if centre in served:
            continue
        spare = radius + 1
        lacking = tokens
        for ring in rings(run.neighbours, [centre], radius):
            spare -= 1
            for node in ring:
                lacking &= ~holds[node]
            if not lacking:
                break
        if lacking:
            return centre, lowest(lacking)
        served.update(*rings(run.neighbours, [centre], spare))
    return None
