"""The round engine: single-threaded, deterministic, and busy only where there is mail."""

import gc
import heapq
import inspect
import traceback
from collections.abc import Callable, Generator
from pathlib import Path
from types import MappingProxyType
from typing import Any, BinaryIO

from .adversary import Gate
from .errors import ModelError, ProgramError
from .instance import Instance
from .log import LogWriter
from .names import ClashError
from .node import Mailbox, Medium, Node, Pause, Program
from .traffic import EVERY_NEIGHBOUR

_HERE = Path(__file__).parent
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


class _Engine:
    def __init__(self, instance: Instance, log: BinaryIO) -> None:
        network, n = instance.network, instance.network.n
        self.instance = instance
        self.medium = Medium(
            n,
            network.max_weight,
            instance.model,
            MappingProxyType(instance.public_parameters),
            instance.as_printed,
            instance.seed,
        )
        self.neighbours: list[dict[int, int]] = [{} for _ in range(n + 1)]
        for u, v, weight in network.edges:
            self.neighbours[u][v] = self.neighbours[v][u] = weight
        self.mailboxes = [Mailbox() for _ in range(n + 1)]
        self.messages = [mailbox.messages for mailbox in self.mailboxes]
        edges = instance.inputs.known_edges(self.neighbours)
        inputs = instance.inputs.per_node(n)
        self.nodes = {
            v: Node(v, MappingProxyType(edges[v]), inputs[v], self.medium, self.mailboxes[v])
            for v in range(1, n + 1)
        }
        self.programs: dict[int, Program[Any]] = {}
        self.gate = Gate(
            instance.model, self.neighbours, self.medium.table, instance.adversary, instance.seed
        )
        self.log = LogWriter(log, self.medium.table)
        self.outputs: dict[int, Any] = {}
        self.has_dropped = False
        self.round = 1
        self.due: list[int] = list(self.nodes)
        """The nodes that act in the coming round."""
        self.listening = [False] * (n + 1)
        self.alarm_of: list[int | None] = [None] * (n + 1)
        self.alarms: list[tuple[int, int]] = []
        """A heap of (round, node); an entry counts while it matches ``alarm_of``."""

    def run(self, progress: Callable[[int], None] | None) -> None:
        self.log.header(self.instance)
        self.programs = {v: self._start(node) for v, node in self.nodes.items()}
        try:
            status, detail = self._rounds(progress), ""
        except _Crash as crash:
            status, detail = "crashed", str(crash)
        self.log.end(self.round, status, detail)

    def _rounds(self, progress: Callable[[int], None] | None) -> str:
        while True:
            self._act()
            self._exchange()
            if progress:
                progress(self.round)
            if not self.programs:
                return "finished"
            coming = self._coming_round()
            if coming is None:
                return "stalled"
            if coming > self.instance.max_rounds + 1:
                return "round-limit"
            self.round = coming

    def _start(self, node: Node) -> Program[Any]:
        try:
            program = self.instance.protocol.program(node)
        except Exception as error:
            raise self._failure(node.id, error) from error
        if not isinstance(program, Generator):
            raise ProgramError(
                f"{self.instance.protocol.name} is not a generator: a node program must yield"
            )
        return program

    def _act(self) -> None:
        """Resume each node that is due until it pauses or halts."""
        acting, self.due = sorted(self.due), []
        now, nodes, programs = self.round, self.nodes, self.programs
        listening, alarm_of = self.listening, self.alarm_of
        for v in acting:
            nodes[v].round = now
            try:
                pause = next(programs[v])
                if pause is not None and type(pause) is not Pause:
                    programs[v].throw(_bad_yield(pause))
                    raise _bad_yield(pause)
            except StopIteration as stop:
                self._halt(v, stop.value)
                continue
            except (Exception, SystemExit) as error:
                raise self._failure(v, error) from error
            if pause is None:
                alarm_of[v] = None
                self.due.append(v)
                continue
            until, listening[v] = pause
            if until != alarm_of[v]:
                alarm_of[v] = until
                if until is not None:
                    heapq.heappush(self.alarms, (until, v))

    def _halt(self, v: int, output: object) -> None:
        del self.programs[v]
        self.alarm_of[v] = None
        self.outputs[v] = output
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
        neighbours, messages, listening = self.neighbours, self.messages, self.listening
        tokens, wake = self.medium.table.tokens, self.due.append
        single_tokens = [(u, v, kind, tokens[i]) for u, v, kind, i in traffic.global_tokens]
        for records in (traffic.local, traffic.global_, single_tokens):
            for sender, target, kind, body in records:
                letter = sender, body
                for v in neighbours[sender] if target == EVERY_NEIGHBOUR else (target,):
                    messages[v][kind].append(letter)
                    if listening[v]:
                        listening[v] = False
                        wake(v)
        for sender, target, kind, bits in traffic.batches:
            for v in neighbours[sender] if target == EVERY_NEIGHBOUR else (target,):
                self.mailboxes[v].batches[kind] |= bits
                if listening[v]:
                    listening[v] = False
                    wake(v)
        traffic.clear()
        notes.clear()

    def _coming_round(self) -> int | None:
        """The next round in which a node acts; the alarms that ring then join ``due``."""
        coming = self.round + 1 if self.due else None
        woken = set(self.due) if self.alarms and self.alarms[0][0] == self.round + 1 else set()
        while self.alarms and (coming is None or self.alarms[0][0] <= coming):
            time, v = heapq.heappop(self.alarms)
            if self.alarm_of[v] == time:
                coming, self.alarm_of[v], self.listening[v] = time, None, False
                if v not in woken:
                    self.due.append(v)
        return coming

    def _failure(self, v: int, error: BaseException) -> Exception:
        cause = str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
        who = f"node {self.instance.network.names[v - 1]} in round {self.round}"
        frame = error.frame if isinstance(error, ClashError) else _blamed_frame(error)
        if self.has_dropped:
            return _Crash(f"{Path(frame.filename).name}:{frame.lineno}: {who}: {cause}")
        return ProgramError(f"{frame.filename}:{frame.lineno}: {who}: {cause}")


def _bad_yield(value: object) -> ModelError:
    if inspect.isgenerator(value):
        return ModelError("a sub-protocol needs 'yield from', not 'yield'")
    return ModelError(f"a program yields nothing, node.wait() or node.sleep(r), not {value!r}")


def _blamed_frame(error: BaseException) -> traceback.FrameSummary:
    """The innermost line of the user's own code, or else of the built-in protocol."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = [Path(frame.filename).is_relative_to(_HERE) for frame in frames]
    theirs = [frame for frame, own in zip(frames, ours, strict=True) if not own]
    if theirs:
        return next(f for f in reversed(theirs) if f.filename == theirs[0].filename)
    return next((f for f in reversed(frames) if Path(f.filename).parent != _HERE), frames[-1])
