"""What every command prints with: results on standard output, all else on standard error."""

import json
import math
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Literal, NoReturn

import typer

from ..files.streams import as_written, prints_on_stderr, write_line

BAD_INPUT = 2
_EXIT_STATUS = {"holds": 0, "violated": 1, "unlucky": 3, "undecided": 3}
_STYLES = {
    "holds": "green",
    "proved": "green",
    "violated": "bold red",
    "refuted": "red",
    "rejected": "red",
    "unlucky": "yellow",
    "undecided": "yellow",
    "vacuous": "dim",
}
_PIPED_WIDTH = 120
_WRAP_ABOVE = 28
_NARROWEST_TEXT = 12
_GAP = 3
_SECONDS_BETWEEN_LINES = 10


def printable(text: object) -> str:
    """The text with its control characters spelled out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def show(text: object = "") -> None:
    """One line of the result."""
    write_line(printable(text), sys.stdout)


def show_prose(text: str, indent: int = 0) -> None:
    """One line of the result, which a terminal gets broken between words. Not for commands."""
    if not (sys.stdout and sys.stdout.isatty()):
        show(text)
        return
    for line in wrapped(text, indent, widest=_width()):
        show(line)


def wrapped(text: str, indent: int = 0, most: int | None = None, widest: int = 100) -> list[str]:
    """The rows that a line takes. Beyond ``most`` rows, its end is cut off."""
    return textwrap.wrap(
        as_written(printable(text)),
        max(min(_width(), widest), indent + _NARROWEST_TEXT),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
        max_lines=most,
        placeholder=" ...",
    )


def _width() -> int:
    on_terminal = sys.stdout and sys.stdout.isatty()
    return shutil.get_terminal_size().columns if on_terminal else _PIPED_WIDTH


def say(text: object) -> None:
    """One line of notice or progress."""
    write_line(printable(text), sys.stderr)


def show_json(data: object) -> None:
    write_line(json.dumps(data, indent=2), sys.stdout)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table in which numbers align right, long texts wrap, and nothing is ever cut off."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = list(rows)
    names = list(map(as_written, header))
    texts = [[as_written(printable(readable(cell))) for cell in row] for row in body]
    if _least_width([names, *texts]) > _width():
        names = [name.replace(" ", "\n") for name in names]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, name in enumerate(names):
        numeric = all(isinstance(row[column], int | float | None) for row in body)
        short = all(len(row[column]) <= _WRAP_ABOVE for row in texts)
        justify: Literal["right", "left"] = "right" if numeric else "left"
        table.add_column(Text(name), justify=justify, no_wrap=short, overflow="fold")
    for row in texts:
        table.add_row(*(Text(text, _STYLES.get(text, "")) for text in row))
    console = Console()
    console.size = (max(_width(), _least_width([names, *texts])), console.height)
    with console.capture() as drawn:
        console.print(table)
    write_line("\n".join(map(str.rstrip, drawn.get().splitlines())), sys.stdout)


def _least_width(rows: Sequence[Sequence[str]]) -> int:
    """The width below which a table would lose characters."""
    columns = zip(*rows, strict=True)
    widths = [max(len(line) for text in column for line in text.split("\n")) for column in columns]
    return sum(_GAP + (w if w <= _WRAP_ABOVE else _NARROWEST_TEXT) for w in widths) - _GAP


def readable(value: object) -> str:
    """A figure for people: thousands set off, four significant digits, nothing for ``None``."""
    if isinstance(value, float) and value == math.inf:
        return "∞"
    if isinstance(value, float) and abs(value) < 1000:
        return f"{value:.4g}"
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e30:
        return f"{value:,.0f}"
    return "" if value is None else str(value)


@contextmanager
def progress(json: bool = False) -> Iterator[Callable[[str], None]]:
    """Report long work: a live line on a terminal, else a line every ten seconds.

    With ``json``, whatever the work prints is kept off standard output.
    """
    with prints_on_stderr() if json else nullcontext():
        if sys.stderr and sys.stderr.isatty():
            from rich.console import Console
            from rich.text import Text

            console = Console(stderr=True, soft_wrap=True)
            spinner = "line" if console.options.ascii_only else "dots"
            with console.status("starting", spinner=spinner) as status:
                yield _throttled(lambda text: status.update(Text(printable(text))), 0.1)
        else:
            yield _throttled(lambda text: say(f"progress: {text}"), _SECONDS_BETWEEN_LINES)


def _throttled(report: Callable[[str], None], seconds: float) -> Callable[[str], None]:
    next_time = time.monotonic() + seconds

    def sometimes(text: str) -> None:
        nonlocal next_time
        if time.monotonic() >= next_time:
            next_time = time.monotonic() + seconds
            report(text)

    return sometimes


def finish(verdict: str) -> NoReturn:
    """End the command with the verdict's exit status."""
    raise typer.Exit(_EXIT_STATUS[verdict])
