"""Run node programs round by round: all of them for the engine, or a single one for a replay."""

import heapq
import inspect
from collections.abc import Generator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, NoReturn

from .errors import InputError, ModelError, ProgramError, blamed_frame, cause_of
from .instance import Instance
from .network import Network
from .node import Input, Node, Pause, Program, unstarted_calls
from .tokens import Token
from .traffic import SENDER_SHIFT, Medium, Traffic

Start = tuple[Mapping[int, int], Input]
"""The edges and the input with which a node starts."""


def neighbours_of(network: Network) -> list[dict[int, int]]:
    """For each id, the weight of the edge to each neighbour."""
    neighbours: list[dict[int, int]] = [{} for _ in range(network.n + 1)]
    for u, v, weight in network.edges:
        neighbours[u][v] = neighbours[v][u] = weight
    return neighbours


def starts_of(instance: Instance, neighbours: Sequence[Mapping[int, int]]) -> dict[int, Start]:
    inputs = instance.inputs
    nodes = range(1, instance.network.n + 1)
    if inputs.oriented is not None:
        known: list[dict[int, int]] = [{} for _ in neighbours]
        for u, v in inputs.oriented:
            known[u][v] = neighbours[u][v]
        neighbours = known
    tokens: dict[int, list[Token]] = {v: [] for v in nodes}
    for holder, word in inputs.tokens or ():
        tokens[holder].append(("token", word))
    sources, marked = set(inputs.sources or ()), set(inputs.marked or ())
    values = {v: deepcopy(value) for v, value in inputs.values or ()}
    starts = {}
    for v in nodes:
        is_marked = None if inputs.marked is None else v in marked
        starts[v] = neighbours[v], Input(v in sources, tuple(tokens[v]), is_marked, values.get(v))
    return starts


class Scheduler:
    """Resumes some nodes of a run, delivers their mail, and knows when they act next.

    After a bare ``yield`` a node is ``due`` in the next round. After a ``Pause`` it becomes due
    when the mail that it is ``listening`` for arrives, or in the round of its alarm.

    The loops here run once for each message. That is why they copy attributes into local names,
    and repeat the lines that wake a node instead of calling a method.
    """

    def __init__(
        self,
        instance: Instance,
        neighbours: Sequence[Mapping[int, int]],
        starts: Mapping[int, Start],
    ) -> None:
        n = instance.network.n
        self.instance = instance
        self.medium = Medium(
            n,
            instance.network.max_weight,
            replace(instance.model),  # a copy, so that no program can change the real limits
            MappingProxyType(instance.public_parameters),
            instance.as_printed,
            instance.seed,
        )
        self.neighbours = neighbours
        self.nodes = {
            v: Node(v, MappingProxyType(edges), given, self.medium)
            for v, (edges, given) in starts.items()
        }
        self.programs: dict[int, Program[Any]] = {}
        self.outputs: dict[int, Any] = {}
        self.failure = ""
        """How a program has failed, if one has. This names no folder, so that a log may hold it."""
        self.round = 1
        self.due: list[int] = list(self.nodes)
        """The nodes that act in the coming round."""
        self.listening: list[bool | str] = [False] * (n + 1)
        """For each paused node, its ``Pause.on_mail``."""
        self.alarm_of: list[int | None] = [None] * (n + 1)
        """For each paused node, its ``Pause.until``."""
        self.alarms: dict[int, list[int]] = {}
        """The nodes by their alarm's round. An entry that differs from ``alarm_of`` is stale."""
        self.alarm_rounds: list[int] = []
        """A heap of those rounds."""

    def start(self) -> None:
        protocol = self.instance.protocol
        for v, node in self.nodes.items():
            try:
                program = protocol.program(node)
            except BaseException as error:
                self._fail(v, error)
            if not isinstance(program, Generator):
                raise ProgramError(f"{protocol.name} is not a generator: a node program must yield")
            self.programs[v] = program

    def act(self) -> None:
        """Resume each node that is due until it pauses or halts."""
        acting = sorted(self.due)
        self.due = []
        now, nodes, programs = self.round, self.nodes, self.programs
        listening, alarm_of, alarms = self.listening, self.alarm_of, self.alarms
        for v in acting:
            nodes[v].round = now
            try:
                pause = next(programs[v])
                if pause is not None and type(pause) is not Pause:
                    programs[v].throw(_bad_yield(pause))  # so that the error has the yield's line
                    raise _bad_yield(pause)  # in case the program caught it
            except StopIteration as stop:
                self._halt(v, stop.value)
                continue
            except BaseException as error:
                self._fail(v, error)
            if pause is None:
                alarm_of[v] = None
                self.due.append(v)
                continue
            listening[v] = pause.on_mail
            until = pause.until
            if until != alarm_of[v]:
                alarm_of[v] = until
                if until in alarms:
                    alarms[until].append(v)
                elif until is not None:
                    alarms[until] = [v]
                    heapq.heappush(self.alarm_rounds, until)

    def _halt(self, v: int, output: object) -> None:
        self.require_no_forgotten_call(v)
        del self.programs[v]
        self.alarm_of[v] = None
        self.outputs[v] = output

    def require_no_forgotten_call(self, v: int) -> None:
        for _, line in unstarted_calls(self.nodes[v]):
            self._fail(v, ModelError("this block never ran; call it with 'yield from'", line))

    def deliver(self, traffic: Traffic) -> None:
        """Put a round's messages into the mail, and wake the nodes that wait for them."""
        medium, neighbours, listening, due = self.medium, self.neighbours, self.listening, self.due
        mail = medium.boxes
        for sender, target, kind, words in traffic.local + traffic.global_:
            letter = sender, words
            boxes = mail[kind]
            for v in (target,) if target else neighbours[sender]:
                if box := boxes[v]:
                    box.append(letter)
                else:
                    boxes[v] = [letter]
                if (awaited := listening[v]) and (awaited is True or awaited == kind):
                    listening[v] = False
                    due.append(v)

        # The copies of a token that one node sends in a row share one letter.
        last_sender, last_kind, last_number = 0, "", 0
        for sender, v, kind, number in traffic.global_tokens:
            if sender != last_sender or number != last_number or kind is not last_kind:
                last_sender, last_kind, last_number = sender, kind, number
                packed = (sender << SENDER_SHIFT) | number
                boxes = mail[kind]
                medium.token_kinds.add(kind)
            if box := boxes[v]:
                box.append(packed)
            else:
                boxes[v] = [packed]
            if (awaited := listening[v]) and (awaited is True or awaited == kind):
                listening[v] = False
                due.append(v)

        for sender, target, kind, bits in traffic.batches:
            unions = medium.batches[kind]
            for v in (target,) if target else neighbours[sender]:
                unions[v] = unions[v] | bits if v in unions else bits
                if (awaited := listening[v]) and (awaited is True or awaited == kind):
                    listening[v] = False
                    due.append(v)

    def coming_round(self, latest: int | None = None) -> int | None:
        """The next round in which a node acts, but at most ``latest``. None means a stall.

        The nodes whose alarm is set for that round become ``due``.
        """
        coming = self.round + 1 if self.due else latest
        alarm_of, listening, rounds = self.alarm_of, self.listening, self.alarm_rounds
        while rounds and (coming is None or rounds[0] <= coming):
            time = heapq.heappop(rounds)
            due = set(self.due)
            for v in self.alarms.pop(time):
                if alarm_of[v] == time:
                    coming = time
                    alarm_of[v] = None
                    listening[v] = False
                    due.add(v)
            self.due = list(due)
        return coming

    def _fail(self, v: int, error: BaseException) -> NoReturn:
        """End the run, since the node's program has raised this."""
        if isinstance(error, KeyboardInterrupt):
            raise error
        if isinstance(error, BrokenPipeError):  # which is no fault of the algorithm
            raise InputError("the program writes into a pipe that is closed") from error
        if not isinstance(error, ModelError):  # it may have used a block in place of its result
            self.require_no_forgotten_call(v)
        frame = blamed_frame(error)
        when = f"node {self.instance.network.names[v - 1]} in round {self.round}"
        what = f"{frame.lineno}: {when}: {cause_of(error)}"
        self.failure = f"{Path(frame.filename).name}:{what}"
        raise ProgramError(f"{frame.filename}:{what}") from error


def _bad_yield(value: object) -> ModelError:
    if inspect.isgenerator(value):
        return ModelError("a sub-protocol needs 'yield from', not 'yield'")
    return ModelError(f"a program yields nothing, node.wait() or node.sleep(r), not {value!r}")
