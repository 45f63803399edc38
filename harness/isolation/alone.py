"""One node, run by the engine's scheduler on the mail that a log gives it."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from traceback import FrameSummary
from types import FrameType
from typing import Any

import numpy as np

from hybridsp.checkers.log.bitsets import bitset, members
from hybridsp.reference.blame import own_line
from hybridsp.reference.instance import Instance
from hybridsp.reference.scheduler import Scheduler, Start
from hybridsp.reference.traffic import Traffic

from .script import LISTS, Entries, Script


class Alone(Scheduler):
    """Its token table has only what it made or received, under numbers of its own."""

    def __init__(
        self,
        instance: Instance,
        neighbours: Sequence[Mapping[int, int]],
        v: int,
        start: Start,
        script: Script,
    ) -> None:
        super().__init__(instance, neighbours, {v: (start[0], deepcopy(start[1]))})
        self.id, self.script, self.part = v, script, script.parts[v]
        self.callers: dict[int, FrameSummary] = {}
        """The line behind each record of the round, by its ``id``, once ``watch`` was called."""
        self._top: FrameType | None = None
        self._has_failed = False
        self._received = 0
        self._own_number = np.zeros(len(script.tokens), np.intp)
        self._logged_number = np.zeros(16, np.intp)
        self._matched = 0

    def rounds(self, last: int, also: int = 1) -> Iterator[int]:
        """Each round up to ``last`` in which it may have a part. The caller lets it ``act``."""
        part = self.part
        halts = [part.output.round] if part.output else []
        agenda = sorted({*part.mail, *part.deeds, *halts, also, last, last + 1}, reverse=True)
        while self.round <= last:
            yield self.round
            if self.has_ended:
                return
            self.medium.traffic.clear()
            self.medium.notes.clear()
            if mail := part.mail.get(self.round):
                self.deliver(self._addressed(mail))
            while agenda[-1] <= self.round:
                agenda.pop()
            self.round = self.coming_round(agenda[-1]) or last + 1

    @property
    def has_ended(self) -> bool:
        """Whether it has halted or failed."""
        return self._has_failed or self.id in self.outputs

    @property
    def is_in_block(self) -> bool:
        """Whether it has paused in our code, and not in the user's."""
        inner = self.frames()[-1:]
        return any(f.f_globals.get("__name__", "").startswith("hybridsp.reference") for f in inner)

    def _failure(self, v: int, error: BaseException) -> Exception:
        self._has_failed = True
        return super()._failure(v, error)

    def start(self) -> None:
        super().start()
        self._top = getattr(self.programs[self.id], "gi_frame", None)

    def close(self) -> None:
        """End a program that has not halted, so that its ``finally`` does not run later."""
        for program in self.programs.values():
            with suppress(Exception):
                program.close()

    def deeds(self) -> Entries:
        """What it sent and noted in this round, with its own token numbers."""
        traffic, notes = self.medium.traffic, self.medium.notes
        if self.script.version == 1:  # which has no notes of the calls of blocks
            notes = [note for note in notes if not note[1].startswith("@")]
        sent = [(key, entry) for key in LISTS for entry in getattr(traffic, key)]
        return sent + [("notes", note) for note in notes]

    def as_logged(self, bits: int) -> int | None:
        """A set of its tokens in the log's numbers, if the log has them all."""
        tokens, known = self.medium.table.tokens, self._matched
        if len(tokens) > known:
            if len(tokens) > len(self._logged_number):
                self._logged_number = np.resize(self._logged_number, 2 * len(tokens))
            numbers = [self.script.numbers.get(token, -1) for token in tokens[known:]]
            self._logged_number[known : len(tokens)], self._matched = numbers, len(tokens)
        logged = self._logged_number[members(bits)]
        return None if bits and logged.min() < 0 else bitset(logged)

    def _addressed(self, mail: Entries) -> Traffic:
        traffic, table, tokens = Traffic(), self.medium.table, self.script.tokens
        batches: dict[str, int] = {}
        for key, (sender, _, kind, body) in mail:
            if key == "batches":
                batches[kind] = batches.get(kind, 0) | body
            else:
                own = table.add(tokens[body]) if key == "global_tokens" else body
                getattr(traffic, key).append((sender, self.id, kind, own))
        for kind, bits in batches.items():
            if new := bits & ~self._received:
                self._received |= new
                numbers = members(new)
                self._own_number[numbers] = [table.add(tokens[i]) for i in numbers.tolist()]
            traffic.batches.append((0, self.id, kind, bitset(self._own_number[members(bits)])))
        return traffic

    def frames(self) -> list[FrameType]:
        """Where it has paused or returned, from the program inwards."""
        frames, inner = [], self.programs.get(self.id)
        while frame := getattr(inner, "gi_frame", None):
            frames.append(frame)
            inner = getattr(inner, "gi_yieldfrom", None)
        return frames or ([self._top] if self._top else [])

    def line(self) -> FrameSummary | None:
        """The user's line at which it has paused or returned."""
        return _own_line(self.frames())

    def watch(self) -> None:
        """Keep the line behind each message and note from now on, which is slow."""
        alone = self

        class Watched(list[Any]):
            def append(self, record: Any) -> None:
                frames, frame = [], inspect.currentframe()
                while (
                    frame and (frame := frame.f_back) and frame.f_code is not Scheduler.act.__code__
                ):
                    frames.append(frame)
                if line := _own_line(frames[::-1]):
                    alone.callers[id(record)] = line
                super().append(record)

        self.medium.notes = Watched()
        for key in LISTS:
            setattr(self.medium.traffic, key, Watched())


def _own_line(frames: Sequence[FrameType]) -> FrameSummary | None:
    lines = [FrameSummary(f.f_code.co_filename, f.f_lineno, "", lookup_line=False) for f in frames]
    return own_line(lines) if lines else None
