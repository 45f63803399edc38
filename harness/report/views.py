"""What the page's script is given: the nodes, the rounds, the witnesses and the other views."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .frames import Frame, FrameSeries
from .mail import even_sample
from .structures import Figure
from .trace import Trace
from .wording import clip, round_range

SHADES = 10
_NAME_BYTES = 300_000
_SERIES_BYTES = 400_000
_FIGURE_BYTES = 250_000

Json = dict[str, Any]


def to_script(data: object) -> str:
    """JSON that cannot end its script element."""
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", r"\u003c")


def size_of(data: object) -> int:
    return len(to_script(data).encode())


def names_of(trace: Trace) -> tuple[dict[int, str], bool]:
    """The names that differ from the id, and whether some are left out for lack of room."""
    given = enumerate(trace.run.header.graph.names or (), 1)
    names = {v: clip(name) for v, name in given if str(name) != str(v)}
    if size_of(names) <= _NAME_BYTES:
        return names, False
    wanted = {v for focus in trace.foci for v in focus.nodes}
    return {v: name for v, name in names.items() if v in wanted}, not wanted.issuperset(names)


def views_of(trace: Trace) -> list[Json]:
    """The views that have something to show, each with a title, a remark and slider scenes."""
    views = [
        _series_view(
            "Steps",
            trace.activity.series(),
            "{:,}".format,
            "A node's colour shows how many messages it sent, plus the global ones sent to it.",
        ),
        _series_view(
            "Estimates", trace.estimates.series(), trace.run.length, "Taken from the nodes' notes."
        ),
        _figures("Skeleton", trace.structures.skeleton(), "The marks are taken from the notes."),
        _figures("Spanner", trace.structures.spanners(), "An edge may stand for a longer path."),
        _figures(
            "Tree",
            trace.trees.figures(),
            "Splitting nodes are taken from the notes, and a tree T(u, i) is rebuilt from the "
            "graph. A splitting node is missing where another tree offered a better distance.",
        ),
    ]
    return [view for view in views if view["scenes"]]


def _series_view(title: str, series: FrameSeries, text: Callable[[Any], str], remark: str) -> Json:
    scenes = list(_scenes(series.frames, text))
    if series.stride > 1:
        unit = "steps" if title == "Steps" else "phases"
        remark += f" The slider moves {series.stride:,} {unit} at a time."
    omission = ""
    for some, which in ((scenes[:-1], " before the last position"), (scenes, "")):
        if size_of(scenes) > _SERIES_BYTES:
            for scene in some:
                scene.pop("values", None)
            omission = f" The nodes' exact values{which} are left out."
    return {"title": title, "remark": remark + omission, "scenes": scenes}


def _scenes(frames: Sequence[Frame], text: Callable[[Any], str]) -> Iterator[Json]:
    """All frames of estimates share one colour scale, but each frame of messages has its own."""
    farthest = max(map(_largest, frames), default=0)
    for frame in frames:
        is_distance = frame.totals is None
        top = farthest if is_distance else _largest(frame)
        shown = [value if is_distance else value or None for value in frame.values]
        low = 0 if is_distance else min(filter(None, shown), default=0)
        coloured = sum(value is not None for value in shown)
        state = "have an estimate" if is_distance else "are active"
        words = {value: clip(text(value), 20) for value in {*frame.values}}
        yield {
            "label": frame.label,
            "detail": f"{round_range(frame.first, frame.last)} · "
            f"{coloured:,} of {len(shown):,} nodes {state}",
            "rounds": (frame.first, frame.last),
            "totals": frame.totals,
            "scale": (clip(text(low), 20), clip(text(top), 20)),
            "shades": "".join(_shade(value, low, top) for value in shown),
            "values": [words[value] for value in frame.values],
        }


def _largest(frame: Frame) -> int:
    return max(value or 0 for value in frame.values)


def _shade(value: int | None, low: int, top: int) -> str:
    if value is None:
        return "x"
    return str(min(SHADES - 1, SHADES * (value - low) // (top - low)) if top > low else SHADES // 2)


def _figures(title: str, figures: Sequence[Figure], remark: str) -> Json:
    scenes: Sequence[Json] = [vars(each) | {"label": clip(each.label, 80)} for each in figures]
    while len(scenes) > 1 and size_of(scenes) > _FIGURE_BYTES:
        by_need = sorted(scenes, key=lambda scene: scene["is_witness"])
        kept = [by_need[-1], *even_sample(by_need[:-1], len(scenes) // 2)][: len(scenes) - 1]
        scenes = [scene for scene in scenes if any(scene is each for each in kept)]
    if len(scenes) < len(figures):
        remark += f" Only {len(scenes)} of {len(figures)} pictures fit on the page."
    return {"title": title, "remark": remark, "scenes": scenes}


def opening(trace: Trace, views: Sequence[Json]) -> Json:
    """Where the page opens: at the requested round, the first witness, or what the run built."""
    if trace.chosen:
        return {"round": trace.chosen[0]}
    if trace.foci:
        return {"witness": 0}
    titles = [view["title"] for view in views]
    return next(({"view": t} for t in ("Estimates", "Spanner", "Skeleton") if t in titles), {})
