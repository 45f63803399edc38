"""Tie a bundle's logs to the programs that the referee names.

The digest of a source shows only that two texts are the same, and a forger can record any digest.
What counts is that the program replays each log. The verifier imports no engine, so the harness
hands it the means.
"""

import io
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

from hybridsp.checkers import Audit
from hybridsp.checkers.suites import BUILT_IN

from .escaping.text import counted, some
from .evidence import Evidence
from .folder import Folder
from .notes import Notes
from .own import Declaration
from .recipes import Recipe


class Replay(NamedTuple):
    audit: Audit
    """Its last check is `isolation`: each node has run alone on its logged mail."""
    settings: Mapping[str, object]
    """The ``--set`` under which the program's declaration gives the log's header."""


class Program(Protocol):
    name: str
    source: str | None
    """The digest of its files, if it is in files."""

    @property
    def protocol(self) -> Declaration: ...

    def replay(self, audit: Audit, log: io.BytesIO, recipe: Recipe | None) -> Replay:
        """Raises `ValueError` with the first thing that it declares or does differently."""


class AuditedLog(NamedTuple):
    item: str
    path: str
    recipe: Recipe | None
    audit: Audit
    isolation: str | None
    """The status that the bundle gives that check."""


P = TypeVar("P", bound=Program)


def possible_authors(
    name: str, recipe: Recipe | None, programs: Sequence[P], names: Collection[str]
) -> list[P]:
    """The programs of which one must replay a log of this name. `names` are those of all logs.

    A name changes when a file is renamed or run as a script. So a program whose name no log has
    must replay the logs that are left over.
    """
    if recipe and recipe.protocol in BUILT_IN:
        return []
    namesakes = [program for program in programs if program.name == name]
    if namesakes or name in BUILT_IN:
        return namesakes
    return [program for program in programs if program.name not in names]


def review_programs(
    folder: Folder,
    evidence: Evidence,
    logs: Sequence[AuditedLog],
    programs: Sequence[Program],
    notes: Notes,
    report: Callable[[str], None],
) -> None:
    """Replay each log for which there is a program, and list the others as taken on trust."""
    names = {log.audit.protocol for log in logs}
    replayed: dict[Program, list[str]] = {program: [] for program in programs}
    others = []
    for log in logs:
        authors = possible_authors(log.audit.protocol, log.recipe, programs, names)
        if not authors:
            others.append(log)
            continue
        report(f"replaying {log.path}")
        for program in authors:
            try:
                _replay(folder, log, program, notes)
            except ValueError as error:
                problem = f"{log.item}: {program.name} does not produce {log.path}: {error}"
            else:
                replayed[program].append(log.audit.protocol)
                break
        else:
            notes.problems.append(problem)
    if not notes.problems:
        notes.remarks += [_remark(*each, evidence) for each in replayed.items()]
    own = sorted({log.audit.protocol for log in others} - set(BUILT_IN))
    # A sweep may have kept no logs, and a forger could give another program's logs another name.
    if programs:
        for name in (*own, *(program.name for program in programs if not replayed[program])):
            notes.leave_unchecked("replay", name)
    if own:
        notes.trusted.append(
            f"that the logs of {some(own)} come from the authors' program, with the round bound "
            "and the stretch that it declares: they were not replayed (see --protocol)"
        )
    if isolated := sum(log.isolation is not None for log in others):
        reason = "which were not replayed" if programs else "since verify runs no protocol"
        notes.trusted.append(f"isolation, in {isolated:,} of the runs, {reason}")


def _replay(folder: Folder, log: AuditedLog, program: Program, notes: Notes) -> None:
    with folder.open(log.path) as file:
        result, settings = program.replay(log.audit, io.BytesIO(file.read()), log.recipe)
    if settings and not log.recipe:
        words = " ".join(f"--set {key}={value}" for key, value in settings.items())
        notes.remarks.append(f"{log.item} is not at the defaults of {program.name}, but at {words}")
    check = result.checks[-1]
    if check.status == "holds":
        notes.accepted += [(c, log.item) for c in result.accepted if c not in log.audit.accepted]
    elif check.status == "vacuous":  # a time-out, or a log from before a change to our blocks
        notes.trusted.append(f"that {program.name} produces {log.path}. {check.witness}")
        notes.leave_unchecked("replay", log.item)
    elif log.isolation == "violated":  # no replay can repeat such a run, and it supports nothing
        notes.trusted.append(f"that {program.name} produces {log.path}, which violates isolation")
    else:
        raise ValueError(check.witness)


def _remark(program: Program, names: Sequence[str], evidence: Evidence) -> str:
    """`names` has the protocol of each log that the program was replayed on."""
    recorded = {evidence.programs.get(name) for name in (*names, program.name)} - {None}
    if not (recorded and program.source):
        source = "its source was not compared, since the bundle or your program has no digest"
    elif recorded == {program.source}:
        source = "its source has the digest that the bundle records"
    else:
        source = "its source differs from the one that was certified"
    done = f"was replayed on {counted(len(names), 'log')}" if names else "has no log to replay"
    return f"{program.name} {done}; {source}"
