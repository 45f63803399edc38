"""Checks of the divide and conquer within a phase of Algorithm 13."""

from collections import Counter
from math import inf

from ...core.checker import Checker
from ...core.outputs import distance_pairs
from ...core.run import Violation
from ...log.records import End, Output, Round
from ..phases import Phase, Phases, Plan
from .parts import Held, Parts


class PartsChecker(Checker):
    """A check of the parts that the nodes hold."""

    reads = ("part", "estimate")

    def start(self) -> None:
        self.phases = self.view(Phases)
        self.parts = self.view(Parts)

    def describe(self, held: Held) -> str:
        """For witnesses: a holder and its part."""
        holder, root = self.run.name(held.holder), self.run.name(held.value[-1])
        return f"{holder} holds {held.part.size()} nodes of the tree of {root}"

    def where(self) -> str:
        """For witnesses: the step."""
        return f"in step {self.parts.step} of phase {self.parts.phase}"

    def is_lost(self) -> bool:
        """Whether the run's trees are not the audit's. If so, the check cannot tell."""
        self.first_doubt = self.first_doubt or self.parts.lost
        return self.parts.lost is not None


class RecursionSteps(PartsChecker):
    """The parts, packets and `recurse` messages are the reference's, and so are its tie-breaks.

    Each estimate is the best that was delivered, and each output the last estimate. A case is one
    of these.
    """

    name = "recursion-steps"
    statement = "Transcript: each step's parts, packets and messages are those of Algorithm 13"
    kind = "transcript"

    def start(self) -> None:
        super().start()
        self._finals: dict[int, Phase] = {}
        self._outputs: list[Output] = []

    def on_round(self, record: Round) -> None:
        run = self.run
        self.violation = self.violation or self.parts.fault
        if last := self.phases.ended(record):
            self._finals[last.source] = last
            self.cases += run.n
            for node, estimate in last.estimates.items():
                best = last.labels.get(node, (inf,))[0]
                if estimate != best:
                    text = f"{run.name(node)} notes the estimate {run.length(estimate)}"
                    self.fail(f"{text}, but the best that it received is {run.length(best)}", node)

    def on_output(self, output: Output) -> None:
        self._outputs.append(output)  # judged at the end: the log has it before its round's notes

    def on_end(self, end: End) -> None:
        run = self.run
        self.violation = self.violation or self.parts.fault
        self.cases += self.parts.cases
        for output in self._outputs:
            for source, found in distance_pairs(run, output):
                self.cases += 1
                node = output.node
                estimate = self._finals[source].estimates[node] if source in self._finals else inf
                if found != estimate:
                    text = f"{run.name(node)} outputs {run.length(found)} for {run.name(source)}"
                    text += f", but its last estimate was {run.length(estimate)}"
                    self.blame(text, node, source, round=output.round)


class Splitting(PartsChecker):
    """Taking the run's splitting node out of a part leaves trees of at most half its size.

    Any such node passes. It cannot tell if the messages do not fit the audit's trees, or if a part
    fails to halve in a tree that has a tie. A case is a part of two nodes or more. The margin is
    half the part minus the largest tree left, in nodes.
    """

    name = "splitting"
    statement = "Lemma 5.1: the splitting node leaves trees of at most half the part's size"
    covers = ("Lemma 5.1",)
    _suspect: Violation | None = None
    """A part that failed to halve. It counts once its whole phase has fitted the audit's trees."""

    def on_round(self, record: Round) -> None:
        if self.phases.ended(record) and not self.is_lost():
            self.violation = self.violation or self._suspect
        splits = [split for split in self.parts.splits if split[1] > 1]
        slack = min([size / 2 - piece for _, size, _, piece in splits], default=None)
        self.count(len(splits), slack)
        for held, size, node, piece in splits:
            if 2 * piece > size and not self._suspect:
                text = f"{self.where()}, {self.describe(held)} and splits them at "
                text += f"{self.run.name(node)}, which leaves a tree of {piece} nodes"
                self.cannot_tell(f"{text} if its tree is the reference's", held.holder)
                if held.part.tree.is_unique(self.run.neighbours):
                    self._suspect = Violation(text, [held.holder], record.round)

    def on_end(self, end: End) -> None:
        self.is_lost()


class PrintedHalving(PartsChecker):
    """As printed, a part of step k has at most |T|/2^(k−1) nodes, and none outlasts the phase.

    Erratum E2 refutes this: a child of the splitting node takes back the pieces that were cut off.
    Only runs as printed get this check. A case is a part.
    """

    name = "printed-halving"
    statement = "Section 5.1, as printed: the parts halve in every step"
    refuted = True

    def on_round(self, record: Round) -> None:
        if self.is_lost():
            return
        last = self.phases.ended(record)
        if last and self.parts.left_over:
            held = self.parts.left_over[0]
            text = f"after the last step of phase {last.number}, {self.describe(held)}"
            self.blame(text, held.holder)
        for held, size, _, _ in self.parts.splits:
            whole = held.part.tree.size[0]
            most = whole >> (self.parts.step - 1)  # halved once in each earlier step
            if not self.within(size, most):
                text = f"but halving its {whole} nodes leaves at most {most}"
                self.blame(f"{self.where()}, {self.describe(held)}, {text}", held.holder)


class RecursionLoad(Checker):
    """A node holds at most ⌈log n⌉ + 1 recursion messages, and has no more packets, in a step.

    A case is a node that holds any in a step. The margin is in messages.
    """

    name = "recursion-load"
    statement = "Lemma 5.4: a node holds at most ⌈log n⌉ + 1 recursion messages"
    covers = ("Lemma 5.4",)
    reads = ("part", "packet")

    def start(self) -> None:
        self._bound = self.view(Plan).steps

    def on_round(self, record: Round) -> None:
        parts, packets = record.notes_of("part"), set(record.notes_of("packet"))
        for name, notes in (("part", parts), ("packet", packets)):
            counts = Counter([note[0] for note in notes])
            most = max(counts.values(), default=0)
            if not self.within(most, self._bound, len(counts) if name == "part" else 0):
                node = min(v for v, count in counts.items() if count == most)
                text = f"has {most} {name}s at once, but ⌈log n⌉ + 1 is {self._bound}"
                self.blame(f"{self.run.name(node)} {text}", node)
