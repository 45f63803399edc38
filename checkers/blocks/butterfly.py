"""The butterfly's routing and many-group aggregation (docs/reference/protocols/butterfly.md)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from ..core.checker import Checker, Observer
from ..log.records import End, Message, Round, Words
from . import convergecast, randomness
from .comparison import mismatch
from .convergecast import AGAIN, Broadcasts, Primitive
from .randomness import Randomness
from .routes import OPERATIONS, Placement, Routes, Script, merged, placement


def _operation(observer: Observer, record: Round) -> str:
    """That of the aggregation which begins in this round. All nodes must note any but `min`."""
    stated = [values[2] for _, _, values in record.notes_of("@butterfly") if values[2:]]
    if not stated or observer.run.built_in:
        return "min"
    if stated != stated[:1] * observer.run.n or stated[0] not in OPERATIONS:
        observer.depart("the nodes do not call `aggregate` in one round with one known operation")
    return str(stated[0])


class Results(Primitive):
    """Checks the results of each many-group aggregation when the next begins, or the run ends."""

    reads = ("@butterfly", "packet", "route", "result")

    def start(self) -> None:
        super().start()
        self._broadcasts = self.view(Broadcasts)
        self._began = 0
        self._operation = "min"
        self._true: dict[Any, Words] = {}
        self._told: dict[Any, Words] = {}
        self._at_target: set[Words] = set()
        """A target that holds the result itself needs no `result`."""

    def on_round(self, record: Round) -> None:
        packets = record.notes_of("packet")
        if notes := packets or record.notes_of("@butterfly"):
            if self._broadcasts.begins_call(self, self._began, notes) or self._told:
                self._close()
            self._began = record.round
            self._operation = _operation(self, record)
        self._at_target.update(m[3] for m in record.global_of("route") if m[3][:1] == m[1:2])
        self._at_target.update(packet for node, _, packet in packets if packet[0] == node)
        for _, _, packet in packets:
            self._true[packet[:2]] = merged(self._operation, self._true.get(packet[:2]), packet)
        for _, target, _, words in record.global_of("result"):
            self._told[target, *words[:1]] = (target, *words)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._close()

    def _close(self) -> None:
        self.cases += len(self._true)
        for packet in self._at_target:
            if self._true.get(packet[:2]) == packet:
                self._told.setdefault(packet[:2], packet)
        if self._true and self._true != self._told:
            group = min(group for group, _ in self._true.items() ^ self._told.items())
            told, true = self._told.get(group), self._true.get(group)
            found = "no result" if told is None else f"the result {list(told[2:])}"
            name = "least packet" if self._operation == "min" else self._operation
            truth = "no packet has it" if true is None else f"its {name} is {list(true[2:])}"
            self.refute(group[0], f"gets {found} for the key {group[1]}, but {truth}", self._began)
        self._true = {}
        self._told = {}
        self._at_target = set()


class Scripted(Checker):
    """Compares the messages of some `kinds`, and the barrier after them, to a call's script."""

    kind = "transcript"
    kinds: ClassVar[tuple[str, ...]]
    inputs: ClassVar[tuple[str, ...]]
    """The notes that belong to a call's first round."""

    def start(self) -> None:
        self._broadcasts = self.view(Broadcasts)
        self._randomness = self.view(Randomness)
        self._script: Script | None = None
        self._ready: Collection[int] = ()
        """The indices of the nodes that may enter the barrier."""
        self._next_round = 0
        """The round of the script's next messages."""

    def script(self, record: Round) -> Script | None:
        """The script of the call that begins in this round, if one does."""
        raise NotImplementedError

    def placement(self, first: object) -> Placement:
        """The ranks and roots by the shared hash, which must have reached every node."""
        node = min(self.run.nodes, key=self._randomness.received.__getitem__)  # it has the fewest
        if (shared := self._randomness.hash_at(node, first)) is None:
            self.depart(f"{self.run.name(node)} routes without the shared coefficients", node)
        return placement(shared, self.run.n)

    def route(self, routes: Routes, packets: Iterable[tuple[int, str, Words]]) -> Script:
        """Route the noted packets, in the way of the log's format."""
        with_markers = self.run.header.version == 1
        handed = defaultdict(list)  # in format 1, by the index of a node without a column
        for node, _, packet in packets:
            if with_markers and node > 1 << routes.levels:
                handed[node - 1].append(packet)
            else:
                routes.put(node - 1, packet)
        if with_markers:
            yield from self.until_barrier(routes.with_markers(handed), routes.ready)
        again = not with_markers
        while again:
            self._ready = ()
            *hops, results = routes.one_pass()
            yield from hops
            self._ready = range(self.run.n)
            again = any(routes.queues.values())
            at_root = self._next_round + self.run.barrier_tree.height
            yield results
            yield from self._barrier(at_root, AGAIN if again else ())

    def until_barrier(self, script: Script, ready: Mapping[int, int]) -> Script:
        """A script in which each node enters the barrier in its own round."""
        self._ready = ready
        first = self._next_round
        yield from script
        climb = max(
            round + self.run.barrier_tree.depths[index + 1] for index, round in ready.items()
        )
        yield from self._barrier(first + climb, ())

    def _barrier(self, at_root: int, words: Words) -> Script:
        last = at_root + max(1, self.run.barrier_tree.height) - 1
        while self._next_round <= last:
            yield []
        ended = self._broadcasts.last
        if self.run.n > 1 and (ended.round, ended.result) != (last, words):
            text = f"the barrier after the `{self.kinds[0]}` messages must end now, but does not"
            self.depart(text, round=last)

    def on_round(self, record: Round) -> None:
        expected = self._advance(record.round)
        if self._script is None:
            self._script = self.script(record)
            self._next_round = record.round
            expected = self._advance(record.round)
        elif notes := [note for name in self.inputs for note in record.notes_of(name)]:
            node, name, _ = notes[0]
            self.depart(f"{self.run.name(node)} notes `{name}` within an earlier call", node)
        self._compare([m for kind in self.kinds for m in record.global_of(kind)], expected)
        if self._script and len(self._ready) < self.run.n:
            for sender, *_ in (*record.global_of("up"), *record.global_of("down")):
                if sender - 1 not in self._ready:
                    text = "enters the barrier before the messages that end its step have come"
                    self.depart(f"{self.run.name(sender)} {text}", sender)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._advance(2**63)

    def _advance(self, round: int) -> Sequence[Message]:
        """The messages expected in a round. Skipped rounds had no record, so must expect none."""
        while self._script and self._next_round <= round:
            expected = next(self._script, None)
            if expected is None:
                self._script = None
            elif self._next_round == round:
                self._next_round += 1
                return expected
            else:
                self._compare((), expected, self._next_round)
                self._next_round += 1
        return ()

    def _compare(
        self, sent: Sequence[Message], expected: Sequence[Message], round: int | None = None
    ) -> None:
        self.cases += len(expected)
        if wrong := mismatch(sent, expected):
            sender, target, kind, words = wrong.first
            verb, rule = ("sends", "do not call") if wrong.extra else ("does not send", "call")
            text = f"{self.run.name(sender)} {verb} {self.run.name(target)} the `{kind}` "
            text += f"{list(words)}, which the hash and the rules {rule} for"
            self.depart(text, sender, target, round=round)


class Routing(Scripted):
    """Every packet takes the route, the turn and the root that the seed's hash gives it.

    The hash has reached all nodes by then, and none enters the barrier early or late. A case is a
    message.
    """

    name = "routes"
    statement = "Transcript: packets take the routes and roots of the shared hash"
    kinds = ("route", "route-end", "result")
    inputs = ("packet",)

    def start(self) -> None:
        super().start()
        self.view(Results)

    def script(self, record: Round) -> Script | None:
        calls, packets = record.notes_of("@butterfly"), record.notes_of("packet")
        if not (calls or packets or record.global_of("route-end")):
            return None
        ranks, roots, _ = self.placement(calls[0][2][1] if calls else None)
        routes = Routes(self.run, "route", roots, ranks)
        routes.operation = _operation(self, record)
        return self.route(routes, packets)


CHECKERS = (*randomness.CHECKERS, *convergecast.CHECKERS, Routing)
