"""One figure for several protocols on a family, beside Bellman-Ford and the lower bound."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from hybridsp.certificates.rows import BASELINE
from hybridsp.certificates.scaling import Series
from hybridsp.checkers.suites import law_of

from ..graphs.values import counted
from ..messages.caveats import caveat_lines
from .findings import warnings
from .style import BLACK, PLAIN, RED, size_axis
from .tables import runs_of

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b8538c", "#b07800", "#5b4bb7", "#2a93c9")
_LABEL_HEIGHT = 0.21  # the heights are in inches
_CAPTION_LINE = 0.17
_Label = tuple[float, float, str, str]
"""A curve's last point, its name and its colour."""


def draw_comparison(series: Sequence[Series]) -> Figure:
    """Mean rounds against n, with each curve named at its end. The series are of one family."""
    caption = [line for text in _caption(series) for line in textwrap.wrap(text, 135)]
    tall = max(4.2, 1.4 * _LABEL_HEIGHT * len(series))
    below = 0.65 + _CAPTION_LINE * len(caption)
    height = below + tall + 0.5
    figure = Figure(figsize=(9, height))
    axes = figure.add_axes((0.09, below / height, 0.58, tall / height))
    points = [point for each in series for point in each.points]
    labels: list[_Label] = []

    def curve(values: dict[int, float], name: str, colour: str, **style: Any) -> None:
        if pairs := sorted(values.items()):
            axes.plot(*zip(*pairs, strict=True), color=colour, label=name, **style)
            labels.append((*pairs[-1], name, colour))

    others = [each for each in series if each.protocol != BASELINE or each.settings]
    baseline = {p.n: p.baseline for p in points if p.baseline}
    curve(baseline, "Bellman-Ford, one source", BLACK, linestyle="--", linewidth=2)
    for each, colour, marker in zip(others, cycle(_COLOURS), cycle("osD^vP"), strict=False):
        means = {p.n: p.rounds for p in each.points if p.rounds}
        curve(means, _name(each), colour, marker=marker, markersize=5, linewidth=1.8)
    if weakest := _with_least_bound(series):
        bounds = _lower_bounds(weakest)
        curve(bounds, "explicit lower bound for APSP", "#6b7280", linestyle=":", linewidth=2)
    if bad := [(r.n, r.rounds) for p in points for r in p.runs if r.verdict == "violated"]:
        axes.plot(*zip(*bad, strict=True), "x", color=RED, markersize=7, label="violated run")

    size_axis(axes, sorted({point.n for point in points}))
    if labels:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(PLAIN)
        axes.yaxis.set_minor_locator(NullLocator())
        low, high = axes.get_ylim()
        axes.set_ylim(low, max(high, 11 * low))  # so that there is a tick
        _name_curves(axes, labels, _LABEL_HEIGHT / tall)
    axes.tick_params(labelsize=10)
    axes.set_xlabel("nodes n", size=10)
    axes.set_ylabel("rounds", size=10)
    axes.set_title(f"Rounds on the family {series[0].family}", size=13, pad=10)
    figure.text(0.09, 0.1 / height, "\n".join(caption), va="bottom", size=8, linespacing=1.4)
    return figure


def _lower_bounds(series: Series) -> dict[int, float]:
    """For each n, the least lower bound of any run: in this order it is entered last."""
    bounds = [(run.n, run.lower_bound) for run in runs_of(series) if run.lower_bound]
    return dict(sorted(bounds, reverse=True))


def _with_least_bound(series: Sequence[Series]) -> Series | None:
    """The series whose lower bound is drawn. A mix of several would jump where one ends."""
    bounded = [(each, bounds) for each in series if (bounds := _lower_bounds(each))]
    if not bounded:
        return None
    shared = set.intersection(*(set(bounds) for _, bounds in bounded))
    return min(bounded, key=lambda pair: (sum(pair[1][n] for n in shared), -len(pair[1])))[0]


def _title(series: Series) -> str:
    return ", ".join([series.protocol, *(f"{k}={v}" for k, v in series.settings.items())])


def _name(series: Series) -> str:
    name = _title(series)
    if len(name) > 36:
        name = f"…{name[-35:]}"
    law = law_of(series.protocol)
    if law is None or series.settings:
        return name
    return f"{name}{'*' if law.variant else ''}   {law.bound}"


def _caption(series: Sequence[Series]) -> list[str]:
    seeds = counted(len(series[0].points[0].runs), "seed")
    text = f"Observed in audited runs: the geometric mean over {seeds}."
    if weakest := _with_least_bound(series):
        text += (
            " The lower bound is for the hard graphs of n nodes, at the γ and stretch of "
            f"{_title(weakest)}."
        )
    notes = [f"{each.name}: {warning}" for each in series for warning in warnings(each)]
    if any(law and law.variant for law in (law_of(each.protocol) for each in series)):
        notes.insert(0, "* Our variant after a later paper.")
    return [text, *notes, *caveat_lines(sorted({t for each in series for t in each.accepted}))]


def _name_curves(axes: Axes, labels: list[_Label], gap: float) -> None:
    """Each name stands at the height where its curve ends, or as near as the others allow."""
    low, high = map(math.log, axes.get_ylim())
    labels.sort(key=lambda label: label[1])
    heights = [(math.log(label[1]) - low) / (high - low) for label in labels]
    for i in range(1, len(heights)):
        heights[i] = max(heights[i], heights[i - 1] + gap)
    for i in reversed(range(len(heights))):
        heights[i] = min(heights[i], heights[i + 1] - gap if i + 1 < len(heights) else 1)
    for (x, y, name, colour), at in zip(labels, heights, strict=True):
        leader = {"arrowstyle": "-", "color": colour, "alpha": 0.35, "relpos": (0, 0.5)}
        axes.annotate(
            name, (x, y), (1.03, at), textcoords="axes fraction", arrowprops=leader | {"shrinkB": 5}
        ).set(color=colour, size=10, va="center")
