"""The round engine. It is single-threaded and deterministic. Round r has five steps:

1. Each node that is ready runs, in the order of the ids, until it yields or returns. It reads mail
   from before round r. What it sends is only queued, so the order cannot affect another node.
   If it returns, its output is logged at once.
2. `Gate` drops the queued messages that exceed γ or λ.
3. The delivered and the dropped messages are logged, with the nodes' notes.
4. The delivered messages go into their targets' mail, and wake those that wait for them.
5. The engine moves to the next round in which a node is ready. The rounds that it skips count as
   rounds of the run, but take no time to simulate.
"""

import gc
from collections.abc import Callable
from random import Random
from typing import Any, BinaryIO

from .adversary import Gate
from .errors import ProgramError
from .instance import Instance
from .log import LogWriter
from .scheduler import Scheduler, neighbours_of, starts_of
from .traffic import Traffic

_ALLOCATIONS_PER_COLLECTION = 200_000
"""At Python's default of 700, the garbage collector takes a third of a run, and frees nothing."""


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


class _Engine(Scheduler):
    """A scheduler of all nodes that also enforces the capacities and writes the log."""

    def __init__(self, instance: Instance, log: BinaryIO) -> None:
        neighbours = neighbours_of(instance.network)
        super().__init__(instance, neighbours, starts_of(instance, neighbours))
        table = self.medium.table
        rng = Random(f"{instance.seed}/adversary")
        self.gate = Gate(instance.model, neighbours, table, instance.adversary, rng)
        self.log = LogWriter(log, table)
        self.has_dropped = False

    def run(self, progress: Callable[[int], None] | None) -> None:
        """A crash ends the log too. After a drop, its likely cause, it is left to the audit."""
        self.log.header(self.instance)
        try:
            self.start()
            status = self._rounds(progress)
            for v in self.programs:
                self.require_no_forgotten_call(v)
        except ProgramError as error:
            if self.has_dropped and self.failure:
                self.log.end(self.round, "crashed", self.failure)
                return
            self.log.round(self.round, Traffic(), None, self.medium.notes)
            self.log.end(self.round, "aborted", self.failure or str(error))
            raise
        self.log.end(self.round, status, "")

    def _rounds(self, progress: Callable[[int], None] | None) -> str:
        """Run round after round, and return the status with which the run ends."""
        traffic, notes = self.medium.traffic, self.medium.notes
        while True:
            self.act()
            dropped = self.gate.admit(traffic)
            self.has_dropped |= dropped is not None
            self.log.round(self.round, traffic, dropped, notes)
            self.deliver(traffic)
            traffic.clear()
            notes.clear()
            if progress:
                progress(self.round)
            if not self.programs:
                return "finished"
            coming = self.coming_round()
            if coming is None:
                return "stalled"
            if coming > self.instance.max_rounds + 1:  # one more, to read the last mail and halt
                return "round-limit"
            self.round = coming

    def _halt(self, v: int, output: object) -> None:
        super()._halt(v, output)
        try:
            self.log.output(self.round, v, output)
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            raise ProgramError(f"the output of node {v} cannot be logged: {error}") from error
