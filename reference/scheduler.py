"""Run node programs round by round: all of them for the engine, or a single one for a replay."""

import heapq
import inspect
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, NoReturn

from .blame import blamed_frame, cause_of
from .errors import InputError, ModelError, ProgramError
from .instance import Instance
from .mail import SENDER_SHIFT
from .network import Network
from .node import Input, Medium, Node, Pause, Program, forgotten_call
from .traffic import Traffic, Words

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
    edges = inputs.known_edges(neighbours)
    return {v: (edges[v], given) for v, given in inputs.per_node(instance.network.n).items()}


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
        network = instance.network
        n = network.n
        self.instance = instance
        self.medium = Medium(
            n,
            network.max_weight,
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
        if error := forgotten_call(self.nodes[v]):
            self._fail(v, error)

    def deliver(self, traffic: Traffic) -> None:
        """Put a round's messages into the mail, and wake the nodes that wait for them."""
        for records in (traffic.local, traffic.global_):
            if records:
                self._deliver_words(records)
        if traffic.global_tokens:
            self._deliver_tokens(traffic.global_tokens)
        if traffic.batches:
            self._deliver_batches(traffic.batches)

    def _deliver_words(self, records: list[tuple[int, int, str, Words]]) -> None:
        neighbours, mail, listening = self.neighbours, self.medium.mail.boxes, self.listening
        due = self.due
        for sender, target, kind, words in records:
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

    def _deliver_tokens(self, records: list[tuple[int, int, str, int]]) -> None:
        """The copies of a token that one node sends in a row share one letter."""
        mail, listening = self.medium.mail, self.listening
        last_sender, last_kind, last_number = 0, "", 0
        for sender, v, kind, number in records:
            if sender != last_sender or number != last_number or kind is not last_kind:
                last_sender, last_kind, last_number = sender, kind, number
                letter = (sender << SENDER_SHIFT) | number
                boxes = mail.boxes[kind]
                mail.token_kinds.add(kind)
            if box := boxes[v]:
                box.append(letter)
            else:
                boxes[v] = [letter]
            if (awaited := listening[v]) and (awaited is True or awaited == kind):
                listening[v] = False
                self.due.append(v)

    def _deliver_batches(self, records: list[tuple[int, int, str, int]]) -> None:
        neighbours, mail, listening = self.neighbours, self.medium.mail.batches, self.listening
        for sender, target, kind, bits in records:
            boxes = mail[kind]
            for v in (target,) if target else neighbours[sender]:
                boxes[v] = boxes[v] | bits if v in boxes else bits
                if (awaited := listening[v]) and (awaited is True or awaited == kind):
                    listening[v] = False
                    self.due.append(v)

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
            error = forgotten_call(self.nodes[v]) or error
        frame = blamed_frame(error)
        when = f"node {self.instance.network.names[v - 1]} in round {self.round}"
        what = f"{frame.lineno}: {when}: {cause_of(error)}"
        self.failure = f"{Path(frame.filename).name}:{what}"
        raise ProgramError(f"{frame.filename}:{what}") from error


def _bad_yield(value: object) -> ModelError:
    if inspect.isgenerator(value):
        return ModelError("a sub-protocol needs 'yield from', not 'yield'")
    return ModelError(f"a program yields nothing, node.wait() or node.sleep(r), not {value!r}")
