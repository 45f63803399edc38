"""Assemble the page: one file that asks for nothing else."""

import base64
import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any
from xml.etree.ElementTree import Element, tostring

from hybridsp.checkers import Audit

from ..pointers import LogName
from . import sections
from .charts import Charts
from .drawing import graph_picture, legend, slides
from .markup import clip, tag
from .sections import card, remarks
from .series import OTHER_STEPS
from .trace import WITNESS_NODES, Trace


def page_of(result: Audit, trace: Trace, log: LogName) -> str:
    return f"<!doctype html>\n{tostring(_page(result, trace, log), 'unicode', 'html')}\n"


def _page(result: Audit, trace: Trace, log: LogName) -> Element:
    style, script = (
        files("hybridsp.harness.report").joinpath(name).read_text("utf-8")
        for name in ("style.css", "slider.js")
    )
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "base-uri 'none'; form-action 'none'"
    )
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{result.verdict}: {sections.headline(result)}"),
        tag("style", style),
    )
    charts = Charts(trace.bins, result.checks)
    positions = slides(trace, charts)
    data = json.dumps(positions, separators=(",", ":"), ensure_ascii=False).replace("<", r"\u003c")
    body = tag(
        "body",
        sections.banner(result),
        sections.witnesses(
            result, [c for c in result.checks if c.status in ("violated", "unlucky")], log
        ),
        tag(
            "main",
            _graph(trace, positions),
            tag("section", *_over_time(trace, charts)),
            class_="distances" if trace.film.unit == "phase" else "messages",
        ),
        sections.checks(result, log),
        sections.settings(result),
        tag("script", data, type="application/json", id="slides"),
        tag("script", script),
    )
    return tag("html", head, body, lang="en")


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _graph(trace: Trace, positions: Sequence[dict[str, Any]]) -> Element:
    """The picture at the slider's last position. Only the script reveals the slider."""
    last, end = positions[-1], len(positions) - 1
    film, excerpt, graph = trace.film, trace.excerpt, trace.run.header.graph
    is_distance = film.unit == "phase"
    slider = {"type": "range", "min": 0, "max": end, "value": end, "autocomplete": "off"}
    return card(
        "Distance estimates, phase by phase" if is_distance else "Messages at each node",
        graph_picture(trace, last),
        tag("input", id="slider", hidden="", aria_label=film.unit, **slider),
        tag(
            "p", tag("b", last["label"], id="label"), " ", tag("span", last["detail"], id="detail")
        ),
        legend(trace, last),
        remarks(
            "Estimates are the nodes' own notes."
            if is_distance
            else "A node counts what it sends, and the global messages sent to it.",
            len(excerpt.nodes) < graph.n
            and f"Only the {len(excerpt.nodes):,} of {graph.n:,} nodes nearest to "
            f"{clip(trace.run.name(excerpt.centre))} are drawn.",
            len(excerpt.edges) < len(graph.edges)
            and f"Only {len(excerpt.edges):,} of {len(graph.edges):,} edges are drawn.",
            film.stride > 1 and f"The slider moves {film.stride:,} {film.unit}s at a time.",
            trace.more_witnesses
            and f"Of each witness, the first {WITNESS_NODES} nodes are ringed.",
            "Lengths on the page follow hops, not weights.",
        ),
    )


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
