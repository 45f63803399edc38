"""What all plots of a sweep have in common."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

BLUE = "#0072b2"
BLACK = "#333333"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#c0262d"
PLAIN = FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 1 else f"{value:g}")


def as_file(draw: Callable[[], Figure], kind: str) -> bytes:
    """The figure as a file that holds no date."""
    file = io.BytesIO()
    metadata = {"CreationDate": None} if kind == "pdf" else {}
    with style.context(Path(__file__).with_name("plots.mplstyle")):
        draw().savefig(file, format=kind, dpi=130, metadata=metadata)
    return file.getvalue()


def size_axis(axes: Axes, xs: Sequence[float]) -> None:
    """A logarithmic axis with the sizes that ran as its ticks."""
    axes.set_xscale("log")
    axes.set_xlim(min(xs) / 1.15, max(xs) * 1.15)
    axes.set_xticks(xs[:: 1 + len(xs) // 9])
    axes.xaxis.set_major_formatter(PLAIN)
    axes.xaxis.set_minor_locator(NullLocator())
