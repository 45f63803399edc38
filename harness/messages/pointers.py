"""Commands for the user to paste, such as the ``inspect`` that shows a witness."""

import os
import re
import shlex
from typing import Any

from hybridsp.checkers import Audit, Check

_UNKEPT = "run.jsonl.zst"
_NODES_SHOWN = 3

LogName = str | os.PathLike[str] | None


def for_shell(*words: str) -> str:
    """The words of a command, quoted for this system. cmd and PowerShell share double quotes."""
    if os.name != "nt":
        return shlex.join(words)
    escaped = (word.replace('"', '""') for word in words)
    return " ".join(word if re.fullmatch(r"[\w./:=+-]+", word) else f'"{word}"' for word in escaped)


def inspect_command(audit: Audit, check: Check, log: LogName) -> str | None:
    """For a log that was not kept, a comment in the command says how to keep it."""
    is_beyond_log = check.status == "vacuous" or check.name in ("strict", "high-probability")
    if not check.witness or (is_beyond_log and not (check.nodes or check.round)):
        return None
    names = audit.header.graph.names or range(1, audit.n + 1)
    nodes = [str(names[v - 1]) for v in dict.fromkeys(check.nodes)][:_NODES_SHOWN]
    path = os.fspath(log or _UNKEPT)
    words = ["hybridsp", "inspect", f"./{path}" if path.startswith("-") else path]
    if nodes and (check.kind == "answer" or check.name == "completion"):
        words += ["--why", nodes[0]]
    else:
        words += [word for node in nodes for word in ("--node", node)]
        if check.round:  # what is sent in one round arrives in the next
            words += ["--rounds", f"{check.round}-{check.round + 1}"]
    return for_shell(*words) + ("" if log else f"  # after a run with --log {_UNKEPT}")


def summary_of(audit: Audit, log: LogName) -> dict[str, Any]:
    """The audit's JSON form, in which each check has its ``inspect`` command."""
    summary = audit.to_json()
    for entry, check in zip(summary["checks"], audit.checks, strict=True):
        entry["inspect"] = inspect_command(audit, check, log)
    return summary
