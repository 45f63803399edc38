"""What the page's script is given: the nodes, the rounds, the witnesses and the other views."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .frames import Film, Frame
from .mail import spread
from .markup import clip, round_range
from .structures import Figure
from .trace import Trace

SHADES = 10
_NAME_BYTES, _FILM_BYTES, _FIGURE_BYTES = 300_000, 400_000, 250_000

Json = dict[str, Any]


def to_script(data: object) -> str:
    """JSON that cannot end its script element."""
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", r"\u003c")


def size_of(data: object) -> int:
    return len(to_script(data).encode())


def names_of(trace: Trace) -> dict[int, str]:
    """The names that differ from the id. If they take too much room, only those of witnesses."""
    given = enumerate(trace.run.header.graph.names or (), 1)
    names = {v: clip(name) for v, name in given if str(name) != str(v)}
    if size_of(names) > _NAME_BYTES:
        wanted = {v for focus in trace.foci for v in focus.nodes}
        return {v: name for v, name in names.items() if v in wanted}
    return names


def views_of(trace: Trace) -> list[Json]:
    """Each has a title, a remark, and scenes for the slider. Those without a scene are left out."""
    views = [
        _film(
            "Steps",
            trace.activity.film(),
            "{:,}".format,
            "A node's colour counts what it sends, and the global messages sent to it.",
        ),
        _film("Estimates", trace.estimates.film(), trace.run.length, "The nodes' own notes."),
        _figures("Skeleton", trace.structures.skeleton(), "The marks are the nodes' own notes."),
        _figures("Spanner", trace.structures.spanners(), "An edge may stand for a longer path."),
        _figures(
            "Tree",
            trace.trees.figures(),
            "The splitting nodes are the nodes' own notes. A tree T(u, i) is rebuilt from the "
            "graph; a splitting node is missing where another tree's offer won.",
        ),
    ]
    return [view for view in views if view["scenes"]]


def _film(title: str, film: Film, text: Callable[[Any], str], remark: str) -> Json:
    scenes = list(_scenes(film.frames, text))
    if film.stride > 1:
        unit = "steps" if title == "Steps" else "phases"
        remark += f" The slider moves {film.stride:,} {unit} at a time."
    for some, which in ((scenes[:-1], " before the last position"), (scenes, "")):
        if size_of(scenes) > _FILM_BYTES:
            for scene in some:
                scene.pop("values", None)
            note = f" The nodes' exact values{which} are left out."
            remark = remark.partition(" The nodes' exact")[0] + note
    return {"title": title, "remark": remark, "scenes": scenes}


def _scenes(frames: Sequence[Frame], text: Callable[[Any], str]) -> Iterator[Json]:
    """Estimates share one colour scale. Messages get one for each position."""
    farthest = max(map(_largest, frames), default=0)
    for frame in frames:
        is_distance = frame.totals is None
        top = farthest if is_distance else _largest(frame)
        shown = [value if is_distance else value or None for value in frame.values]
        low = 0 if is_distance else min(filter(None, shown), default=0)
        lit = sum(value is not None for value in shown)
        state = "have an estimate" if is_distance else "are active"
        words = {value: clip(text(value), 20) for value in {*frame.values}}
        yield {
            "label": frame.label,
            "detail": f"{round_range(frame.first, frame.last)} · "
            f"{lit:,} of {len(shown):,} nodes {state}",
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
        kept = [by_need[-1], *spread(by_need[:-1], len(scenes) // 2)][: len(scenes) - 1]
        scenes = [scene for scene in scenes if any(scene is each for each in kept)]
    if len(scenes) < len(figures):
        remark += f" Only {len(scenes)} of {len(figures)} pictures have room."
    return {"title": title, "remark": remark, "scenes": scenes}


def opening(trace: Trace, views: Sequence[Json]) -> Json:
    """The round that was asked for, or the first witness, or what the run has built."""
    if trace.chosen:
        return {"round": trace.chosen[0]}
    if trace.foci:
        return {"witness": 0}
    titles = [view["title"] for view in views]
    return next(({"view": t} for t in ("Estimates", "Spanner", "Skeleton") if t in titles), {})
