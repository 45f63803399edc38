"""Assemble the page: a single file that loads nothing else."""

import base64
import hashlib
import os
import shlex
from collections.abc import Iterator
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from hybridsp.checkers import Audit

from ..messages.pointers import LogName
from . import sections
from .charts import Charts
from .drawing import Drawing
from .focus import MAX_NODES
from .markup import clip, tag
from .sections import remarks
from .series import OTHER_STEPS
from .trace import Trace
from .views import Json, names_of, opening, size_of, to_script, views_of

_BYTES = 4_900_000
_SCRIPTS = ("picture.js", "viewer.js", "controls.js")


def page_of(result: Audit, trace: Trace, log: LogName) -> str:
    """Build the page. The rounds' messages fill whatever space the other parts leave."""
    drawing = Drawing(trace.run)
    charts = Charts(trace.bins, result.checks, trace.timeline.lanes)
    views = views_of(trace)
    data: Json = {
        "points": [x for point in drawing.points for x in point],
        "radius": drawing.radius,
        "names": names_of(trace),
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
    holder = tag("script", type="application/json", id="data")
    witnesses = sections.witnesses(result, [focus.check for focus in trace.foci], log)
    listing = tag("section", *_listing(), id="listing", hidden="")
    over_time = tag("section", *_over_time(trace, charts), id="charts")
    main = tag("main", _explorer(trace, drawing, data), tag("div", witnesses, listing, over_time))
    parts = sections.banner(result), main, sections.checks(result, log), sections.settings(result)
    page = _document(f"{result.verdict}: {sections.headline(result)}", *parts, holder)
    room = _BYTES - len(_serialised(page).encode()) - size_of(data)
    data["rounds"] = [delivery.to_json() for delivery in trace.mail.deliveries(room)]
    holder.text = to_script(data | {"busy": trace.mail.busy, "stride": trace.mail.stride})
    return _serialised(page)


def _serialised(page: Element) -> str:
    return f"<!doctype html>\n{tostring(page, 'unicode', 'html')}\n"


def _document(title: str, *parts: Element) -> Element:
    style = _text("style.css")
    script = "".join(map(_text, _SCRIPTS))
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "base-uri 'none'; form-action 'none'"
    )
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", style),
    )
    return tag("html", head, tag("body", *parts, tag("script", script)), lang="en")


def _text(name: str) -> str:
    return files("hybridsp.harness.report").joinpath(name).read_text("utf-8")


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _explorer(trace: Trace, drawing: Drawing, data: Json) -> Element:
    """The picture and its controls. The controls stay hidden unless the script runs."""
    graph = trace.run.header.graph
    still = next((v for v in data["views"] if v["title"] == "Estimates"), data["views"][0])
    scene = still["scenes"][-1]
    named = sum(str(name) != str(v) for v, name in enumerate(graph.names or (), 1))

    def button(text: str, id: str, label: str) -> Element:
        return tag("button", text, id=id, aria_label=label, title=label)

    def field(label: str, **attributes: object) -> Element:
        return tag("label", label, " ", tag("input", autocomplete="off", **attributes))

    return tag(
        "section",
        tag(
            "nav",
            tag("span", id="tabs", role="group", aria_label="What to draw"),
            field("Node", id="node", size=7),
            button("+", "closer", "Zoom in"),
            button("−", "farther", "Zoom out"),
            button("All", "all", "Show the whole graph"),
            hidden="",
        ),
        tag(
            "nav",
            button("‹", "back", "Previous"),
            tag(
                "input", id="slider", type="range", min=0, autocomplete="off", aria_label="Position"
            ),
            button("›", "on", "Next"),
            field("Round", id="round", type="number", min=1),
            hidden="",
        ),
        tag(
            "p",
            tag("b", f"{still['title']}: {scene['label']}", id="label"),
            " ",
            tag("span", scene["detail"], id="detail"),
            aria_live="polite",
        ),
        drawing.picture(trace, scene["shades"]),
        tag("p", id="legend", class_="legend"),
        tag("p", "Messages and the other views need JavaScript.", id="remark", class_="remark"),
        remarks(
            len(drawing.edges) < len(graph.edges)
            and f"Only {len(drawing.edges):,} of {len(graph.edges):,} edges are drawn.",
            len(data["names"]) < named
            and "To save space, nodes are labelled by id, except those of witnesses.",
            any(len(set(focus.check.nodes)) > MAX_NODES for focus in trace.foci)
            and f"Only the first {MAX_NODES} nodes of each witness are circled.",
            "The layout follows hop distances, not weights. Click a node to highlight its lines, "
            "or a chart to go to a round. Keys in the picture: ← → to step, + − 0 to zoom, "
            "Shift and an arrow (or dragging) to move, Esc to clear the selection.",
        ),
        id="explorer",
    )


def _listing() -> Iterator[Element]:
    """The empty table of messages, which the script fills."""
    yield tag("h2", "Messages ", tag("small", "untick a kind to hide it; contents use node ids"))
    yield tag("p", id="kinds", class_="legend")
    columns = ("Round", "From", "To", "Kind", "Content")
    head = tag("thead", tag("tr", *(tag("th", name) for name in columns)))
    yield tag("div", tag("table", head, tag("tbody", id="rows")), tabindex=0)


def _over_time(trace: Trace, charts: Charts) -> Iterator[Element]:
    timeline = trace.timeline
    loads = trace.loads
    model = trace.run.header.model
    yield tag("h2", "Steps")
    yield charts.timeline(timeline) if timeline.lanes else remarks("The log names no steps.")
    peak = f"busiest node, sent or received: peak {max(loads.global_):,}"
    yield tag("h2", "Global load ", tag("small", peak))
    yield charts.load(loads.global_, model.gamma, "γ", loads.global_drops)
    peak = f"busiest edge: peak {max(loads.local):,}"
    limit = "; λ is unlimited" if model.lambda_ is None else ""
    yield tag("h2", "Local load ", tag("small", peak, limit))
    yield charts.load(loads.local, model.lambda_, "λ", loads.local_drops)
    yield remarks(
        trace.bins.size > 1 and f"A bar is the highest load in {trace.bins.size:,} rounds.",
        any(loads.local_drops + loads.global_drops)
        and "Red ticks under the axis mark dropped messages.",
        len(timeline.lanes) > 2 and "A step's percentage excludes its sub-steps.",
        timeline.merged and "Steps too short to tell apart are drawn as one.",
        OTHER_STEPS in timeline.lanes and "The last row holds all further kinds of step.",
    )
