"""The command ``sweep``."""

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from . import options as o
from .searches import Isolation
from .terminal import finish, progress, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from ..sweep import Sweep

_FAILURES_SHOWN = 5
_COLUMNS = {
    "rounds": "rounds",
    "round_bound": "upper bound",
    "baseline": "Bellman-Ford",
    "lower_bound": "lower bound",
    "peak_local_load": "local load",
    "paper_lambda": "λ",
    "stretch": "stretch",
}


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
    sizes: Annotated[str, Option(metavar="N,...", help="The values of N.")] = "16,32,64,128",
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
) -> None:
    """Run and audit over sizes and seeds, and fit the scaling."""
    from ..messages.caveats import caveat_lines
    from ..runs.estimates import cores
    from ..sweep import run_sweep

    if jobs is not None and scheduler is not None:
        raise ValueError("--jobs is for local processes; leave it out with --scheduler")
    if number := next(filter(str.isdecimal, protocols), None):
        raise ValueError(
            f"{number} is not a protocol; join sizes with commas, as in --sizes 32,64,128"
        )
    if not all(size.isdecimal() for size in _split(sizes)):
        raise ValueError(f"--sizes takes whole numbers such as 32,64,128, not {sizes!r}")
    if scheduler is not None and not os.environ.get("HYBRIDSP_DEBUG"):
        logging.disable(logging.ERROR)  # Dask logs tracebacks of what we report in one line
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
        )
    if json:
        show_json(result.to_json())
    else:
        _show_series(result)
        _show_failures(result)
        show(f"{len(result.rows):,} runs, {result.reused:,} of them reused; results in {out}")
        for line in caveat_lines(result.accepted):
            show_prose(line)
        show(f"verdict: {result.verdict}")
    finish(result.verdict)


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _show_series(result: "Sweep") -> None:
    from ..sweep.result import findings, lambda_name, luck
    from ..sweep.tables import own_columns, point_records, runs_of

    for series in result.series:
        records = point_records(series)
        headings = {"n": "n"}
        if series.variable != "n":
            headings["variable"] = series.variable
        for key, heading in (_COLUMNS | {"paper_lambda": lambda_name(series)}).items():
            if any(record[key] is not None for record in records):
                headings[key] = heading
        headings |= {column: column for column in own_columns(runs_of(series)).values()}
        show(series.name)
        show_table([*headings.values()], ([record[key] for key in headings] for record in records))
        for sentence in (luck(series), *findings(series)):
            show_prose(sentence, indent=2)
        show()


def _show_failures(result: "Sweep") -> None:
    from ..sweep.plan import describe

    for verdict in ("violated", "unlucky"):
        rows = [row for row in result.rows if row.measured.verdict == verdict]
        for row in rows[:_FAILURES_SHOWN]:
            show(f"{verdict} ({', '.join(row.measured.failed)}): hybridsp run {describe(row.job)}")
        if len(rows) > _FAILURES_SHOWN:
            show(f"{verdict}: {len(rows) - _FAILURES_SHOWN:,} more, in runs.csv")
