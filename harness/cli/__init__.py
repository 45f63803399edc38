"""The ``hybridsp`` command. Each command imports what it needs only when it runs."""

import atexit
import gc
import os
import signal
import sys
import traceback
from pathlib import Path
from typing import Annotated

import typer

from ..files.streams import prepare_streams
from . import bundles, graphs, inspection, predictions, proofs, reports, runs, searches, sweeps
from .terminal import BAD_INPUT, say, show

app = typer.Typer(
    name="hybridsp",
    help="Run and audit the protocols of 'Shortest Paths in a Hybrid Network Model'.",
    epilog="Exit status: 0 holds, 1 violated, 2 bad input or usage, 3 unlucky or undecided.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    runs.demo,
    runs.run,
    predictions.predict,
    runs.check,
    inspection.inspect,
    graphs.info,
    runs.protocols,
    proofs.prove,
    searches.exhaust,
    searches.fuzz,
    sweeps.sweep,
    reports.report,
    bundles.certify,
    bundles.verify,
):
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"hybridsp {version('hybridsp')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command. Every error is one line; HYBRIDSP_DEBUG=1 shows its traceback instead."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    prepare_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin while numpy loads
    gc.set_threshold(50_000)  # looking for cycles is a tenth of the imports' time
    atexit.register(gc.freeze)  # and most of the exit's
    try:
        app()
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        line = traceback.extract_tb(error.__traceback__)[-1]
        if isinstance(error, SystemExit) and {"typer", "click"} & set(Path(line.filename).parts):
            if error.code == 128 + signal.SIGINT:
                say("interrupted")
            raise
        if os.environ.get("HYBRIDSP_DEBUG"):
            raise
        say(f"error: {_one_line(error, line)}")
        sys.exit(BAD_INPUT)


def _one_line(error: BaseException, line: traceback.FrameSummary) -> str:
    text = str(traceback.TracebackException.from_exception(error))  # even if its __str__ raises
    if isinstance(error, ValueError):
        return text
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or text
    if isinstance(error, MemoryError):
        return "out of memory; use a smaller graph"
    cause = f"{type(error).__name__}: {text}"
    if not isinstance(error, Exception):  # such as sys.exit(0), which must not pass for 'holds'
        return f"{line.filename}:{line.lineno}: {cause}"
    return f"a fault in hybridsp ({cause}); HYBRIDSP_DEBUG=1 shows where"
