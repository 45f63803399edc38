"""The result of `verify`, and of `certify`."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from .escaping.text import some
from .manifest import Manifest
from .notes import Notes
from .statuses import Assessment

_Verdict = Literal["verified", "rejected", "violated", "undecided"]


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. `certify` returns the one that its bundle will get."""

    verdict: _Verdict
    """`violated` is a true bundle whose evidence shows a fault; `rejected` is an untrue one.
    No verdict covers what `unchecked` names."""
    problems: list[str]
    """Why it is rejected."""
    violated: list[str]
    undecided: list[str]
    trusted: list[str]
    """What could not be recomputed. It starts with one line for each caveat."""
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
    """The caveats of its runs."""
    variants: dict[str, str] = field(default_factory=dict)
    """The statuses of our variants of later algorithms."""
    own: dict[str, str] = field(default_factory=dict)
    """The statuses of the user's own statements."""
    unchecked: dict[str, list[str]] = field(default_factory=dict)
    """What differs from its recomputed version, and yet may be honest, as in another release.
    The key `documents` has paths. Any other key, such as `cases` or `fits`, has items."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def __repr__(self) -> str:
        return f"<Verification: {'; '.join([verdict_line(self), *self.problems[:1]])}>"


def verdict_line(result: Verification) -> str:
    """The verdict, which never stands alone if something was left unchecked."""
    if not result.unchecked:
        return result.verdict
    return f"{result.verdict}, but {_not_checked(result.unchecked)}"


def describe(what: str, where: list[str], most: int) -> str:
    """An entry of `unchecked`, as in "the cases of run a, run b and 2 more"."""
    subject = "the documents" if what == "documents" else f"the {what} of"
    return f"{subject} {some(where, most)}"


def _not_checked(unchecked: dict[str, list[str]], most: int = 3) -> str:
    return "not checked: " + "; ".join(describe(*entry, most) for entry in unchecked.items())


def rejection(notes: Notes) -> Verification:
    return Verification(
        "rejected", notes.problems, [], [], [], [], notes.checked, {}, "", None, notes.remarks
    )


def outcome(manifest: Manifest, found: Assessment, notes: Notes) -> Verification:
    """The result for a bundle in which nothing was found to be untrue."""
    evidence = manifest.evidence
    violated = found.violated + notes.violated
    undecided = found.undecided + notes.undecided
    verdict: _Verdict = "undecided" if undecided else "verified"
    caveats = evidence.caveats(notes.accepted)
    trusted = [f"{caveat} (in {some(items)})" for caveat, items in caveats.items()]
    summary = [found.summary] if found.summary else []
    if notes.unchecked:
        summary.append(_not_checked(notes.unchecked))
        trusted.append(_not_checked(notes.unchecked, max(map(len, notes.unchecked.values()))))
    trusted += [f"search: {search.command}" for search in evidence.searches] + notes.trusted
    if any(run.recipe for run in evidence.runs) or any(s.logged for s in evidence.sweeps):
        trusted.append("that a command reproduces its log, beyond agreeing with the log's header")
    trusted.append("the versions that the manifest names, and that no run was left out")
    return Verification(
        verdict="violated" if violated else verdict,
        problems=[],
        violated=violated,
        undecided=undecided,
        trusted=list(dict.fromkeys(trusted)),
        newer=notes.newer,
        checked=notes.checked,
        statuses=manifest.statuses,
        summary="; ".join(summary),
        fingerprint=evidence.fingerprint,
        remarks=notes.remarks,
        accepted=list(caveats),
        variants=manifest.variants,
        own=manifest.own,
        unchecked=notes.unchecked,
    )
