"""The command ``report``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from . import options as o
from .terminal import finish, progress, show


def report(
    log: o.LogPath,
    out: Annotated[Path, Option(metavar="FILE.html", help="Where to write the page.")],
    checkers: o.Checkers = None,
) -> None:
    """Audit a log, and draw it on one offline HTML page."""
    from ..lookup import import_object
    from ..report import write_report

    o.require_writable(out, keep=log)
    own_checkers = [import_object(spec) for spec in checkers or ()]
    with progress() as told:
        result = write_report(log, out, checkers=own_checkers, progress=told)
    show(f"wrote {out}")
    show(f"verdict: {result.verdict}")
    finish(result.verdict)
