"""A case that violates a check, and the files that reproduce it."""

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import networkx as nx

from hybridsp.checkers import LogError
from hybridsp.reference.errors import InputError, ProgramError

from ..batches.case import Case
from ..batches.subject import Subject
from ..files.atomic import atomic_write
from ..messages.pointers import for_shell
from ..runs.audited import run
from .outcome import ISOLATION, Outcome

GRAPH = "graph.json"


@dataclass(frozen=True)
class Counterexample:
    """A case, the check that it violates, and how to see that again."""

    case: Case
    check: str
    """The check's name, or ``program`` if a node program crashed or broke the model."""
    witness: str
    command: str | None = None
    """The shell command that reproduces it, once the graph is in a file."""
    test: str | None = None
    """A pytest test that fails until the fault is fixed."""
    folder: Path | None = None
    accepted: tuple[str, ...] = ()
    """The caveats of its run: what was not checked."""
    blamed: tuple[str, ...] = ()
    """The paper's statements that its run shows false."""

    @property
    def n(self) -> int:
        return self.case.n

    @property
    def edges(self) -> list[list[int]]:
        return [list(edge) for edge in self.case.edges]

    def to_json(self) -> dict[str, Any]:
        return self.case.to_json() | {
            "check": self.check,
            "witness": self.witness,
            "command": self.command,
            "test": self.test,
            "folder": self.folder and str(self.folder),
            "accepted": "; ".join(self.accepted),
            "blamed": list(self.blamed),
        }


def require_folder(out: str | os.PathLike[str] | None) -> None:
    """Refuse, before the search, a place where a finding could not be kept."""
    if out is not None:
        path = Path(out).absolute()
        existing = next(each for each in (path, *path.parents) if os.path.lexists(each))
        if not existing.is_dir():
            raise InputError(f"cannot write into {out}: {existing} is not a directory")
        if not os.access(existing, os.W_OK | os.X_OK):
            raise InputError(f"cannot write into {out}: permission denied; choose another --out")


def record(
    subject: Subject, case: Case, outcome: Outcome, out: str | os.PathLike[str] | None
) -> Counterexample:
    """The counterexample of a violated run; with ``out``, written to a new folder in there."""
    isolation = None  # the --isolation that repeats the search's run, unless the default does
    if subject.is_own and subject.isolation == "off":
        isolation = "off"
    elif not subject.is_own and outcome.fault[0] == ISOLATION:
        isolation = "all"
    test = _test(subject, case, isolation)
    found = Counterexample(
        case, *outcome.fault, test=test, accepted=outcome.accepted, blamed=outcome.blamed
    )
    if out is None:
        return found
    folder = _new_folder(Path(out), _slug(subject.protocol.name))
    command = _command(subject, case, folder / GRAPH, isolation)
    texts = {
        GRAPH: json.dumps(nx.node_link_data(case.graph())) + "\n",
        "command.sh": command + "\n",
        f"test_{folder.name.replace('-', '_')}.py": test,
    }
    if found.accepted:
        texts["accepted.txt"] = "".join(f"{caveat}\n" for caveat in found.accepted)
    for name, text in texts.items():
        with atomic_write(folder / name) as file:
            file.write(text.encode())
    with subject.afresh(), suppress(ProgramError, LogError):  # a crash is in the log too
        run(
            subject.protocol,
            folder / GRAPH,
            as_printed=subject.as_printed,
            log=folder / "log.jsonl",
            isolation="off",
            **case.choices(),
        )
    return replace(found, command=command, folder=folder)


def _slug(name: str) -> str:
    return "-".join(re.findall(r"[A-Za-z0-9]+", name))[:80] or "protocol"


def _new_folder(out: Path, stem: str) -> Path:
    """The first free ``stem-N``. `mkdir` is atomic, so concurrent searches cannot collide."""
    out.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        folder = out / f"{stem}-{number}"
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def _command(subject: Subject, case: Case, graph: Path, isolation: str | None) -> str:
    path = os.path.join(".", graph) if str(graph).startswith("-") else str(graph)
    words = ["hybridsp", "run", subject.spec, path, "--seed", str(case.seed)]
    for source in case.sources:
        words += ["--source", str(source)]
    if case.marked is not None:
        words += ["--marked", ",".join(map(str, case.marked))]
    for name, value in case.parameters.items():
        words += ["--set", f"{name}={value}"]
    for spec in subject.checker_specs:
        words += ["--checker", spec]
    if isolation:
        words += ["--isolation", isolation]
    return for_shell(*words, "--as-printed") if subject.as_printed else for_shell(*words)


def _test(subject: Subject, case: Case, isolation: str | None) -> str:
    choices = case.choices() | {"as_printed": subject.as_printed or None, "isolation": isolation}
    arguments = [repr(subject.spec), "graph"]
    arguments += [f"{key}={value!r}" for key, value in choices.items() if value is not None]
    if subject.checker_specs:
        arguments.append(f"checkers={list(subject.checker_specs)!r}")
    lines = [
        "import networkx as nx",
        "",
        "from hybridsp.harness import run",
        "",
        "",
        f"def test_{_slug(subject.protocol.name).replace('-', '_')}_counterexample():",
        f"    graph = nx.empty_graph(range(1, {case.n + 1}))",
        f"    graph.add_weighted_edges_from({list(case.edges)})",
        "    result = run(",
        *(f"        {argument}," for argument in arguments),
        "    )",
        "    assert [c.witness for c in result.checks.values() if c.status == 'violated'] == []",
    ]
    return "\n".join(lines) + "\n"
