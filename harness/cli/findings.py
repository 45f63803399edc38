"""What stands above a run's verdict: the witnesses of what failed, and the caveats."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hybridsp.checkers import Audit, Check

from ..messages.pointers import inspect_command
from .terminal import wrapped

_LONGEST_WITNESS = 400
_HEADINGS = {"violated": "violated", "unlucky": "unlucky", "vacuous": "cannot tell"}
"""The statuses that can have a witness, the gravest first."""


class Line(NamedTuple):
    text: str
    is_command: bool = False
    """A command must stay one line, so that it can be copied."""


def findings(audit: Audit, log: Path | None, room: int | None) -> list[Line]:
    """The lines to print, within `room` rows if that is given.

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
