"""What each node holds in Algorithm 13, given the messages that were delivered to it."""

from itertools import islice
from typing import NamedTuple

from ...core.checker import View
from ...core.relaxation import fallen
from ...log.records import Round, Words
from .plan import Plan
from .timeline import STEP_OPENERS, Step, Timeline
from .trees import Part, Tree


class Held(NamedTuple):
    """A recursion message at its holder. The value runs from the distance to the root."""

    holder: int
    value: Words
    part: Part


class Split(NamedTuple):
    """What a recursion message owes in a step: nothing if its part is a single node."""

    held: Held
    node: int | None = None
    position: int = 0
    value: Words | None = None
    """That of its packet for the splitting node."""


class Replay(View):
    """Follows the recursion with trees of its own. Of the log it uses only `result` and `recurse`.

    `splits` are the recursion messages of the current step. `owed` maps (sender, child) to what
    the step's results oblige the sender to pass on. `labels` are those with which the last phase
    ended, and `before` those with which it began; a node with the label ∞ is in neither.
    """

    reads = (*STEP_OPENERS, "estimate", "result", "recurse")

    def start(self) -> None:
        self.splits: list[Split] = []
        self.owed: dict[tuple[int, int], Held] = {}
        self.labels: dict[int, Words] = {}
        self.before: dict[int, Words] = {}
        self.left_over: list[Held] = []
        """The recursion messages that the last phase had no step left for."""
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._printed = self.run.header.as_printed
        self._width = 1 if self._printed else 2
        self._best: dict[int, Words] = {}
        self._kept: list[Held] = []
        self._taken: dict[int, Held] = {}
        self._by_packet: dict[tuple[int | None, Words | None], Split] = {}
        self._trees: dict[int, Tree] = {}
        self._near: dict[int, dict[int, int]] = {}
        """As printed, d_i from each holder."""

    def on_round(self, record: Round) -> None:
        if self._timeline.ended(record):
            self.left_over = self._next_messages()
            self.labels = dict(self._best)
        if step := self._timeline.began(record):
            self._begin(step)
        for _, target, _, words in record.global_of("result"):
            if split := self._by_packet.get((target, words[1:])):
                self._inform_children(split, words[1:])
        for sender, target, _, words in record.local_of("recurse"):
            offer = self.owed.get((sender, target))
            if offer and offer.value == words:
                taken = self._taken.get(target)
                if taken is None or words < taken.value:
                    self._taken[target] = offer
                    self._consider(target, words)

    def _next_messages(self) -> list[Held]:
        messages = [*self._kept, *self._taken.values()]
        self._kept, self._taken = [], {}
        return messages

    def _begin(self, step: Step) -> None:
        messages = self._own_messages(step.phase) if step.number == 1 else self._next_messages()
        radius = self._plan.radius(step.phase)
        self.splits = [self._split(held, radius) for held in messages]
        self._by_packet = {(split.node, split.value): split for split in self.splits}
        self.owed = {}

    def _own_messages(self, phase: int) -> list[Held]:
        plan = self._plan
        if plan.position(phase) == 1:
            self._best = {plan.source(phase): (0,) * self._width}
        if plan.radius(phase) != plan.radius(phase - 1):
            self._trees, self._near = {}, {}
        self.before = dict(self._best)
        for v in self._best.keys() - self._trees.keys():
            self._trees[v] = Tree(self.run.neighbours, v, plan.radius(phase), not self._printed)
        return [
            Held(v, (*label, v) if self._printed else (*label, 0, v), Part(self._trees[v]))
            for v, label in self._best.items()
        ]

    def _split(self, held: Held, radius: int) -> Split:
        holder, value, part = held
        if part.size() == 1:
            return Split(held)
        position = part.splitter()
        node = part.tree.node[position]
        if node != holder:
            self._kept.append(Held(holder, value, part.without(position)))
        if not self._printed:
            return Split(held, node, position, _extended(value, *part.tree.leg(part.top, position)))
        if holder not in self._near:
            layers = islice(fallen(self.run.neighbours, {holder: 0}), radius + 1)
            self._near[holder] = {v: d for layer in layers for v, d in layer.items()}
        length = self._near[holder].get(node)
        return Split(held, node, position, None if length is None else _extended(value, length, 0))

    def _inform_children(self, split: Split, value: Words) -> None:
        part = Part(split.held.part.tree) if self._printed else split.held.part
        sender = part.tree.node[split.position]
        self._consider(sender, value)
        for position in part.children(split.position):
            child = part.tree.node[position]
            passed_on = _extended(value, *part.tree.leg(split.position, position))
            self.owed[sender, child] = Held(child, passed_on, part.below(position))

    def _consider(self, node: int, value: Words) -> None:
        label = value[: self._width]
        if node not in self._best or label < self._best[node]:
            self._best[node] = label


def _extended(value: Words, length: int, hops: int) -> Words:
    """A value after a further leg: (distance, root) or (distance, hops, hops from root, root)."""
    if len(value) == 2:
        return value[0] + length, value[1]
    return value[0] + length, value[1] + hops, value[2] + hops, value[3]
