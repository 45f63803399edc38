"""The readable form of an audit."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .terminal import readable, show, show_prose, show_table

if TYPE_CHECKING:
    from hybridsp.checkers import Audit, Check

_LABEL_WIDTH = 12
_WIDE = 110
_STAGES = {"run": "to run", "audit": "to audit", "isolation": "for isolation"}


def show_audit(audit: Audit, log: Path | None, seconds: Mapping[str, float] | None = None) -> None:
    """What ran, in which model, the table of checks, each witness, and the verdict."""
    from hybridsp.checkers.auditor import DEPARTS

    from ..messages.pointers import inspect_command

    header, summary = audit.header, audit.to_json()
    graph, model = header.graph, summary["model"]
    form = " as printed" if header.as_printed else ""
    edges = len(graph.edges)
    show_prose(
        f"{audit.protocol}{form} on {graph.origin or 'a graph'}: "
        f"{graph.n:,} node{'s' * (graph.n != 1)}, {edges:,} edge{'s' * (edges != 1)}, "
        f"seed {audit.seed}"
    )
    _show_fact(
        "model",
        f"λ = {readable(model['lambda']) or '∞'}, "
        f"γ = {model['gamma']:,} ({model['gamma_per_log_n']:.3g} log n), "
        f"messages of {model['words']} × {model['word_bits']} bits "
        f"({model['message_bits_per_log_n']:.3g} log n)",
    )
    if header.parameters:
        _show_fact("parameters", _pairs(header.parameters))
    _show_fact(
        "cost",
        f"{audit.rounds:,} rounds, {audit.messages['local']:,} local and "
        f"{audit.messages['global']:,} global messages, {audit.drops:,} dropped",
    )
    figures = dict(sorted(audit.figures.items()))
    accepted = figures.pop("accepted", None)
    if figures:
        _show_fact("measured", _pairs(figures))
    if seconds:
        _show_fact("seconds", ", ".join(f"{s:.2f} {_STAGES[key]}" for key, s in seconds.items()))
    show()
    _show_checks(audit.checks)
    show()
    first_with: dict[str, str] = {}
    for check in audit.checks:
        if witness := check.witness:
            if check.status == "unlucky":  # one failed premise is the witness of many checks
                cause = re.sub(r"^In round [\d,]+, ", "", witness).lower()
                if (first := first_with.setdefault(cause, check.name)) != check.name:
                    witness = f"For the same reason as {first}."
            show_prose(f"{check.name} is {check.status}: {witness}")
        if command := inspect_command(audit, check, log):
            show(f"  {command}")
    if idle := [c.name for c in audit.checks if c.status == "vacuous" and not c.witness]:
        show_prose(f"vacuous, with nothing to examine: {', '.join(idle)}")
    if audit.departs_only:
        show_prose(DEPARTS)
    if audit.figures.get("exercised") == 0:
        show_prose(
            "exercised is 0: the local search alone had every answer, so the rest was not tested"
        )
    if accepted:
        show_prose(f"accepted on the run's word: {accepted}")
    show(f"verdict: {audit.verdict}")


def _show_checks(checks: Sequence[Check]) -> None:
    """Where the statements have no room, each check has only the paper's number."""
    if sys.stdout and sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE:
        show_table(
            ("check", "kind", "status", "cases", "margin"),
            ((c.name + _citation(c), c.kind, c.status, c.cases, c.margin) for c in checks),
        )
    else:
        show_table(
            ("check", "kind", "statement", "status", "cases", "margin"),
            ((c.name, c.kind, c.statement, c.status, c.cases, c.margin) for c in checks),
        )


def _citation(check: Check) -> str:
    cited = re.match(r"[A-Z][a-z]+ [A-Z\d]\.\d+", check.statement)
    return f" ({cited[0]})" if cited else ""


def _show_fact(label: str, text: str) -> None:
    show_prose(f"{label:{_LABEL_WIDTH}}{text}", indent=_LABEL_WIDTH)


def _pairs(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {readable(value)}" for name, value in values.items())
