"""The command ``prove``."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from . import options as o
from .terminal import finish, progress, say, show, show_json, show_prose, show_table

if TYPE_CHECKING:
    from hybridsp.certificates.claims import Claim, ClaimResult
    from hybridsp.certificates.theory import Theorem, TheoremResult

_STATEMENT = re.compile(r"(lemma|theorem|fact) \S+", re.IGNORECASE)
_HEADINGS = {
    "form": "tail",
    "largest_exact_to_bound": "largest ratio of exact tail to bound",
    "event": "bad event",
    "events": "number of events",
    "exact": "bound by exact tails",
    "chernoff": "bound by Chernoff",
}
"""The headings of a claim's `rows`, where the JSON key is too short to be understood."""


def prove(
    claims: Annotated[
        list[str] | None,
        Argument(
            metavar="[CLAIM]...",
            help="What to prove: a name from --list, a statement of the paper such as 'Lemma 5.1', "
            "or your own claim or protocol as module:name. By default, all built-in claims.",
        ),
    ] = None,
    coq: Annotated[bool, Option("--coq", help="Check the Coq theorems, not the claims.")] = False,
    up_to: Annotated[
        int | None,
        Option(metavar="N", help="Decide claims about small cases up to N nodes, rounds, etc."),
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="The time limit for each claim or Coq file.")
    ] = 300,
    quick: Annotated[bool, Option("--quick", help="Use smaller sizes than the default.")] = False,
    solver: Annotated[
        Literal["z3", "cvc5"], Option(help="For cvc5, install the extra 'cvc5'.")
    ] = "z3",
    smtlib: Annotated[
        Path | None, Option(metavar="DIR", help="Also write the SMT-LIB 2 formulas to DIR.")
    ] = None,
    listing: Annotated[bool, Option("--list", help="Only list the claims or theorems.")] = False,
    json: o.Json = False,
) -> None:
    """Decide claims about the paper with a solver, or check its theorems with Coq."""
    if coq:
        if smtlib or up_to is not None or solver != "z3":
            raise ValueError("--smtlib, --up-to and --solver are for claims, and not for --coq")
        if quick:
            say("--quick has no effect with --coq; to save time, name the theorems to check")
        _prove_theorems(claims or (), timeout, listing, json)
        return
    from hybridsp.certificates import claims as known
    from hybridsp.certificates.claims.guard import guarded

    from ..protocols.formulas import exporting

    with progress(json), guarded():  # a user's file may build terms while it is imported
        chosen = known.select([claim for spec in claims or () for claim in _claims_of(spec)])
    if listing:
        keys = ("name", "statement", "summary")
        listed = [{key: getattr(claim, key) for key in keys} for claim in chosen]
        if json:
            show_json({"claims": listed})
        else:
            show_table(("claim", "statement", "says"), ([*each.values()] for each in listed))
        return
    export = exporting(smtlib, chosen, up_to, quick) if smtlib else nullcontext(0)
    with progress(json) as report, export as files:
        results = known.prove(
            chosen, up_to=up_to, timeout=timeout, solver=solver, quick=quick, progress=report
        )
    if smtlib:
        say(f"wrote {files} SMT-LIB files to {smtlib}")
    verdict = _verdict({result.status for result in results if not result.as_expected})
    caveats = [caveat for result in results for caveat in result.accepted]
    if json:
        decided = [result.to_json() for result in results]
        show_json({"verdict": verdict, "accepted": caveats, "claims": decided})
    else:
        _show_results(results, with_tables=bool(claims))
        for caveat in caveats:
            show_prose(caveat, indent=2)
        show(f"verdict: {verdict}")
    finish(verdict)


def _verdict(unexpected_statuses: Set[str]) -> str:
    if not unexpected_statuses:
        return "holds"
    return "undecided" if unexpected_statuses == {"undecided"} else "violated"


def _claims_of(spec: str) -> Sequence[Claim]:
    """The claim of this name, those about this statement, or those that this protocol declares."""
    from hybridsp.certificates.claims import CLAIMS
    from hybridsp.reference import Protocol

    from ..protocols.formulas import find_claim
    from ..protocols.lookup import import_object

    if ":" in spec and isinstance(found := import_object(spec), Protocol):
        if not found.claims:
            raise ValueError(f"{spec} declares no claims; list them as @protocol(claims=...)")
        return [find_claim(claim) for claim in found.claims]
    about = [claim for claim in CLAIMS.values() if _is_among(spec, claim.statement.split(", "))]
    if not about and _STATEMENT.fullmatch(spec):
        raise ValueError(f"no claim is about {spec}; see --list, or try --coq for a Coq theorem")
    return about or [find_claim(spec)]


def _is_among(spec: str, statements: Sequence[str]) -> bool:
    return spec.lower() in map(str.lower, statements)


def _prove_theorems(specs: Sequence[str], timeout: float, listing: bool, json: bool) -> None:
    from hybridsp.certificates import theory

    known = theory.theorems(theory.sources())
    names: list[str] = []
    for spec in map(theory.current_name, specs):
        found = [t.name for t in known if _is_among(spec, (t.name, *t.statements))]
        if not found:
            raise ValueError(f"unknown theorem {spec!r}; see hybridsp prove --coq --list")
        names += found
    if listing:
        known = [theorem for theorem in known if theorem.name in names or not specs]
        if json:
            show_json({"theorems": [asdict(theorem) for theorem in known]})
        else:
            show_table(("theorem", "about", "says"), ((t.name, _subject(t), t.says) for t in known))
        return
    with progress() as report:
        results = theory.prove_theorems(names, timeout=timeout, progress=report)
    verdict = _verdict({result.status for result in results} - {"proved"})
    if json:
        show_json({"verdict": verdict, "theorems": [result.to_json() for result in results]})
    else:
        _show_theorems(results)
        show(f"verdict: {verdict}")
    finish(verdict)


def _subject(theorem: Theorem) -> str:
    return ", ".join(theorem.statements) or theorem.variant or ""


def _premises(theorem: Theorem) -> str:
    return ", ".join(
        f"check {premise.check}" if premise.check else f"theorem {premise.theorem}"
        for premise in theorem.premises
    )


def _show_theorems(results: Sequence[TheoremResult]) -> None:
    show_table(
        ("theorem", "about", "status", "premises rest on", "the proof leaves out"),
        ((r.name, _subject(r), r.label, _premises(r), "; ".join(r.omits)) for r in results),
    )
    show()
    if any(result.premises for result in results):
        show_prose("A premise is either tested on every run by a check, or proved by a theorem.")
    for reason in dict.fromkeys(result.reason for result in results if result.reason):
        names = [result.name for result in results if result.reason == reason]
        which = "all" if len(names) == len(results) else ", ".join(names)
        show_prose(f"not proved ({which}): {reason}")
    if axioms := sorted({axiom for result in results for axiom in result.assumptions}):
        show_prose(f"axioms used: {', '.join(axioms)}")


def _show_results(results: Sequence[ClaimResult], with_tables: bool) -> None:
    from hybridsp.certificates.claims.reading import excerpt

    show_table(
        ("claim", "statement", "status", "scope"),
        ((r.name, r.statement, r.status, r.scope) for r in results),
    )
    show()
    for result in results:
        if formulas := [(query.role, query.formula) for query in result.queries if query.formula]:
            show(f"The formulas of {result.name}, as the solver got them:")
            for line in excerpt(formulas):
                show_prose(f"  {line}", indent=4)
        if result.counterexample:
            how = "as expected" if result.as_expected else "UNEXPECTEDLY"
            show_prose(f"{result.name} says: {result.summary}")
            show_prose(f"{result.name} is refuted {how}: {result.counterexample}")
        if result.reason:
            show_prose(f"{result.name} is undecided: {result.reason}")
        if with_tables and result.rows:
            show_prose(f"The figures behind {result.name}:")
            headings = [_HEADINGS.get(key, key) for key in result.rows[0]]
            show_table(headings, (list(row.values()) for row in result.rows))
            show()
    if any(result.status == "proved" for result in results):
        show_prose("A claim is proved only within its scope. --list shows what each claim says.")
