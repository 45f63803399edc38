"""The second pass over an audited log, which gathers what the page draws."""

import os
from collections.abc import Callable, Iterable

from hybridsp.checkers import Audit, LogError, read_log
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.reader import Log, Source
from hybridsp.checkers.log.records import End, Output, Round
from hybridsp.checkers.suites import BUILT_IN
from hybridsp.reference.errors import InputError

from ..inspection.causes import LAST_MAIL, why
from ..isolation.stored import network_of
from .charts import Charts, LoadSeries, Timeline
from .focus import Focus, failed_checks
from .frames import Activity, Estimates
from .mail import Mail, RowMaker, groups_of
from .structures import Structures, Trees, figure_view
from .wording import Json, clip

MAX_CHOSEN = 100
_CHAIN_UP_TO = 500_000
"""Outputs are traced only in runs of at most this many messages, which must fit in memory."""
_TREE_REMARK = (
    "Splitting nodes are taken from the notes, and a tree T(u, i) is rebuilt from the "
    "graph. A splitting node is missing where another tree offered a better distance."
)


class Trace:
    """A log, reduced to a size that depends on neither its rounds nor its messages."""

    def __init__(self, log: Log, result: Audit, chosen: Iterable[int]) -> None:
        run = self.run = Run(log.header, log.tokens)
        run.built_in = log.header.protocol in BUILT_IN
        run.rounds = max(1, result.rounds)
        self.charts = Charts(run.rounds, result.steps)
        self.chosen = list(chosen)
        if len(self.chosen) > MAX_CHOSEN:
            raise InputError(f"a report can be asked for at most {MAX_CHOSEN} rounds")
        for number in self.chosen:
            if type(number) is not int or not 1 <= number <= run.rounds:
                raise InputError(
                    f"there is no round {number!r}; the run has rounds 1 to {run.rounds}"
                )
        self.row_maker = RowMaker(run)
        found = failed_checks(result)
        self.foci = [Focus(run, self.row_maker, check, len(found)) for check in found]
        self.mail = Mail(self.row_maker, {*self.chosen, *(focus.round for focus in self.foci)})
        self.loads = LoadSeries(run, self.charts)
        self.timeline = Timeline(run, self.charts)
        self.estimates = Estimates(run)
        self.activity = Activity(run, self.mail.totals)
        self.structures = Structures(run)
        self.trees = Trees(run, {(focus.round, v) for focus in self.foci for v in focus.nodes[:1]})
        self._begin_step(1)

    def _begin_step(self, number: int) -> None:
        self._label = self.timeline.label
        self.activity.begin(clip(self._label), number)
        self.estimates.starts.append((self._label, number))
        self.mail.begin_step()

    def add(self, record: Round) -> None:
        self.timeline.on_round(record)
        if self.timeline.label != self._label and record.round <= self.run.rounds:
            self._begin_step(record.round)
        for collector in (self.loads, self.estimates, self.activity, self.structures, self.trees):
            collector.add(record)
        groups = groups_of(record)
        self.mail.add(record.round, groups)
        for focus in self.foci:
            focus.add(record.round, groups)

    def views(self) -> list[Json]:
        """The views that have something to show, each with a title, a remark and slider scenes."""
        built = self.structures
        views = [
            self.activity.view(),
            self.estimates.view(),
            figure_view("Skeleton", built.skeleton(), "The marks are taken from the notes."),
            figure_view("Spanner", built.spanners(), "An edge may stand for a longer path."),
            figure_view("Tree", self.trees.figures(), _TREE_REMARK),
        ]
        return [view for view in views if view["scenes"]]


def follow(
    log: Source,
    result: Audit,
    rounds: Iterable[int] = (),
    progress: Callable[[int], None] | None = None,
) -> Trace:
    """Read the log that ``result`` audited. The given rounds are never left out."""
    with read_log(log) as records:
        if records.header != result.header:
            raise LogError("the log changed while it was being read")
        trace = Trace(records, result, rounds)
        for record in records:
            if isinstance(record, Output):
                trace.structures.add_output(record)
            elif isinstance(record, Round):
                trace.add(record)
                if progress:
                    progress(record.round)
            elif isinstance(record, End):
                trace.timeline.on_end(record)
    wrong = next((f for f in trace.foci if f.check.kind == "answer" and f.nodes), None)
    if wrong and result.header.problem == "sssp" and sum(result.messages.values()) <= _CHAIN_UP_TO:
        _trace_back(log, result, wrong)
    return trace


def _trace_back(log: Source, result: Audit, focus: Focus) -> None:
    """Give the focus those messages of ``inspect --why`` that add up to the wrong distance."""
    if not isinstance(log, str | os.PathLike):
        log.seek(0)
    network = network_of(result.header)
    ids = {name: v for v, name in enumerate(network.names, 1)}
    if len(ids) < network.n:
        return
    for event in why(log, network.names[focus.nodes[0] - 1]):
        if event.peer is not None and not (event.reason or "").startswith(LAST_MAIL):
            entry = ids[event.peer], ids[event.node], event.kind or "", event.content
            focus.extend_chain(event.round - 1, event.channel or "local", entry)
