"""What a referee runs. It imports no protocol, and treats the bundle as data from a stranger."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hybridsp.checkers import Checker

from ..claims import Claim
from ..claims.solvers import SolverName, check_options
from . import coq as coq_sources
from . import legacy
from .escaping.text import some
from .evidence import ISOLATION, ROUND_BOUND, Evidence
from .folder import Folder
from .manifest import FILE, BundleError, Manifest, Rejected
from .notes import Comparison, Notes, made_by, this_release
from .own import Declaration, Own
from .review_claims import ClaimReview
from .review_files import check_files
from .review_logs import LogReview


class _Format(NamedTuple):
    lacking: Callable[[Evidence], Iterable[str]]
    conclude: Callable[[Evidence], tuple[legacy.Assessment, Manifest, dict[str, bytes]]]
    claims: Mapping[str, Claim]


UNFINISHED = ".hybridsp-unfinished"
"""The folder in which `certify` keeps its work until it is done."""
FORMATS = {
    v: _Format(partial(legacy.lacking, v), partial(legacy.conclude, v), legacy.claims_of(v))
    for v in (1, 2)
}
_Step = tuple[str, Callable[[], Iterable[str]]]
"""An item's name, and the call that checks it and returns its files."""


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`, and of `certify`, which ends with it."""

    verdict: Literal["verified", "rejected", "violated", "undecided"]
    """`violated` is a true bundle whose evidence shows a fault; `rejected` is an untrue one."""
    problems: list[str]
    """Why it is rejected."""
    violated: list[str]
    undecided: list[str]
    trusted: list[str]
    """What could not be recomputed."""
    newer: list[str]
    """The checks of this release that the manifest does not name. They count for nothing."""
    checked: dict[str, int]
    statuses: dict[str, str]
    """Of the paper's statements. Empty if it is rejected."""
    summary: str
    fingerprint: str | None
    remarks: list[str] = field(default_factory=list)
    """What changes no verdict, such as what git or a file browser did to the folder."""
    accepted: list[str] = field(default_factory=list)
    """What the verdicts of its runs take on their word. `trusted` has it too, with the runs."""
    variants: dict[str, str] = field(default_factory=dict)
    """The statuses of our variants of later algorithms."""
    own: dict[str, str] = field(default_factory=dict)
    """The statuses of the user's own statements."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def verify(
    directory: str | os.PathLike[str],
    *,
    solver: SolverName = "z3",
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
    checkers: Sequence[type[Checker] | Declaration] = (),
    claims: Sequence[Claim] = (),
    coq: bool | None = None,
) -> Verification:
    """Audit every log again, rebuild and solve every formula, and recompute every document.

    `checkers` and `claims` are the code behind the bundle's own statements, where a protocol stands
    for those that it declares. `coq` says whether to compile the theory; by default, if Coq is
    there. `timeout` is in seconds per claim or Coq file. Raises `BundleError` if the folder is not
    a bundle, or is one of a newer format.
    """
    check_options(solver, timeout)
    notes, own, compiles = Notes(), Own(checkers, claims), coq_sources.is_wanted(coq)
    told = progress or (lambda _: None)
    try:
        folder = _open(Path(directory))
        manifest = folder.manifest()
        evidence = manifest.evidence
        check_files(folder, manifest, notes)
        if not notes.problems:
            _check_items(folder, manifest, notes, own, solver, timeout, told)
        if not notes.problems:
            assessment = _check_conclusions(manifest, notes)
        if not notes.problems:
            if evidence.theorems and compiles:
                files = coq_sources.known_sources(folder, evidence)
                coq_sources.review(files, evidence, notes, timeout, told)
            elif proved := sum(theorem.status == "proved" for theorem in evidence.theorems):
                notes.trusted.append(
                    f"Coq: that it accepts {proved} theorems, and so each status that is proved; "
                    "the sources are a release's own, but were not compiled here"
                )
            return outcome(manifest, assessment, notes)
        if made_by(manifest) > this_release():
            notes.problems.append("the bundle is from a newer hybridsp; upgrade, and verify again")
    except Rejected as error:
        notes.problems.append(str(error))
    return Verification(
        "rejected", notes.problems, [], [], [], [], notes.checked, {}, "", None, notes.remarks
    )


def outcome(manifest: Manifest, assessment: legacy.Assessment, notes: Notes) -> Verification:
    """The result for a bundle in which nothing is untrue."""
    evidence, undecided = manifest.evidence, assessment.undecided + notes.undecided
    violated = assessment.violated + notes.violated
    caveats = evidence.caveats(notes.accepted)
    trusted = [f"accepted in {some(places)}: {caveat}" for caveat, places in caveats.items()]
    trusted += [f"search: {search.command}" for search in evidence.searches] + notes.trusted
    checks = (check for run in evidence.runs for check in run.checks)
    if isolated := sum(check.name == ISOLATION and not check.own for check in checks):
        trusted.append(f"isolation, in {isolated:,} of the runs, since verify runs no protocol")
    if any(run.recipe for run in evidence.runs):
        trusted.append("that a command reproduces its log, beyond agreeing with the log's header")
    trusted.append("the versions that the manifest names, and that no run was left out")
    return Verification(
        "violated" if violated else "undecided" if undecided else "verified",
        [],
        violated,
        undecided,
        list(dict.fromkeys(trusted)),
        notes.newer,
        notes.checked,
        assessment.statuses,
        assessment.summary,
        evidence.fingerprint,
        notes.remarks,
        list(caveats),
        manifest.variants,
        manifest.own,
    )


def _open(root: Path) -> Folder:
    if not root.is_dir():
        raise BundleError(f"{root} is not a bundle: there is no such directory")
    if os.path.lexists(root / UNFINISHED):
        raise BundleError(f"{root} is an unfinished bundle; run certify again to complete it")
    if not os.path.lexists(root / FILE):
        raise BundleError(f"{root} is not a bundle: it has no {FILE}")
    folder = Folder(root)
    if FILE not in folder.files:
        raise Rejected(f"{FILE} is not a regular file")
    return folder


def _check_items(
    folder: Folder,
    manifest: Manifest,
    notes: Notes,
    own: Own,
    solver: SolverName,
    timeout: float,
    progress: Callable[[str], None],
) -> None:
    evidence, comparison = manifest.evidence, Comparison(manifest, notes)
    logs = LogReview(folder, comparison, own)
    claims = ClaimReview(folder, comparison, FORMATS[manifest.version].claims, own, solver, timeout)
    steps, used = _steps(folder, evidence, logs, claims), set[str]()
    for number, (name, step) in enumerate(steps, 1):
        progress(f"[{number}/{len(steps)}] {name}")
        try:
            used.update(step())
        except Rejected as error:
            notes.problems.append(f"{name}: {error}")
        except (ArithmeticError, ValueError) as error:
            notes.problems.append(f"{name}: its figures are impossible ({error})")
        comparison.close_item()
    if not notes.problems:
        strays = sorted(used ^ evidence.files.keys())
        notes.problems += [f"{path} is a file of no item, or is missing" for path in strays]
    for check, statements in legacy.own_checks(evidence).items():
        rows = f", and so {', '.join(statements)}" * bool(statements)
        if check == ROUND_BOUND:
            notes.trusted.append(f"that the round bound in each log is the declared one{rows}")
        elif check in logs.absent:
            notes.trusted.append(f"the own check {check}{rows} (see --checker)")
    named = {claim.name for claim in evidence.claims if claim.own}
    idle = sorted([*(own.checkers.keys() - logs.used), *(own.claims.keys() - named)])
    if idle and not notes.problems:  # a rejected item does not say which checks it has
        notes.remarks.append(f"named, but not in the bundle and so not run: {', '.join(idle)}")


def _steps(folder: Folder, evidence: Evidence, logs: LogReview, claims: ClaimReview) -> list[_Step]:
    def theory() -> list[str]:
        return [coq_sources.FOLDER + name for name in coq_sources.known_sources(folder, evidence)]

    steps: list[_Step] = [("the Coq sources", theory)] if evidence.theorems else []
    steps += [(f"run {run.name}", partial(logs.run, run)) for run in evidence.runs]
    steps += [
        (f"{'own ' * c.own}claim {c.name}", partial(claims.review, c)) for c in evidence.claims
    ]
    steps += [(f"sweep {sweep.name}", partial(logs.sweep, sweep)) for sweep in evidence.sweeps]
    if not steps:
        raise Rejected("the bundle holds nothing that can be checked")
    names = [name for name, _ in steps] + [f"search {s.protocol}" for s in evidence.searches]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise Rejected(f"the {twice[0]} is counted twice")
    return steps


def _check_conclusions(manifest: Manifest, notes: Notes) -> legacy.Assessment:
    """The files match their digests, so equal digests are equal documents."""
    rules, evidence = FORMATS[manifest.version], manifest.evidence
    notes.problems += [
        f"it is called the {evidence.edition} edition, but lacks {item}"
        for item in rules.lacking(evidence)
    ]
    assessment, fresh, _ = rules.conclude(evidence)
    if manifest.verdict != fresh.verdict:
        notes.problems.append(f"the verdict is {fresh.verdict}, not {manifest.verdict}")
    if manifest.accepted != fresh.accepted:
        notes.problems.append("what it lists as accepted is not what its items accept")
    for key in ("statuses", "variants", "own"):
        given, due = getattr(manifest, key), getattr(fresh, key)
        notes.problems += [
            f"{name} is {due.get(name)}, not {given.get(name)}"
            for name in due | given
            if due.get(name) != given.get(name)
        ]
    notes.problems += [
        f"{path} does not follow from the evidence"
        for path in fresh.documents | manifest.documents
        if fresh.documents.get(path) != manifest.documents.get(path)
    ]
    return assessment
