"""One figure for each series: rounds, local load, stretch and luck."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator, PercentFormatter

from hybridsp.certificates.rows import BASELINE, LAWS
from hybridsp.certificates.scaling import Series

from ..graphs.values import counted
from .tables import file_stem, findings, point_records

_OURS, _BOUND, _BASELINE, _LOWER, _BAD = "#0072b2", "#333333", "#e69f00", "#009e73", "#c0262d"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e9ecef",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "text.parse_math": False,
}
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 1 else f"{value:g}")


def plot_files(series: Sequence[Series]) -> dict[str, bytes]:
    """Each series as PDF and PNG, by its path in a sweep's directory."""
    return {
        f"plots/{number:02}-{file_stem(each)}.{kind}": render(each, kind)
        for number, each in enumerate(series, 1)
        for kind in ("png", "pdf")
    }


def render(series: Series, kind: str) -> bytes:
    """The figure as a file that holds no date."""
    file, metadata = io.BytesIO(), {"CreationDate": None} if kind == "pdf" else {}
    with rc_context(_STYLE):
        draw(series).savefig(file, format=kind, dpi=130, metadata=metadata)
    return file.getvalue()


def draw(series: Series) -> Figure:
    """The rounds on the left, and the three smaller panels on the right."""
    caption = [line for text in findings(series) for line in textwrap.wrap(text, 150)]
    figure = Figure(figsize=(10, 6.4))
    grid = figure.add_gridspec(3, 2, width_ratios=(3, 2), hspace=0.42, wspace=0.17)
    grid.update(left=0.075, right=0.98, top=0.89, bottom=0.11 + 0.028 * len(caption))
    panels = _Panels(series)
    panels.rounds(figure.add_subplot(grid[:, 0]))
    panels.load(figure.add_subplot(grid[0, 1]))
    panels.stretch(figure.add_subplot(grid[1, 1]))
    panels.luck(figure.add_subplot(grid[2, 1]))
    figure.suptitle(series.name, x=0.075, ha="left", size=13, weight="bold")
    figure.text(0.075, 0.02, "\n".join(caption), va="bottom", size=8, linespacing=1.5)
    return figure


class _Panels:
    def __init__(self, series: Series) -> None:
        self._series, self._records = series, point_records(series)
        by_size = len({p.n for p in series.points}) > 1 or series.variable == "n"
        self._axis = "n" if by_size else series.variable
        self._xs = [p.n if by_size else p.variable or 1 for p in series.points]

    def rounds(self, axes: Axes) -> None:
        series, law = self._series, LAWS.get(self._series.protocol)
        source = f" ({law.source})" if law else ""
        self._line(axes, "round_bound", f"explicit upper bound{source}", "_--", _BOUND)
        self._line(axes, "rounds", "measured: each run, and their mean", "o-", _OURS)
        self._runs(axes)
        if series.protocol != BASELINE:
            self._line(axes, "baseline", "Bellman-Ford from one source, settled", "s-", _BASELINE)
        label = "explicit lower bound, on the hard graphs of n nodes"
        self._line(axes, "lower_bound", label, "^-.", _LOWER)
        self._finish(axes, "Rounds", headroom=0.3)
        axes.set_xlabel(self._axis)

    def load(self, axes: Axes) -> None:
        self._line(axes, "paper_lambda", "the paper's λ (Table 1)", "_--", _BOUND)
        self._line(axes, "peak_local_load", "highest measured", "o-", _OURS)
        self._finish(axes, "Peak local load (messages on an edge)", headroom=0.45, columns=2)

    def stretch(self, axes: Axes) -> None:
        self._line(axes, "stretch_bound", "bound", "_--", _BOUND)
        self._line(axes, "stretch", "worst measured", "o-", _OURS)
        self._finish(axes, "Stretch", columns=2)
        span = max(axes.dataLim.y1 - 1, 0.5)
        axes.set_ylim(1 - 0.12 * span, 1 + 1.5 * span)

    def luck(self, axes: Axes) -> None:
        shares = [point.unlucky for point in self._series.points]
        errors = [
            [s.value - (s.low or 0) for s in shares],
            [(s.high or 0) - s.value for s in shares],
        ]
        axes.errorbar(self._xs, [s.value for s in shares], errors, fmt="o", color=_OURS, capsize=3)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        self._finish(
            axes,
            f"Unlucky share, 95% interval ({counted(len(self._series.points[0].runs), 'seed')})",
        )
        axes.set_xlabel(self._axis)

    def _line(self, axes: Axes, key: str, label: str, style: str, colour: str) -> None:
        pairs = [(x, r[key]) for x, r in zip(self._xs, self._records, strict=True) if r[key]]
        if pairs:
            axes.plot(*zip(*pairs, strict=True), style, color=colour, label=label)

    def _runs(self, axes: Axes) -> None:
        for violated, style in ((False, {"alpha": 0.3}), (True, {"label": "violated run"})):
            pairs = [
                (x, run.rounds)
                for x, point in zip(self._xs, self._series.points, strict=True)
                for run in point.runs
                if (run.verdict == "violated") == violated and run.rounds
            ]
            if pairs:
                marker, colour = ("x", _BAD) if violated else (".", _OURS)
                axes.plot(*zip(*pairs, strict=True), marker, color=colour, markersize=6, **style)

    def _finish(self, axes: Axes, title: str, headroom: float = 0, columns: int = 1) -> None:
        """Label a panel. With headroom, which is for the legend, its scale is logarithmic."""
        axes.set_title(title)
        axes.set_xscale("log")
        axes.set_xlim(min(self._xs) / 1.15, max(self._xs) * 1.15)
        axes.set_xticks(self._xs[:: 1 + len(self._xs) // 9])
        axes.xaxis.set_major_formatter(_PLAIN)
        axes.xaxis.set_minor_locator(NullLocator())
        if not axes.lines:
            axes.text(0.5, 0.5, "not measured", ha="center", transform=axes.transAxes)
            axes.set_yticks([])
        elif headroom:
            axes.set_yscale("log")
            low, high = axes.get_ylim()
            axes.set_ylim(low / 1.3, high * max(high / low, 4) ** headroom)
            decades = (1.0,) if high / low > 10 ** (3 / columns**1.5) else (1.0, 2.0, 5.0)
            axes.yaxis.set_major_locator(LogLocator(subs=decades))
            axes.yaxis.set_major_formatter(_PLAIN)
            axes.yaxis.set_minor_locator(NullLocator())
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", ncols=columns, borderaxespad=0.1)
