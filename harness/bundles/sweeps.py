"""Put a sweep into a bundle: its rows, the logs that it kept, and plots drawn from the rows."""

import re
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle import items
from hybridsp.certificates.bundle.manifest import SweepItem
from hybridsp.certificates.bundle.review import recipe_of
from hybridsp.certificates.rows import BASELINE, Row, decode_rows, encode_rows, measure
from hybridsp.certificates.scaling import summarise
from hybridsp.checkers import LogError, audit
from hybridsp.reference.errors import InputError

from .workspace import Workspace


def own_rows(folder: Path) -> list[Row]:
    """The rows of a user's sweep. A protocol given as a file loses that file's folder."""
    if not (folder / "rows.json").is_file():
        raise InputError(f"{folder} is not a finished sweep: it has no rows.json")
    try:
        rows = decode_rows((folder / "rows.json").read_bytes())
    except ValueError as error:
        raise InputError(f"{folder}: {error}") from None
    return [
        replace(row, job=replace(row.job, protocol=re.split(r"[/\\]", row.job.protocol)[-1]))
        for row in rows
    ]


def stage_sweep(
    space: Workspace, name: str, folder: Path, rows: Sequence[Row], plots: bool
) -> SweepItem:
    """The logs are numbered afresh, since a sweep names them after the code that ran."""
    item, kept = items.sweep_item(name, rows), []
    for number, row in enumerate(rows):
        log = row.log and f"logs/{number:04x}.jsonl.zst"
        if row.log and log:
            space.add(item.path(log), folder / row.log)
        kept.append(replace(row, log=log))
    space.add(item.path("rows.json"), encode_rows(kept))
    return replace(item, plots=_draw(space, item, rows)) if plots else item


def require_matching_logs(folder: Path, rows: Sequence[Row]) -> None:
    """Audit each kept log again. It must bear out its row."""
    for row, log in ((row, folder / row.log) for row in rows if row.log):
        try:
            result = audit(log)
        except LogError as error:
            raise InputError(f"{log}: {error}") from None
        if measure(result) != row.measured or recipe_of(row).contradicted_by(result.header):
            raise InputError(f"{log} does not match its row in rows.json; run the sweep again")


def _draw(space: Workspace, item: SweepItem, rows: Sequence[Row]) -> tuple[int, ...]:
    """The baseline gets a plot of its own only if nothing else ran."""
    from ..sweep.plots import render  # imports matplotlib

    series = dict(enumerate(summarise(rows)))
    wanted = {i: each for i, each in series.items() if each.protocol != BASELINE} or series
    for position, each in wanted.items():
        space.add(item.plot(position), render(each, "pdf"))
    return tuple(wanted)
