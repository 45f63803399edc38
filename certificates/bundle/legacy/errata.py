"""Which counterexamples a bundle of an old format holds, and which its edition promises."""

from collections.abc import Iterator

from msgspec.structs import replace

from ..evidence import CheckItem, ClaimItem, Evidence, RunItem
from .data import ERRATA, FILES, Erratum, Exhibit


def lacking(version: int, evidence: Evidence) -> Iterator[str]:
    """What a quick or a full bundle must have, and this one does not."""
    if evidence.edition not in ("quick", "full"):
        return
    sizes = {claim.name: claim.size or 0 for claim in evidence.claims if not claim.own}
    for name, (quick, full) in FILES[1]["edition_sizes"].items():
        size = quick if evidence.edition == "quick" else full
        if sizes.get(name, -1) < size:
            yield f"the claim {name} at size {size}" if size else f"the claim {name}"
    recipes = [run.recipe for run in evidence.runs]
    for erratum in ERRATA[version]:
        if any(exhibit.recipe not in recipes for exhibit in erratum.exhibits):
            yield f"a counterexample of {erratum.name}"
    if version == 2 and not evidence.theorems:
        yield "the Coq sources"


def exhibit_of(run: RunItem) -> Exhibit | None:
    """The exhibit that this run is, if any. Only such a run is meant to be violated."""
    return next((x for e in ERRATA[1] for x in e.exhibits if x.recipe == run.recipe), None)


def refutation(run: RunItem, exhibit: Exhibit) -> CheckItem | None:
    """The exhibit's check, if it is violated."""
    return next((c for c in run.checks if (c.name, c.status) == (exhibit.check, "violated")), None)


def refuting_runs(erratum: Erratum, evidence: Evidence) -> list[tuple[RunItem, CheckItem]]:
    return [
        (run, check)
        for exhibit in erratum.exhibits
        for run in evidence.runs
        if run.recipe == exhibit.recipe and (check := refutation(run, exhibit))
    ]


def refuting_claims(erratum: Erratum, evidence: Evidence) -> list[ClaimItem]:
    return [c for c in evidence.claims if c.name in erratum.claims and c.status == "refuted"]


def is_shown(erratum: Erratum, evidence: Evidence, statement: str | None = None) -> bool:
    """Whether the bundle holds a counterexample, or one that bears on the statement."""
    if statement:
        exhibits = tuple(x for x in erratum.exhibits if x.shows in (None, statement))
        erratum = replace(erratum, exhibits=exhibits)
    return bool(refuting_runs(erratum, evidence) or refuting_claims(erratum, evidence))
