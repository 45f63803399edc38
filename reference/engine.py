"""The round engine: single-threaded, deterministic, and busy only where there is mail."""

import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

from .adversary import Gate
from .blame import blamed_frame
from .errors import ProgramError
from .instance import Instance
from .log import LogWriter
from .scheduler import Scheduler, neighbours_of, starts_of

_ALLOCATIONS_PER_COLLECTION = 200_000
"""Messages make no cycles, and at Python's default of 700 looking for them is a third of a run."""


def simulate(
    instance: Instance, log: BinaryIO, progress: Callable[[int], None] | None = None
) -> dict[int, Any]:
    """Run an instance, write its log, and return the output of each node that halted."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    try:
        engine = _Engine(instance, log)
        engine.run(progress)
    finally:
        gc.set_threshold(*thresholds)
    return engine.outputs


class _Crash(Exception):
    """A program failed after a drop, which is a verdict on the run and no usage error."""


class _Engine(Scheduler):
    """All nodes, with the capacities between them and the log."""

    def __init__(self, instance: Instance, log: BinaryIO) -> None:
        neighbours = neighbours_of(instance.network)
        super().__init__(instance, neighbours, starts_of(instance, neighbours))
        table = self.medium.table
        self.gate = Gate(instance.model, neighbours, table, instance.adversary, instance.seed)
        self.log = LogWriter(log, table)
        self.has_dropped = False

    def run(self, progress: Callable[[int], None] | None) -> None:
        self.log.header(self.instance)
        self.start()
        try:
            status, detail = self._rounds(progress), ""
        except _Crash as crash:
            status, detail = "crashed", str(crash)
        self.log.end(self.round, status, detail)

    def _rounds(self, progress: Callable[[int], None] | None) -> str:
        while True:
            self.act()
            self._exchange()
            if progress:
                progress(self.round)
            if not self.programs:
                return "finished"
            coming = self.coming_round()
            if coming is None:
                return "stalled"
            if coming > self.instance.max_rounds + 1:
                return "round-limit"
            self.round = coming

    def _halt(self, v: int, output: object) -> None:
        super()._halt(v, output)
        try:
            self.log.output(self.round, v, output)
        except (TypeError, OverflowError, RecursionError) as error:
            raise ProgramError(f"the output of node {v} cannot be logged: {error}") from error

    def _exchange(self) -> None:
        """Apply the capacities, log the round, and deliver."""
        traffic, notes = self.medium.traffic, self.medium.notes
        dropped = self.gate.admit(traffic)
        self.has_dropped |= dropped is not None
        self.log.round(self.round, traffic, dropped, notes)
        self.deliver(traffic)
        traffic.clear()
        notes.clear()

    def _failure(self, v: int, error: BaseException) -> Exception:
        if not self.has_dropped:
            return super()._failure(v, error)
        frame = blamed_frame(error)
        return _Crash(f"{Path(frame.filename).name}:{frame.lineno}: {self._account(v, error)}")
