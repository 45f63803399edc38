"""The command ``report``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from . import options as o
from .runs import Isolation, ProtocolOfLog
from .terminal import finish, progress, say, show, show_prose


def report(
    log: o.LogPath,
    out: Annotated[Path, Option(metavar="FILE.html", help="Where to write the page.")],
    checkers: o.Checkers = None,
    protocol: ProtocolOfLog = None,
    isolation: Isolation = None,
    rounds: Annotated[
        list[int] | None,
        Option("--round", metavar="N", help="Keep this round on the page, and open it there."),
    ] = None,
) -> None:
    """Audit a log, and draw it on one offline HTML page."""
    from ..protocols.lookup import find_protocol
    from ..report import write_report
    from ..runs.audited import find_checkers

    found = find_protocol(protocol) if protocol else None
    with progress() as told:
        result = write_report(
            log,
            out,
            checkers=find_checkers(checkers or ()),
            protocol=found,
            isolation=isolation,
            rounds=rounds or (),
            progress=told,
        )
    if found and found.name != result.protocol:
        say(f"notice: the log is a run of {result.protocol}, not of {found.name}.")
    if out.suffix.lower() in (".pdf", ".png", ".svg", ".jpg"):
        say(f"notice: {out} is an HTML page, whatever its name; a browser can print it.")
    show(f"wrote {out}")
    if result.blame:
        show_prose(result.blame)
    for caveat in result.accepted:
        show_prose(caveat)
    show(f"verdict: {result.verdict}")
    finish(result.verdict)
