"""Fill in page.html. The result is a single file that loads nothing else."""

import base64
import hashlib
import os
import shlex
from collections import Counter
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridsp.checkers import Audit

from ..messages.pointers import LogName, inspect_command
from ..messages.wording import model_line
from .charts import Charts
from .drawing import Drawing
from .focus import MAX_NODES
from .series import OTHER_STEPS
from .trace import Trace
from .views import Json, names_of, opening, to_script, views_of
from .wording import clip, figure, round_range

_BYTES = 4_900_000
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
_TEMPLATES.filters.update(clip=clip, figure=figure, digest=_digest)
_TEMPLATES.globals.update(MAX_NODES=MAX_NODES, OTHER_STEPS=OTHER_STEPS)
_TEMPLATES.globals.update(inspect_command=inspect_command, round_range=round_range)


def page_of(result: Audit, trace: Trace, log: LogName) -> str:
    """Build the page. The rounds' messages fill whatever space the other parts leave."""
    drawing = Drawing(trace.run)
    charts = Charts(trace.bins, trace.timeline.lanes)
    views = views_of(trace)
    names, lacks_names = names_of(trace)
    data: Json = {
        "points": [x for point in drawing.points for x in point],
        "radius": drawing.radius,
        "names": names,
        "sources": result.header.inputs.sources,
        "marked": trace.structures.marked,
        "views": views,
        "witnesses": [focus.to_json() for focus in trace.foci],
        "kinds": list(trace.row_maker.kinds),
        "chart": charts.to_json(),
        "chosen": trace.chosen,
        "opening": opening(trace, views),
        "again": f"hybridsp report {clip(shlex.quote(os.fspath(log)), 200)} --out FILE --round %"
        if log
        else "run.report(rounds=[%])",
    }
    folder = files("hybridsp.harness.report")
    values = {
        "result": result,
        "trace": trace,
        "log": log,
        "drawing": drawing,
        "charts": charts,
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
