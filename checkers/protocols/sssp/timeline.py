"""Where the phases and steps of Algorithm 13 begin and end."""

from typing import NamedTuple

from ...blocks.convergecast import Broadcasts
from ...core.checker import View
from ...log.records import Round

STEP_OPENERS = ("part", "packet", "route-end", "@butterfly")
"""A checker that asks for `began` must read these, and one that asks for `ended`, `estimate`."""

_OPENING_GROUPS = frozenset({("global", "route-end"), *(("notes", name) for name in STEP_OPENERS)})


class Step(NamedTuple):
    """A step of a phase, and its first round."""

    phase: int
    number: int
    round: int


class Timeline(View):
    """Counts steps by their aggregations and barriers, and phases by their `estimate` notes.

    The numbers inside the notes are claims, and play no part here. One round can both end a phase
    and begin the next. `phases` is the number that have ended.
    """

    reads = (*STEP_OPENERS, "estimate", "down")

    def start(self) -> None:
        self.phases = 0
        self._broadcasts = self.view(Broadcasts)
        self._begun = self._ended = Step(0, 0, 0)
        self._steps = 0
        self._aggregating = False

    def began(self, record: Round) -> Step | None:
        """The step whose first round this is, if any."""
        return self._begun if self._begun.round == record.round else None

    def ended(self, record: Round) -> Step | None:
        """The phase that ends in this round, if any, with the number of steps that it had."""
        return self._ended if self._ended.round == record.round else None

    def on_round(self, record: Round) -> None:
        if ("notes", "estimate") in record.groups:
            self.phases += 1
            self._ended = Step(self.phases, self._steps, record.round)
            self._steps, self._aggregating = 0, False
        if not self._aggregating and not _OPENING_GROUPS.isdisjoint(record.groups):
            self._steps, self._aggregating = self._steps + 1, True
            self._begun = Step(self.phases + 1, self._steps, record.round)
        if self._broadcasts.finished_in(record):
            self._aggregating = False
