"""What a referee runs. It imports no protocol, and treats the bundle as data from a stranger."""

import os
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from ..claims.solvers import SolverName, check_options
from . import transit, v1
from .folder import Folder
from .manifest import FILE, MOST_BYTES, BundleError, Evidence, Manifest, Rejected
from .review import Notes, Review, release

UNFINISHED = ".hybridsp-unfinished"
"""The folder in which `certify` keeps its work until it is done."""
_FORMATS = {1: (v1.lacking, v1.conclude)}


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
    """Empty if it is rejected."""
    summary: str
    fingerprint: str | None
    remarks: list[str] = field(default_factory=list)
    """What git or a file browser did to the folder, which changes no verdict."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def verify(
    directory: str | os.PathLike[str],
    *,
    solver: SolverName = "z3",
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
) -> Verification:
    """Audit every log again, rebuild and solve every formula, and recompute every document.

    `timeout` is in seconds per claim. Raises `BundleError` if the folder is not a bundle, or is
    one of a newer format.
    """
    check_options(solver, timeout)
    notes = Notes()
    try:
        folder = _open(Path(directory))
        manifest = folder.manifest()
        _check_files(folder, manifest, notes)
        if not notes.problems:
            _check_items(folder, manifest.evidence, notes, solver, timeout, progress)
        if not notes.problems:
            assessment = _check_conclusions(manifest, notes)
            if not notes.problems:
                return outcome(manifest.evidence, assessment, notes)
        if release(manifest.evidence.versions.get("hybridsp", "")) > release(version("hybridsp")):
            notes.problems.append("the bundle is from a newer hybridsp; upgrade, and verify again")
    except Rejected as error:
        notes.problems.append(str(error))
    return Verification(
        "rejected", notes.problems, [], [], [], [], notes.checked, {}, "", None, notes.remarks
    )


def outcome(evidence: Evidence, assessment: v1.Assessment, notes: Notes) -> Verification:
    """The result for a bundle in which nothing is untrue."""
    undecided = assessment.undecided + notes.undecided
    trusted = [f"search: {search.command}" for search in evidence.searches] + notes.trusted
    if any(run.recipe for run in evidence.runs):
        trusted.append("that a command reproduces its log, beyond agreeing with the log's header")
    return Verification(
        "violated" if assessment.violated else "undecided" if undecided else "verified",
        [],
        assessment.violated,
        undecided,
        [*trusted, "the versions that the manifest names, and that no run was left out"],
        notes.newer,
        notes.checked,
        assessment.statuses,
        assessment.summary,
        evidence.fingerprint,
        notes.remarks,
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


def _check_files(folder: Folder, manifest: Manifest, notes: Notes) -> None:
    listed, present = manifest.files, folder.files.keys() - {FILE, transit.ATTRIBUTES}
    notes.problems += [f"{path} is not a regular file" for path in sorted(folder.others)]
    notes.problems += [f"{path} is not in the manifest" for path in sorted(present - set(listed))]
    for path, digest in listed.items():
        if path not in present:
            notes.problems.append(f"{path} is missing")
        elif not folder.matches(path, digest):
            small = folder.files[path] <= MOST_BYTES
            cause = transit.cause(folder.read(path), digest) if small else None
            notes.problems.append(f"{path} was changed" + f": {cause}" * bool(cause))
    notes.checked["files"] = len(present)
    ignored = list(folder.litter)
    if transit.ATTRIBUTES in folder.files:
        rules = folder.read(transit.ATTRIBUTES).replace(b"\r\n", b"\n")
        if not rules.startswith(transit.KEEP_BYTES):
            ignored.append(transit.ATTRIBUTES)
        elif rules != transit.KEEP_BYTES:
            notes.problems.append(f"{transit.ATTRIBUTES} was changed: later rules can undo it")
    if folder.converted:
        notes.remarks.append(
            "read with LF for their Windows line ends (CRLF), which git's core.autocrlf makes: "
            + _some(folder.converted)
        )
    if ignored:
        notes.remarks.append(f"from git or a file browser, and not verified: {_some(ignored)}")


def _some(paths: Collection[str], most: int = 5) -> str:
    more = f" and {len(paths) - most:,} more" if len(paths) > most else ""
    return ", ".join(sorted(paths)[:most]) + more


def _check_items(
    folder: Folder,
    evidence: Evidence,
    notes: Notes,
    solver: SolverName,
    timeout: float,
    progress: Callable[[str], None] | None,
) -> None:
    review = Review(folder, evidence, notes, solver, timeout)
    steps = list(review.steps())
    names = Counter(
        [name for name, _ in steps] + [f"search {s.protocol}" for s in evidence.searches]
    )
    if not steps:
        raise Rejected("the bundle holds nothing that can be checked")
    if twice := [name for name, count in names.items() if count > 1]:
        raise Rejected(f"the {twice[0]} is counted twice")
    for number, (name, step) in enumerate(steps, 1):
        if progress:
            progress(f"[{number}/{len(steps)}] {name}")
        try:
            step()
        except Rejected as error:
            notes.problems.append(f"{name}: {error}")
        except (ArithmeticError, ValueError) as error:
            notes.problems.append(f"{name}: its figures are impossible ({error})")
    if not notes.problems:
        strays = sorted(review.used ^ evidence.files.keys())
        notes.problems += [f"{path} is a file of no item, or is missing" for path in strays]


def _check_conclusions(manifest: Manifest, notes: Notes) -> v1.Assessment:
    """The files match their digests, so equal digests are equal documents."""
    lacking, conclude = _FORMATS[manifest.version]
    evidence = manifest.evidence
    notes.problems += [
        f"it is called the {evidence.edition} edition, but lacks {item}"
        for item in lacking(evidence)
    ]
    assessment, fresh, _ = conclude(evidence)
    if manifest.verdict != fresh.verdict:
        notes.problems.append(f"the verdict is {fresh.verdict}, not {manifest.verdict}")
    notes.problems += [
        f"{name} is {fresh.statuses.get(name)}, not {manifest.statuses.get(name)}"
        for name in fresh.statuses | manifest.statuses
        if fresh.statuses.get(name) != manifest.statuses.get(name)
    ]
    notes.problems += [
        f"{path} does not follow from the evidence"
        for path in fresh.documents | manifest.documents
        if fresh.documents.get(path) != manifest.documents.get(path)
    ]
    return assessment
