"""Assemble the page: one file that asks for nothing else."""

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
    """The messages of the rounds get the room that all else leaves."""
    drawing, charts = Drawing(trace.run), Charts(trace.bins, result.checks, trace.timeline.lanes)
    views = views_of(trace)
    data: Json = {
        "points": [x for point in drawing.points for x in point],
        "radius": drawing.radius,
        "names": names_of(trace),
        "sources": result.header.inputs.sources,
        "marked": trace.structures.marked,
        "views": views,
        "witnesses": [focus.to_json() for focus in trace.foci],
        "kinds": list(trace.sorter.kinds),
        "chart": charts.to_json(),
        "chosen": trace.chosen,
        "opening": opening(trace, views),
        "again": f"hybridsp report {clip(shlex.quote(os.fspath(log)), 200)} --out FILE --round %"
        if log
        else "run.report(rounds=[%])",
    }
    holder = tag("script", type="application/json", id="data")
    main = tag(
        "main",
        _explorer(trace, drawing, data),
        tag(
            "div",
            sections.witnesses(result, [focus.check for focus in trace.foci], log),
            tag("section", *_listing(), id="listing", hidden=""),
            tag("section", *_over_time(trace, charts), id="charts"),
        ),
    )
    parts = sections.banner(result), main, sections.checks(result, log), sections.settings(result)
    page = _document(f"{result.verdict}: {sections.headline(result)}", *parts, holder)
    room = _BYTES - len(_serialised(page).encode()) - size_of(data)
    data["rounds"] = [delivery.to_json() for delivery in trace.mail.deliveries(room)]
    holder.text = to_script(data | {"busy": trace.mail.busy, "stride": trace.mail.stride})
    return _serialised(page)


def _serialised(page: Element) -> str:
    return f"<!doctype html>\n{tostring(page, 'unicode', 'html')}\n"


def _document(title: str, *parts: Element) -> Element:
    style, script = _text("style.css"), "".join(map(_text, _SCRIPTS))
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
    """The picture and its controls. Only the script reveals those."""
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
            and "The names take too much room: nodes go by their ids, except in witnesses.",
            any(len(set(focus.check.nodes)) > MAX_NODES for focus in trace.foci)
            and f"Of each witness, the first {MAX_NODES} nodes are ringed.",
            "Lengths follow hops, not weights. Click a node to pick out its lines, or a chart "
            "to go to a round. In the picture: ← → step, + − 0 zoom, Shift and arrows or dragging "
            "move, Esc drops the pick.",
        ),
        id="explorer",
    )


def _listing() -> Iterator[Element]:
    """The script fills these."""
    yield tag("h2", "Messages ", tag("small", "untick a kind to hide it; words name nodes by id"))
    yield tag("p", id="kinds", class_="legend")
    columns = ("Round", "From", "To", "Kind", "Content")
    head = tag("thead", tag("tr", *(tag("th", name) for name in columns)))
    yield tag("div", tag("table", head, tag("tbody", id="rows")), tabindex=0)


def _over_time(trace: Trace, charts: Charts) -> Iterator[Element]:
    timeline, loads, model = trace.timeline, trace.loads, trace.run.header.model
    yield tag("h2", "Steps")
    yield charts.timeline(timeline) if timeline.lanes else remarks("The log names no steps.")
    for title, where, series, drops, capacity, symbol in (
        (
            "Global load",
            "node, sent or received",
            loads.global_,
            loads.global_drops,
            model.gamma,
            "γ",
        ),
        ("Local load", "edge", loads.local, loads.local_drops, model.lambda_, "λ"),
    ):
        limit = f"; {symbol} is unlimited" if capacity is None else ""
        yield tag("h2", title, " ", tag("small", f"busiest {where}: peak {max(series):,}{limit}"))
        yield charts.load(series, capacity, symbol, drops)
    yield remarks(
        trace.bins.size > 1 and f"A bar is the highest load in {trace.bins.size:,} rounds.",
        any(loads.local_drops + loads.global_drops)
        and "Red ticks under the axis mark dropped messages.",
        len(timeline.lanes) > 2 and "A step's share leaves out its sub-steps.",
        timeline.merged and "Steps too short to tell apart are drawn as one.",
        OTHER_STEPS in timeline.lanes and "Later kinds of step share the last lane.",
    )
