"""One figure for each series: rounds, local load, stretch, luck, and its declared figures."""

import math
import re
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, PercentFormatter

from hybridsp.certificates.rows import BASELINE
from hybridsp.certificates.scaling import Series
from hybridsp.checkers.suites import law_of

from ..graphs.values import counted
from ..messages.caveats import caveat_lines
from .comparison import draw_comparison
from .findings import findings, lambda_name
from .style import BLACK, BLUE, GREEN, ORANGE, PLAIN, RED, as_file, size_axis
from .tables import file_stem, own_columns, point_records, runs_of

_MAIN = 5.0  # the heights are in inches
_OWN_ROW = 2.0
_CAPTION_LINE = 0.18
_OWN_PER_ROW = 3


def plot_files(series: Sequence[Series]) -> dict[str, bytes]:
    """Each series, and those of a family together, by their paths in a sweep's directory."""
    figures = {}
    families = defaultdict(list)
    for number, each in enumerate(series, 1):
        families[each.family].append(each)
        figures[f"{number:02}-{file_stem(each)}"] = partial(draw, each)
    for family, group in families.items():
        if len(group) > 1:
            stem = re.sub(r"[^A-Za-z0-9.]+", "-", family)[:100]
            figures[f"all-on-{stem}"] = partial(draw_comparison, group)
    return {
        f"plots/{name}.{kind}": as_file(figure, kind)
        for name, figure in figures.items()
        for kind in ("png", "pdf")
    }


def render(series: Series, kind: str) -> bytes:
    """The figure as a file."""
    return as_file(partial(draw, series), kind)


def draw(series: Series) -> Figure:
    """The rounds on the left, three smaller panels on the right, and declared figures below."""
    texts = [*findings(series), *caveat_lines(series.accepted)]
    caption = [line for text in texts for line in textwrap.wrap(text, 150)]
    panels = _Panels(series)
    rows = math.ceil(len(panels.own) / _OWN_PER_ROW)
    floor = 0.7 + _CAPTION_LINE * len(caption)
    height = floor + rows * _OWN_ROW + _MAIN + 0.7
    figure = Figure(figsize=(10, height))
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
    figure.suptitle(series.name, x=0.075, y=1 - 0.13 / height, ha="left", size=13, weight="bold")
    figure.text(0.075, 0.13 / height, "\n".join(caption), va="bottom", size=8, linespacing=1.5)
    return figure


class _Panels:
    def __init__(self, series: Series) -> None:
        self._series = series
        self._records = point_records(series)
        by_size = len({p.n for p in series.points}) > 1 or series.variable == "n"
        self._axis = "n" if by_size else series.variable
        self._xs = [p.n if by_size else p.variable or 1 for p in series.points]
        columns = own_columns(runs_of(series)).values()
        self.own = [c for c in columns if not any(isinstance(r[c], str) for r in self._records)]

    def rounds(self, axes: Axes) -> None:
        law = law_of(self._series.protocol)
        label = f"explicit upper bound ({law.source})" if law else "declared upper bound"
        self._line(axes, "round_bound", label, "_--", BLACK)
        self._line(axes, "rounds", "measured: each run, and their mean", "o-", BLUE)
        self._runs(axes)
        if self._series.protocol != BASELINE:
            label = "Bellman-Ford from one source, settled"
            self._line(axes, "baseline", label, "s-", ORANGE)
        label = "explicit lower bound, on the hard graphs of n nodes"
        self._line(axes, "lower_bound", label, "^-.", GREEN)
        self._finish(axes, "Rounds", headroom=0.3)
        axes.set_xlabel(self._axis)

    def load(self, axes: Axes) -> None:
        self._line(axes, "paper_lambda", lambda_name(self._series), "_--", BLACK)
        self._line(axes, "peak_local_load", "highest measured", "o-", BLUE)
        if not axes.lines:  # a logarithmic axis has no 0
            axes.text(0.5, 0.5, "no local messages", ha="center", transform=axes.transAxes)
        self._finish(axes, "Peak local load (messages on an edge)", headroom=0.45, columns=2)

    def stretch(self, axes: Axes) -> None:
        self._line(axes, "stretch_bound", "bound", "_--", BLACK)
        self._line(axes, "stretch", "worst measured", "o-", BLUE)
        self._finish(axes, "Stretch", columns=2)
        span = max(axes.dataLim.y1 - 1, 0.5)
        axes.set_ylim(1 - 0.12 * span, 1 + 1.5 * span)

    def declared(self, axes: Axes, column: str) -> None:
        self._line(axes, column, "", "o-", BLUE, skipped=(None,))
        self._finish(axes, f"{column[:30]} (largest)")
        axes.set_xlabel(self._axis)

    def luck(self, axes: Axes) -> None:
        shares = [point.unlucky for point in self._series.points]
        errors = [
            [s.value - (s.low or 0) for s in shares],
            [(s.high or 0) - s.value for s in shares],
        ]
        axes.errorbar(self._xs, [s.value for s in shares], errors, fmt="o", color=BLUE, capsize=3)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        seeds = counted(len(self._series.points[0].runs), "seed")
        self._finish(axes, f"Unlucky share, 95% interval ({seeds})")
        axes.set_xlabel(self._axis)

    def _line(
        self,
        axes: Axes,
        key: str,
        label: str,
        style: str,
        colour: str,
        skipped: tuple[int | None, ...] = (None, 0),
    ) -> None:
        values = [(x, record[key]) for x, record in zip(self._xs, self._records, strict=True)]
        if pairs := [(x, y) for x, y in values if y not in (*skipped, math.inf)]:
            axes.plot(*zip(*pairs, strict=True), style, color=colour, label=label)
        for x in (x for x, y in values if y == math.inf):
            top = axes.get_xaxis_transform()
            axes.text(x, 0.62, "∞", color=RED, size=15, ha="center", transform=top)

    def _runs(self, axes: Axes) -> None:
        for violated, style in ((False, {"alpha": 0.3}), (True, {"label": "violated run"})):
            pairs = [
                (x, run.rounds)
                for x, point in zip(self._xs, self._series.points, strict=True)
                for run in point.runs
                if (run.verdict == "violated") == violated and run.rounds
            ]
            if pairs:
                marker, colour = ("x", RED) if violated else (".", BLUE)
                axes.plot(*zip(*pairs, strict=True), marker, color=colour, markersize=6, **style)

    def _finish(self, axes: Axes, title: str, headroom: float = 0, columns: int = 1) -> None:
        """Label a panel. With headroom, which is for the legend, its scale is logarithmic."""
        axes.set_title(title)
        size_axis(axes, self._xs)
        if not axes.lines:
            if not axes.texts:
                axes.text(0.5, 0.5, "not measured", ha="center", transform=axes.transAxes)
            axes.set_yticks([])
        elif headroom:
            axes.set_yscale("log")
            low, high = axes.get_ylim()
            axes.set_ylim(low / 1.3, high * max(high / low, 4) ** headroom)
            decades = (1.0,) if high / low > 10 ** (3 / columns**1.5) else (1.0, 2.0, 5.0)
            axes.yaxis.set_major_locator(LogLocator(subs=decades))
            axes.yaxis.set_major_formatter(PLAIN)
            axes.yaxis.set_minor_locator(NullLocator())
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", ncols=columns, borderaxespad=0.1)
