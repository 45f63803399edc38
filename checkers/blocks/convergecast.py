"""The primitives on the butterfly's tree, message by message (docs/protocols/butterfly.md)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import add

from ..core.checker import View
from ..core.run import Violation
from ..log.records import End, Message, Note, Round, Words

KINDS = frozenset({"up", "down", "random", "route", "route-end", "result"})
"""The butterfly's global kinds, for a suite's vocabulary."""

_OPERATIONS: dict[str, Callable[[int, int], int]] = {"sum": add, "min": min, "max": max}


def parent(node: int) -> int:
    """The parent in the butterfly's tree: the index without its highest bit; 0 for node 1."""
    return node - (1 << (node - 1).bit_length() - 1) if node > 1 else 0


class Primitive(View):
    """A view that notes the first `fault` and goes on, so that only `aggregation` reports it."""

    def start(self) -> None:
        self.fault: Violation | None = None
        self.cases = 0

    def blame(self, node: int, text: str) -> None:
        """Note a fault, as a sentence that starts with the node."""
        if self.fault is None:
            self.fault = Violation(f"{self.run.name(node)} {text}", [node], self.run.round)


@dataclass
class Broadcast:
    """One aggregate-and-broadcast, or a barrier if it has no operations."""

    operations: tuple[str, ...] = ()
    contributions: dict[int, Words] = field(default_factory=dict)
    """What each node noted as its input. These are claims: hold them to the truth."""
    result: Words = ()
    """What node 1 sent down."""
    round: int = 0
    """When the last `down` was sent. The nodes go on in the next round."""


class Broadcasts(Primitive):
    """Every aggregate-and-broadcast and barrier."""

    reads = ("contribute", "up", "down")

    def start(self) -> None:
        super().start()
        self._finished = Broadcast()
        self._parents = [parent(node) for node in range(self.run.n + 1)]
        self._children = [0] * (self.run.n + 1)
        for node in self.run.nodes:
            self._children[self._parents[node]] += 1
        self._reset()

    def finished_in(self, record: Round) -> Broadcast | None:
        """The broadcast that this round completes, if any. Read `down` and `contribute`."""
        return self._finished if self._finished.round == record.round else None

    def _reset(self) -> None:
        self._open = Broadcast()
        self._heard: defaultdict[int, list[Words]] = defaultdict(list)
        self._sent: set[int] = set()
        self._informed: set[int] = set()

    def on_round(self, record: Round) -> None:
        for note in record.notes_of("contribute"):
            self._contribute(note)
        if downs := record.global_of("down"):
            self._descend(downs)
        if ups := record.global_of("up"):
            self._ascend(ups)
        if self.run.n == 1 and self._open.contributions:
            self._open.result = self._open.contributions[1]
            self._informed.add(1)
        if len(self._informed) == self.run.n:
            self._finished = self._open
            self._finished.round = record.round
            self.cases += self.run.n
            self._reset()

    def on_end(self, end: End) -> None:
        if end.status == "finished" and (self._sent or self._informed or self._open.contributions):
            node = min(set(self.run.nodes) - self._informed)
            self.blame(node, "halts without the result of the last broadcast or barrier")

    def _contribute(self, note: Note) -> None:
        node, _, values = note
        operations, numbers, current = values[::2], values[1::2], self._open
        if not (
            len(operations) == len(numbers)
            and all(operation in _OPERATIONS for operation in operations)
            and all(type(number) is int for number in numbers)
        ):
            self.blame(node, f"contributes {list(values[:8])}, not operations with numbers")
        elif node in current.contributions or node in self._sent:
            self.blame(node, "contributes before it has the result of the previous broadcast")
        elif current.contributions and operations != current.operations:
            self.blame(node, f"contributes to {list(operations)}, unlike the other nodes")
        else:
            current.operations, current.contributions[node] = operations, numbers

    def _check_combined(self, node: int, kind: str, words: Words) -> None:
        """The node has heard all its children, and combines their values with its own."""
        current, heard = self._open, self._heard.get(node, ())
        if len(heard) < self._children[node]:
            self.blame(node, f"sends `{kind}` before it has heard from all its children")
        if not (words or current.operations):
            return
        owed = current.contributions.get(node)
        if owed is None or any(len(values) != len(owed) for values in heard):
            self.blame(node, f"sends `{kind}`, but not every node below it has contributed")
            return
        for values in heard:
            columns = zip(current.operations, owed, values, strict=True)
            owed = tuple(_OPERATIONS[operation](a, b) for operation, a, b in columns)
        if words != owed:
            self.blame(node, f"sends `{kind}` {list(words)}, but the values give {list(owed)}")

    def _ascend(self, ups: Sequence[Message]) -> None:
        for sender, target, _, words in ups:
            if target != self._parents[sender] or sender in self._sent:
                self.blame(sender, f"sends {self.run.name(target)} an `up` that it does not owe")
            self._sent.add(sender)
            self._check_combined(sender, "up", words)
        for _, target, _, words in ups:
            self._heard[target].append(words)

    def _descend(self, downs: Sequence[Message]) -> None:
        informed, current = self._informed, self._open
        if not informed:
            current.result = downs[0][3]
            self._check_combined(1, "down", current.result)
            informed.add(1)
        reached: set[int] = set()
        for sender, target, _, words in downs:
            if sender not in informed or words != current.result:
                self.blame(sender, f"sends `down` {list(words)}, a result that it was not given")
            if sender != self._parents[target] or target in informed or target in reached:
                self.blame(sender, f"sends {self.run.name(target)} a `down` that it does not owe")
            reached.add(target)
        informed |= reached


class Randomness(Primitive):
    """The `coefficients` that node 1 has shared."""

    reads = ("random",)

    def start(self) -> None:
        super().start()
        self.coefficients: list[Words] = []
        self._received = [0] * (self.run.n + 1)

    def on_round(self, record: Round) -> None:
        messages, received = record.global_of("random"), self._received
        for sender, target, _, words in messages:
            index = received[target]
            if sender == 1 and index == len(self.coefficients) and len(words) == 1:
                self.coefficients.append(words)
                received[1] += 1
            if sender != parent(target) or received[sender] <= index:
                self.blame(sender, f"sends {self.run.name(target)} a coefficient out of turn")
            elif words != self.coefficients[index]:
                self.blame(sender, f"passes on {list(words)}, not the coefficient that it got")
        for target, count in Counter(message[1] for message in messages).items():
            received[target] += 1
            if count > 1:
                self.blame(target, f"gets {count} coefficients in one round")
        self.cases += len(messages)

    def on_end(self, end: End) -> None:
        for node in self.run.nodes if end.status == "finished" else ():
            if self._received[node] != len(self.coefficients):
                self.blame(node, "halts without all of the shared coefficients")
