"""One node, run by the engine's scheduler on the mail that a log gives it."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import takewhile
from traceback import FrameSummary, walk_stack
from types import FrameType
from typing import Any

import numpy as np

from hybridsp.checkers.log.bitsets import bitset, members
from hybridsp.checkers.log.records import Output
from hybridsp.reference.errors import own_line
from hybridsp.reference.instance import Instance
from hybridsp.reference.scheduler import Scheduler, Start
from hybridsp.reference.traffic import Traffic

from .excerpt import MESSAGE_LISTS, Entries, LogExcerpt


class LoneNode(Scheduler):
    """A scheduler with a single node, whose mail comes from the log.

    Its token table holds only the tokens that the node made or received, so that it cannot look up
    the others. A token's number there therefore differs from its number in the log.
    """

    def __init__(
        self,
        instance: Instance,
        neighbours: Sequence[Mapping[int, int]],
        v: int,
        start: Start,
        excerpt: LogExcerpt,
    ) -> None:
        super().__init__(instance, neighbours, {v: (start[0], deepcopy(start[1]))})
        self.id = v
        self.name = instance.network.names[v - 1]
        self.excerpt = excerpt
        self.logged = excerpt.nodes[v]
        self.callers: dict[int, FrameSummary] = {}
        """After ``trace_lines``, the line that made each message or note, by its ``id()``."""
        self._outermost_frame: FrameType | None = None
        self._received_tokens = 0
        self._own_number = np.zeros(len(excerpt.tokens), np.intp)
        self._logged_number = np.zeros(0, np.intp)

    def rounds(self, last: int, also: int = 1) -> Iterator[int]:
        """Yield each round up to ``last`` in which it acts, here or in the log, and ``also``.

        The caller calls ``act`` in each. Afterwards, this delivers the round's logged mail.
        """
        logged = self.logged
        halts = [logged.output.round] if logged.output else []
        agenda = sorted({*logged.mail, *logged.actions, *halts, also, last, last + 1}, reverse=True)
        while self.round <= last:
            yield self.round
            if self.has_ended:
                return
            self.medium.traffic.clear()
            self.medium.notes.clear()
            if mail := logged.mail.get(self.round):
                self.deliver(self._as_traffic(mail))
            while agenda[-1] <= self.round:
                agenda.pop()
            self.round = self.coming_round(agenda[-1]) or last + 1

    @property
    def has_ended(self) -> bool:
        """Whether it has halted or failed."""
        return bool(self.failure) or self.id in self.outputs

    @property
    def logged_output(self) -> Output | None:
        """Its output in the log, if it halts there in this round."""
        output = self.logged.output
        return output if output and output.round == self.round else None

    @property
    def depends_on_blocks(self) -> bool:
        """Whether it has paused in our code, or the barrier's tree has set when it went on."""
        if self.nodes[self.id]._called & {"convergecast", "randomness"}:
            return True
        inner = self.frames()[-1:]
        return any(f.f_globals.get("__name__", "").startswith("hybridsp.reference") for f in inner)

    def start(self) -> None:
        super().start()
        self._outermost_frame = getattr(self.programs[self.id], "gi_frame", None)

    def close(self) -> None:
        """End a program that has not halted, so that its ``finally`` does not run later."""
        for program in self.programs.values():
            with suppress(BaseException):
                program.close()

    def actions(self) -> Entries:
        """What it sent and noted in this round, with its own token numbers."""
        notes = self.medium.notes
        if self.excerpt.version == 1:  # Format 1 does not note the calls of blocks.
            notes = [note for note in notes if not note[1].startswith("@")]
        sent = [
            (key, entry) for key in MESSAGE_LISTS for entry in getattr(self.medium.traffic, key)
        ]
        return sent + [("notes", note) for note in notes]

    def as_logged(self, bits: int) -> int | None:
        """Renumber a set of its tokens as in the log. Return None if the log lacks one."""
        if new := self.medium.table.tokens[len(self._logged_number) :]:
            numbers = [self.excerpt.numbers.get(token, -1) for token in new]
            self._logged_number = np.append(self._logged_number, numbers)
        logged = self._logged_number[members(bits)]
        return None if bits and logged.min() < 0 else bitset(logged)

    def _as_traffic(self, mail: Entries) -> Traffic:
        """Address logged mail to this node, and give its tokens this node's numbers."""
        traffic = Traffic()
        table = self.medium.table
        tokens = self.excerpt.tokens
        batches: dict[str, int] = {}
        for key, (sender, _, kind, body) in mail:
            if key == "batches":
                batches[kind] = batches.get(kind, 0) | body
            else:
                own = table.add(tokens[body]) if key == "global_tokens" else body
                getattr(traffic, key).append((sender, self.id, kind, own))
        for kind, bits in batches.items():
            if new := bits & ~self._received_tokens:
                self._received_tokens |= new
                numbers = members(new)
                self._own_number[numbers] = [table.add(tokens[i]) for i in numbers.tolist()]
            traffic.batches.append((0, self.id, kind, bitset(self._own_number[members(bits)])))
        return traffic

    def frames(self) -> list[FrameType]:
        """The frames in which it has paused or returned, outermost first."""
        frames = []
        inner = self.programs.get(self.id)
        while frame := getattr(inner, "gi_frame", None):
            frames.append(frame)
            inner = getattr(inner, "gi_yieldfrom", None)
        if not frames and self._outermost_frame:
            return [self._outermost_frame]
        return frames

    def line(self) -> FrameSummary | None:
        """The user's line at which it has paused or returned."""
        return _own_line(self.frames())

    def trace_lines(self) -> None:
        """From now on, record the line that makes each message and note. This is slow."""
        callers = self.callers

        class TracingList(list[Any]):
            def append(self, record: Any) -> None:
                stack = (frame for frame, _ in walk_stack(sys._getframe(1)))
                frames = list(takewhile(lambda f: f.f_code is not Scheduler.act.__code__, stack))
                if line := _own_line(frames[::-1]):
                    callers[id(record)] = line
                super().append(record)

        self.medium.notes = TracingList()
        for key in MESSAGE_LISTS:
            setattr(self.medium.traffic, key, TracingList())


def _own_line(frames: Sequence[FrameType]) -> FrameSummary | None:
    lines = [FrameSummary(f.f_code.co_filename, f.f_lineno, "", lookup_line=False) for f in frames]
    return own_line(lines) if lines else None
