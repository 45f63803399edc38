"""Turn audits, solver results and sweep rows into the items of a manifest.

`certify` makes its items here, and `verify` makes them again, so both follow the same rules.
"""

from collections.abc import Collection, Sequence

import msgspec
from msgspec.structs import replace

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.suites import BUILT_IN, checkers_for, find_suite

from ..claims import Claim, ClaimResult
from ..claims.reading import excerpt, in_words
from ..claims.runner import files
from ..rows import Laws, Measured, Row, measure
from ..scaling import caveats, summarise
from . import grid
from .catalogue import TODAY, Catalogue
from .evidence import (
    ISOLATION,
    ROUND_BOUND,
    BoundItem,
    CheckItem,
    ClaimItem,
    FitItem,
    RunItem,
    SweepItem,
    digest,
    log_path,
    own_formula_path,
)
from .recipes import Recipe

NOT_ISOLATED = "not checked: that the nodes share no state, since isolation did not run"
_NO_PROBLEM = "not checked: that the outputs solve a problem, since the protocol declares none"
_FIGURES = ("round_bound", "stretch", "stretch_bound", "lower_bound", "exercised")


def coverage(protocol: str) -> dict[str, tuple[str, ...]]:
    """The statements that each check of a built-in protocol is evidence for."""
    suite = find_suite(protocol)
    checkers = checkers_for(suite, suite.problem) if suite else []
    return {c.name: c.covers if c.kind in ("lemma", "answer") else () for c in checkers}


def run_item(
    name: str,
    compressed: bool,
    recipe: Recipe | None,
    audit: Audit,
    own: Collection[str] = (),
    isolated: bool = False,
) -> RunItem:
    """`own` names the user's checks. `isolated` says that isolation ran, if the audit does not."""
    header = audit.header
    built_in = audit.protocol in BUILT_IN
    isolated = isolated or any(c.name == ISOLATION and c.name not in own for c in audit.checks)
    return RunItem(
        name=name,
        compressed=compressed,
        command=recipe.command if recipe else f"hybridsp check {log_path(name, compressed)}",
        recipe=recipe,
        protocol=audit.protocol,
        graph=header.graph.origin or "",
        n=audit.n,
        max_weight=max((weight for _, _, weight in header.graph.edges), default=1),
        gamma=header.model.gamma,
        seed=audit.seed,
        as_printed=header.as_printed,
        rounds=audit.rounds,
        exercised=bool(audit.figures["exercised"]) if "exercised" in audit.figures else None,
        checks=tuple(_check_item(check, built_in, own) for check in audit.checks),
        accepted=(*audit.accepted,) if built_in or isolated else (*audit.accepted, NOT_ISOLATED),
        round_bound=None if built_in else header.declared.round_bound,
        own_statement=None if built_in else header.declared.covers,
    )


def _check_item(check: Check, built_in: bool, own: Collection[str]) -> CheckItem:
    """A user's protocol may use our blocks in any way, so its run is no evidence for the paper."""
    is_own = check.name in own or (check.name == ROUND_BOUND and not built_in)
    covers = check.covers if is_own or built_in else ()
    return CheckItem(
        check.name,
        check.status,
        check.cases,
        (covers,) if isinstance(covers, str) else tuple(map(str, covers)),
        check.witness,
        check.nodes,
        check.kind,
        is_own,
        str(check.statement) if is_own or (check.kind == "answer" and not built_in) else None,
    )


def swept_item(sweep: str, row: Row, audit: Audit, own: Collection[str]) -> RunItem | None:
    """A sweep's run with only the checks of the user's statements, if it has any."""
    item = run_item(sweep, True, None, audit, own)
    checks = tuple(check for check in item.checks if check.statement is not None)
    accepted = tuple(row.measured.accepted)
    return replace(item, command="", checks=checks, accepted=accepted) if checks else None


def recomputed_row(
    stored: Measured, audit: Audit, absent: Collection[str], law_of: Laws = TODAY.law_of
) -> tuple[Measured, list[str]]:
    """A sweep's row as its log shows it, and the names of what had to be kept from `stored`.

    The sweep may have run checks that this audit did not: isolation, and the `absent` own checks.
    """
    fresh = measure(audit, law_of)
    fresh = replace(fresh, accepted=sorted({*stored.accepted, *fresh.accepted}))
    is_built_in = audit.protocol in BUILT_IN
    ran = {check.name for check in audit.checks} - set(absent)
    # Such a check can make the verdict worse. Only for a user's protocol can it also, as a failed
    # premise, turn a violation into bad luck.
    kept = [name for name in stored.failed if name not in ran]
    may_be_unlucky = fresh.verdict != "violated" or not is_built_in
    if kept and (stored.verdict == "violated" or (stored.verdict == "unlucky" and may_be_unlucky)):
        fresh = replace(fresh, verdict=stored.verdict, failed=stored.failed)
    # It can also have published figures, which this audit then lacks.
    missing = [name for name in (*audit.header.declared.checks, *absent) if name not in ran]
    if missing or not is_built_in:
        standard = {key: getattr(stored, key) for key in _FIGURES if getattr(fresh, key) is None}
        own = {key: x for key, x in stored.figures.items() if fresh.figures.get(key) is None}
        infinite = sorted({*stored.infinite, *fresh.infinite})
        fresh = replace(fresh, **standard, figures=fresh.figures | own, infinite=infinite)
        kept += missing + [key for key, x in (*standard.items(), *own.items()) if x is not None]
    return fresh, list(dict.fromkeys(kept))


def identity(audit: Audit, own: Collection[str] = ()) -> str:
    """Equal for two logs of one run, however they are labelled, spelled or compressed.

    The own checks are left out, so that it is the same whether or not `verify` has their code.
    """
    header = audit.header
    built_in = audit.protocol in BUILT_IN
    facts = (
        sorted(header.graph.edges),
        replace(header.model, name="hybrid"),
        header.protocol,
        header.seed,
        header.as_printed,
        sorted(header.inputs.sources),
        sorted(header.inputs.marked or ()),
        audit.rounds,
        audit.messages,
        header.inputs.values,
        [
            (check.name, check.status, check.cases, check.margin)
            for check in audit.checks
            if check.name not in (*own, ISOLATION) and (check.kind == "model" or built_in)
        ],
        {} if built_in else header.parameters,
    )
    return digest(msgspec.json.encode(facts, order="sorted"))


def sweep_identity(rows: Sequence[Row]) -> str:
    """Equal for two sweeps of the same runs, in any order and with or without logs."""
    runs = (msgspec.json.encode((row.job, row.measured), order="sorted") for row in rows)
    return digest(b"".join(sorted(runs)))


def claim_item(claim: Claim, result: ClaimResult, own: bool = False) -> ClaimItem:
    """Without the counterexample, which depends on the solver."""
    sizes = claim.sizes
    command = f"hybridsp prove {result.name}"
    if sizes:
        command += f" --up-to {result.size}"
    queries = files(claim, result.size).values() if own else ()
    return ClaimItem(
        name=result.name,
        command="" if own else command,
        covers=tuple(result.statement.split(", ")),
        summary=result.summary,
        scope=result.scope,
        size=result.size,
        unit=sizes.unit if sizes else None,
        status=result.status,
        expected=result.expected,
        own=own,
        roles=tuple(query.role for query in queries),
        formulas=excerpt([(query.role, in_words(query.text)) for query in queries]),
        accepted=result.accepted,
    )


def formulas(claim: Claim, size: int | None, own: bool = False) -> dict[str, bytes]:
    """A claim's files, by their path in a bundle."""
    return {
        own_formula_path(claim.name, at, query.role) if own else f"smt/{file}": query.text.encode()
        for at, (file, query) in enumerate(files(claim, size).items())
    }


def sweep_item(name: str, rows: Sequence[Row], catalogue: Catalogue = TODAY) -> SweepItem:
    """Without its plots and its own checks."""
    accepted: set[str] = set()
    bounds = []
    for protocol in dict.fromkeys(row.job.protocol for row in rows):
        runs = [row for row in rows if row.job.protocol == protocol]
        accepted.update(caveats(runs))
        if protocol in BUILT_IN:
            continue
        if all(row.isolation is None for row in runs):
            accepted.add(NOT_ISOLATED)
        if any(not (row.measured.problem or row.measured.accepted) for row in runs):
            accepted.add(_NO_PROBLEM)  # the rows of the first release have no caveats
        if bound := _bound(protocol, [row.measured for row in runs]):
            bounds.append(bound)
    return SweepItem(
        name=name,
        command=grid.command(rows, names_baseline=catalogue.version >= 3),
        runs=len(rows),
        logged=sum(row.log is not None for row in rows),
        fits=fits(rows, catalogue.law_of),
        accepted=tuple(sorted(accepted)),
        bounds=tuple(bounds) if catalogue.version > 1 else (),
    )


def _bound(protocol: str, runs: Sequence[Measured]) -> BoundItem | None:
    shares = [run.rounds / max(1, run.round_bound) for run in runs if run.round_bound is not None]
    if not shares:
        return None
    largest = max(run.n for run in runs)
    exceeded = sum(share > 1 for share in shares)
    return BoundItem(protocol, len(shares), largest, exceeded, round(max(shares), 6))


def fits(rows: Sequence[Row], law_of: Laws) -> tuple[FitItem, ...]:
    return tuple(
        FitItem(
            protocol=series.protocol,
            series=series.name,
            smallest=series.points[0].n,
            largest=series.points[-1].n,
            runs=series.runs,
            unlucky=sum(run.verdict == "unlucky" for p in series.points for run in p.runs),
            violated=series.violated,
            variable=series.variable,
            paper_exponent=None if series.paper_exponent is None else float(series.paper_exponent),
            raw=series.raw,
            logs=series.logs,
            adjusted=series.adjusted,
            crossover=series.crossover,
        )
        for series in summarise(rows, law_of)
    )
