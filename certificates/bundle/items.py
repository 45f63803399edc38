"""From audits, solver results and sweep rows to manifest items. Both commands use this."""

import shlex
from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from hybridsp.checkers import Audit
from hybridsp.checkers.suites import checkers_for, find_suite

from ..claims import CLAIMS, ClaimResult
from ..rows import BASELINE, Row
from ..scaling import summarise
from .manifest import (
    CheckItem,
    ClaimItem,
    FitItem,
    RunItem,
    SweepItem,
    digest,
    log_path,
)
from .recipes import Recipe


def coverage(protocol: str) -> dict[str, tuple[str, ...]]:
    """The statements that each check of a protocol is evidence for."""
    suite = find_suite(protocol)
    checkers = checkers_for(suite, suite.problem) if suite else []
    return {checker.name: checker.covers for checker in checkers}


def run_item(name: str, compressed: bool, recipe: Recipe | None, audit: Audit) -> RunItem:
    header, covers = audit.header, coverage(audit.protocol)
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
        checks=tuple(
            CheckItem(c.name, c.status, c.cases, covers.get(c.name, ()), c.witness, c.nodes)
            for c in audit.checks
        ),
    )


def identity(audit: Audit) -> str:
    """Equal for two logs of one run, however they are labelled, spelled or compressed."""
    header = audit.header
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
        [(check.name, check.status, check.cases, check.margin) for check in audit.checks],
    )
    return digest(msgspec.json.encode(facts, order="sorted"))


def sweep_identity(rows: Sequence[Row]) -> str:
    """Equal for two sweeps of the same runs, in any order and with or without logs."""
    runs = (msgspec.json.encode((row.job, row.measured), order="sorted") for row in rows)
    return digest(b"".join(sorted(runs)))


def claim_item(result: ClaimResult) -> ClaimItem:
    """Without the counterexample, which depends on the solver."""
    sizes = CLAIMS[result.name].sizes
    return ClaimItem(
        name=result.name,
        command=f"hybridsp prove {result.name}" + f" --up-to {result.size}" * bool(sizes),
        covers=tuple(result.statement.split(", ")),
        summary=result.summary,
        scope=result.scope,
        size=result.size,
        unit=sizes.unit if sizes else None,
        status=result.status,
        expected=result.expected,
    )


def sweep_item(name: str, rows: Sequence[Row]) -> SweepItem:
    """Without its plots."""
    logged = sum(row.log is not None for row in rows)
    return SweepItem(name, _sweep_command(rows), len(rows), logged, _fits(rows))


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
    return shlex.join(words + ["--as-printed"] * first.as_printed)
