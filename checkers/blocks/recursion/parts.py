"""The parts that the nodes hold in Algorithm 13, given the choices that they made."""

from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from ...core.checker import View
from ...core.run import Violation
from ...log.records import Note, Round, Words
from ..phases import Phases, Plan, recursions
from ..relaxation import fallen
from ..trees import Part, Tree


class Held(NamedTuple):
    """A recursion message at its holder. The value runs from the distance to the root."""

    holder: int
    value: Words
    part: Part


class Parts(View):
    """Splits each part at the node that was noted, and passes on the offers that were taken.

    The trees are the audit's own, so the packets and `recurse` messages must bear them out. The
    first that does not is `lost`; `fault` is that or any earlier difference from the reference.
    """

    reads = ("part", "packet", "estimate", "result", "recurse")

    def start(self) -> None:
        self.fault: Violation | None = None
        self.lost: Violation | None = None
        self.cases = self.phase = self.step = 0
        self.splits: list[tuple[Held, int, int, int]] = []
        """Each part noted in this round, its size, its splitting node and its largest piece."""
        self.legs: dict[tuple[int, int], int] = {}
        """The length of a walk within G(v, 2i) from each holder v to its splitting node."""
        self.left_over: list[Held] = []
        """The recursion messages that the last phase had no step left for."""
        self._plan, self._phases = self.view(Plan), self.view(Phases)
        self._printed = self.run.header.as_printed
        self._radius = 0
        self._trees: dict[int, Tree] = {}
        self._last: dict[int, Tree] = {}
        """The trees of the radius before, from which the new ones grow."""
        self._near: dict[int, dict[int, int]] = {}
        self._due: dict[tuple[int, int], list[Held]] = {}
        self._reset()

    def _reset(self) -> None:
        self._kept: list[Held] = []
        self._offers: list[Held] = []
        self._packets: list[Note] = []
        self._noted: list[Note] = []
        self._by_packet: dict[tuple[int, Words], tuple[Part, int]] = {}
        self._results: dict[int, Words] = {}
        self._owed: dict[tuple[int, int], Held] = {}
        self._sent: set[tuple[int, int]] = set()

    def on_round(self, record: Round) -> None:
        self.splits = []
        if (last := self._phases.ended(record)) and self.phase <= last.number:
            unfinished, self.left_over = self.step < self._plan.steps, self._close()
            for held in self.left_over if unfinished else ():
                self._blame(held.holder, "holds a part, but takes no further step", lost=True)
        for holder, _, (phase, step, root, node) in record.notes_of("part"):
            if step != self.step or phase != self.phase:
                self._begin(phase, step)
            if taken := self._take(holder, root, node):
                self._split(taken, node)
        self._noted += record.notes_of("packet")
        for _, target, _, words in record.global_of("result"):
            self._results[target] = min(words[1:], self._results.get(target, words[1:]))
        if record.local_of("recurse"):
            self._inform_children()
        for sender, child, words in recursions(self.run, record):
            offer = self._owed.get((sender, child))
            if offer is None or offer.value != words:
                text = f"sends {self.run.name(child)} the `recurse` {list(words)}"
                self._blame(sender, f"{text}, unlike its result and the noted parts", lost=True)
            elif (sender, child) in self._sent:
                self._blame(sender, f"sends {self.run.name(child)} a second `recurse`")
            else:
                self._sent.add((sender, child))
                self._offers.append(offer)

    def _blame(self, node: int, text: str, lost: bool = False) -> None:
        if not (self.lost if lost else self.fault):
            text = f"in step {self.step} of phase {self.phase}, {self.run.name(node)} {text}"
            found = Violation(text, [node], self.run.round)
            self.fault, self.lost = self.fault or found, found if lost else self.lost

    def _close(self) -> list[Held]:
        """End the step, and return the recursion messages of the next."""
        for (holder, root), unnoted in self._due.items():
            if unnoted:
                self._blame(holder, f"notes no `part` for the tree of {self.run.name(root)}")
        if self._noted != self._packets:
            noted, owed = set(self._noted), set(self._packets)
            for node, _, words in sorted(noted ^ owed, key=lambda note: note[0])[:1]:
                verb = "leaves out" if (node, "packet", words) in owed else "adds"
                self._blame(node, f"{verb} the packet {list(words[:8])}", lost=True)
            if len(self._noted) > len(self._packets):
                self._blame(max(self._noted, key=self._noted.count)[0], "repeats a packet")
        self._inform_children()
        for sender, child in sorted(self._owed.keys() - self._sent)[:1]:
            text = f"got a result but sent no `recurse` to its child, {self.run.name(child)}"
            self._blame(sender, text, lost=True)
        self.cases += len(self._packets) + len(self._sent)
        best = {held.holder: held for held in sorted(self._offers, key=itemgetter(1), reverse=True)}
        messages = [*self._kept, *best.values()]
        self._passed_over = {
            (held.holder, held.value[-1]): held
            for held in self._offers
            if held is not best[held.holder]
        }
        self._due = {}
        self._reset()
        return messages

    def _begin(self, phase: int, step: int) -> None:
        messages = self._close()
        self.phase, self.step, self.legs = phase, step, {}
        for held in self._own_messages() if step == 1 else messages:
            self._due.setdefault((held.holder, held.value[-1]), []).append(held)

    def _own_messages(self) -> list[Held]:
        labels, radius = self._phases.labels, self._plan.radius(self._phases.last.number + 1)
        if radius != self._radius:
            self._radius, self._last, self._trees, self._near = radius, self._trees, {}, {}
        for v in labels.keys() - self._trees.keys():
            last = self._last.pop(v, None)
            self._trees[v] = Tree(self.run.neighbours, v, radius, not self._printed, last)
        return [
            Held(v, (*label, v) if self._printed else (*label, 0, v), Part(self._trees[v]))
            for v, label in labels.items()
        ]

    def _take(self, holder: int, root: Any, node: Any) -> Held | None:
        """The message that a note is about. As printed, a node can hold several of one tree."""
        self.cases += 1
        if due := self._due.get((holder, root)):
            if len(due) > 1:
                due.sort(key=lambda held: not _is_split_at(held.part, node))
            return due.pop(0)
        held = self._passed_over.pop((holder, root), None)
        text = "takes on an offer that is not the best" if held else "notes a `part` that it lacks"
        self._blame(holder, f"{text}, in the tree of {self.run.name(root)}", lost=not held)
        return held

    def _split(self, held: Held, node: Any) -> None:
        holder, value, part = held
        if node is None and part.size() == 1:
            self.splits.append((held, 1, 0, 0))
            return
        position = part.find(node)
        if position is None:
            self._blame(holder, "notes no node of its part as the splitting node", lost=True)
            return
        size, piece, is_chosen = part.split(position)
        self.splits.append((held, size, node, piece))
        if not is_chosen:
            self._blame(holder, f"splits at {self.run.name(node)}, where the descent does not stop")
        if node != holder:
            self._kept.append(Held(holder, value, part.without(position)))
        leg = (
            self._printed_leg(holder, node) if self._printed else part.tree.leg(part.top, position)
        )
        if leg:
            value = _extended(value, *leg)
            self._packets.append((holder, "packet", (node, 0, *value)))
            self._by_packet[node, value] = Part(part.tree) if self._printed else part, position
            self.legs[holder, node] = min(leg[0], self.legs.get((holder, node), leg[0]))

    def _printed_leg(self, holder: int, node: int) -> tuple[int, int] | None:
        """d_i(holder, node), if that is finite."""
        if holder not in self._near:
            layers = islice(fallen(self.run.neighbours, {holder: 0}), self._radius + 1)
            self._near[holder] = {v: d for layer in layers for v, d in layer.items()}
        return (self._near[holder][node], 0) if node in self._near[holder] else None

    def _inform_children(self) -> None:
        """Work out what each node owes for its least result."""
        for node, value in self._results.items():
            if split := self._by_packet.get((node, value)):
                part, top = split
                for position in part.children(top):
                    child, leg = part.tree.node[position], part.tree.leg(top, position)
                    offer = Held(child, _extended(value, *leg), part.below(position))
                    self._owed[node, child] = offer
        self._results = {}


def _is_split_at(part: Part, node: Any) -> bool:
    position = part.find(node)
    return part.size() == 1 and node is None if position is None else part.split(position)[2]


def _extended(value: Words, length: int, hops: int) -> Words:
    """A value after a further leg: (distance, root) or (distance, hops, hops from root, root)."""
    if len(value) == 2:
        return value[0] + length, value[1]
    return value[0] + length, value[1] + hops, value[2] + hops, value[3]
