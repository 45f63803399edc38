"""Aggregate-and-broadcast and the barrier (docs/reference/protocols/butterfly.md)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..core.checker import Checker, Observer, View
from ..core.loads import SENDER
from ..core.run import Violation
from ..log.records import End, Message, Note, Output, Round, Words
from .comparison import mismatch
from .routes import OPERATIONS

KINDS = frozenset({"up", "down", "random", "route", "route-end", "result"})
"""The butterfly's global kinds, for a suite's vocabulary."""
AGAIN = (1,)
"""The words of a barrier's messages if a routing needs another pass."""


class Primitive(View):
    """Counts `cases`, and keeps the first `wrong` result for `aggregation` to report."""

    def start(self) -> None:
        self.wrong: Violation | None = None
        self.cases = 0

    def refute(self, node: int, text: str, round: int | None = None) -> None:
        """Record a wrong result, as a sentence that starts with the node."""
        text = f"{self.run.name(node)} {text}"
        self.wrong = self.wrong or Violation(text, [node], round or self.run.round)


@dataclass
class Broadcast:
    """One aggregate-and-broadcast, or a barrier if it has no operations."""

    operations: tuple[str, ...] = ()
    contributions: dict[int, Words] = field(default_factory=dict)
    """What each node noted as its input. The protocol's own checks verify these."""
    result: Words = ()
    """What node 1 sent down."""
    round: int = 0
    """When the last `down` was sent. The nodes go on in the next round."""

    def combined(self, rows: Iterable[Words]) -> Words:
        """The result of the operations on some inputs."""
        columns = zip(self.operations, zip(*rows, strict=True), strict=True)
        return tuple(OPERATIONS[operation](column) for operation, column in columns)


class Broadcasts(Primitive):
    """Every aggregate-and-broadcast and barrier, over whichever tree it took.

    `current` is the one that this round belongs to, and `last` the latest that is over.
    """

    reads = ("contribute", "up", "down")

    def start(self) -> None:
        super().start()
        self.current, self.last = Broadcast(), Broadcast()
        self._joined: set[int] = set()
        self._informed: set[int] = set()
        self._expected: Words | None = None

    def finished_in(self, record: Round) -> Broadcast | None:
        """The broadcast that ends in this round, if any. Put `down` and `contribute` in `reads`."""
        last = self.last
        is_pass = last.result == AGAIN and not last.operations
        return last if last.round == record.round and not is_pass else None

    def on_round(self, record: Round) -> None:
        if self.current.round:
            self.current = Broadcast()
        current = self.current
        for node, _, values in record.notes_of("contribute"):
            if current.contributions and current.operations != values[::2]:
                self.depart(f"{self.run.name(node)} asks for other operations than the rest", node)
            current.operations = values[::2]
            current.contributions[node] = values[1::2]
        if downs := record.global_of("down"):
            self._descend(downs)
        self._joined.update(map(SENDER, record.global_of("up")))
        if self.run.n == 1 and current.contributions:
            current.result = current.contributions[1]
            self._informed = {1}
        if len(self._informed) == self.run.n:
            current.round = record.round
            self.last = current
            self._joined, self._informed = set(), set()
            self.cases += self.run.n

    def begins_call(self, observer: Observer, began: int, notes: Sequence[Note]) -> bool:
        """Whether these notes begin a new call, given that the last one began in round `began`.

        In a user's protocol, a node that joins a call late is a departure.
        """
        is_new = self.last.round >= began or self.run.n == 1
        if notes and not is_new and not self.run.built_in:
            node = notes[0][0]
            observer.depart(f"{self.run.name(node)} joins a call after the others", node)
        return is_new

    def on_end(self, end: End) -> None:
        if end.status == "finished" and (self._joined or self._informed):
            node = min(set(self.run.nodes) - self._informed)
            self.refute(node, "halts without the result of the last broadcast or barrier")

    def _descend(self, downs: Sequence[Message]) -> None:
        current, nodes = self.current, self.run.nodes
        if not self._informed:
            root, _, _, current.result = downs[0]
            self._informed.add(root)
            if len(self._joined | {root}) < len(nodes):
                late = self.run.name(min(set(nodes) - self._joined - {root}))
                self.refute(root, f"ends a barrier or broadcast before {late} has reported to it")
            self._expected = None
            if len(current.contributions) == len(nodes):
                self._expected = current.combined(current.contributions.values())
        for _, target, _, words in downs:
            if self._expected is not None and words != self._expected:
                text = f"is told the result {list(words)}"
                self.refute(target, f"{text}, but the inputs give {list(self._expected)}")
            self._informed.add(target)


class Aggregation(Checker):
    """Every aggregate-and-broadcast, barrier and many-group aggregation gives the right result.

    No barrier ends before all nodes have reported, every node is told the sum, minimum, maximum or
    XOR of the noted inputs, and each target that of each of its groups. In a built-in protocol
    that is the least value of each of its groups. A case is a node in a broadcast, or a group.
    """

    name = "aggregation"
    statement = "Butterfly: barriers and aggregations give everyone the right result"

    def start(self) -> None:
        self.view(Broadcasts)

    def on_end(self, end: End) -> None:
        primitives = [view for view in self.run.views.values() if isinstance(view, Primitive)]
        self.count(sum(primitive.cases for primitive in primitives))
        self.first_doubt = next((each.violation for each in primitives if each.violation), None)
        if wrong := [primitive.wrong for primitive in primitives if primitive.wrong]:
            raise min(wrong, key=lambda fault: fault.round or end.round + 1)


class Convergecast(Checker):
    """`up` and `down` follow the tree, once each, with the right words and without delay.

    A node that has sent `up` does nothing else until `down` has reached all nodes. Only a protocol
    that is not built in may send its own messages meanwhile. A case is a message.
    """

    name = "convergecast"
    statement = "Transcript: barriers follow the tree, and no node goes on before it is told to"
    kind = "transcript"

    def start(self) -> None:
        self._broadcasts = self.view(Broadcasts)
        self._tree = self.run.barrier_tree
        self._heard: defaultdict[int, list[Words]] = defaultdict(list)
        self._waiting: set[int] = set()
        self._told: list[int] = []
        self._next_round = 0

    def on_round(self, record: Round) -> None:
        for (key, kind), entries in record.groups.items():
            must_wait = kind == "contribute" or (self.run.built_in and kind not in ("up", "down"))
            if must_wait and self._waiting and not self._waiting.isdisjoint(map(SENDER, entries)):
                verb = "notes" if key == "notes" else "sends"
                node = min(self._waiting.intersection(map(SENDER, entries)))
                self._depart_at(node, f"{verb} `{kind}` before its barrier or broadcast is over")
        downs = record.global_of("down")
        if downs or self._told:
            self._descend(record.round, downs)
        if ups := record.global_of("up"):
            self._ascend(ups)
        if self._broadcasts.last.round == record.round:
            self._heard.clear()
            self._waiting.clear()
            self._told = []

    def on_output(self, output: Output) -> None:
        if output.node in self._waiting:
            self._depart_at(output.node, "halts before its barrier or broadcast is over")

    def _ascend(self, ups: Sequence[Message]) -> None:
        self.cases += len(ups)
        for sender, target, _, words in ups:
            if target != self._tree.parents[sender] or sender in self._waiting:
                self._depart_at(
                    sender, f"sends {self.run.name(target)} a second or misaddressed `up`"
                )
            self._report(sender, "up", words)
        for _, target, _, words in ups:
            self._heard[target].append(words)

    def _report(self, node: int, kind: str, words: Words) -> None:
        current, heard = self._broadcasts.current, self._heard.get(node, ())
        self._waiting.add(node)
        if len(heard) < len(self._tree.children[node]):
            self._depart_at(node, f"sends `{kind}` before it has heard from all its children")
        if current.operations:
            if node not in current.contributions:
                self._depart_at(node, f"sends `{kind}` without having noted its input")
            expected = current.combined([current.contributions[node], *heard])
        else:
            expected = AGAIN if words == AGAIN or AGAIN in heard else ()
        if words != expected:
            self._depart_at(node, f"sends `{kind}` {list(words)}, but should send {list(expected)}")

    def _descend(self, round: int, downs: Sequence[Message]) -> None:
        result = self._broadcasts.current.result
        if not self._told:
            self._report(1, "down", result)
            self._told = [1]
            self._next_round = round
        expected = [(u, v, "down", result) for u in self._told for v in self._tree.children[u]]
        self._told = sorted([message[1] for message in expected])  # the log's order, for speed
        self.cases += len(expected)
        if round != self._next_round:
            self._depart_at(expected[0][0], "does not pass `down` on at once", self._next_round)
        if wrong := mismatch(downs, expected):
            sender, target, _, words = wrong.first
            text = f"does not send {self.run.name(target)} exactly one `down` {list(result)}"
            self._depart_at(sender, text if words == result else f"{text}, but {list(words)}")
        self._next_round += 1

    def _depart_at(self, node: int, text: str, round: int | None = None) -> None:
        self.depart(f"{self.run.name(node)} {text}", node, round=round)


CHECKERS = (Aggregation, Convergecast)
