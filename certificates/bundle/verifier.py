"""What a referee runs. It imports no protocol, and treats the bundle as untrusted data.

A forger can recompute every digest in a bundle, so the digests only show accidents. What counts is
that everything is computed again: the audits from the logs, the claims by a solver, and from those
the statuses, the verdict and the documents.
"""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from hybridsp.checkers import Checker
from hybridsp.checkers.arguments import as_list

from .. import search_paths
from ..claims import Claim
from ..claims.solvers import SolverName, check_options
from . import coq as coq_sources
from .evidence import Evidence
from .folder import Folder, check_files, open_bundle
from .formats import CURRENT, Format, renderer
from .legacy import FORMATS as OLD_FORMATS
from .manifest import FILE, VERSION, Manifest, Rejected
from .notes import Notes, made_by, this_release
from .own import Declaration, Own
from .programs import Program, review_programs
from .review_claims import ClaimReview
from .review_logs import LogReview
from .statuses import Assessment
from .subjects import own_checks
from .verification import Verification, outcome, rejection

FORMATS: dict[int, Format] = {**OLD_FORMATS, VERSION: CURRENT}
_Step = tuple[str, Callable[[], Iterable[str]]]
"""An item's name, and the call that checks it and returns its files."""


def verify(
    directory: str | os.PathLike[str],
    *,
    solver: SolverName = "z3",
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
    checkers: Iterable[type[Checker] | Declaration] = (),
    claims: Iterable[Claim] = (),
    coq: bool | None = None,
    documents: str | os.PathLike[str] | None = None,
    programs: Iterable[Program] = (),
) -> Verification:
    """Audit every log again, rebuild and solve every formula, and render every document again.

    Args:
        directory: The bundle. Nothing is written to it, and no code is loaded from it.
        solver: ``z3`` or ``cvc5``.
        timeout: In seconds, for each claim or Coq file.
        progress: Is told of each step.
        checkers: The code of the bundle's own checks. A protocol stands for all that it declares.
        claims: The code of its own claims.
        coq: Whether to compile the Coq theory; by default, if Coq is there.
        documents: A new folder for documents rendered from the recomputed evidence. A rejected
            bundle gets none.
        programs: The means to replay logs, which ``hybridsp.harness.verify`` makes.

    Raises:
        BundleError: The folder is not a bundle, or is one of a newer format.
    """
    if os.path.lexists(Path(directory, FILE)):
        search_paths.exclude(directory)
    check_options(solver, timeout)
    compiles = coq_sources.is_wanted(coq)
    report = progress or (lambda _: None)
    notes = Notes()
    if documents is not None:
        _require_new_folder(Path(documents), Path(directory))
    try:
        folder = open_bundle(Path(directory))
        manifest = folder.manifest()
        evidence = manifest.evidence
        rules = FORMATS[manifest.version]
        for field in rules.foreign_fields(manifest):
            raise Rejected(f"{FILE} is ill-formed: format {manifest.version} has no field {field}")
        following = FORMATS.get(manifest.version + 1)
        end = following.first_release if following else this_release()
        notes.is_older = rules.first_release <= made_by(manifest) < end
        notes.has_other_renderer = manifest.renderer not in (None, renderer())
        check_files(folder, manifest, notes)
        if not notes.problems:
            named = list(programs)  # only now, since iterating these may import a user's file
            own = Own([*as_list(checkers), *(each.protocol for each in named)], claims)
            logs = rules.log_review(folder, rules.catalogue, own, notes)
            proofs = ClaimReview(folder, rules.catalogue, own, notes, solver, timeout)
            steps = _steps(folder, evidence, logs, proofs)
            _check_items(steps, evidence, notes, report)
        if not notes.problems:
            review_programs(folder, evidence, logs.logs, named, notes, report)
            _note_own_code(evidence, logs, own, notes)
        if not notes.problems:
            recomputed = replace(evidence, runs=tuple(logs.runs), sweeps=tuple(logs.sweeps))
            found = _check_conclusions(manifest, recomputed, notes)
        if not notes.problems:
            coq_sources.review(folder, evidence, compiles, notes, timeout, report)
            if manifest.version < VERSION:
                notes.remarks.append(f"its statuses follow the rules of format {manifest.version}")
            if documents is not None:
                _write_documents(Path(documents), rules, recomputed, evidence.fingerprint)
            return outcome(manifest, found, notes)
        if made_by(manifest) > this_release():
            notes.problems.append("the bundle is from a newer hybridsp; upgrade, and verify again")
    except Rejected as error:
        notes.problems.append(str(error))
    return rejection(notes)


def _steps(folder: Folder, evidence: Evidence, logs: LogReview, claims: ClaimReview) -> list[_Step]:
    def theory() -> list[str]:
        return [coq_sources.FOLDER + name for name in coq_sources.known_sources(folder, evidence)]

    steps: list[_Step] = [("the Coq sources", theory)] if evidence.theorems else []
    steps += [(f"run {run.name}", partial(logs.run, run)) for run in evidence.runs]
    for claim in evidence.claims:
        name = f"own claim {claim.name}" if claim.own else f"claim {claim.name}"
        steps.append((name, partial(claims.review, claim)))
    steps += [(f"sweep {sweep.name}", partial(logs.sweep, sweep)) for sweep in evidence.sweeps]
    if not steps:
        raise Rejected("the bundle holds nothing that can be checked")
    names = [name for name, _ in steps] + [f"search {s.protocol}" for s in evidence.searches]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise Rejected(f"the {twice[0]} is counted twice")
    return steps


def _check_items(
    steps: list[_Step], evidence: Evidence, notes: Notes, report: Callable[[str], None]
) -> None:
    """Review every item, even after one has failed. Each file of the evidence must be an item's."""
    problems = notes.problems
    used: set[str] = set()
    for number, (name, step) in enumerate(steps, 1):
        report(f"[{number}/{len(steps)}] {name}")
        notes.item = name
        try:
            used.update(step())
        except Rejected as error:
            problems.append(f"{name}: {error}")
        except (ArithmeticError, ValueError) as error:
            problems.append(f"{name}: its figures are impossible ({error})")
    if not problems:
        strays = sorted(used ^ evidence.files.keys())
        problems += [f"{path} is a file of no item, or is missing" for path in strays]


def _note_own_code(evidence: Evidence, logs: LogReview, own: Own, notes: Notes) -> None:
    """Say which own checks are taken on trust, and which of the named code had no use."""
    for check, statements in own_checks(evidence).items():
        if check in logs.absent:
            and_so = f", and so {', '.join(statements)}" if statements else ""
            notes.trusted.append(f"the own check {check}{and_so} (see --checker)")
    own_claims = {claim.name for claim in evidence.claims if claim.own}
    unused = sorted([*(own.checkers.keys() - logs.used), *(own.claims.keys() - own_claims)])
    if unused:
        notes.remarks.append(f"named, but not in the bundle and so not run: {', '.join(unused)}")


def _check_conclusions(stored: Manifest, recomputed: Evidence, notes: Notes) -> Assessment:
    """The verdict and the statuses must follow from the evidence, whoever rendered the bundle."""
    rules = FORMATS[stored.version]
    notes.problems += [
        f"it is called the {stored.evidence.edition} edition, but lacks {item}"
        for item in rules.catalogue.lacking(stored.evidence)
    ]
    # The bundle's own renderer must give its documents from the stored evidence, byte for byte.
    # Another renderer vouches for a document only if the recomputed evidence gives the same bytes.
    evidence = recomputed if notes.has_other_renderer else stored.evidence
    fresh, _, found = rules.conclude(evidence, stored.evidence.fingerprint)
    if stored.verdict != fresh.verdict:
        notes.problems.append(f"the verdict is {fresh.verdict}, not {stored.verdict}")
    if stored.accepted != tuple(stored.evidence.caveats()):
        notes.problems.append("the manifest's caveats are not those of its items")
    for key in ("statuses", "variants", "own"):
        given, expected = getattr(stored, key), getattr(fresh, key)
        for name in expected | given:
            if expected.get(name) != given.get(name):
                notes.problems.append(f"{name} is {expected.get(name)}, not {given.get(name)}")
    # The files match the manifest's digests, so equal digests are equal documents.
    for path in fresh.documents | stored.documents:
        if fresh.documents.get(path) == stored.documents.get(path):
            continue
        if notes.has_other_renderer:
            notes.leave_unchecked("documents", path)
        else:
            notes.problems.append(f"{path} does not follow from the evidence")
    return found


def _require_new_folder(target: Path, bundle: Path) -> None:
    if Path(os.path.realpath(target)).is_relative_to(os.path.realpath(bundle)):
        raise ValueError(f"cannot write the documents to {target}: it is inside the bundle")
    if os.path.lexists(target):
        raise ValueError(f"cannot write the documents to {target}: it exists; choose a new name")
    if not target.parent.is_dir():
        raise ValueError(f"cannot write the documents to {target}: its parent is not a folder")


def _write_documents(target: Path, rules: Format, evidence: Evidence, fingerprint: str) -> None:
    """The folder appears whole or not at all. It has no plots, since nothing checks those."""
    evidence = replace(evidence, sweeps=tuple(replace(s, plots=()) for s in evidence.sweeps))
    with tempfile.TemporaryDirectory(prefix=".hybridsp-", dir=target.parent) as scratch:
        folder = Path(scratch, "documents")
        for path, content in rules.conclude(evidence, fingerprint).documents.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        folder.rename(target)  # which fails if a file has appeared there meanwhile
