"""A sweep's plots: a figure for each series, and one for all the protocols on a family."""

import io
import math
import textwrap
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, product
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator, PercentFormatter

from hybridsp.certificates.rows import BASELINE
from hybridsp.certificates.scaling import Point, Series
from hybridsp.checkers.suites import law_of

from ..graphs.values import counted
from ..messages.wording import caveat_lines
from .result import findings, lambda_name, warnings
from .tables import file_stem, own_columns, point_records, runs_of

_BLUE = "#0072b2"
_BLACK = "#333333"
_GREY = "#6b7280"
_ORANGE = "#e69f00"
_GREEN = "#009e73"
_RED = "#c0262d"
_PINK = "#b8538c"
_COLOURS = (_BLUE, "#d55e00", _GREEN, _PINK, "#b07800", "#5b4bb7", "#2a93c9")
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 1 else f"{value:g}")
_MAIN = 5.0  # the heights are in inches
_OWN_ROW = 2.0
_LABEL_HEIGHT = 0.21
_OWN_PER_ROW = 3


def plot_files(series: Sequence[Series]) -> dict[str, bytes]:
    """Each series, and those of a family together, by their paths in a sweep's directory."""
    figures = {f"{i:02}-{file_stem(s.name)}": partial(draw, s) for i, s in enumerate(series, 1)}
    for family in dict.fromkeys(each.family for each in series):
        group = [each for each in series if each.family == family]
        if len(group) > 1 and len({each.axis for each in group if each.points[1:]}) <= 1:
            figures[f"all-on-{file_stem(family)}"] = partial(draw_comparison, group)
    return {
        f"plots/{name}.{kind}": as_file(figure, kind)
        for name, figure in figures.items()
        for kind in ("png", "pdf")
    }


def as_file(draw: Callable[[], Figure], kind: str) -> bytes:
    """The figure as a file that holds no date."""
    file = io.BytesIO()
    metadata = {"CreationDate": None} if kind == "pdf" else {}
    with matplotlib.style.context(Path(__file__).with_name("plots.mplstyle")):
        draw().savefig(file, format=kind, dpi=130, metadata=metadata)
    return file.getvalue()


def _captioned(width: int, above: float, texts: Sequence[str]) -> tuple[Figure, float, float]:
    """A figure with so many inches above its caption; its height, and where those inches begin."""
    caption = [line for text in texts for line in textwrap.wrap(text, 15 * width)]
    floor = 0.7 + 0.18 * len(caption)
    height = floor + above
    figure = Figure(figsize=(width, height))
    figure.text(0.075, 0.13 / height, "\n".join(caption), va="bottom", size=8, linespacing=1.5)
    return figure, height, floor


class _Axis:
    """The logarithmic x-axis of some series: n, or what varies in its place."""

    def __init__(self, series: Sequence[Series]) -> None:
        self.name = max(series, key=lambda each: len(each.points)).axis
        self.size = "" if self.name == "n" else f", n = {series[0].points[0].n:,}"
        labels = [s.label(point) for s in series if s.axis == self.name for point in s.points]
        self._places = {text: 2.0**i for i, text in enumerate(dict.fromkeys(labels))}
        with suppress(ValueError):  # with a value such as 0, inf or paper, they stay evenly spaced
            numbers = {text: float(text.replace(",", "")) for text in labels}
            if all(0 < x < math.inf for x in numbers.values()):
                self._places = numbers

    def points(self, series: Series) -> list[tuple[float, Point]]:
        """Each with its x. A protocol that lacks the parameter is the same at every value."""
        if series.axis != self.name:
            return list(product(self._places.values(), series.points))
        return [(self._places[series.label(point)], point) for point in series.points]

    def draw(self, axes: Axes) -> None:
        labels = {x: text for text, x in self._places.items()}
        xs = sorted(labels)
        axes.set_xscale("log")
        axes.set_xlim(xs[0] / 1.15, xs[-1] * 1.15)
        axes.set_xticks(xs[:: 1 + len(xs) // 9])
        axes.xaxis.set_major_formatter(lambda x, _: labels.get(x, f"{x:,.0f}"))
        axes.xaxis.set_minor_locator(NullLocator())


def _log_scale(axes: Axes) -> tuple[float, float]:
    """Make the y-axis logarithmic, and return its limits."""
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(_PLAIN)
    axes.yaxis.set_minor_locator(NullLocator())
    return axes.get_ylim()


def _plot(axes: Axes, pairs: Collection[tuple[float, float]], form: str, **style: Any) -> None:
    if pairs:
        axes.plot(*zip(*sorted(pairs), strict=True), form, **style)


def draw(series: Series) -> Figure:
    """The rounds on the left, three smaller panels on the right, and declared figures below."""
    panels = _Panels(series)
    rows = math.ceil(len(panels.own) / _OWN_PER_ROW)
    texts = [*findings(series), *caveat_lines(series.accepted)]
    figure, height, floor = _captioned(10, rows * _OWN_ROW + _MAIN + 0.7, texts)
    sides = {"left": 0.075, "right": 0.98}
    grid = figure.add_gridspec(3, 2, width_ratios=(3, 2), hspace=0.42, wspace=0.17)
    grid.update(**sides, top=1 - 0.7 / height, bottom=(floor + rows * _OWN_ROW) / height)
    panels.rounds(figure.add_subplot(grid[:, 0]))
    panels.load(figure.add_subplot(grid[0, 1]))
    panels.stretch(figure.add_subplot(grid[1, 1]))
    panels.luck(figure.add_subplot(grid[2, 1]))
    for index, name in enumerate(panels.own):
        bottom = floor + (rows - 1 - index // _OWN_PER_ROW) * _OWN_ROW
        grid = figure.add_gridspec(1, _OWN_PER_ROW, wspace=0.25)
        grid.update(**sides, bottom=bottom / height, top=(bottom + _OWN_ROW - 0.8) / height)
        panels.declared(figure.add_subplot(grid[0, index % _OWN_PER_ROW]), name)
    title = series.name + panels.axis.size
    figure.suptitle(title, x=0.075, y=1 - 0.13 / height, ha="left", size=13, weight="bold")
    return figure


class _Panels:
    def __init__(self, series: Series) -> None:
        self._series = series
        self._records = point_records(series)
        self.axis = _Axis([series])
        self._xs = [x for x, _ in self.axis.points(series)]
        columns = own_columns(runs_of(series)).values()
        self.own = [c for c in columns if not any(isinstance(r[c], str) for r in self._records)]

    def rounds(self, axes: Axes) -> None:
        law = law_of(self._series.protocol)
        label = f"explicit upper bound ({law.source})" if law else "declared upper bound"
        self._line(axes, "round_bound", label, "_--", _BLACK)
        self._line(axes, "rounds", "measured: each run, and their mean", "o-", _BLUE)
        self._line(axes, "predicted_rounds", "predicted by the cost formula", "D:", _PINK)
        runs = [(x, run) for x, point in self.axis.points(self._series) for run in point.runs]
        sound = [(x, run.rounds) for x, run in runs if run.rounds and run.verdict != "violated"]
        bad = [(x, run.rounds) for x, run in runs if run.rounds and run.verdict == "violated"]
        _plot(axes, sound, ".", color=_BLUE, markersize=6, alpha=0.3)
        _plot(axes, bad, "x", color=_RED, markersize=6, label="violated run")
        if self._series.protocol != BASELINE:
            label = "Bellman-Ford from one source, settled"
            self._line(axes, "baseline", label, "s-", _ORANGE)
        label = "explicit lower bound, on the hard graphs of n nodes"
        self._line(axes, "lower_bound", label, "^-.", _GREEN)
        self._finish(axes, "Rounds", headroom=0.3)
        axes.set_xlabel(self.axis.name)

    def load(self, axes: Axes) -> None:
        self._line(axes, "paper_lambda", lambda_name(self._series), "_--", _BLACK)
        self._line(axes, "peak_local_load", "highest measured", "o-", _BLUE)
        if not axes.lines:  # a logarithmic axis has no 0
            axes.text(0.5, 0.5, "no local messages", ha="center", transform=axes.transAxes)
        self._finish(axes, "Peak local load (messages on an edge)", headroom=0.45, columns=2)

    def stretch(self, axes: Axes) -> None:
        self._line(axes, "stretch_bound", "bound", "_--", _BLACK)
        self._line(axes, "stretch", "worst measured", "o-", _BLUE)
        self._finish(axes, "Stretch", columns=2)
        span = max(axes.dataLim.y1 - 1, 0.5)
        axes.set_ylim(1 - 0.12 * span, 1 + 1.5 * span)

    def declared(self, axes: Axes, column: str) -> None:
        self._line(axes, column, "", "o-", _BLUE, zeros=True)
        self._finish(axes, f"{column[:30]} (largest)")
        axes.set_xlabel(self.axis.name)

    def luck(self, axes: Axes) -> None:
        shares = [point.unlucky for point in self._series.points]
        below = [s.value - (s.low or 0) for s in shares]
        above = [(s.high or 0) - s.value for s in shares]
        values = [s.value for s in shares]
        axes.errorbar(self._xs, values, [below, above], fmt="o", color=_BLUE, capsize=3)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        seeds = counted(len(self._series.points[0].runs), "seed")
        self._finish(axes, f"Unlucky share, 95% interval ({seeds})")
        axes.set_xlabel(self.axis.name)

    def _line(
        self, axes: Axes, key: str, label: str, form: str, colour: str, zeros: bool = False
    ) -> None:
        values = [(x, record[key]) for x, record in zip(self._xs, self._records, strict=True)]
        pairs = [(x, y) for x, y in values if y not in (None, math.inf) and (y or zeros)]
        _plot(axes, pairs, form, color=colour, label=label)
        for x in (x for x, y in values if y == math.inf):
            top = axes.get_xaxis_transform()
            axes.text(x, 0.62, "∞", color=_RED, size=15, ha="center", transform=top)

    def _finish(self, axes: Axes, title: str, headroom: float = 0, columns: int = 1) -> None:
        """Label a panel. With headroom, which is for the legend, its scale is logarithmic."""
        axes.set_title(title)
        self.axis.draw(axes)
        if not axes.lines:
            if not axes.texts:
                axes.text(0.5, 0.5, "not measured", ha="center", transform=axes.transAxes)
            axes.set_yticks([])
        elif headroom:
            low, high = _log_scale(axes)
            axes.set_ylim(low / 1.3, high * max(high / low, 4) ** headroom)
            decades = (1.0,) if high / low > 10 ** (3 / columns**1.5) else (1.0, 2.0, 5.0)
            axes.yaxis.set_major_locator(LogLocator(subs=decades))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", ncols=columns, borderaxespad=0.1)


def draw_comparison(series: Sequence[Series]) -> Figure:
    """Mean rounds, with each curve named at its end. The series are of one family."""
    axis = _Axis(series)
    weakest = _with_least_bound(series, axis)
    tall = max(4.2, 1.4 * _LABEL_HEIGHT * len(series))
    figure, height, floor = _captioned(9, tall + 0.5, _caption(series, weakest))
    axes = figure.add_axes((0.09, floor / height, 0.58, tall / height))
    points = [pair for each in series for pair in axis.points(each)]
    baseline = {x: p.baseline for x, p in points if p.baseline}.items()
    _plot(axes, baseline, "--", color=_BLACK, linewidth=2, label="Bellman-Ford, one source")
    others = [each for each in series if each.protocol != BASELINE or each.settings]
    for each, colour, form in zip(others, cycle(_COLOURS), cycle("osD^vP"), strict=False):
        predicted = [(x, p.predicted) for x, p in axis.points(each) if p.predicted]
        _plot(axes, predicted, ":", color=colour, linewidth=1.4)
        means = [(x, p.rounds) for x, p in axis.points(each) if p.rounds]
        _plot(axes, means, f"{form}-", color=colour, markersize=5, linewidth=1.8, label=_name(each))
    if weakest:
        bounds = _lower_bounds(weakest, axis).items()
        _plot(axes, bounds, ":", color=_GREY, linewidth=2, label="explicit lower bound for APSP")
    curves = axes.get_legend_handles_labels()[0]
    bad = [(x, run.rounds) for x, p in points for run in p.runs if run.verdict == "violated"]
    _plot(axes, bad, "x", color=_RED, markersize=7, label="violated run")

    axis.draw(axes)
    if curves:
        low, high = _log_scale(axes)
        axes.set_ylim(low, max(high, 11 * low))  # so that there is a tick
        _name_curves(axes, curves, _LABEL_HEIGHT / tall)
    axes.tick_params(labelsize=10)
    axes.set_xlabel("nodes n" if axis.name == "n" else axis.name, size=10)
    axes.set_ylabel("rounds", size=10)
    axes.set_title(f"Rounds on {series[0].family}{axis.size}", size=13, pad=10)
    return figure


def _lower_bounds(series: Series, axis: _Axis) -> dict[float, float]:
    """For each x, the least lower bound of any run: in this order it is entered last."""
    runs = ((x, run) for x, point in axis.points(series) for run in point.runs)
    bounds = [(x, run.lower_bound) for x, run in runs if run.lower_bound]
    return dict(sorted(bounds, reverse=True))


def _with_least_bound(series: Sequence[Series], axis: _Axis) -> Series | None:
    """The series whose lower bound is drawn. A mix of several would jump where one ends."""
    bounded = [(each, bounds) for each in series if (bounds := _lower_bounds(each, axis))]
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


def _caption(series: Sequence[Series], weakest: Series | None) -> list[str]:
    seeds = counted(len(series[0].points[0].runs), "seed")
    text = f"Observed in audited runs: the geometric mean over {seeds}."
    if any(point.predicted for each in series for point in each.points):
        text += " Dotted in the same colour: predicted by the protocol's cost formula."
    if weakest:
        text += (
            " The lower bound is for the hard graphs of n nodes, at the γ and stretch of "
            f"{_title(weakest)}."
        )
    notes = [f"{each.name}: {warning}" for each in series for warning in warnings(each)]
    if any(law and law.variant for law in (law_of(each.protocol) for each in series)):
        notes.insert(0, "* Our variant after a later paper.")
    return [text, *notes, *caveat_lines(sorted({t for each in series for t in each.accepted}))]


def _name_curves(axes: Axes, curves: list[Any], gap: float) -> None:
    """Each name stands at the height where its curve ends, or as near as the others allow."""
    low, high = map(math.log, axes.get_ylim())
    curves.sort(key=lambda curve: curve.get_ydata()[-1])
    heights = [(math.log(curve.get_ydata()[-1]) - low) / (high - low) for curve in curves]
    for i in range(1, len(heights)):
        heights[i] = max(heights[i], heights[i - 1] + gap)
    for i in reversed(range(len(heights))):
        heights[i] = min(heights[i], heights[i + 1] - gap if i + 1 < len(heights) else 1)
    for curve, at in zip(curves, heights, strict=True):
        end = tuple(curve.get_xydata()[-1])
        leader = {"arrowstyle": "-", "alpha": 0.35, "relpos": (0, 0.5), "shrinkB": 5}
        leader["color"] = curve.get_color()
        name = axes.annotate(curve.get_label(), end, (1.03, at), "data", "axes fraction", leader)
        name.set(color=curve.get_color(), size=10, va="center")
