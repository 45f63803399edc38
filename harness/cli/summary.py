"""An audit as text: a summary that fits one screen, or everything with ``--verbose``."""

import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, get_args

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.core.checker import Status
from hybridsp.checkers.core.run import Kind
from hybridsp.checkers.suites import BUILT_IN

from ..messages.pointers import inspect_command
from ..messages.wording import model_line
from .terminal import readable, show, show_prose, show_table, wrapped

_SCREEN_ROWS = 24
"""One fewer than a screen has, to leave room for a notice."""
_LABEL_WIDTH = 12
_WIDE_TERMINAL = 110
_STATUSES: dict[Status, str] = {
    "violated": "violated",
    "unlucky": "unlucky",
    "holds": "held",
    "vacuous": "vacuous",
}
_STAGES = {"run": "to run", "audit": "to audit", "isolation": "for isolation"}
_TOLD_IN_WORDS = ("accepted", "exercised", "failure", "round_bound", "stretch", "stretch_bound")
"""The figures that have a sentence of their own, and so are not listed under "measured"."""
_LONGEST_WITNESS = 400
_HEADINGS = {"violated": "violated", "unlucky": "unlucky", "vacuous": "cannot tell"}
"""The statuses that can have a witness, the gravest first."""


def show_audit(
    audit: Audit,
    log: Path | None,
    seconds: Mapping[str, float] | None = None,
    *,
    verbose: bool = False,
    invariants: Sequence[str] = (),
) -> None:
    """What ran, its cost, its answers and rounds, the checks, whatever failed, and the verdict."""
    steps = Counter(audit.steps).most_common()
    facts = {
        "model": [model_line(audit.to_json()["model"])],
        "parameters": _pairs(audit.header.parameters),
        "cost": [_cost(audit)],
        "answers": _answers(audit),
        "steps": [", ".join(f"{name} {rounds:,}" for name, rounds in steps)],
        "failure": _failure(audit),
        "rounds": [_rounds(audit)],
        "exercised": _exercised(audit),
        "measured": _pairs(
            {k: v for k, v in sorted(audit.figures.items()) if k not in _TOLD_IN_WORDS}
        ),
        "invariants": invariants,
    }
    if not verbose:
        facts["checks"] = _counts(audit.checks)
    elif seconds:
        facts["seconds"] = [", ".join(f"{s:.2f} {_STAGES[key]}" for key, s in seconds.items())]

    rows = [*wrapped(_title(audit), most=None if verbose else 2), *_labelled(facts, verbose)]
    for row in rows:
        show(row)
    if verbose:
        show()
        _show_checks(audit.checks)
        show()
    room = None if verbose else _SCREEN_ROWS - len(rows) - 1  # the last row is the verdict's
    for line in _findings(audit, log, room):
        if line.is_command:
            show(line.text)
        else:
            show_prose(line.text)
    show(f"verdict: {audit.verdict}")


def _labelled(facts: Mapping[str, Sequence[str]], verbose: bool) -> Iterator[str]:
    """Each fact's lines beside its label. In a summary, no line takes more than two rows."""
    for label, lines in facts.items():
        for line in lines:
            text = f"{label:{_LABEL_WIDTH}}{line}"
            yield from wrapped(text, indent=_LABEL_WIDTH, most=None if verbose else 2)
            label = ""


def _title(audit: Audit) -> str:
    graph = audit.header.graph
    form = " as printed" if audit.header.as_printed else ""
    return (
        f"{audit.protocol}{form} on {graph.origin or 'a graph'}: "
        f"{counted(graph.n, 'node')}, {counted(len(graph.edges), 'edge')}, seed {audit.seed}"
    )


def _cost(audit: Audit) -> str:
    return (
        f"{counted(audit.rounds, 'round')}, {audit.messages['local']:,} local and "
        f"{audit.messages['global']:,} global messages, {audit.drops:,} dropped"
    )


def _answers(audit: Audit) -> list[str]:
    checks = [check for check in audit.checks if check.kind == "answer" and check.name != "strict"]
    if not checks:
        return ["no check of the answers ran"]
    text = "the check " + ", ".join(f"{check.name} {outcome(check)}" for check in checks)
    worst, allowed = audit.figures.get("stretch"), audit.figures.get("stretch_bound")
    # The stretch says nothing of answers that are too short, so a 1 beside a failure would mislead.
    is_telling = worst != 1 or all(check.status == "holds" for check in checks)
    if worst is not None and allowed is not None and is_telling:
        text += f"; the worst stretch is {readable(worst)}, and {readable(allowed)} is allowed"
    return [text]


def _failure(audit: Audit) -> list[str]:
    chance = audit.figures.get("failure")
    if not isinstance(chance, int | float):
        return []
    luck = "bad luck" if audit.protocol in BUILT_IN else "bad luck in the blocks alone"
    if not 0 < chance <= 0.5:
        return [f"{luck} may spoil most seeds" if chance else f"{luck} cannot spoil an answer"]
    return [f"{luck} spoils an answer for at most 1 seed in {int(1 / max(chance, 1e-12)):,}"]


def _rounds(audit: Audit) -> str:
    bound = audit.figures.get("round_bound")
    if not isinstance(bound, int | float):
        return f"{audit.rounds:,}, and no bound on them was checked"
    side = "within" if audit.rounds <= bound else "above"
    return f"{audit.rounds:,}, {side} the bound of {readable(bound)} for this run"


def _exercised(audit: Audit) -> list[str]:
    share = audit.figures.get("exercised")
    if not isinstance(share, int | float):
        return []
    if share == 0:
        return ["0%: a local search alone had every answer, so the rest was not tested"]
    return [f"{100 * share:.3g}% of the answers needed more than a local search"]


def _counts(checks: Sequence[Check]) -> list[str]:
    """How many checks there are of each kind, and how many have each status."""
    kinds = Counter(check.kind for check in checks)
    statuses = Counter(check.status for check in checks)
    by_kind = ", ".join(f"{kinds[kind]} {kind}" for kind in get_args(Kind) if kinds[kind])
    by_status = ", ".join(f"{statuses[s]} {word}" for s, word in _STATUSES.items() if statuses[s])
    return [f"{len(checks)}: {by_kind} (--verbose lists them)", by_status]


def outcome(check: Check) -> str:
    """What follows the check's name in a sentence."""
    if check.status == "holds":
        return f"holds in {counted(check.cases, 'case')}"
    return f"is {check.status}"


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _pairs(values: Mapping[str, object]) -> list[str]:
    text = ", ".join(f"{name} = {readable(value)}" for name, value in values.items())
    return [text] if text else []


def _show_checks(checks: Sequence[Check]) -> None:
    """Where the statements have no room, each check has only the paper's number."""
    if sys.stdout and sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE_TERMINAL:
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


class Line(NamedTuple):
    text: str
    is_command: bool = False
    """A command must stay one line, so that it can be copied."""


def _findings(audit: Audit, log: Path | None, room: int | None) -> list[Line]:
    """The witnesses of what failed, and the caveats, within `room` rows if that is given.

    What does not fit is still named or counted. The later witnesses give way first, then the
    caveats, and the gravest witness last.
    """
    failed = [c for status in _HEADINGS for c in audit.checks if c.status == status and c.witness]
    if room is not None:
        failed = [_shortened(check) for check in failed]
    witnesses = len(failed)
    caveats = len(audit.accepted)
    while True:
        lines = _witness_lines(audit, log, failed[:witnesses])
        lines += _names_only(failed[witnesses:], is_all=witnesses == 0)
        if audit.blame:
            lines.append(Line(audit.blame))
        lines += _caveat_lines(audit.accepted, caveats)
        if room is None or sum(len(wrapped(line.text)) for line in lines) <= room:
            return lines
        if witnesses > 1:
            witnesses -= 1
        elif caveats > 0:
            caveats -= 1
        elif witnesses == 1:
            witnesses = 0
        else:
            return lines


def _shortened(check: Check) -> Check:
    """A user's witness can have any length."""
    if check.witness and len(check.witness) > _LONGEST_WITNESS:
        return replace(check, witness=f"{check.witness[:_LONGEST_WITNESS]}... (see --verbose)")
    return check


def _witness_lines(audit: Audit, log: Path | None, checks: Sequence[Check]) -> list[Line]:
    """Each witness, with the command that shows it in the log."""
    # One failed premise is the witness of many unlucky checks, and is told once.
    by_cause: dict[str, list[Check]] = {}
    for check in checks:
        cause = check.name
        if check.status == "unlucky":
            cause = re.sub(r"^In round [\d,]+, ", "", check.witness or "").lower()
        by_cause.setdefault(cause, []).append(check)

    lines = []
    for first, *others in by_cause.values():
        lines.append(Line(f"{first.name} is {first.status}: {first.witness}"))
        if command := inspect_command(audit, first, log):
            lines.append(Line(f"  {command}", is_command=True))
        if others:
            names = ", ".join(check.name for check in others)
            lines.append(Line(f"unlucky for the same reason: {names}"))
    return lines


def _names_only(checks: Sequence[Check], is_all: bool) -> list[Line]:
    """One line for the checks whose witnesses have no room."""
    parts = []
    for status, heading in _HEADINGS.items():
        if names := [check.name for check in checks if check.status == status]:
            parts.append(f"{heading}: {', '.join(names)}")
    if not parts:
        return []
    text = "; ".join(parts) if is_all else f"also {'; '.join(parts)}"
    return [Line(row) for row in wrapped(f"{text} (--verbose says why)", indent=2, most=3)]


def _caveat_lines(caveats: Sequence[str], shown: int) -> list[Line]:
    lines = [Line(caveat) for caveat in caveats[:shown]]
    if hidden := len(caveats) - shown:
        lines.append(Line(f"not checked: {hidden} more, which --verbose lists"))
    return lines
