"""Checks that a run takes the steps which the graph and the coins prescribe."""

from collections.abc import Sequence
from typing import ClassVar

from ...blocks.clustering import ClusterPhase
from ...blocks.comparison import mismatch
from ...blocks.relaxation import hop_limited
from ...blocks.tables import edges_of, lightest, to_each
from ...core.checker import Checker
from ...core.outputs import single_distance
from ...log.records import End, Message, Note, Output, Round
from .built import SpannerChecker
from .plan import Plan
from .script import HOP_NOTES, PHASE_NOTES, Span, Timeline


class NoteChecker(Checker):
    """Compares the log's notes with those of the reference."""

    kind = "transcript"

    def compare(self, found: list[Note], expected: Sequence[Note], when: str, round: int) -> None:
        """Fail unless the notes are the same, in any order."""
        self.count(len(expected))
        if wrong := mismatch(found, expected):
            node, name, values = wrong.first
            verb, calls = ("notes", "do not call") if wrong.extra else ("does not note", "call")
            text = f"{self.run.name(node)} {verb} `{name}` {list(values[:8])} {when}"
            self.fail(f"{text}, which the graph and the coins {calls} for", node, round=round)


class Clusters(NoteChecker):
    """Baswana-Sen sends and adds exactly what the graph and the `survive` coins prescribe.

    Every message, edge and output must be in its own round. A case is a message or an edge.
    """

    name = "clusters"
    statement = "Transcript: the first level sends and adds what Baswana-Sen's coins prescribe"
    reads = ("cluster", "added")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._sent: dict[int, list[Message]] = {}
        self._added: dict[int, list[Note]] = {}

    def on_round(self, record: Round) -> None:
        if messages := record.local_of("cluster"):
            self._sent[record.round] = to_each(self.run.neighbours, messages)
        if record.round <= self._plan.k + 1 or not self._plan.recursive:
            self._added[record.round - 1] = list(record.notes_of("added"))

    def on_end(self, end: End) -> None:
        phases = dict(enumerate(self._plan.clusters, 1))
        for i in sorted({*phases, *self._sent, *self._added}):
            messages, added = phases.get(i, ClusterPhase([], []))
            self.count(len(messages))
            if wrong := mismatch(self._sent.get(i, []), messages):
                u, v, _, words = wrong.first
                verb = "sends" if wrong.extra else "does not send"
                text = f"{self.run.name(u)} {verb} {self.run.name(v)} the centre and life"
                self.fail(f"{text} {list(words)}, unlike the reference", u, v, round=i)
            expected = [(v, "added", (1, 0, i, u, weight)) for v, u, weight in added]
            self.compare(self._added.get(i, []), expected, f"in phase {i}", i + 1)
        if self.run.rounds > self._plan.k and not self._plan.recursive:
            self.fail(f"the run takes {self.run.rounds} rounds, but k is {self._plan.k}")


class Phases(NoteChecker):
    """Each phase has the centres, edges and deactivated balls of Algorithm 16, and none is skipped.

    The centres are recomputed from the coins and the balls by Bellman-Ford in G_j. What a node
    contributes to a count or to a test for an early end must be true. A case is a note.
    """

    name = "phases"
    statement = "Transcript: each phase samples, adds and deactivates as Algorithm 16 prescribes"
    reads = Timeline.reads
    notes: ClassVar[tuple[str, ...]] = PHASE_NOTES

    def start(self) -> None:
        self._timeline = self.view(Timeline)

    def on_round(self, record: Round) -> None:
        if span := self._timeline.closed_in(record):
            self._check(span)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._check(self._timeline.current)

    def _check(self, span: Span) -> None:
        found = [note for name in self.notes for note in span.noted[name]]
        expected = [note for note in span.step.notes if note[1] in self.notes]
        self.compare(found, expected, f"at {span.step.part}", span.first)


class MultiAggregation(Phases):
    """In each hop exactly the fresh distances enter the butterfly, for exactly the edges of G_j.

    A node joins the groups of its own edges, multicasts its fresh d_t, and has a packet for each
    of them and each edge within the limit. `multicast` and `aggregation` check that these arrive,
    so each node learns d_(t+1), which the next hop must show. A case is a note.
    """

    name = "multi-aggregation"
    statement = "Transcript: each hop passes exactly the fresh distances over the active edges"
    notes = HOP_NOTES


class Marking(NoteChecker):
    """Exactly the nodes that the input or the coins choose say that they are marked.

    A case is a marked node in a level.
    """

    name = "marking"
    statement = "Transcript: the marked nodes are those that the input or the coins choose"
    reads = ("marked",)

    def start(self) -> None:
        self.plan = self.view(Plan)
        self.noted: list[Note] = []

    def on_round(self, record: Round) -> None:
        self.noted += record.notes_of("marked")

    def on_end(self, end: End) -> None:
        marks = self.plan.marks
        self.run.figures["marked"] = len(marks[2])
        if end.status == "finished":
            expected = [(v, "marked", (level,)) for level, marked in marks.items() for v in marked]
            self.compare(self.noted, expected, "as its level", 0)


class Nesting(Marking):
    """A node that is marked in a level was marked in the one before, as Lemma 5.16 assumes.

    A case is a mark above level 2.
    """

    name = "nested-levels"
    statement = "Transcript: the levels are nested, M_ℓ ⊆ M_(ℓ−1)"

    def on_end(self, end: End) -> None:
        marks = {(node, level) for node, _, (level,) in self.noted}
        for node, level in sorted(mark for mark in marks if mark[1] != 2):
            self.count()
            if (node, level - 1) not in marks:
                who = self.run.name(node)
                self.blame(f"{who} is marked in level {level}, but not in the one before", node)


class OutputEdges(SpannerChecker):
    """A node outputs its lightest added edge to each far end, and no other.

    A case is an edge.
    """

    name = "output-edges"
    statement = "Transcript: the outputs are the lightest edges that were added"
    kind = "transcript"

    def examine(self) -> None:
        run = self.run
        expected = edges_of(lightest(run.n, self.built.noted()))
        self.count(len(expected))
        if wrong := mismatch(self.built.outputs, expected):
            u, v, weight = wrong.first
            edge = f"an edge of length {run.length(weight)} to {run.name(v)}"
            text = f"outputs {edge}, which is not" if wrong.extra else f"omits {edge}, which is"
            self.fail(f"{run.name(u)} {text} the lightest that it added", u, v)


class FinalSearch(SpannerChecker):
    """Each node outputs exactly d_hops in the union of the levels, even if the premise fails.

    A case is a node.
    """

    name = "final-search"
    statement = "Transcript: every node outputs its hop-limited distance in the union"
    kind = "transcript"
    needs_all_notes = True

    def start(self) -> None:
        super().start()
        self._found: dict[int, float] = {}

    def on_output(self, output: Output) -> None:
        self._found[output.node] = single_distance(self.run, output)

    def examine(self) -> None:
        run = self.run
        hops = run.integer("hops")
        true = hop_limited(self.built.matrix(*self.built.graphs), [run.source], hops)[0]
        self.count(len(self._found))
        for node, found in self._found.items():
            if found != true[node]:
                expected = f"{hops} hops in the union give {run.length(true[node])}"
                self.fail(f"{run.name(node)} outputs {run.length(found)}, but {expected}", node)
