"""The commands ``certify`` and ``verify``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

from typer import Argument, Option

from . import options as o
from .terminal import finish, progress, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from hybridsp.certificates import Verification

_SHOWN = 12
_EXIT_AS = {"verified": "holds", "rejected": "violated"}
_NOT_IN_TABLES = {"replay", "bad luck", "grid"}
"""What stays unchecked even in freshly rendered documents."""
_Protocols = Annotated[
    list[str] | None,
    Option(
        metavar="MODULE:FUNCTION",
        help="Your protocol, with all that it declares. It must replay its logs; repeatable.",
    ),
]
_Checkers = Annotated[
    list[str] | None,
    Option(
        "--checker",
        metavar="MODULE:NAME",
        help="A checker of your own, or a protocol for all that it declares; repeatable.",
    ),
]
_Claims = Annotated[
    list[str] | None,
    Option("--claim", metavar="MODULE:NAME", help="A claim of your own; repeatable."),
]
_Coq = Annotated[
    bool | None,
    Option("--coq/--no-coq", help="Compile the Coq theory (if Coq is there).", show_default=False),
]


def certify(
    out: Annotated[Path, Option(metavar="DIR", help="Where to write, and to resume from.")],
    quick: Annotated[
        bool, Option("--quick", help="Small sizes: about a minute, and two more for Coq.")
    ] = False,
    log: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A log of your own; repeatable.")
    ] = None,
    sweep: Annotated[
        list[Path] | None, Option(metavar="DIR", help="A sweep of your own; repeatable.")
    ] = None,
    protocol: _Protocols = None,
    checkers: _Checkers = None,
    claims: _Claims = None,
    coq: _Coq = None,
    paper: Annotated[
        bool | None,
        Option(
            "--paper/--no-paper",
            help="Include the paper's evidence (by default, only if you give none of your own).",
            show_default=False,
        ),
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Processes (one a core, at most 8).")
    ] = None,
    json: o.Json = False,
) -> None:
    """Build a bundle of evidence, with an appendix for a paper."""
    from .. import bundles

    cores = 1 if quick else min(8, os.cpu_count() or 1)
    with progress(json) as report:
        result = bundles.certify(
            out,
            quick=quick,
            logs=log or (),
            sweeps=sweep or (),
            paper=paper,
            jobs=cores if jobs is None else jobs,
            progress=report,
            protocols=protocol or (),
            checkers=checkers or (),
            claims=claims or (),
            coq=coq,
        )
    verdict = _EXIT_AS.get(result.verdict, result.verdict)
    if json:
        keys = ("violated", "undecided", "statuses", "summary", "fingerprint")
        more = ("accepted", "variants", "own", "remarks")
        show_json({"verdict": verdict} | {key: getattr(result, key) for key in keys + more})
    else:
        _show_statuses(result)
        _show_list("remarks", result.remarks)
        show(f"wrote {out}; check it with 'hybridsp verify'")
        _show_caveats(result.accepted)
        show(f"verdict: {verdict}")
    finish(verdict)


def verify(
    directory: Annotated[Path, Argument(metavar="DIR", help="A bundle from 'hybridsp certify'.")],
    cvc5: Annotated[bool, Option("--cvc5", help="Solve with cvc5 instead of z3.")] = False,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="The limit for each claim or Coq file.")
    ] = 300,
    protocol: _Protocols = None,
    checkers: _Checkers = None,
    claims: _Claims = None,
    coq: _Coq = None,
    documents: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write freshly rendered documents into this new folder."),
    ] = None,
    json: o.Json = False,
) -> NoReturn:
    """Check a bundle: its logs, its formulas, its proofs and its tables.

    Exit status: 0 verified, 1 rejected or violated, 2 not a bundle or a newer format, 3 undecided.
    """
    from hybridsp import certificates
    from hybridsp.certificates.bundle.verification import verdict_line

    with progress(json) as report:
        result = certificates.verify(
            directory,
            solver="cvc5" if cvc5 else "z3",
            timeout=timeout,
            progress=report,
            checkers=_imported(checkers),
            programs=_programs(protocol),
            claims=_imported(claims),
            coq=coq,
            documents=documents,
        )
    if json:
        show_json(result.to_json())
    else:
        if result.verdict != "rejected":
            _show_statuses(result)
            counts = (
                f"{n:,} {noun[:-1] if n == 1 else noun}" for noun, n in result.checked.items()
            )
            show(f"checked: {', '.join(counts)}")
        _show_list("newer checks, which count for nothing", result.newer)
        _show_trusted(result)
        _show_list("remarks", result.remarks)
        _show_list("problems", result.problems)
        _show_caveats(result.accepted)
        _show_unchecked(result.unchecked)
        if documents and result.verdict != "rejected":
            show(f"wrote fresh documents to {documents}")
        elif result.unchecked.keys() - _NOT_IN_TABLES:
            show("for tables that you can rely on, add --documents DIR")
        show_prose(f"verdict: {verdict_line(result)}", indent=2)
    finish(_EXIT_AS.get(result.verdict, result.verdict))


def _imported(specs: list[str] | None) -> Iterator[Any]:
    """Import the user's code, once `verify` has checked the bundle's files and asks for it.

    Without any, `verify` imports nothing of `reference`.
    """
    for spec in specs or ():
        from hybridsp.certificates.claims.guard import guarded

        from ..protocols.lookup import import_object

        with guarded():
            found = import_object(spec)
        yield found


def _programs(specs: list[str] | None) -> Iterator[Any]:
    if specs:
        from ..bundles.replay import OwnProgram

        yield from map(OwnProgram, specs)


def _show_trusted(result: Verification) -> None:
    """The caveats and what is unchecked are left out here, and stand beside the verdict."""
    from hybridsp.certificates.bundle.notes import OLDER

    lines = result.trusted[len(result.accepted) + bool(result.unchecked) :]
    older = [line.removeprefix(OLDER) for line in lines if line.startswith(OLDER)]
    _show_list("where the bundle's older release differs from this one", older)
    rest = [line for line in lines if not line.startswith(OLDER)]
    _show_list("taken on trust", rest, most=len(rest))


def _show_caveats(caveats: list[str]) -> None:
    """Those of earlier releases do not say themselves that they are caveats."""
    old = [caveat for caveat in caveats if not caveat.startswith("not checked: ")]
    _show_list("taken on trust, in the words of an older release", old, most=len(old))
    for caveat in caveats:
        if caveat not in old:
            show_prose(caveat, indent=2)


def _show_unchecked(unchecked: dict[str, list[str]]) -> None:
    from hybridsp.certificates.bundle.verification import describe

    lines = [describe(what, where, most=len(where)) for what, where in unchecked.items()]
    title = "not checked, since logs or code are missing, or another version may differ"
    _show_list(title, lines, most=len(lines))


def _show_statuses(result: Verification) -> None:
    tables = {"statement": result.statuses, "variant": result.variants, "own statement": result.own}
    for title, statuses in tables.items():
        if statuses:
            show_table((title, "status"), statuses.items())
            show()
    if result.statuses:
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
