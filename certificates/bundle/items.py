"""From audits, solver results and sweep rows to manifest items. Both commands use this."""

import shlex
from collections.abc import Collection, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.suites import BUILT_IN, checkers_for, find_suite

from ..claims import Claim, ClaimResult
from ..claims.runner import files
from ..rows import BASELINE, Measured, Row, measure
from ..scaling import summarise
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

NOT_ISOLATED = "that the nodes share no state (isolation did not run)"
_NO_PROBLEM = "the protocol declares no problem, so no built-in check reads outputs"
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
    """`own` names the user's checks. `isolated` is for an audit that lacks what isolation found."""
    header, built_in = audit.header, audit.protocol in BUILT_IN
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
        accepted=(*audit.accepted, *[NOT_ISOLATED] * (not (built_in or isolated))),
        round_bound=None if built_in else header.declared.round_bound,
    )


def _check_item(check: Check, built_in: bool, own: Collection[str]) -> CheckItem:
    """Nobody knows how a user's protocol uses our blocks, so it says nothing about the paper."""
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


def borne_out(
    stored: Measured, audit: Audit, absent: Collection[str]
) -> tuple[Measured, list[str]]:
    """A row as its log shows it, with what it owes to checks that this audit did not run.

    The list names those: own checks, and isolation.
    """
    fresh = measure(audit)
    ran = {check.name for check in audit.checks} - set(absent)
    unseen = [name for name in stored.failed if name not in ran]
    kept: dict[str, Any] = {"accepted": sorted({*stored.accepted, *fresh.accepted})}
    excusable = fresh.verdict != "violated" or audit.protocol not in BUILT_IN
    if unseen and (stored.verdict == "violated" or (stored.verdict == "unlucky" and excusable)):
        kept |= {"verdict": stored.verdict, "failed": stored.failed}
    missing = [name for name in (*audit.header.declared.checks, *absent) if name not in ran]
    blank = [key for key in _FIGURES if getattr(fresh, key) is None is not getattr(stored, key)]
    if missing or audit.protocol not in BUILT_IN:
        lost = {key: x for key, x in stored.figures.items() if fresh.figures.get(key) is None}
        infinite = sorted({*stored.infinite, *fresh.infinite})
        kept |= {key: getattr(stored, key) for key in blank}
        kept |= {"figures": fresh.figures | lost, "infinite": infinite}
        missing += blank + [key for key, x in lost.items() if x is not None]
    return replace(fresh, **kept), list(dict.fromkeys(unseen + missing))


def identity(audit: Audit, own: Collection[str] = ()) -> str:
    """Equal for two logs of one run, however they are labelled, spelled or compressed.

    It is the same with and without the own checks, so it cannot tell that one is violated.
    """
    header, built_in = audit.header, audit.protocol in BUILT_IN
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
    command = f"hybridsp prove {result.name}" + f" --up-to {result.size}" * bool(sizes)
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
        roles=tuple(query.role for query in files(claim, result.size).values()) if own else (),
    )


def formulas(claim: Claim, size: int | None, own: bool = False) -> dict[str, bytes]:
    """A claim's files, by their path in a bundle."""
    return {
        own_formula_path(claim.name, at, query.role) if own else f"smt/{file}": query.text.encode()
        for at, (file, query) in enumerate(files(claim, size).items())
    }


def sweep_item(name: str, rows: Sequence[Row]) -> SweepItem:
    """Without its plots and its own checks."""
    logged = sum(row.log is not None for row in rows)
    accepted = {caveat for series in summarise(rows) for caveat in series.accepted}
    users: dict[str, list[Row]] = {}
    for row in rows:
        if row.job.protocol not in BUILT_IN:
            users.setdefault(row.job.protocol, []).append(row)
    for runs in users.values():  # the first release's rows have no caveats
        accepted |= {NOT_ISOLATED} if all(row.isolation is None for row in runs) else set()
        accepted |= {_NO_PROBLEM for r in runs if not (r.measured.problem or r.measured.accepted)}
    bounds = (_bound(protocol, [row.measured for row in runs]) for protocol, runs in users.items())
    item = SweepItem(name, _sweep_command(rows), len(rows), logged, _fits(rows))
    return replace(item, accepted=tuple(sorted(accepted)), bounds=tuple(filter(None, bounds)))


def _bound(protocol: str, runs: Sequence[Measured]) -> BoundItem | None:
    shares = [run.rounds / max(1, run.round_bound) for run in runs if run.round_bound is not None]
    if not shares:
        return None
    largest, exceeded = max(run.n for run in runs), sum(share > 1 for share in shares)
    return BoundItem(protocol, len(shares), largest, exceeded, round(max(shares), 6))


def _fits(rows: Sequence[Row]) -> tuple[FitItem, ...]:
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
        for series in summarise(rows)
    )


def _sweep_command(rows: Sequence[Row]) -> str:
    """The command that yields these rows. The baseline runs without being named."""
    jobs = [row.job for row in rows]
    asked = [job for job in jobs if job.protocol != BASELINE or job.settings] or jobs
    values: dict[str, dict[str, None]] = {}
    for job in asked:
        for key, value in job.settings.items():
            values.setdefault(key, {})[value] = None
    words = ["hybridsp", "sweep", *dict.fromkeys(job.protocol for job in asked)]
    words += ["--family", ",".join(dict.fromkeys(job.family for job in jobs))]
    words += ["--sizes", ",".join(map(str, sorted({job.size for job in jobs})))]
    words += ["--seeds", str(1 + max(job.seed for job in jobs))]
    for key, given in values.items():
        words += ["--set", f"{key}={','.join(given)}"]
    first = asked[0]
    words += ["--max-weight", str(first.max_weight)] * (first.max_weight is not None)
    words += ["--constants", "proof"] * (first.constants == "proof")
    words += [word for spec in first.checkers for word in ("--checker", spec)]
    return shlex.join(words + ["--as-printed"] * first.as_printed)
