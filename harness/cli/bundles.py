"""The commands ``certify`` and ``verify``."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

from typer import Argument, Option

from . import options as o
from .terminal import finish, progress, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from hybridsp.certificates import Verification

_SHOWN = 12
_EXIT_AS = {"verified": "holds", "rejected": "violated"}


def certify(
    out: Annotated[Path, Option(metavar="DIR", help="Where to write, and to resume from.")],
    quick: Annotated[bool, Option("--quick", help="Small sizes: under a minute.")] = False,
    log: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A log of your own; repeatable.")
    ] = None,
    sweep: Annotated[
        list[Path] | None, Option(metavar="DIR", help="A sweep of your own; repeatable.")
    ] = None,
    paper: Annotated[
        bool | None,
        Option(
            "--paper/--no-paper",
            help="Include the paper's evidence (only without --log and --sweep).",
            show_default=False,
        ),
    ] = None,
    jobs: Annotated[int | None, Option(metavar="N", help="Processes (one a core, to 8).")] = None,
    json: o.Json = False,
) -> None:
    """Build a bundle of evidence, with an appendix for a paper."""
    from .. import bundles

    cores = 1 if quick else min(8, os.cpu_count() or 1)
    with progress(json) as told:
        result = bundles.certify(
            out,
            quick=quick,
            logs=log or (),
            sweeps=sweep or (),
            paper=paper,
            jobs=cores if jobs is None else jobs,
            progress=told,
        )
    verdict = _EXIT_AS.get(result.verdict, result.verdict)
    if json:
        keys = ("violated", "undecided", "statuses", "summary", "fingerprint")
        show_json({"verdict": verdict} | {key: getattr(result, key) for key in keys})
    else:
        _show_statuses(result)
        show(f"wrote {out}; check it with 'hybridsp verify'")
        show(f"verdict: {verdict}")
    finish(verdict)


def verify(
    directory: Annotated[Path, Argument(metavar="DIR", help="A bundle from 'hybridsp certify'.")],
    cvc5: Annotated[bool, Option("--cvc5", help="Solve with cvc5 instead of z3.")] = False,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time for each claim.")] = 300,
    json: o.Json = False,
) -> NoReturn:
    """Check a bundle: its logs, its formulas and its tables.

    Exit status: 0 verified, 1 rejected or violated, 2 not a bundle or a newer format, 3 undecided.
    """
    from hybridsp import certificates

    with progress(json) as told:
        result = certificates.verify(
            directory, solver="cvc5" if cvc5 else "z3", timeout=timeout, progress=told
        )
    if json:
        show_json(result.to_json())
    else:
        if result.verdict != "rejected":
            _show_statuses(result)
            show(f"checked: {', '.join(f'{n:,} {what}' for what, n in result.checked.items())}")
        _show_list("newer checks, which count for nothing", result.newer)
        _show_list("taken on trust", result.trusted, most=len(result.trusted))
        _show_list("remarks", result.remarks)
        _show_list("problems", result.problems)
        show(f"verdict: {result.verdict}")
    finish(_EXIT_AS.get(result.verdict, result.verdict))


def _show_statuses(result: Verification) -> None:
    if result.statuses:
        show_table(("statement", "status"), result.statuses.items())
        show()
        show_prose(f"statements: {result.summary}")
    _show_list("violated", result.violated)
    _show_list("undecided", result.undecided)
    show(f"fingerprint: {result.fingerprint}")


def _show_list(title: str, lines: list[str], most: int = _SHOWN) -> None:
    if lines:
        show(f"{title}:")
    for line in lines[:most]:
        show_prose(f"  {line}", indent=4)
    if len(lines) > most:
        show(f"  and {len(lines) - most:,} more; --json lists them all")
