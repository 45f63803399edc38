"""Splits the log at its barriers, and pairs each piece with the next step of the script."""

from collections import defaultdict
from typing import NamedTuple

from ...blocks.convergecast import Broadcasts
from ...core.checker import View
from ...log.records import End, Note, Round
from .plan import Plan
from .script import OUTPUTS, Script, Step

PHASE_NOTES = ("contribute", "phase", "sampled", "added", "deactivated", "search", "hop")
HOP_NOTES = ("member", "multicast", "packet")
_NOTES = (*PHASE_NOTES, *HOP_NOTES)


class Span(NamedTuple):
    """A step of the script, and what the log noted in its place."""

    step: Step
    noted: dict[str, list[Note]]
    first: int
    """The round in which it should start."""
    late: list[int]
    """The later rounds with notes."""


class Timeline(View):
    """Moves on to the script's next step at every barrier, whatever the notes say."""

    reads = (*_NOTES, "down")
    current: Span
    """The step that is under way."""

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._broadcasts = self.view(Broadcasts)
        self._steps = self.view(Script).steps()
        self._closed: tuple[int, Span] | None = None
        self._open(0)

    def closed_in(self, record: Round) -> Span | None:
        """The step that this round completes, if any. The caller needs the same `reads`."""
        return self._closed[1] if self._closed and self._closed[0] == record.round else None

    def on_round(self, record: Round) -> None:
        clustering = 1 < record.round <= self._plan.local_rounds + 1
        for name in _NOTES:
            notes = record.notes_of(name)
            if notes and not (clustering and name == "added"):  # those belong to `clusters`
                self.current.noted[name] += notes
                if self.run.n > 1 and 0 < self.current.first < record.round:
                    self.current.late.append(record.round)
        if clustering:
            return
        if not self.current.first:
            self.current = self.current._replace(first=record.round)
        if self.run.n == 1 or self._broadcasts.finished_in(record):
            if self.current.step.part == OUTPUTS:
                self.fail("the run passes a barrier after its last step")
            self._closed = record.round, self.current
            self._open(record.round + 1)

    def on_end(self, end: End) -> None:
        part = self.current.step.part
        if end.status == "finished" and part != OUTPUTS:
            self.fail(f"the run halts before {part}", round=end.round)

    def _open(self, first: int) -> None:
        step = next(self._steps)
        # A lone node's barriers have no message, so a step without notes leaves no trace.
        while self.run.n == 1 and not step.notes and step.part != OUTPUTS:
            step = next(self._steps)
        self.current = Span(step, defaultdict(list), first, [])
