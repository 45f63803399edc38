"""Put a sweep into a bundle: its rows, the logs that it kept, and plots drawn from the rows."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle import grid, items
from hybridsp.certificates.bundle.evidence import ISOLATION, RunItem, SweepItem
from hybridsp.certificates.bundle.recipes import recipe_of
from hybridsp.certificates.rows import BASELINE, Job, Row, decode_rows, encode_rows
from hybridsp.certificates.scaling import summarise
from hybridsp.checkers import Audit
from hybridsp.reference.errors import InputError

from .replay import without_folder
from .workspace import Workspace

_Auditor = Callable[[Path, Row], tuple[Audit, list[str]]]
_OF_THE_RUN = ("n", "edges", "local_messages", "global_messages", "local_capacity", "gamma")


def own_rows(folder: Path) -> list[Row]:
    """The rows of a user's sweep, without the folder of any file that holds the user's code."""
    if not (folder / "rows.json").is_file():
        raise InputError(f"{folder} is not a finished sweep: it has no rows.json")
    try:
        rows = decode_rows((folder / "rows.json").read_bytes())
    except ValueError as error:
        raise InputError(f"{folder}: {error}") from None
    rows = [replace(row, job=_anonymous(row.job)) for row in rows]
    if fault := grid.fault(rows):
        if rows[0].job.graph:
            raise InputError(f"{folder}: {fault}; certify its kept logs with --log instead")
        raise InputError(f"{folder} is not as a sweep wrote it, so run the sweep again: {fault}")
    return rows


def _anonymous(job: Job) -> Job:
    checkers = [*map(without_folder, job.checkers)]
    return replace(job, protocol=without_folder(job.protocol), checkers=checkers)


def stage_sweep(
    space: Workspace,
    name: str,
    folder: Path,
    rows: Sequence[Row],
    own: dict[str, RunItem],
    plots: bool,
) -> SweepItem:
    """The logs are numbered afresh, since a sweep names them after the code that ran."""
    item = items.sweep_item(name, rows)
    kept = []
    runs: dict[str, RunItem] = {}
    for number, row in enumerate(rows):
        log = row.log and f"logs/{number:04x}.jsonl.zst"
        if row.log and log:
            space.add(item.path(log), folder / row.log)
            if row.log in own:
                runs[log] = own[row.log]
        kept.append(replace(row, log=log, predicted=None))  # nothing would verify a prediction
    space.add(item.path("rows.json"), encode_rows(kept))
    return replace(item, own=runs, plots=_draw(space, item, kept) if plots else ())


def audit_rows(
    name: str, folder: Path, rows: Sequence[Row], audit: _Auditor
) -> tuple[list[Row], dict[str, RunItem]]:
    """The rows as their kept logs show them today, and by its log each run with own checks."""
    fresh = []
    runs = {}
    for row in rows:
        if not row.log:
            fresh.append(row)
            continue
        result, checks = audit(folder / row.log, row)
        old = row.measured
        new, _ = items.recomputed_row(old, result, absent=())
        keys = _OF_THE_RUN if old.verdict == "violated" else (*_OF_THE_RUN, "rounds")
        edited = any(getattr(old, key) != getattr(new, key) for key in keys)
        if edited or recipe_of(row.job).contradicted_by(result.header):
            raise InputError(
                f"{folder / row.log} does not match its row in rows.json; run the sweep again"
            )
        replayed = (c.status for c in result.checks if c.name == ISOLATION and c.name not in checks)
        fresh.append(replace(row, measured=new, isolation=next(replayed, row.isolation)))
        if run := items.swept_item(name, fresh[-1], result, checks):
            runs[row.log] = run
    return fresh, runs


def _draw(space: Workspace, item: SweepItem, rows: Sequence[Row]) -> tuple[int, ...]:
    """The baseline gets a plot of its own only if nothing else ran."""
    from ..sweep.plots import as_file, draw  # imports matplotlib

    series = dict(enumerate(summarise(rows)))
    wanted = {i: each for i, each in series.items() if each.protocol != BASELINE} or series
    for position, each in wanted.items():
        space.add(item.plot(position), as_file(partial(draw, each), "pdf"))
    return tuple(wanted)
