"""From a log to a report, in a file or in a notebook."""

import os
from collections.abc import Callable, Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from hybridsp.checkers import Audit, Checker, audit
from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.reader import Source
from hybridsp.reference.errors import InputError

from ..files.atomic import atomic_write
from ..isolation import Mode, isolate
from ..messages.pointers import LogName
from ..messages.wording import by_round
from ..protocols.lookup import ProtocolLike, find_protocol
from .page import page_of
from .trace import follow


class Report(Audit):
    """An audit with its page, which a notebook shows inline."""

    html = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Audit) and _fields(self) == _fields(other)

    def _repr_html_(self) -> str:
        if not self.html:  # A copy made by `dataclasses.replace` has no page.
            return super()._repr_html_()
        return (
            '<iframe sandbox="allow-scripts" title="hybridsp report" '
            f'style="width:100%;height:900px;border:0" srcdoc="{escape(self.html)}"></iframe>'
        )


def _fields(result: Audit) -> dict[str, Any]:
    return {name: getattr(result, name) for name in result.__dataclass_fields__}


def write_report(
    log: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    checkers: Sequence[type[Checker]] = (),
    protocol: ProtocolLike | None = None,
    isolation: Mode | None = None,
    rounds: Iterable[int] = (),
    progress: Callable[[str], None] | None = None,
) -> Report:
    """Audit a log, draw it on an offline HTML page of under 5 MB, and return the audit.

    Args:
        log: A regular file.
        out: Where to write the page. A notebook shows it in any case.
        checkers: Checkers to run beside the built-in ones.
        protocol: The program that wrote the log. This adds its own checks and ``isolation``.
        isolation: Which nodes that check replays: ``all``, a ``sample``, or ``off``.
        rounds: Rounds that the page must not leave out. It opens at the first.
        progress: Is called with a text that names the current stage and round.

    Raises:
        ValueError: The log is unreadable or damaged, or the page cannot be written.
    """
    if os.path.exists(log) and not (os.path.isfile(log) or os.path.isdir(log)):
        raise InputError(f"a report reads its log twice, so save {log} as a regular file first")
    if isolation and protocol is None:
        raise InputError("isolation runs the nodes again, so it needs the protocol (--protocol)")
    _refuse_to_replace_log(log, out)
    found = None if protocol is None else find_protocol(protocol)
    own = [*(found.checkers if found else ()), *as_list(checkers)]
    result = audit(log, checkers=own, progress=by_round(progress, "auditing"))
    if found:
        result = isolate(result, Path(log), found, isolation, progress)
    return report_of(result, log, log, out, rounds, progress)


def report_of(
    result: Audit,
    log: Source,
    name: LogName,
    out: str | os.PathLike[str] | None,
    rounds: Iterable[int],
    progress: Callable[[str], None] | None = None,
) -> Report:
    """Draw a log that has been audited. Commands shown on the page refer to it as ``name``."""
    _refuse_to_replace_log(log, out)
    trace = follow(log, result, as_list(rounds), by_round(progress, "drawing"))
    page = page_of(result, trace, name)
    if out is not None:
        with atomic_write(out) as file:
            file.write(page.encode())
    report = Report(**_fields(result))
    report.html = page
    return report


def _refuse_to_replace_log(log: Source, out: str | os.PathLike[str] | None) -> None:
    log_path = os.path.realpath(log) if isinstance(log, str | os.PathLike) else None
    if out is not None and log_path == os.path.realpath(out):
        raise InputError(f"cannot write {out}: that would replace the log")
