"""The second pass over an audited log, which gathers what the page draws."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from hybridsp.checkers import Audit, LogError, read_log
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.reader import Source
from hybridsp.checkers.log.records import Round

from .excerpt import Excerpt, excerpt_around
from .frames import Activity, Estimates, Film
from .markup import clip
from .series import Bins, LoadSeries, Timeline

WITNESS_NODES = 5


@dataclass(frozen=True)
class Trace:
    """A log, reduced to a size that depends on neither its rounds nor its messages."""

    run: Run
    bins: Bins
    loads: LoadSeries
    timeline: Timeline
    excerpt: Excerpt
    film: Film
    marked: Collection[int]
    witnesses: Collection[int]
    more_witnesses: bool


def follow(
    log: Source,
    result: Audit,
    rounds: Iterable[int] = (),
    progress: Callable[[int], None] | None = None,
) -> Trace:
    """Stream the log that ``result`` is the audit of."""
    header, bins = result.header, Bins(max(1, result.rounds))
    run = Run(header, ())
    worst_first = sorted(result.checks, key=lambda check: check.status != "violated")
    witnesses = [node for check in worst_first for node in check.nodes[:WITNESS_NODES]]
    excerpt = excerpt_around(run, (witnesses or header.inputs.sources or [1])[0])
    loads, timeline = LoadSeries(run, bins), Timeline(bins)
    estimates, activity = Estimates(excerpt.nodes), Activity(run, excerpt.nodes, bins.rounds)
    marked = set(header.inputs.marked or ())
    with read_log(log) as records:
        if records.header != header:
            raise LogError("the log changed while it was being read")
        for record in records:
            if not isinstance(record, Round):
                continue
            if (step := _step_of(record)) and record.round <= bins.rounds:
                timeline.begin(step, record.round)
                activity.begin(step, record.round)
            marked.update(node for node, _, _ in record.notes_of("marked"))
            for collector in (loads, estimates, activity):
                collector.add(record)
            if progress:
                progress(record.round)
    timeline.end(bins.rounds)
    film = estimates.film() or activity.film()
    more = any(len(check.nodes) > WITNESS_NODES for check in result.checks)
    return Trace(run, bins, loads, timeline, excerpt, film, marked, set(witnesses), more)


def _step_of(record: Round) -> str | None:
    """The step that begins in this round. Of several, only the last takes any time."""
    names = [values[0] for _, _, values in record.notes_of("step") if len(values) == 1]
    return clip(names[-1]) if names else None
