"""The command ``prove``."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from . import options as o
from .terminal import (
    finish,
    progress,
    say,
    show,
    show_json,
    show_prose,
    show_table,
)

if TYPE_CHECKING:
    from hybridsp.certificates.claims import ClaimResult


class Solver(StrEnum):
    z3 = "z3"
    cvc5 = "cvc5"


def prove(
    claims: Annotated[
        list[str] | None, Argument(metavar="[CLAIM]...", help="By default all; see --list.")
    ] = None,
    up_to: Annotated[
        int | None, Option(metavar="N", help="The size of each bounded claim, in its own unit.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time for each claim.")] = 300,
    quick: Annotated[bool, Option("--quick", help="Small sizes.")] = False,
    solver: Annotated[Solver, Option(help="cvc5 needs the extra of that name.")] = Solver.z3,
    smtlib: Annotated[
        Path | None, Option(metavar="DIR", help="Also write the SMT-LIB 2 files there.")
    ] = None,
    listing: Annotated[bool, Option("--list", help="List the claims and decide none.")] = False,
    json: o.Json = False,
) -> None:
    """Decide claims about the paper with a solver."""
    from hybridsp.certificates import claims as known

    if listing:
        _list_claims(json)
        return
    from ..formulas import exporting

    export = exporting(smtlib, claims or (), up_to, quick) if smtlib else nullcontext(0)
    with export as files, progress() as report:
        results = known.prove(
            claims or (),
            up_to=up_to,
            timeout=timeout,
            solver=solver.value,
            quick=quick,
            progress=report,
        )
    if smtlib:
        say(f"wrote {files} SMT-LIB files to {smtlib}")
    surprises = {result.status for result in results if not result.as_expected}
    verdict = "violated" if surprises - {"undecided"} else "undecided" if surprises else "holds"
    if json:
        show_json({"verdict": verdict, "claims": [result.to_json() for result in results]})
    else:
        _show_results(results, with_rows=bool(claims))
        show(f"verdict: {verdict}")
    finish(verdict)


def _list_claims(json: bool) -> None:
    from hybridsp.certificates.claims import CLAIMS

    keys = ("name", "statement", "summary")
    rows = [[getattr(claim, key) for key in keys] for claim in CLAIMS.values()]
    if json:
        show_json({"claims": [dict(zip(keys, row, strict=True)) for row in rows]})
    else:
        show_table(("claim", "statement", "says"), rows)


def _show_results(results: Sequence[ClaimResult], with_rows: bool) -> None:
    show_table(
        ("claim", "statement", "status", "scope"),
        ((r.name, r.statement, r.status, r.scope) for r in results),
    )
    show()
    for result in results:
        if result.counterexample:
            how = "as expected" if result.as_expected else "UNEXPECTEDLY"
            show_prose(f"{result.name} is refuted {how}: {result.counterexample}")
        if result.reason:
            show_prose(f"{result.name} is undecided: {result.reason}")
        if with_rows and result.rows:
            show_table(list(result.rows[0]), (list(row.values()) for row in result.rows))
