"""The parts that the nodes hold in Algorithm 13, given the choices that they made."""

from collections.abc import Collection
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from ...core.checker import View
from ...core.run import Violation
from ...log.records import Note, Round, Words
from ..phases import Phases, Plan
from ..relaxation import fallen
from ..tables import to_each
from ..trees import Part, Tree


class Held(NamedTuple):
    """A recursion message at its holder. Its value begins with a distance and ends in the root."""

    holder: int
    value: Words
    part: Part


class Parts(View):
    """Splits each part at the node that was noted, and passes on the offers that were taken.

    The log does not show the trees, so the audit builds its own. `fault` is the first difference
    from the reference. `lost` is the first after which the run's parts are no longer known, such as
    a packet or a `recurse` that does not fit those trees.
    """

    reads = ("part", "packet", "estimate", "result", "recurse")

    def start(self) -> None:
        self.fault: Violation | None = None
        self.lost: Violation | None = None
        self.cases = self.phase = self.step = 0
        self.splits: list[tuple[Held, int, int, int]] = []
        """Each part noted in this round: its size, splitting node, and largest piece's size."""
        self.legs: dict[tuple[int, int], int] = {}
        """The length of a walk within G(v, 2i) from each holder v to its splitting node."""
        self.left_over: list[Held] = []
        """The recursion messages that the last phase had no step left for."""
        self._plan = self.view(Plan)
        self._phases = self.view(Phases)
        self._printed = self.run.header.as_printed
        self._steps = self._plan.steps
        self._radius = 0
        self._trees: dict[int, Tree] = {}
        self._last: dict[int, Tree] = {}
        """The trees of the previous radius, from which the new ones grow."""
        self._near: dict[int, dict[int, int]] = {}
        self._unnoted: dict[tuple[int, int], list[Held]] = {}
        """By holder and root, the recursion messages of this step that have no `part` note yet."""
        self._reset()

    def _reset(self) -> None:
        self._kept: list[Held] = []
        self._expected_packets: list[Note] = []
        self._noted_packets: list[Note] = []
        self._by_packet: dict[tuple[int, Words], tuple[Part, int]] = {}
        self._results: dict[int, Words] = {}
        self._expected: dict[tuple[int, int], Held] = {}
        self._sent: dict[tuple[int, int], Held] = {}

    def on_round(self, record: Round) -> None:
        self.splits = []
        if (last := self._phases.ended(record)) and self.phase <= last.number:
            self.left_over = self._close()
            if self.left_over and self.step < self._steps:
                holder = self.left_over[0].holder
                self._blame(holder, "holds a part, but takes no further step", lost=True)
        for holder, _, (phase, step, root, node) in record.notes_of("part"):
            if step != self.step or phase != self.phase:
                self._begin(phase, step)
            if taken := self._take(holder, root, node):
                self._split(taken, node)
        self._noted_packets += record.notes_of("packet")
        for _, target, _, words in record.global_of("result"):
            self._results[target] = min(words[1:], self._results.get(target, words[1:]))
        if recursions := record.local_of("recurse"):
            self._inform_children()
        for sender, child, _, words in to_each(self.run.neighbours, recursions):
            offer = self._expected.get((sender, child))
            if offer is None or offer.value != words:
                text = f"sends {self.run.name(child)} the `recurse` {list(words)}"
                text += ", which does not follow from its result and the noted parts"
                self._blame(sender, text, lost=True)
            elif (sender, child) in self._sent:
                self._blame(sender, f"sends {self.run.name(child)} a second `recurse`")
            else:
                self._sent[sender, child] = offer

    def _blame(self, node: int, text: str, lost: bool = False) -> None:
        if not (self.lost if lost else self.fault):
            text = f"in step {self.step} of phase {self.phase}, {self.run.name(node)} {text}"
            found = Violation(text, [node], self.run.round)
            self.fault = self.fault or found
            if lost:
                self.lost = found

    def _close(self) -> list[Held]:
        """End the step, and return the recursion messages of the next."""
        for (holder, root), unnoted in self._unnoted.items():
            if unnoted:
                self._blame(holder, f"notes no `part` for the tree of {self.run.name(root)}")
        if self._noted_packets != self._expected_packets:
            # Not `mismatch`: after a repeated packet the parts are still known, after others not.
            noted, expected = set(self._noted_packets), set(self._expected_packets)
            if noted != expected:
                node, _, words = min(noted ^ expected, key=lambda note: (note[0], repr(note)))
                verb = "leaves out" if (node, "packet", words) in expected else "adds"
                self._blame(node, f"{verb} the packet {list(words[:8])}", lost=True)
            if len(self._noted_packets) > len(self._expected_packets):
                repeated = max(self._noted_packets, key=self._noted_packets.count)
                self._blame(repeated[0], "repeats a packet")
        self._inform_children()
        if unsent := self._expected.keys() - self._sent.keys():
            sender, child = min(unsent)
            text = f"got a result but sent no `recurse` to its child, {self.run.name(child)}"
            self._blame(sender, text, lost=True)
        self.cases += len(self._expected_packets) + len(self._sent)
        offers = self._sent.values()
        best = {held.holder: held for held in sorted(offers, key=itemgetter(1), reverse=True)}
        messages = [*self._kept, *best.values()]
        self._passed_over = {
            (held.holder, held.value[-1]): held for held in offers if held is not best[held.holder]
        }
        self._unnoted = {}
        self._reset()
        return messages

    def _begin(self, phase: int, step: int) -> None:
        messages = self._close()
        self.phase, self.step = phase, step
        self.legs = {}
        for held in self._own_messages() if step == 1 else messages:
            self._unnoted.setdefault((held.holder, held.value[-1]), []).append(held)

    def trees(self, roots: Collection[int]) -> dict[int, Tree]:
        """T(v, i) for each root v, in the phase that begins or is under way."""
        radius = self._plan.radius(self._phases.last.number + 1)
        if radius != self._radius:
            self._radius = radius
            self._last, self._trees = self._trees, {}
            self._near = {}
        for v in set(roots) - self._trees.keys():
            last = self._last.pop(v, None)
            self._trees[v] = Tree(self.run.neighbours, v, radius, not self._printed, last)
        return {v: self._trees[v] for v in roots}

    def _own_messages(self) -> list[Held]:
        labels = self._phases.labels
        trees = self.trees(labels)
        self._steps = self._plan.steps_for(max(tree.size[0] for tree in trees.values()))
        return [
            Held(v, (*label, v) if self._printed else (*label, 0, v), Part(trees[v]))
            for v, label in labels.items()
        ]

    def _take(self, holder: int, root: Any, node: Any) -> Held | None:
        """The message that a note is about. As printed, a node can hold several of one tree."""
        self.cases += 1
        if unnoted := self._unnoted.get((holder, root)):
            if len(unnoted) > 1:
                unnoted.sort(key=lambda held: not _is_split_at(held.part, node))
            return unnoted.pop(0)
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
            self._blame(holder, f"splits at {self.run.name(node)}, which Lemma 5.1 does not choose")
        if node != holder:
            self._kept.append(Held(holder, value, part.without(position)))
        if self._printed:
            leg = self._printed_leg(holder, node)
        else:
            leg = part.tree.leg(part.top, position)
        if leg:
            value = _extended(value, *leg)
            self._expected_packets.append((holder, "packet", (node, 0, *value)))
            self._by_packet[node, value] = Part(part.tree) if self._printed else part, position
            self.legs[holder, node] = min(leg[0], self.legs.get((holder, node), leg[0]))

    def _printed_leg(self, holder: int, node: int) -> tuple[int, int] | None:
        """d_i(holder, node), if that is finite."""
        if holder not in self._near:
            layers = islice(fallen(self.run.neighbours, {holder: 0}), self._radius + 1)
            self._near[holder] = {v: d for layer in layers for v, d in layer.items()}
        return (self._near[holder][node], 0) if node in self._near[holder] else None

    def _inform_children(self) -> None:
        """Work out the `recurse` messages that each node must send for its least result."""
        for node, value in self._results.items():
            if split := self._by_packet.get((node, value)):
                part, top = split
                for position in part.children(top):
                    child = part.tree.node[position]
                    onward = _extended(value, *part.tree.leg(top, position))
                    self._expected[node, child] = Held(child, onward, part.below(position))
        self._results = {}


def _is_split_at(part: Part, node: Any) -> bool:
    position = part.find(node)
    if position is None:
        return part.size() == 1 and node is None
    return part.split(position)[2]


def _extended(value: Words, length: int, hops: int) -> Words:
    """A value after a further leg: (distance, root) or (distance, hops, hops from root, root)."""
    if len(value) == 2:
        return value[0] + length, value[1]
    return value[0] + length, value[1] + hops, value[2] + hops, value[3]
