"""From a log to its page, in a file or in a notebook. The page loads nothing else."""

import base64
import hashlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridsp.checkers import Audit, Checker, audit
from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.reader import Source
from hybridsp.reference.errors import InputError

from ..files.atomic import atomic_write, require_writable
from ..isolation import Mode, isolate
from ..messages.pointers import LogName, for_shell, inspect_command
from ..messages.wording import by_round, model_line
from ..protocols.lookup import ProtocolLike, find_protocol
from .focus import MAX_NODES
from .layout import Drawing
from .trace import Trace, follow
from .wording import Json, clip, figure, round_range, size_of, to_script

_BYTES = 4_900_000
_NAME_BYTES = 300_000
_SCRIPTS = ("picture.js", "viewer.js", "controls.js")


def _digest(source: str) -> str:
    """How the content security policy names the only script and the only style that it allows."""
    return "sha256-" + base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()


_TEMPLATES = Environment(
    loader=PackageLoader("hybridsp.harness.report", "."),
    autoescape=True,  # so that a log's texts can never become markup
    undefined=StrictUndefined,
    finalize=lambda value: f"{value:.1f}" if isinstance(value, float) else value,  # coordinates
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(clip=clip, figure=figure, digest=_digest, round_range=round_range)
_TEMPLATES.globals.update(MAX_NODES=MAX_NODES, inspect_command=inspect_command)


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


def _fields(result: Audit) -> Json:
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
    require_writable(out, keep=log)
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
    require_writable(out, keep=log)
    trace = follow(log, result, as_list(rounds), by_round(progress, "drawing"))
    report = Report(**_fields(result))
    report.html = _page_of(result, trace, name)
    if out is not None:
        with atomic_write(out) as file:
            file.write(report.html.encode())
    return report


def _page_of(result: Audit, trace: Trace, log: LogName) -> str:
    """Build the page. The rounds' messages fill whatever space the other parts leave."""
    drawing = Drawing(trace.run)
    views = trace.views()
    names, lacks_names = _names_of(trace)
    data: Json = {
        "points": [x for point in drawing.points for x in point],
        "radius": drawing.radius,
        "names": names,
        "sources": result.header.inputs.sources,
        "marked": trace.structures.marked,
        "views": views,
        "witnesses": [focus.to_json() for focus in trace.foci],
        "kinds": list(trace.row_maker.kinds),
        "chart": {k: getattr(trace.charts, k) for k in ("left", "right", "width", "rounds")},
        "chosen": trace.chosen,
        "opening": _opening(trace, views),
        "again": f"hybridsp report {clip(for_shell(os.fspath(log)), 200)} --out FILE --round %"
        if log
        else "run.report(rounds=[%])",
    }
    folder = files("hybridsp.harness.report")
    values = {
        "result": result,
        "trace": trace,
        "log": log,
        "drawing": drawing,
        "charts": trace.charts,
        "lacks_names": lacks_names,
        "static_view": next((view for view in views if view["title"] == "Estimates"), views[0]),
        "model_line": model_line(result.to_json()["model"]),
        "statuses": Counter(check.status for check in result.checks).most_common(),
        "measured": sorted(item for item in result.figures.items() if item[0] != "accepted"),
        "style": folder.joinpath("style.css").read_text("utf-8"),
        "script": "".join(folder.joinpath(name).read_text("utf-8") for name in _SCRIPTS),
    }
    page = _TEMPLATES.get_template("page.html")
    room = _BYTES - len(page.render(values, data=to_script(data)).encode())
    data["rounds"] = [delivery.to_json() for delivery in trace.mail.deliveries(room)]
    data |= {"busy": trace.mail.busy, "stride": trace.mail.stride}
    return page.render(values, data=to_script(data)) + "\n"


def _names_of(trace: Trace) -> tuple[dict[int, str], bool]:
    """The names that differ from the id, and whether some are left out for lack of room."""
    given = enumerate(trace.run.header.graph.names or (), 1)
    names = {v: clip(name) for v, name in given if str(name) != str(v)}
    if size_of(names) <= _NAME_BYTES:
        return names, False
    wanted = {v for focus in trace.foci for v in focus.nodes}
    return {v: name for v, name in names.items() if v in wanted}, not wanted.issuperset(names)


def _opening(trace: Trace, views: list[Json]) -> Json:
    """Where the page opens: at the requested round, the first witness, or what the run built."""
    if trace.chosen:
        return {"round": trace.chosen[0]}
    if trace.foci:
        return {"witness": 0}
    titles = [view["title"] for view in views]
    return next(({"view": t} for t in ("Estimates", "Spanner", "Skeleton") if t in titles), {})
