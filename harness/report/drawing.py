"""The graph with its sources, marked nodes and witnesses, and the slider's data."""

import math
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from .charts import WIDTH, Charts
from .frames import Frame
from .layout import Points, place
from .markup import clip, round_range, svg, tag
from .trace import Trace

SHADES = 10
_HEIGHT, _MARGIN = 400, 30
_ALL_NAMED_UP_TO = 24  # nodes; in a larger graph, only this many sources and witnesses are


def slides(trace: Trace, charts: Charts) -> list[dict[str, Any]]:
    """What the script needs for each position of the slider.

    Estimates share one colour scale. Messages get one for each position.
    """
    film = trace.film
    is_distance = film.unit == "phase"
    farthest = max(_largest(frame) for frame in film.frames)
    text = trace.run.length if is_distance else "{:,}".format
    result = []
    for frame in film.frames:
        top = farthest if is_distance else _largest(frame)
        shown = [value if is_distance else value or None for value in frame.values]
        low = 0 if is_distance else min(filter(None, shown), default=0)
        lit = sum(value is not None for value in shown)
        is_part = is_distance or frame is not film.frames[-1]
        state = "have an estimate" if is_distance else "are active"
        result.append(
            {
                "label": frame.label,
                "detail": f"{round_range(frame.first, frame.last)} · "
                f"{lit:,} of {len(shown):,} nodes {state}",
                "band": charts.band(frame.first, frame.last) if is_part else (0, 0),
                "low": clip(text(low), 20),
                "top": clip(text(top), 20),
                "shades": "".join(_shade(value, low, top) for value in shown),
                "values": [clip(text(value), 20) for value in frame.values],
            }
        )
    return result


def _largest(frame: Frame) -> int:
    return max(value or 0 for value in frame.values)


def _shade(value: int | None, low: int, top: int) -> str:
    if value is None:
        return "x"
    return str(min(SHADES - 1, SHADES * (value - low) // (top - low)) if top > low else SHADES // 2)


def graph_picture(trace: Trace, slide: dict[str, Any]) -> Element:
    """The drawn nodes, coloured as in one slide. Marked nodes are squares."""
    nodes, edges = trace.excerpt.nodes, trace.excerpt.edges
    points = place(len(nodes), edges, WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN) + _MARGIN
    radius = _radius(points, edges)
    names = trace.run.header.graph.names
    labels = [clip(names[v - 1] if names else v) for v in nodes]
    outline = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*points[[i, j]].flat) for i, j in edges)
    shapes = []
    for i, (x, y) in enumerate(points.tolist()):
        title = tag("title", f"{labels[i]}: {slide['values'][i]}")
        common = {"class_": f"c{slide['shades'][i]}", "data_name": labels[i]}
        if nodes[i] in trace.marked:
            side = 2 * radius
            box = {"x": x - radius, "y": y - radius, "width": side, "height": side}
            shapes.append(tag("rect", title, **box, **common))
        else:
            shapes.append(tag("circle", title, cx=x, cy=y, r=radius, **common))
    return svg(
        WIDTH,
        _HEIGHT,
        f"The graph: {len(nodes):,} nodes",
        tag("path", d=outline, class_="edges"),
        tag("g", *shapes, id="nodes", stroke_width=min(2.0, radius / 3)),
        *_emphasis(trace, points, radius, labels),
    )


def _radius(points: Points, edges: Sequence[tuple[int, int]]) -> float:
    lengths = [math.dist(points[i], points[j]) for i, j in edges] or [math.inf]
    return float(np.clip(min(0.34 * np.median(lengths), 130 / math.sqrt(len(points))), 2, 9))


def _emphasis(
    trace: Trace, points: Points, radius: float, labels: Sequence[str]
) -> Iterator[Element]:
    """Rings around the sources and witnesses, and names where there is room."""
    rings = (("source", set(trace.run.header.inputs.sources), 3), ("witness", trace.witnesses, 6))
    named = 0
    for v, label, (x, y) in zip(trace.excerpt.nodes, labels, points.tolist(), strict=True):
        own = [(kind, gap) for kind, members, gap in rings if v in members]
        for kind, gap in own:
            yield tag("circle", cx=x, cy=y, r=radius + gap, class_=f"ring {kind}")
        if (own or len(labels) <= _ALL_NAMED_UP_TO) and named < _ALL_NAMED_UP_TO:
            named += 1
            text = clip(label, 20)
            half = 3.5 * len(text)
            above = y - radius - 4 - (own[-1][1] if own else 0)
            x = min(max(x, half), WIDTH - half)
            yield tag("text", text, x=x, y=above, class_="middle label")


def legend(trace: Trace, slide: dict[str, Any]) -> Element:
    """The colour scale, and each symbol that the picture uses."""
    is_distance = trace.film.unit == "phase"
    symbols = {
        "cx": "∞" if is_distance else "idle",
        "source": trace.run.header.inputs.sources and "source",
        "marked": trace.marked and f"marked ({len(trace.marked):,})",
        "witness": trace.witnesses and "witness",
    }
    scale = tag(
        "span",
        "estimate " if is_distance else "messages ",
        tag("span", slide["low"], id="low"),
        tag("span", *(tag("i", class_=f"c{shade}") for shade in range(SHADES)), class_="ramp"),
        tag("span", slide["top"], id="top"),
    )
    keys = [
        tag("span", tag("i", class_=f"key {kind}"), str(text))
        for kind, text in symbols.items()
        if text
    ]
    return tag("p", scale, *keys, class_="legend")
