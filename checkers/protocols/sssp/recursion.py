"""Checks of the divide and conquer within a phase of Algorithm 13."""

from collections import Counter
from collections.abc import Collection, Sequence
from math import inf
from typing import Any, ClassVar

from ...core.checker import Checker
from ...core.outputs import distance_pairs
from ...log.records import End, Note, Output, Round, Words
from .plan import Plan
from .replay import Held, Replay, Split
from .timeline import STEP_OPENERS, Step, Timeline
from .trees import Part


class RecursionChecker(Checker):
    """A check that sees each step begin and each phase end, beside the audit's own replay."""

    reads: ClassVar[Collection[str]] = (*STEP_OPENERS, "estimate")

    def start(self) -> None:
        self.plan, self.timeline = self.view(Plan), self.view(Timeline)
        self.replay = self.view(Replay)

    def on_round(self, record: Round) -> None:
        if last := self.timeline.ended(record):
            self.on_phase(last, record)
        if step := self.timeline.began(record):
            self.on_step(step, record)

    def on_step(self, step: Step, record: Round) -> None:
        """A step begins."""

    def on_phase(self, last: Step, record: Round) -> None:
        """A phase ends after its last step."""

    def describe(self, held: Held) -> str:
        """For witnesses: a holder and its part."""
        holder, root = self.run.name(held.holder), self.run.name(held.value[-1])
        return f"{holder} holds {held.part.size()} nodes of the tree of {root}"


class Recursion(RecursionChecker):
    """The run is Algorithm 13 as its page describes it, message for message.

    From trees of its own and the messages delivered, the audit derives each recursion message that
    a node holds. The `part` notes, the packets, the `recurse` messages, the number of steps, the
    estimates and the outputs must be exactly those. A case is one of them.
    """

    name = "recursion"
    statement = "Algorithm 13: each step's parts, packets and messages are those of the true trees"
    covers = ("Algorithm 13", "Lemma 5.2")
    reads = (*STEP_OPENERS, "estimate", "recurse")

    def start(self) -> None:
        super().start()
        self._where = "before phase 1"
        self._owed = self.replay.owed
        self._sent: set[tuple[int, int]] = set()
        self._finals: dict[int, tuple[int, dict[int, Words]]] = {}
        self._outputs: list[Output] = []

    def on_round(self, record: Round) -> None:
        super().on_round(record)
        if not self.timeline.began(record):
            self._match("part", record.notes_of("part"), [])
            self._match("packet", record.notes_of("packet"), [])
        for sender, target, _, words in record.local_of("recurse"):
            offer = self._owed.get((sender, target))
            if offer is None or offer.value != words or (sender, target) in self._sent:
                owed = "none" if offer is None or offer.value == words else list(offer.value)
                self.fail(
                    f"{self._where}, {self.run.name(sender)} sends {self.run.name(target)} "
                    f"the `recurse` {list(words)}, but owes it {owed}",
                    sender,
                    target,
                )
            self._sent.add((sender, target))

    def on_step(self, step: Step, record: Round) -> None:
        self._close_step()
        self._owed, self._where = self.replay.owed, f"in step {step.number} of phase {step.phase}"
        parts: list[Note] = []
        packets: list[Note] = []
        for (holder, value, _), node, _, packet in self.replay.splits:
            parts.append((holder, "part", (step.phase, step.number, value[-1], node)))
            if packet:
                packets.append((holder, "packet", (node, 0, *packet)))
        self._match("part", record.notes_of("part"), parts)
        self._match("packet", record.notes_of("packet"), packets)

    def on_phase(self, last: Step, record: Round) -> None:
        self._close_step()
        self._owed, self._where = {}, f"after phase {last.phase}"
        if last.number != self.plan.steps:
            self.fail(f"phase {last.phase} has {last.number} steps, not {self.plan.steps}")
        labels = self.replay.labels
        self._finals[self.plan.source(last.phase)] = record.round, labels
        estimates: list[Note] = [
            (v, "estimate", (last.phase, labels[v][0] if v in labels else None))
            for v in self.run.nodes
        ]
        self._match("estimate", record.notes_of("estimate"), estimates)

    def on_output(self, output: Output) -> None:
        self._outputs.append(output)  # it stands before the notes of its own round

    def on_end(self, end: End) -> None:
        if end.status == "finished" and self._where.startswith("in step"):
            self.fail(f"the run finishes {self._where}")
        for output in self._outputs:
            self._check_output(output)

    def _check_output(self, output: Output) -> None:
        run, node = self.run, output.node
        for source, found in distance_pairs(run, output):
            self.cases += 1
            ended, labels = self._finals.get(source, (0, {}))
            estimate = labels[node][0] if node in labels else inf
            if output.round < ended:
                fault = "before its last phase has ended"
            elif found != estimate:
                fault = f"but its last estimate was {run.length(estimate)}"
            else:
                continue
            text = f"{run.name(node)} outputs {run.length(found)} for {run.name(source)}, {fault}"
            self.fail(text, node, source, round=output.round)

    def _close_step(self) -> None:
        self.cases += len(self._sent)
        if len(self._sent) < len(self._owed):
            sender, child = min(self._owed.keys() - self._sent)
            self.fail(
                f"{self._where}, {self.run.name(sender)} got a result but sent no `recurse` "
                f"to its child, {self.run.name(child)}",
                sender,
                child,
            )
        self._sent = set()

    def _match(self, name: str, found: Sequence[Note], owed: Sequence[Note]) -> None:
        self.cases += len(owed)
        distinct = set(found)
        if len(found) == len(owed) == len(distinct) and distinct == set(owed):
            return
        surplus, missing = Counter(found) - Counter(owed), Counter(owed) - Counter(found)
        if surplus or missing:
            node = min(note[0] for note in surplus + missing)
            self.fail(
                f"{self._where}, {self.run.name(node)} notes {_first(surplus, node, name)}, "
                f"where it owes {_first(missing, node, name)}",
                node,
            )


def _first(notes: Counter[Note], node: int, name: str) -> str:
    texts = (f"the `{name}` {list(values[:8])}" for each, _, values in notes if each == node)
    return next(texts, f"no further `{name}`")


class Splitting(RecursionChecker):
    """Taking the noted splitting node out of a part leaves trees of at most half its size.

    The audit rebuilds each tree and part itself. A case is a part of two nodes or more. The margin
    is half the part minus the largest tree left, in nodes.
    """

    name = "splitting"
    statement = "Lemma 5.1: the splitting node leaves trees of at most half the part's size"
    covers = ("Lemma 5.1",)

    def on_step(self, step: Step, record: Round) -> None:
        noted: dict[tuple[int, Any], list[Any]] = {}
        for holder, _, (_, _, root, node) in record.notes_of("part"):
            noted.setdefault((holder, root), []).append(node)
        for split in self.replay.splits:
            if split.node is not None:
                # As printed, a node can hold several parts of one tree.
                nodes = noted.get((split.held.holder, split.held.value[-1]), [None])
                self._check(step, split, split.node if split.node in nodes else nodes[0])

    def _check(self, step: Step, split: Split, node: Any) -> None:
        part: Part = split.held.part
        position = split.position if node == split.node else part.find(node)
        if position is None:
            fault = "notes none of them as its splitting node"
        elif not self.within(piece := part.largest_piece(position), part.size() / 2):
            fault = f"splits them at {self.run.name(node)}, which leaves a tree of {piece} nodes"
        else:
            return
        where = f"in step {step.number} of phase {step.phase}"
        self.fail(f"{where}, {self.describe(split.held)} and {fault}", split.held.holder)


class PrintedHalving(RecursionChecker):
    """As printed, a part of step k has at most |T|/2^(k−1) nodes, and none outlasts the phase.

    Erratum E2 refutes this: a child of the splitting node takes back the pieces that were cut off.
    Only printed runs are held to it. A case is a part.
    """

    name = "printed-halving"
    statement = "Section 5.1, as printed: the parts halve in every step"
    refuted = True

    def on_step(self, step: Step, record: Round) -> None:
        for held, *_ in self.replay.splits:
            whole = held.part.tree.size[0]
            if not self.within(held.part.size(), whole >> step.number - 1):
                self.fail(
                    f"in step {step.number} of phase {step.phase}, {self.describe(held)}, "
                    f"but halving its {whole} nodes leaves at most {whole >> step.number - 1}",
                    held.holder,
                )

    def on_phase(self, last: Step, record: Round) -> None:
        for held in self.replay.left_over:
            self.fail(f"after the last step of phase {last.phase}, {self.describe(held)}", held[0])


class RecursionLoad(Checker):
    """A node holds at most ⌈log n⌉ + 1 recursion messages, and adds no more packets, in a step.

    A case is a node that holds any in a step. The margin is in messages.
    """

    name = "recursion-load"
    statement = "Lemma 5.4: a node holds at most ⌈log n⌉ + 1 recursion messages"
    covers = ("Lemma 5.4",)
    reads = ("part", "packet")

    def start(self) -> None:
        self._bound = self.view(Plan).steps

    def on_round(self, record: Round) -> None:
        for name in self.reads:
            counts = Counter([note[0] for note in record.notes_of(name)])
            most = max(counts.values(), default=0)
            if not self.within(most, self._bound, len(counts) if name == "part" else 0):
                node = max(counts, key=counts.__getitem__)
                self.fail(
                    f"{self.run.name(node)} has {most} {name}s at once, "
                    f"but ⌈log n⌉ + 1 is {self._bound}",
                    node,
                )
