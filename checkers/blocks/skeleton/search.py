"""The local search of rounds 1 to m, followed message by message (Algorithms 7 and 11)."""

from collections.abc import Sequence

from ...core.checker import View
from ...core.relaxation import Relaxation
from ...core.run import Violation
from ...log.records import End, Message, NewTokens, Output, Round
from ...model.holdings import Holdings
from ..flooding import Flood
from .view import Skeleton


class Search(View):
    """Compares the search with the one that the graph and the marks prescribe.

    It is Bellman-Ford from the skeleton's origins if λ is finite, and else a flood of edges and
    marks. Once it is `complete`, every node holds d_m to each origin.
    """

    reads = ("learn", "label", "contribute")

    def start(self) -> None:
        run = self.run
        self.skeleton = self.view(Skeleton)
        self.by_labels = run.header.model.lambda_ is not None
        self.fault: Violation | None = None
        self.cases = 0
        self._holdings = self.view(Holdings)
        self._marked = set(self.skeleton.marked)
        self._marks: dict[int, int] = {}
        self._flood: Flood | None = None
        self._labels = Relaxation(
            self.skeleton.truth.graph, self.skeleton.origins if self.by_labels else ()
        )
        self._next = 1
        self._over = False

    @property
    def complete(self) -> bool:
        """Whether the search is over, and was without fault."""
        return self._over and self.fault is None

    def on_tokens(self, record: NewTokens) -> None:
        for number, (kind, words) in enumerate(record.new, record.first):
            if kind == "mark" and len(words) == 1:
                self._marks[words[0]] = 1 << number

    def on_round(self, record: Round) -> None:
        labels, batches = record.local_of("label"), record.batches_of("learn")
        if record.round > self.skeleton.m or not (labels or batches):
            self._finish(record.round)
        for sent, allowed in ((labels, self.by_labels), (batches, not self.by_labels)):
            if sent and (self._over or not allowed):
                self._blame(record.round, sent[0][0], f"sends `{sent[0][2]}` outside the search")
        if self._over or self.fault:
            return
        self.cases += len(labels) + len(batches)
        if self.by_labels:
            self._pass_to(record.round)
            self._compare(record.round, labels)
        else:
            self._learning().follow(record.round, batches)

    def on_output(self, output: Output) -> None:
        self._finish(output.round)

    def on_end(self, end: End) -> None:
        self._finish(end.round + 1)

    def _finish(self, round: int) -> None:
        if self._over:
            return
        self._over, m = True, self.skeleton.m
        if self.by_labels:
            self._pass_to(m + 1)
        elif m:
            flood = self._learning()
            flood.pass_to(m + 1)
            self.fault, self._flood = self.fault or flood.fault, None
        if round <= m:
            text = f"the nodes go on before the m = {m} rounds of the search are over"
            self.fault = self.fault or Violation(text, (), round)

    def _blame(self, round: int, node: int, text: str) -> None:
        self.fault = self.fault or Violation(f"{self.run.name(node)} {text}", (node,), round)

    def _learning(self) -> Flood:
        if self._flood is None:
            holds, numbers = [0] * (self.run.n + 1), self._holdings.edge_tokens
            for u, v, _ in self.run.header.graph.edges:
                if (u, v) not in numbers:
                    self._blame(1, u, f"does not tell of its edge to {self.run.name(v)}")
                    continue
                holds[u] |= 1 << numbers[u, v]
                holds[v] |= 1 << numbers[u, v]
            for node in self.skeleton.marked:
                if node not in self._marks:
                    self._blame(1, node, "does not tell that it is marked")
                holds[node] |= self._marks.get(node, 0)
            self._flood = Flood(self.run, holds, range(1, self.skeleton.m + 1))
        return self._flood

    def _pass_to(self, round: int) -> None:
        if self._next < round and not self.fault:
            self._compare(self._next, ())

    def _compare(self, round: int, labels: Sequence[Message]) -> None:
        rows, nodes, lengths = (column.astype(int).tolist() for column in self._labels.fresh())
        origins = map(self.skeleton.origins.__getitem__, rows)
        owed = {
            (node, 0, "label", (origin, length, int(origin in self._marked)))
            for node, origin, length in zip(nodes, origins, lengths, strict=True)
        }
        if wrong := owed.symmetric_difference(labels):
            label = min(wrong - owed or wrong)
            verb = "does not send its neighbours" if label in owed else "wrongly sends"
            self._blame(round, label[0], f"{verb} the label {list(label[3])}")
        elif len(labels) > len(owed):
            self.fault = self.fault or Violation("a label is sent twice", (), round)
        self._labels.step()
        self._next = round + 1
