"""The butterfly's routing and many-group aggregation (docs/reference/protocols/butterfly.md)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from ..core.checker import Checker
from ..log.records import End, Message, Round, Words
from . import convergecast, randomness
from .convergecast import AGAIN, Broadcasts, Primitive
from .randomness import Hash, Randomness
from .routes import Routes, Script, placement


class Results(Primitive):
    """The result of every many-group aggregation. It lasts until the next one's packets."""

    reads = ("@butterfly", "packet", "route", "result")

    def start(self) -> None:
        super().start()
        self._broadcasts, self._began = self.view(Broadcasts), 0
        self._least: dict[Any, Words] = {}
        self._told: dict[Any, Words] = {}
        self._at_target: set[Words] = set()
        """A target that holds the least packet itself needs no `result`."""

    def on_round(self, record: Round) -> None:
        packets = record.notes_of("packet")
        if notes := packets or record.notes_of("@butterfly"):
            if self._broadcasts.begins_call(self, self._began, notes) or self._told:
                self._close()
            self._began = record.round
        self._at_target.update(m[3] for m in record.global_of("route") if m[3][:1] == m[1:2])
        self._at_target.update(packet for node, _, packet in packets if packet[0] == node)
        for _, _, packet in packets:
            self._least[packet[:2]] = min(packet[2:], self._least.get(packet[:2], packet[2:]))
        for _, target, _, words in record.global_of("result"):
            self._told[target, *words[:1]] = words[1:]

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._close()

    def _close(self) -> None:
        self.cases += len(self._least)
        for packet in self._at_target:
            if self._least.get(packet[:2]) == packet[2:]:
                self._told.setdefault(packet[:2], packet[2:])
        if self._least and self._least != self._told:
            group = min(group for group, _ in self._least.items() ^ self._told.items())
            told, least = self._told.get(group), self._least.get(group)
            found = "no result" if told is None else f"the result {list(told)}"
            owed = "no packet has it" if least is None else f"its least packet is {list(least)}"
            self.refute(group[0], f"gets {found} for the key {group[1]}, but {owed}", self._began)
        self._least, self._told, self._at_target = {}, {}, set()


class Scripted(Checker):
    """Holds the messages of some `kinds`, and the barrier after them, to a script for each call."""

    kind = "transcript"
    kinds: ClassVar[tuple[str, ...]]
    inputs: ClassVar[tuple[str, ...]]
    """The notes that belong to a call's first round."""

    def start(self) -> None:
        self._broadcasts, self._randomness = self.view(Broadcasts), self.view(Randomness)
        self._script: Script | None = None
        self._ready: Collection[int] = ()
        """The indices of the nodes that may enter the barrier."""
        self._due = 0
        self._placed: dict[Hash, tuple[list[int], list[int], list[int]]] = {}

    def script(self, record: Round) -> Script | None:
        """The script of the call that begins in this round, if one does."""
        raise NotImplementedError

    def placement(self, first: object) -> tuple[list[int], list[int], list[int]]:
        """The ranks and roots by the shared hash, which must have reached every node."""
        poorest = min(self.run.nodes, key=self._randomness.received.__getitem__)
        if (shared := self._randomness.hash_at(poorest, first)) is None:
            self.depart(f"{self.run.name(poorest)} routes without the shared coefficients", poorest)
        if shared not in self._placed:
            self._placed = {shared: placement(shared, self.run.n)}
        return self._placed[shared]

    def route(self, routes: Routes, packets: Iterable[tuple[int, str, Words]]) -> Script:
        """Route the noted packets, in the way of the log's format."""
        handed, with_markers = defaultdict(list), self.run.header.version == 1
        for node, _, packet in packets:
            if with_markers and node - 1 >> routes.levels:
                handed[node - 1].append(packet)
            else:
                routes.put(node - 1, packet)
        if with_markers:
            yield from self.until_barrier(routes.with_markers(handed), routes.ready)
        again = not with_markers
        while again:
            self._ready, (*hops, results) = {}, routes.one_pass()
            yield from hops
            self._ready, again = range(self.run.n), any(routes.queues.values())
            at_root = self._due + routes.levels
            yield results
            yield from self._barrier(at_root, AGAIN if again else ())

    def until_barrier(self, script: Script, ready: Mapping[int, int]) -> Script:
        """A script in which each node enters the barrier in its own round."""
        self._ready, first = ready, self._due
        yield from script
        climb = max(round + index.bit_count() for index, round in ready.items())
        yield from self._barrier(first + climb, ())

    def _barrier(self, at_root: int, words: Words) -> Script:
        last = at_root + max(1, self.run.n.bit_length() - 1) - 1
        while self._due <= last:
            yield []
        ended = self._broadcasts.last
        if self.run.n > 1 and (ended.round, ended.result) != (last, words):
            self.depart(
                f"the barrier after the `{self.kinds[0]}` messages must end now", round=last
            )

    def on_round(self, record: Round) -> None:
        owed = self._advance(record.round)
        if self._script is None:
            self._script, self._due = self.script(record), record.round
            owed = self._advance(record.round)
        elif notes := [note for name in self.inputs for note in record.notes_of(name)]:
            node, name, _ = notes[0]
            self.depart(f"{self.run.name(node)} notes `{name}` within an earlier call", node)
        self._compare([m for kind in self.kinds for m in record.global_of(kind)], owed)
        if self._script and len(self._ready) < self.run.n:
            for sender, *_ in (*record.global_of("up"), *record.global_of("down")):
                if sender - 1 not in self._ready:
                    text = "enters the barrier before the messages that end its step have come"
                    self.depart(f"{self.run.name(sender)} {text}", sender)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._advance(2**63)

    def _advance(self, round: int) -> Sequence[Message]:
        """What a round owes. Those before it had no record, so they must owe nothing."""
        while self._script and self._due <= round:
            owed = next(self._script, None)
            if owed is None:
                self._script = None
            elif self._due == round:
                self._due += 1
                return owed
            else:
                self._compare((), owed, self._due)
                self._due += 1
        return ()

    def _compare(
        self, sent: Sequence[Message], owed: Sequence[Message], round: int | None = None
    ) -> None:
        self.cases += len(owed)
        if len(sent) != len(owed) or sorted(sent) != sorted(owed):
            extra, lacking = Counter(sent) - Counter(owed), Counter(owed) - Counter(sent)
            sender, target, kind, words = min(extra or lacking)
            verb, rule = ("sends", "do not call") if extra else ("does not send", "call")
            self.depart(
                f"{self.run.name(sender)} {verb} {self.run.name(target)} the `{kind}` "
                f"{list(words)}, which the hash and the rules {rule} for",
                sender,
                target,
                round=round,
            )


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
        return self.route(Routes(self.run, "route", roots, ranks), packets)


CHECKERS = (*randomness.CHECKERS, *convergecast.CHECKERS, Routing)
