"""The commands ``fuzz`` and ``exhaust``."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

from typer import Context, Option

from . import options as o
from .terminal import finish, progress, say, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from ..search import Counterexample, Search

OUT = Path("counterexamples")
Out = Annotated[Path, Option(metavar="DIR", help="Write a counterexample to a new folder in DIR.")]
Seconds = Annotated[float | None, Option(metavar="S", help="Stop searching after S seconds.")]
Isolation = Annotated[
    o.IsolationChoice | None,
    Option(
        help="Which runs get the isolation check, which runs each node again alone to find "
        "shared state (for your own protocol, a sample)."
    ),
]


def fuzz(
    context: Context,
    protocol: o.ProtocolName,
    examples: Annotated[
        int | None, Option(metavar="N", help="Stop after N cases (270 without --seconds).")
    ] = None,
    seconds: Seconds = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="Determines the cases (random, and printed).")
    ] = None,
    max_nodes: Annotated[int | None, Option(metavar="N", help="The largest n (33).")] = None,
    max_weight: Annotated[
        int | None, Option(metavar="W", help="The largest weight (2^32).")
    ] = None,
    settings: o.Settings = None,
    as_printed: o.AsPrinted = False,
    checkers: o.Checkers = None,
    isolation: Isolation = None,
    out: Out = OUT,
    json: o.Json = False,
) -> None:
    """Search random hard cases for a counterexample, and shrink it."""
    from ..search import fuzzing

    seed = fuzzing.fresh_seed() if seed is None else seed
    say(f"seed {seed}")
    _search(fuzzing.fuzz, context.params | {"seed": seed})


def exhaust(
    context: Context,
    protocol: o.ProtocolName,
    up_to: Annotated[
        int | None, Option(metavar="N", help="The largest n (chosen to take a few minutes).")
    ] = None,
    weighted_up_to: Annotated[
        int | None, Option(metavar="N", help="Up to N nodes, try the weights 1, 2 and 3.")
    ] = None,
    seconds: Seconds = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the first case.")] = 0,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Processes (one per core, at most 8).")
    ] = None,
    settings: o.Settings = None,
    as_printed: o.AsPrinted = False,
    checkers: o.Checkers = None,
    isolation: Isolation = None,
    out: Out = OUT,
    json: o.Json = False,
) -> None:
    """Run and audit every small case, smallest first.

    Without --up-to and --weighted-up-to, most protocols also get larger, deep trees.

    With 'splitting' for PROTOCOL, run the splitting code of exact SSSP on every rooted tree.
    """
    from ..search import exhaustion

    jobs = min(8, os.cpu_count() or 1) if jobs is None else jobs
    _search(exhaustion.exhaust, context.params | {"jobs": jobs})


def _search(search: Callable[..., Search], options: dict[str, Any]) -> NoReturn:
    """The options are named as the arguments of `search`, which has their defaults."""
    from ..search import Interrupted

    given = {key: value for key, value in options.items() if value is not None}
    json = given.pop("json")
    parameters = o.parse_settings(given.pop("settings", None))
    present: Callable[[Search], None] = (lambda s: show_json(s.to_json())) if json else _show
    try:
        with progress(json) as report:
            result = search(parameters=parameters, progress=report, **given)
    except Interrupted as interrupt:
        present(interrupt.search)
        raise
    present(result)
    finish(result.verdict)


def _show(search: Search) -> None:
    from ..messages.wording import caveat_lines
    from ..search.result import headline, observations

    show(headline(search))
    for sentence in observations(search):
        show_prose(sentence)
    if search.checks:
        keys = ("name", "nonvacuous", "unlucky", "violated", "cases", "margin")
        show()
        show_table(
            ("check", "non-vacuous runs", "unlucky", "violated", "cases", "least margin"),
            ([check[key] for key in keys] for check in search.checks),
        )
    show()
    if search.counterexample:
        _show_counterexample(search.counterexample, " as printed" if search.as_printed else "")
    elif vacuous := [c["name"] for c in search.checks if not c["nonvacuous"]]:
        show_prose(f"checks that never had anything to examine: {', '.join(vacuous)}")
    for warning in search.warnings:
        show_prose(f"warning: {warning}")
    for line in caveat_lines(search.accepted):
        show_prose(line)
    show(f"verdict: {search.verdict}")


def _show_counterexample(found: Counterexample, form: str) -> None:
    from ..messages.pointers import for_shell

    edges = " ".join(f"({u},{v},{weight})" for u, v, weight in found.edges)
    show(f"counterexample with n = {found.n}, edges (u,v,weight): {edges or 'none'}")
    show_prose(f"{found.check} is violated: {found.witness}")
    if found.blamed:
        show_prose(f"This run shows false{form}: {', '.join(found.blamed)}.")
    show(f"reproduce it with: {found.command}")
    if found.folder:
        if (log := found.folder / "log.jsonl").exists():
            show(f"look inside it with: hybridsp inspect {for_shell(str(log))}")
        show(f"written to {found.folder}: {', '.join(sorted(os.listdir(found.folder)))}")
