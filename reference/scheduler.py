"""Running node programs round by round, be it all of a network's or a single one."""

import heapq
import inspect
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from .blame import blamed_frame, cause_of
from .errors import ModelError, ProgramError
from .instance import Instance
from .network import Network
from .node import Input, Mailbox, Medium, Node, Pause, Program
from .traffic import EVERY_NEIGHBOUR, Traffic

Start = tuple[Mapping[int, int], Input]
"""The edges and the input with which a node starts."""


def neighbours_of(network: Network) -> list[dict[int, int]]:
    """For each id, the weight of the edge to each neighbour."""
    neighbours: list[dict[int, int]] = [{} for _ in range(network.n + 1)]
    for u, v, weight in network.edges:
        neighbours[u][v] = neighbours[v][u] = weight
    return neighbours


def starts_of(instance: Instance, neighbours: Sequence[Mapping[int, int]]) -> dict[int, Start]:
    edges, inputs = instance.inputs.known_edges(neighbours), instance.inputs
    return {v: (edges[v], given) for v, given in inputs.per_node(instance.network.n).items()}


class Scheduler:
    """Some nodes of a run: resumes them, hands them their mail, and knows when they act next."""

    def __init__(
        self,
        instance: Instance,
        neighbours: Sequence[Mapping[int, int]],
        starts: Mapping[int, Start],
    ) -> None:
        network, n = instance.network, instance.network.n
        self.instance = instance
        self.medium = Medium(
            n,
            network.max_weight,
            replace(instance.model),
            MappingProxyType(instance.public_parameters),
            instance.as_printed,
            instance.seed,
        )
        self.neighbours = neighbours
        self.mailboxes = {v: Mailbox() for v in starts}
        self.messages = {v: mailbox.messages for v, mailbox in self.mailboxes.items()}
        self.nodes = {
            v: Node(v, MappingProxyType(edges), given, self.medium, self.mailboxes[v])
            for v, (edges, given) in starts.items()
        }
        self.programs: dict[int, Program[Any]] = {}
        self.outputs: dict[int, Any] = {}
        self.round = 1
        self.due: list[int] = list(self.nodes)
        """The nodes that act in the coming round."""
        self.listening = [False] * (n + 1)
        self.alarm_of: list[int | None] = [None] * (n + 1)
        self.alarms: list[tuple[int, int]] = []
        """A heap of (round, node); an entry counts while it matches ``alarm_of``."""

    def start(self) -> None:
        self.programs = {v: self._start(node) for v, node in self.nodes.items()}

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

    def act(self) -> None:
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

    def deliver(self, traffic: Traffic) -> None:
        """Put a round's messages into the mailboxes, and wake the nodes that wait for mail."""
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

    def coming_round(self, latest: int | None = None) -> int | None:
        """The next round in which a node acts, or ``latest``; alarms that ring join ``due``."""
        coming = self.round + 1 if self.due else latest
        woken = set(self.due) if self.alarms and self.alarms[0][0] == self.round + 1 else set()
        while self.alarms and (coming is None or self.alarms[0][0] <= coming):
            time, v = heapq.heappop(self.alarms)
            if self.alarm_of[v] == time:
                coming, self.alarm_of[v], self.listening[v] = time, None, False
                if v not in woken:
                    self.due.append(v)
        return coming

    def _failure(self, v: int, error: BaseException) -> Exception:
        frame = blamed_frame(error)
        return ProgramError(f"{frame.filename}:{frame.lineno}: {self._account(v, error)}")

    def _account(self, v: int, error: BaseException) -> str:
        return f"node {self.instance.network.names[v - 1]} in round {self.round}: {cause_of(error)}"


def _bad_yield(value: object) -> ModelError:
    if inspect.isgenerator(value):
        return ModelError("a sub-protocol needs 'yield from', not 'yield'")
    return ModelError(f"a program yields nothing, node.wait() or node.sleep(r), not {value!r}")
