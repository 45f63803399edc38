"""The command ``sweep``."""

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from . import options as o
from .graphs import say_notices
from .searches import Isolation
from .terminal import finish, progress, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from ..sweep import Sweep

_SIZES = "16,32,64,128"
_FAILURES_SHOWN = 5


def sweep(
    protocols: Annotated[
        list[str],
        Argument(
            metavar="PROTOCOL...", help="Names from 'hybridsp protocols', or module:function."
        ),
    ],
    family: Annotated[
        list[str] | None,
        Option(metavar="F,...", help="Such as path (the default), tree or grid:4xN."),
    ] = None,
    sizes: Annotated[str, Option(metavar="N,...", help="The values of N.")] = _SIZES,
    graphs: Annotated[
        list[str] | None, Option("--graph", metavar="GRAPH", help="Each file or backbone to sweep.")
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Run the seeds 0 to N − 1.")] = 3,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=V1,V2", help="Run with each of these values."),
    ] = None,
    max_weight: o.MaxWeight = None,
    as_printed: o.AsPrinted = False,
    constants: o.Constants = "practical",
    checkers: o.Checkers = None,
    isolation: Isolation = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write, and to resume from.")] = Path(
        "hybridsp-sweep"
    ),
    keep_logs: Annotated[bool, Option("--keep-logs", help="Keep each run's log.")] = False,
    plots: Annotated[
        bool, Option(help="Draw each series, and all together, as PDF and PNG.")
    ] = True,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Local processes (one for each core).")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    json: o.Json = False,
    weight: o.Weight = None,
    unweighted: o.Unweighted = False,
    largest_component: o.LargestComponent = False,
    round_weights: o.RoundWeights = None,
    min_weight: o.MinWeight = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    ends: o.Ends = None,
) -> None:
    """Run and audit over sizes, parameters or graphs, and fit the scaling."""
    from ..graphs import GraphOptions, load_graph, to_network
    from ..messages.wording import caveat_lines
    from ..runs.estimates import cores
    from ..sweep import run_sweep

    if jobs is not None and scheduler is not None:
        raise ValueError("--jobs is for local processes; leave it out with --scheduler")
    if not graphs and (format or encoding or ends):
        raise ValueError("--format, --encoding and --ends are for the file of --graph")
    if graphs and (family or sizes != _SIZES):
        raise ValueError("--graph takes the place of --family and --sizes; leave them out")
    if number := next(filter(str.isdecimal, protocols), None):
        raise ValueError(
            f"{number} is not a protocol; join sizes with commas, as in --sizes 32,64,128"
        )
    if not all(size.isdecimal() for size in _split(sizes)):
        raise ValueError(f"--sizes takes whole numbers such as 32,64,128, not {sizes!r}")
    if scheduler is not None and not os.environ.get("HYBRIDSP_DEBUG"):
        logging.disable(logging.ERROR)  # Dask logs tracebacks of what we report in one line
    reading: dict[str, Any] = {"format": format, "encoding": encoding, "ends": ends}
    loaded = {name: load_graph(name, max_weight=max_weight, **reading) for name in graphs or ()}
    options = GraphOptions(weight, unweighted, largest_component, round_weights, min_weight)
    for name, graph in loaded.items():
        say_notices(name, to_network(graph, options).notices)
    with progress(json) as report:
        result = run_sweep(
            protocols,
            out,
            families=_split(",".join(family or ["path"])),
            sizes=[int(size) for size in _split(sizes)],
            seeds=seeds,
            parameters={key: _split(text) for key, text in o.parse_settings(settings).items()},
            max_weight=max_weight,
            as_printed=as_printed,
            constants=constants,
            keep_logs=keep_logs,
            plots=plots,
            jobs=cores() if jobs is None else jobs,
            scheduler=scheduler,
            progress=report,
            checkers=checkers or (),
            isolation=isolation,
            graphs=loaded,
            options=options,
        )
    if json:
        show_json(result.to_json())
    else:
        _show_series(result)
        _show_failures(result, reading | vars(options))
        show(f"{len(result.rows):,} runs, {result.reused:,} of them reused; results in {out}")
        for line in caveat_lines(result.accepted):
            show_prose(line)
        show(f"verdict: {result.verdict}")
    finish(result.verdict)


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _show_series(result: "Sweep") -> None:
    from ..sweep.result import findings, luck, point_table
    from ..sweep.tables import steps_of

    for series in result.shown:
        rows = point_table(series)
        show(series.name)
        show_table(list(rows[0]), (list(row.values()) for row in rows))
        steps = [steps_of(point) for point in series.points]
        names = dict.fromkeys(name for each in reversed(steps) for name in each)
        if len(names) > 1:
            show()
            spent = ([name, *(each.get(name) for each in steps)] for name in names)
            show_table([f"rounds at {series.axis} =", *map(series.label, series.points)], spent)
        for sentence in (luck(series), *findings(series)):
            show_prose(sentence, indent=2)
        show()


def _show_failures(result: "Sweep", reading: dict[str, object]) -> None:
    """`reading` has the options on the given graphs, which a command that repeats a run needs."""
    from ..messages.pointers import for_shell
    from ..sweep.plan import describe

    given = {key: x for key, x in reading.items() if x is not None and x is not False}
    flags = [f"--{key.replace('_', '-')}={x}".removesuffix("=True") for key, x in given.items()]
    for verdict in ("violated", "unlucky"):
        rows = [row for row in result.rows if row.measured.verdict == verdict]
        for row in rows[:_FAILURES_SHOWN]:
            command = " ".join(["hybridsp run", describe(row.job), *map(for_shell, flags)])
            show(f"{verdict} ({', '.join(row.measured.failed)}): {command}")
        if len(rows) > _FAILURES_SHOWN:
            show(f"{verdict}: {len(rows) - _FAILURES_SHOWN:,} more, in runs.csv")
