"""One token dissemination: what it did, and the state machine that follows it through the log."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...core.loads import TARGET, Peak, busiest
from ...core.run import Run, Violation
from ...log.records import Parcel, Round
from ...model.holdings import Held
from ..draws import Draws
from ..flooding import Flood
from .plan import Plan
from .sample import Luck, Sample

GLOBAL_KINDS = ("balance", "copy", "seed")


@dataclass
class Dissemination:
    """The record of one dissemination, from its counting to the end of its flood."""

    first: int
    """The round in which the last node joined the counting."""
    r0: int
    counts: dict[int, int]
    """How many tokens each node that has any said that it had."""
    plan: Plan | None
    """None if k = 0."""
    last: int | None = None
    """The last round of its span, once that is over. The nodes go on in the next."""
    created: dict[int, list[int]] = field(default_factory=dict)
    """The token numbers that each node handed in. These are claims: hold them to the truth."""
    tokens: int = 0
    """The same, as one bitset."""
    luck: Luck | None = None
    missing: dict[int, int] = field(default_factory=dict)
    """The bitset of the tokens that were not delivered to a node, if there are any."""
    received: Peak = field(default_factory=Peak)
    """The most tokens that a node got over global edges in a round."""
    starts: int = 0
    """In how many different rounds tokens started their flood."""
    cases: Counter[str] = field(default_factory=Counter)
    faults: dict[str, Violation] = field(default_factory=dict)
    """Like `cases`, by step: `balance`, `copy`, `seed`, `flood` or `delay`."""

    def blame(self, step: str, fault: Violation | None) -> None:
        """Keep the first fault of each step."""
        if fault is not None:
            self.faults.setdefault(step, fault)


class Follower:
    """Moves a dissemination with k ≥ 1 through its steps. `kind` is the one that may be sent."""

    def __init__(self, run: Run, draws: Draws, record: Dissemination, plan: Plan) -> None:
        self.record, self.plan, self.kind = record, plan, "balance"
        self._run, self._draws = run, draws
        self._start = record.r0
        self._balanced: list[tuple[int, Sequence[Parcel]]] = []
        self._step = 0
        self._sample: Sample | None = None
        self.flood: Flood | None = None

    def pass_to(self, round: int) -> None:
        """End the balancing if its rounds are over."""
        if self.kind != "balance" or round < self._start + self.plan.balancing_rounds:
            return
        record = self.record
        for _, parcels in self._balanced:
            for sender, _, _, token in parcels:
                record.created.setdefault(sender, []).append(token)
        sample = self._sample = Sample(self._run, self._draws, self.plan, record.r0, record.created)
        record.tokens, record.luck = sample.tokens, sample.luck
        for number, parcels in self._balanced:
            record.blame("balance", sample.schedules[0].compare(self._start, number, parcels))
        self._balanced = []
        self._next_step(sample, self._start + self.plan.balancing_rounds)

    def follow(self, record: Round) -> None:
        """Take the messages of the current step."""
        if self.flood is not None:
            if record.round in self.flood.rounds:
                self.flood.follow(record.round, record.batches_of("flood"))
        elif parcels := record.global_tokens_of(self.kind):
            self._weigh(record.round, parcels)
            if self._sample is None:
                self._balanced.append((record.round, parcels))
            else:
                schedule = self._sample.schedules[self._step]
                self.record.blame(self.kind, schedule.compare(self._start, record.round, parcels))

    def barrier(self, round: int, sharing: int) -> None:
        """A barrier ends in this round. If a flood is next, it waits `sharing` rounds more."""
        if self._sample is None or self.flood is not None:
            text = "a barrier ends in a step that has none"
            self.record.blame(self.kind, Violation(text, (), round))
            return
        busy = len(self._sample.schedules[self._step].rounds)
        if round >= self._start + busy + self.plan.barrier_rounds:
            text = (
                f"a step with {busy} rounds of `{self.kind}` ends after {round - self._start + 1}"
            )
            self.record.blame(self.kind, Violation(text, (), round))
        self._next_step(self._sample, round + 1, sharing)

    def _next_step(self, sample: Sample, round: int, sharing: int = 0) -> None:
        self.record.blame(self.kind, sample.schedules[self._step].unsent(self._start))
        self._step, self._start = self._step + 1, round
        if self._step < len(sample.schedules):
            self.kind = sample.schedules[self._step].kind
            return
        rounds = range(round + sharing, round + sharing + self.plan.flooding_rounds)
        self.kind, self.flood = "flood", Flood(self._run, sample.holds, rounds, self.plan.delays)

    def _weigh(self, round: int, parcels: Sequence[Parcel]) -> None:
        self.record.cases[self.kind] += len(parcels)
        if len(parcels) > self.record.received.load:
            self.record.received = busiest(self.record.received, [*map(TARGET, parcels)], round)

    def finish(self, round: int, held: Held) -> None:
        """The dissemination is over before this round, on time or not."""
        record, flood = self.record, self.flood
        record.last = round - 1
        if flood is None or round < flood.rounds.stop:
            text = f"a node leaves the dissemination before the `{self.kind}` step is over"
            record.blame(self.kind, Violation(text, (), round))
        if flood is not None:
            flood.pass_to(min(round, flood.rounds.stop))
            record.blame("flood", flood.fault)
            record.blame("delay", flood.late_start)
            record.cases["flood"], record.starts = flood.batches, flood.starts
        for node in self._run.nodes:
            has = record.tokens & held[node] & (flood.known[node] if flood else -1)
            if has != record.tokens:
                record.missing[node] = record.tokens ^ has
