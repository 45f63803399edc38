"""Checks of what the phases of Algorithm 13 achieve, and of when they stop."""

from collections.abc import Sequence
from math import inf

from ...blocks.convergecast import Broadcast, Broadcasts
from ...core.checker import Checker, View
from ...core.outputs import is_distance
from ...core.truth import Truth
from ...log.records import End, Round, Words
from .plan import Plan
from .replay import Replay
from .timeline import Timeline


class ExactLabels(View):
    """The true distance from a source to each node, and the fewest hops that attain it."""

    def start(self) -> None:
        self._truth = self.view(Truth)
        self._known: dict[int, list[tuple[int, int]]] = {}

    def of(self, source: int) -> Sequence[tuple[int, int]]:
        """(distance, hops) by node id."""
        if source not in self._known:
            distances = [0, *map(int, self._truth.distances(source)[1:].tolist())]
            self._known[source] = list(zip(distances, self._truth.fewest_hops(source), strict=True))
        return self._known[source]


class EstimateChecker(Checker):
    """A check of the estimates that all nodes note at the end of each phase."""

    reads = ("estimate",)

    def start(self) -> None:
        self.plan, self._timeline = self.view(Plan), self.view(Timeline)

    def on_round(self, record: Round) -> None:
        if last := self._timeline.ended(record):
            noted = {node: values for node, _, values in record.notes_of("estimate")}
            estimates = {}
            for node in self.run.nodes:
                values = noted.get(node, ())
                if len(values) != 2 or not is_distance(values[1]):
                    self.fail(f"{self.run.name(node)} notes no estimate for phase {last[0]}", node)
                estimates[node] = inf if values[1] is None else values[1]
            self.count(self.run.n)
            self.on_estimates(last.phase, estimates)

    def on_estimates(self, phase: int, estimates: dict[int, float]) -> None:
        """A phase has ended with these estimates."""

    def refuse(self, phase: int, node: int, estimate: float, reason: str) -> None:
        """Fail on an estimate."""
        text = f"{self.run.name(node)} ends phase {phase} with the estimate"
        self.fail(f"{text} {self.run.length(estimate)}, but {reason}", node)


class PhaseInvariant(EstimateChecker):
    """After phase i no estimate is below the distance, and those within t(i) hops are exact.

    This is Lemma 5.2 as erratum E3 corrects it: an estimate is owed at each node that has a
    shortest path of at most t(i) hops. In `multi-source`, the j-th phase of a source reaches j·r
    hops. A case is a node in a phase.
    """

    name = "phase-invariant"
    statement = "Lemma 5.2 (E3): after phase i, estimates are exact within t(i) hops, never too low"
    covers = ("Lemma 5.2",)

    def start(self) -> None:
        super().start()
        self._exact = self.view(ExactLabels)

    def on_estimates(self, phase: int, estimates: dict[int, float]) -> None:
        exact, reach = self._exact.of(self.plan.source(phase)), self.plan.reach(phase)
        for node, estimate in estimates.items():
            distance, hops = exact[node]
            if estimate < distance or (estimate > distance and hops <= reach):
                reason = f"its distance is {self.run.length(distance)}"
                if estimate > distance:
                    reason += f", over {hops} of the {reach} hops that this phase must reach"
                self.refuse(phase, node, estimate, reason)


class PrintedInvariant(EstimateChecker):
    """As printed, the estimate after phase i equals d_t(i)(s, v).

    Errata E1 and E3 refute this, from above and from below. Only printed runs are held to it. A
    case is a node in a phase.
    """

    name = "printed-invariant"
    statement = "Lemma 5.2, as printed: after phase i every estimate equals d_t(i)"
    covers = ("Lemma 5.2",)
    refuted = True

    def start(self) -> None:
        super().start()
        self._truth = self.view(Truth)

    def on_estimates(self, phase: int, estimates: dict[int, float]) -> None:
        reach = self.plan.reach(phase)
        limited = self._truth.limited([self.plan.source(phase)], reach)[0].tolist()
        for node, estimate in estimates.items():
            if estimate != limited[node]:
                self.refuse(phase, node, estimate, f"d_{reach} is {self.run.length(limited[node])}")


class Counts(Checker):
    """What the nodes learn by aggregate-and-broadcast is true, and so is each one's contribution.

    That is |E| if λ is finite; whether a node's label changed in a phase; and in `multi-source`,
    k and the next source. A case is a contribution.
    """

    name = "counts"
    statement = "Model: each node contributes the truth to the sums, minima and maxima"
    reads = ("contribute", "down")

    def start(self) -> None:
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._broadcasts, self._replay = self.view(Broadcasts), self.view(Replay)
        self._index = 0 if self.run.header.model.lambda_ is not None else 1

    def on_round(self, record: Round) -> None:
        broadcast = self._broadcasts.finished_in(record)
        if broadcast and broadcast.operations:
            self._compare(broadcast, *self._owed())
            self._index += 1

    def on_end(self, end: End) -> None:
        plan = self._plan
        owed = 2 + len(plan.sources) if plan.multi else 1 + self._timeline.phases
        if end.status == "finished" and self._index != owed:
            skipped = self.run.header.model.lambda_ is None
            self.fail(f"the nodes aggregate {self._index - skipped} values, not {owed - skipped}")

    def _owed(self) -> tuple[str, str, list[int]]:
        """The subject, the operation and each node's value of the next broadcast."""
        run, plan = self.run, self._plan
        if self._index == 0:
            return "|E|", "sum", [sum(u > v for u in run.neighbours[v]) for v in run.nodes]
        if not plan.multi:
            before, after = self._replay.before, self._replay.labels
            flags = [int(before.get(v) != after.get(v)) for v in run.nodes]
            return f"whether phase {self._timeline.phases} changed a label", "max", flags
        left = set(plan.sources[max(0, self._index - 2) :])
        if self._index == 1:
            return "k", "sum", [int(v in left) for v in run.nodes]
        return "the next source", "min", [v if v in left else run.n + 1 for v in run.nodes]

    def _compare(self, broadcast: Broadcast, subject: str, operation: str, owed: list[int]) -> None:
        if broadcast.operations != (operation,):
            self.fail(f"the nodes take {list(broadcast.operations)}, not a {operation}: {subject}")
        self.count(self.run.n)
        for node, value in enumerate(owed, 1):
            found = broadcast.contributions.get(node, ())
            if found != (value,):
                text = f"{self.run.name(node)} contributes {list(found)}, not {value}, to {subject}"
                self.fail(text, node)


class Termination(Checker):
    """Phase i changes no label if and only if all were exact before it, and then the run stops.

    This is Lemma 5.3 as erratum E5 corrects it. A label is exact if it has the true distance and,
    unless the run is as printed, the fewest hops. A case is a phase.
    """

    name = "termination"
    statement = "Lemma 5.3 (E5): the run stops with the first phase that began with exact labels"
    covers = ("Lemma 5.3",)
    reads = ("estimate",)

    def start(self) -> None:
        self._timeline, self._replay = self.view(Timeline), self.view(Replay)
        self._exact = self.view(ExactLabels)
        self._done = False

    def on_round(self, record: Round) -> None:
        if last := self._timeline.ended(record):
            self.cases += 1
            if self._done:
                self.fail(f"phase {last.phase} runs, although the one before changed no label")
            before, after = self._replay.before, self._replay.labels
            self._done = before == after
            wrong = self._inexact(before)
            if self._done and wrong:
                name = self.run.name(wrong)
                self.fail(f"phase {last.phase} changes no label, but {name} is not exact", wrong)
            if not self._done and not wrong:
                self.fail(f"phase {last.phase} changes a label, although all were exact")

    def on_end(self, end: End) -> None:
        if end.status == "finished" and not self._done:
            self.fail(f"the run stops after phase {self._timeline.phases}, which changed a label")

    def _inexact(self, labels: dict[int, Words]) -> int | None:
        exact = self._exact.of(self.run.source)
        width = 1 if self.run.header.as_printed else 2
        return next((v for v in self.run.nodes if labels.get(v) != exact[v][:width]), None)
