"""Gather the evidence of a plan and of the user's own work, and publish it as a bundle."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle.catalogue import TODAY
from hybridsp.certificates.bundle.coq import is_wanted
from hybridsp.certificates.bundle.evidence import encode
from hybridsp.certificates.bundle.formats import CURRENT
from hybridsp.certificates.bundle.notes import Notes
from hybridsp.certificates.bundle.verification import Verification, outcome
from hybridsp.certificates.claims import Claim
from hybridsp.checkers.arguments import as_list
from hybridsp.reference.errors import InputError

from ..files.folders import locked
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .gathering import Gatherer
from .own import Work
from .plan import Plan, paper_plan
from .workspace import Workspace

Paths = Sequence[str | os.PathLike[str]]


def certify(
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    logs: Paths = (),
    sweeps: Paths = (),
    paper: bool | None = None,
    jobs: int = 1,
    progress: Callable[[str], None] | None = None,
    protocols: Sequence[ProtocolLike] = (),
    checkers: Sequence[CheckerLike] = (),
    claims: Sequence[str | Claim] = (),
    coq: bool | None = None,
) -> Verification:
    """Build a bundle, and return the verdict and statuses that ``verify`` will find.

    Args:
        out: A new or empty directory, an interrupted build to resume, or a bundle to replace.
        quick: Use small sizes.
        logs: Logs of your own.
        sweeps: Directories of your own sweeps.
        paper: Whether to include the paper's evidence; by default, only without any of yours.
        jobs: Local processes. With more than 1, a script needs ``if __name__ == "__main__"``.
        progress: Is told of each step.
        protocols: Yours. Each brings its checkers and claims, and must replay its logs. Without
            any log or sweep, each runs on a few graphs.
        checkers: More checkers for your logs and sweeps, as classes or ``module:Class``.
        claims: More claims, as objects or ``module:name``.
        coq: Whether to compile the paper's Coq theory; by default, if Coq is there.

    Raises:
        ValueError: Bad input, or a folder with files that certify did not write.
    """
    logs, sweeps, checkers = as_list(logs), as_list(sweeps), as_list(checkers)
    compiles = is_wanted(coq)
    work = Work(protocols, checkers, claims)
    runs = bool(logs or sweeps or work.programs)
    if checkers and not runs:
        raise InputError("--checker is for your own runs; give --log, --sweep or --protocol")
    paper = not (runs or work.claims) if paper is None else paper
    if not (paper or runs or work.claims):
        raise InputError("there is nothing to certify; give --log or --sweep, or drop --no-paper")
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    plan = paper_plan(quick) if paper else Plan(quick=quick)
    return build(Path(out), plan, logs, sweeps, jobs, progress or (lambda _: None), work, compiles)


def build(
    out: Path,
    plan: Plan,
    logs: Paths = (),
    sweeps: Paths = (),
    jobs: int = 1,
    progress: Callable[[str], None] = lambda _: None,
    work: Work | None = None,
    compiles: bool = False,
) -> Verification:
    """``certify``, for any plan."""
    for log in logs:
        if not os.path.isfile(log):
            raise InputError(f"cannot read the log {os.fspath(log)}: it is not a file")
    with locked(out):
        space = Workspace(out)
        try:
            gatherer = Gatherer(space, work or Work(), jobs, progress)
            evidence = gatherer.gather(plan, [*map(Path, logs)], [*map(Path, sweeps)], compiles)
        except BaseException:
            space.abandon_if_idle()
            raise
        if any(TODAY.lacking(evidence)):
            evidence = replace(evidence, edition="excerpt")
        manifest, documents, found = CURRENT.conclude(evidence, evidence.fingerprint)
        for path, content in documents.items():
            space.add(path, content)
        space.publish(encode(manifest))
    notes = Notes()
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        notes.remarks.append("Coq did not run, so no statement is given as proved for all n")
    return outcome(manifest, found, notes)
