"""The check that holds a run, and each of its steps, to its protocol's cost formula."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf

from ..core.checker import Checker
from ..core.loads import Loads
from ..core.steps import Steps
from ..costs.blocks import barrier
from ..costs.cost import Cost, Given
from ..log.records import End, Round

SPARE_ROUNDS = 24
"""What the run and each step may take beyond the bound: a few idle rounds refute no O(·)."""


def _by_label(steps: Iterable[tuple[str, int]]) -> Counter[str]:
    """Count "phase: barriers" as "phase". A round may serve two activities, but has one label."""
    rounds: Counter[str] = Counter()
    for name, count in steps:
        rounds[name.partition(": ")[0]] += count
    return rounds


class Rounds(Checker):
    """The run, and each labelled step, takes at most 24 rounds more than its cost formula's bound.

    The bound follows from the header alone. While tokens are copied or seeded, a pause is held to
    one barrier likewise. A case is the run or a step; the margin is in rounds.
    """

    name = "rounds"

    @staticmethod
    def cost(given: Given) -> Cost:
        """The protocol's formula."""
        raise NotImplementedError

    def start(self) -> None:
        super().start()
        self._steps = self.view(Steps)
        self._loads = self.view(Loads)
        self.given = Given.of_run(self.run)
        self.expected = self.cost(self.given)
        self.run.figures["round_bound"] = self.expected.bound
        self.run.risks.append(self.expected.wrong)
        self._latest = 0
        self._may_pause = self.longest_pause()

    def longest_pause(self) -> float:
        """How long all nodes may be silent from now on, where the bound is too wide to show it."""
        is_sending = self._steps.label in ("multiplication", "seeding")
        return barrier(self.run).bound if is_sending and self.run.header.version >= 3 else inf

    def on_round(self, record: Round) -> None:
        super().on_round(record)
        self._hold_pause(record.round)

    def _hold_pause(self, round: int) -> None:
        pause = round - 1 - self._latest
        if pause > self._may_pause + SPARE_ROUNDS and not self._loads.drops:
            self.blame(f"the nodes have paused for {pause} rounds, and may for {self._may_pause}")
        self._latest = round
        self._may_pause = self.longest_pause()

    def defaults(self) -> Mapping[str, tuple[float, float]]:
        """The run's value and the default of each parameter that could buy it more rounds."""
        return {}

    def excuse(self) -> str | None:
        """Why it is no evidence that this run exceeds the bound, if there is a reason."""
        return "messages are dropped" if self._loads.drops else None

    def on_end(self, end: End) -> None:
        self._accept_looser_bound()
        if end.status != "finished":
            return self.cannot_tell(f"the run ends as {end.status}")
        self._hold_pause(self.run.rounds + 1)
        self._hold("the run", self.run.rounds, self.expected.bound)
        if self.run.header.version >= 3:  # older logs label their steps in other ways
            taken = _by_label(self._steps.rounds.items())
            bounds = _by_label((step.name, step.bound) for step in self.expected.steps)
            for label in filter(bounds.__contains__, taken):
                self._hold(f"the step {label!r}", taken[label], bounds[label])
        return None

    def _hold(self, part: str, rounds: int, bound: int) -> None:
        if self.within(rounds, bound + SPARE_ROUNDS):
            return
        if reason := self.excuse():
            self.cannot_tell(reason)
        else:
            self.blame(f"{part} takes {rounds} rounds, but the bound is {bound}")

    def _accept_looser_bound(self) -> None:
        """Add a caveat if the parameters give a larger bound than their defaults."""
        changed = {name: pair for name, pair in self.defaults().items() if pair[0] != pair[1]}
        usual = {name: default for name, (_, default) in changed.items()}
        at_defaults = replace(self.given, parameters={**self.given.parameters, **usual})
        if changed and self.expected.bound > self.cost(at_defaults).bound:
            stated, default = (
                " and ".join(f"{name} = {pair[side]:g}" for name, pair in changed.items())
                for side in (0, 1)
            )
            self.run.accept(
                f"not checked: that the run keeps to the lower round bound of the default "
                f"{default}, since it ran with {stated}"
            )
