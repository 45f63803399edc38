"""Follows the messages of one dissemination through the log."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from operator import itemgetter

import numpy as np

from ...core.loads import BODY, Peak
from ...core.run import Run, Violation
from ...log.bitsets import bitset, lowest
from ...log.records import Parcel, Round
from ..bounds import most
from ..flooding import Flood, span
from ..randomness import Randomness
from ..tables import rings
from .dissemination import GLOBAL_KINDS, Dissemination
from .plan import Plan
from .schedule import ExpectedStep, Numbers, pack

_SENDER_AND_TOKEN = itemgetter(0, 3)


class Follower:
    """Fills in a dissemination with k ≥ 1, and holds each step to the draws until one departs."""

    def __init__(self, each: Dissemination, plan: Plan, randomness: Randomness) -> None:
        self.each, self.plan, self._run, self._randomness = each, plan, each.run, randomness
        self.kind = "balance"
        """What the reference sends now."""
        self.rounds: range | None = None
        """Those of the reference's flood, once it has come so far."""
        self._schedule: ExpectedStep | None = None
        self._phase, self._is_new_phase = 0, True
        self._balanced: list[tuple[int, Sequence[int]]] = []
        self._handed: set[tuple[int, int]] = set()
        self._seen: set[int] = set()
        self._charge: defaultdict[int, list[int]] = defaultdict(list)
        self._seeds: list[Numbers] = [np.empty(0, np.int64)]
        self._holders: defaultdict[int, set[int]] = defaultdict(set)

    def pass_to(self, round: int) -> None:
        """End the balancing if its rounds are over."""
        each = self.each
        if self.kind == "balance" and round >= (start := each.r0 + self.plan.balancing_rounds):
            schedule = ExpectedStep(self._run, "balance", each.r0).scatter(each.created, 1, each.r0)
            for number, packed in self._balanced:
                each.fault = each.fault or schedule.compare(number, packed)
            self._schedule = schedule
            self._next_step(start)
            if self._run.n == 1:  # a lone node's barrier has no message
                self._next_step(start + 1)

    def follow(self, record: Round) -> None:
        """Take a round's messages."""
        each, round = self.each, record.round
        each.watch(record)
        if record.notes_of("contribute") and self.rounds:
            each.left = each.left or round
        for kind in GLOBAL_KINDS if record.global_tokens else ():
            if parcels := record.global_tokens_of(kind):
                packed = pack(self._run, parcels)
                if kind != self.kind:
                    each.blame(parcels[0][0], f"sends `{kind}` outside that step", round)
                elif self._schedule is None:
                    self._balanced.append((round, packed))
                elif not each.fault:
                    each.fault = self._schedule.compare(round, packed)
                self._weigh(kind, round, np.frombuffer(packed, np.int64))
                self._take(kind, parcels)
        if ("batches", "flood") in record.groups or (record.dropped and each.flood):
            self.flood.watch(record, "flood")
            self.flood.follow(round, record.batches_of("flood"))

    def barrier(self, round: int) -> None:
        """A barrier ends in this round."""
        self._is_new_phase = True
        if self._schedule is None or self.rounds is not None:
            self.each.blame(1, "ends a barrier in a step that has none", round)
            return
        if round > (due := self._schedule.barrier_end):
            self.each.fault = self.each.fault or self._schedule.unsent()
            self.each.blame(1, f"ends the `{self.kind}` step {round - due} rounds late", round)
        self._next_step(round + 1)

    def _next_step(self, round: int) -> None:
        each, plan = self.each, self.plan
        each.fault = each.fault or (self._schedule.unsent() if self._schedule else None)
        self._phase += 1
        if self.kind == "seed":
            self.kind, self.rounds = "flood", span(self._run, round, plan.radius, plan.delays)
            each.last, self._schedule = self.rounds.stop - 1, None
            return
        self.kind = "copy" if self._phase <= plan.phases else "seed"
        self._schedule, shares = ExpectedStep(self._run, self.kind, round), self._charge
        if not each.fault and self.kind == "copy":
            self._schedule.scatter(shares, 2, each.r0, self._phase)
        elif not each.fault:
            self._schedule.seed(shares, plan.rate, each.r0)

    def _weigh(self, kind: str, round: int, packed: Numbers) -> None:
        each = self.each
        each.cases[kind] += len(packed)
        different = np.unique(packed) if each.fault or kind == "balance" else packed
        if 2 * len(different) >= len(packed):  # a duplicate is harmless, but a stream is a load
            packed = different
        loads = np.bincount(packed % (self._run.n + 1))
        if loads[node := int(loads.argmax())] > each.received.load:
            each.received = Peak(int(loads[node]), round, (node,))
        if kind == "seed":
            self._seeds.append(packed)

    def _take(self, kind: str, parcels: Sequence[Parcel]) -> None:
        each = self.each
        if kind == "balance" or each.fault:  # a token that skips the balancing is handed in later
            for pair in map(_SENDER_AND_TOKEN, parcels):
                if pair not in self._handed and (kind == "balance" or pair[1] not in self._seen):
                    self._handed.add(pair)
                    each.created.setdefault(pair[0], []).append(pair[1])
            self._seen.update(numbers := set(map(BODY, parcels)))
            each.tokens |= bitset(numbers)
        if kind == "copy" and self._is_new_phase:
            self._weigh_charge()
            self._charge, self._is_new_phase = defaultdict(list), False
        for _, target, _, token in parcels if kind != "seed" else ():
            self._charge[target].append(token)
        for _, target, _, token in parcels if each.flood else ():
            self.flood.known[target] |= 1 << token

    def _weigh_charge(self) -> None:
        loads, kind = self.each.loads, "copy" if self._holders else "balance"
        for node, tokens in self._charge.items():
            loads[kind] = max(loads[kind], (len(set(tokens)), node))
            for token in tokens:
                self._holders[token].add(node)

    @cached_property
    def flood(self) -> Flood:
        """The flood, from what the nodes hold when it is first asked for. That ends the seeding."""
        each, plan, run = self.each, self.plan, self._run
        self._weigh_charge()
        each.holders = min(((len(self._holders[t]), t) for t in self._seen), default=(0, 0))
        self._weigh_seeds()
        holds, counts = self._known()
        each.missed = _missed(run, holds, each.tokens, plan.radius)
        each.thin = self._thin(counts.tolist(), holds)
        rounds = self.rounds or span(run, each.last + 1, plan.radius, plan.delays)
        each.flood = Flood(run, holds, rounds, plan.delays, self._randomness.hash_at)
        return each.flood

    def _weigh_seeds(self) -> None:
        """The most seeds that one holder has sent of one token."""
        base, sendings = self._run.n + 1, np.concatenate(self._seeds)
        sendings //= base
        sendings.sort()
        if len(sendings):
            cuts = np.append(0, np.flatnonzero(np.append(sendings[1:] != sendings[:-1], True)) + 1)
            top = int((counts := np.diff(cuts)).argmax())
            self.each.loads["seed"] = int(counts[top]), int(sendings[cuts[top]] % base)

    def _known(self) -> tuple[list[int], Numbers]:
        """What each node holds after the seeding, and how many nodes hold each token."""
        base, width = self._run.n + 1, len(self._run.tokens) + 1
        charged = [v * width + token for v, tokens in self._charge.items() for token in tokens]
        for index, seeds in enumerate(self._seeds):  # one by one, to spare a copy of all
            self._seeds[index] = seeds % base * width + seeds // base**2
        pairs, self._seeds = np.concatenate([*self._seeds, np.array(charged, np.int64)]), []
        pairs.sort()
        pairs = pairs[np.append(pairs[:1] >= 0, pairs[1:] != pairs[:-1])]
        cuts = np.searchsorted(pairs, np.arange(base + 1) * width).tolist()
        pairs %= width
        holds = [bitset(pairs[first:last]) for first, last in pairwise(cuts)]
        return holds, np.bincount(pairs, minlength=width)

    def _thin(self, counts: Sequence[int], holds: Sequence[int]) -> tuple[str, int] | None:
        """The tails of the number of known pairs: in all, of one token, and at one node."""
        run, k, miss = self._run, len(self._seen), 1 - min(0.5, 1 / self.plan.x)
        if not k:
            return None
        token = min(self._seen, key=counts.__getitem__)
        node = min(run.nodes, key=lambda v: holds[v].bit_count())
        for found, trials, cases, what in (
            (sum(counts), run.n * k, 1, "pairs of a node and a token are known"),
            (counts[token], run.n, k, f"nodes know {run.token(token)}"),
            (holds[node].bit_count(), k, run.n, f"tokens are known to {run.name(node)}"),
        ):
            if found < (least := trials - most(trials, miss, cases)):
                text = f"after the seeding, {found} of the {trials} {what}, under {least}"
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
        each, flood = self.each, self.flood
        flood.close(round)
        each.missing = {v: bits for v in self._run.nodes if (bits := each.lacks(v))}
        flood.holds, flood.known, flood.spoiled, flood.dropped = [], [], each.spoiled, each.dropped


def _missed(run: Run, holds: Sequence[int], tokens: int, radius: int) -> tuple[int, int] | None:
    """If a centre finds all tokens within d hops, so do all nodes within radius − d of it."""
    served: set[int] = set()
    for centre in run.nodes:
        if centre in served:
            continue
        spare, lacking = radius + 1, tokens
        for ring in rings(run.neighbours, centre, radius):
            spare -= 1
            for node in ring:
                lacking &= ~holds[node]
            if not lacking:
                break
        if lacking:
            return centre, lowest(lacking)
        served.update(*rings(run.neighbours, centre, spare))
    return None
