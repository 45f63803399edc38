"""The commands ``demo``, ``run``, ``check`` and ``protocols``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from inspect import getdoc
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..files.streams import prints_on_stderr
from . import options as o
from .graphs import say_notices
from .terminal import finish, progress, say, show, show_json, show_table

if TYPE_CHECKING:
    from hybridsp.reference.instance import Instance

    from ..runs.audited import Run

DEMO_GRAPH = "topohub:topozoo/VtlWavenet2011"
_DEMO_INVARIANTS = (
    ("capacity", "capacity", "no node sends or receives more than γ global messages"),
    ("halving", "splitting", "each split at least halves a tree (Lemma 5.1)"),
    ("phase invariant", "phase-invariant", "as repaired, exact within t(i) hops (Lemma 5.2)"),
    ("exactness", "distances", "every node outputs its true distance (Theorem 2.6)"),
    ("phase count", "phase-count", "there are at most 2√SPD + 1 phases (Lemma 5.4)"),
    ("round bound", "phase-rounds", "a phase takes its flood and O(log² n) rounds (Lemma 5.4)"),
)
"""The paper's invariants of exact SSSP: a name for each, its check, and what it says."""


ProtocolOfLog = Annotated[
    str | None,
    Option(
        metavar="MODULE:FUNCTION",
        help="The program that wrote the log. Adds its own checks, and isolation.",
    ),
]
Isolation = Annotated[
    o.IsolationChoice | None,
    Option(
        help="Which nodes to run again alone, to find state that they share. For a protocol of "
        "your own the default is all of them up to 1,024 nodes, and a sample beyond."
    ),
]
Strict = Annotated[
    bool,
    Option("--strict", help="Fail if a caveat leaves the answers, the stretch or the model open."),
]
TrustDeclaration = Annotated[
    bool,
    Option("--trust-declaration", help="With --strict: accept the declared stretch and defaults."),
]


def demo(verbose: o.Verbose = False) -> None:
    """Run exact SSSP on a real backbone network, and audit it."""
    from ..graphs import load_graph, to_network
    from ..runs.audited import run as audited_run
    from .summary import outcome, show_audit

    with progress() as report:
        graph = load_graph(DEMO_GRAPH)
        say_notices(DEMO_GRAPH, to_network(graph).notices)
        result = audited_run("exact-sssp", graph, progress=report)
    invariants = [
        f"{invariant} {outcome(result.checks[check])}: {meaning}"
        for invariant, check, meaning in _DEMO_INVARIANTS
    ]
    show_audit(result.audit, None, result.seconds, verbose=verbose, invariants=invariants)
    finish(result.verdict)


def run(
    protocol: o.ProtocolName,
    graph: o.GraphSpec,
    source: o.Sources = None,
    seed: o.Seed = 0,
    settings: o.Settings = None,
    as_printed: o.AsPrinted = False,
    constants: o.Constants = "practical",
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Keep the log; .zst compresses it.")
    ] = None,
    output: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write source,target,distance.")
    ] = None,
    json: o.Json = False,
    verbose: o.Verbose = False,
    marked: Annotated[
        str | None,
        Option(metavar="NODE,...", help="Mark exactly these nodes, instead of a random sample."),
    ] = None,
    checkers: o.Checkers = None,
    isolation: Isolation = None,
    strict: Strict = False,
    trust_declaration: TrustDeclaration = False,
    max_weight: o.MaxWeight = None,
    weight: o.Weight = None,
    unweighted: o.Unweighted = False,
    largest_component: o.LargestComponent = False,
    round_weights: o.RoundWeights = None,
    min_weight: o.MinWeight = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    ends: o.Ends = None,
) -> None:
    """Run a protocol message by message, and audit its log."""
    from hybridsp.checkers.scratch import clear_abandoned_folders
    from hybridsp.reference.instance import prepare

    from ..files.atomic import is_stream, require_writable
    from ..graphs import GraphOptions, load_graph, to_network
    from ..protocols.capacities import block_notices
    from ..protocols.lookup import find_protocol
    from ..runs.answers import require_distances
    from ..runs.audited import find_checkers, run_instance
    from ..runs.estimates import require_buildable, require_feasible
    from .summary import show_audit

    clear_abandoned_folders()
    require_writable(log, output, keep=graph)
    if log and log.suffix in (".gz", ".bz2", ".xz", ".zip"):
        raise ValueError(f"cannot write {log}: a log is plain, or compressed as .zst")
    with _stdout_reserved_for(log) as target, progress(json) as report:
        found = find_protocol(protocol)
        own_checkers = find_checkers(checkers or ())
        if output:
            require_distances(found.name, found.problem)
        require_buildable(found, graph)
        network = to_network(
            load_graph(
                graph, max_weight=max_weight, seed=seed, format=format, encoding=encoding, ends=ends
            ),
            GraphOptions(weight, unweighted, largest_component, round_weights, min_weight),
        )
        instance = prepare(
            found,
            network,
            sources=map(o.as_typed, source or ()),
            seed=seed,
            parameters=o.parse_settings(settings),
            as_printed=as_printed,
            constants=constants,
            marked=None if marked is None else filter(None, o.as_typed(marked).split(",")),
        )
        require_feasible(instance)
        say_notices(graph, [*network.notices, *_notices(instance, bool(source))])
        result = run_instance(
            instance, checkers=own_checkers, log=target, progress=report, isolation=isolation
        )
        say_notices(graph, block_notices(result.audit))
    if strict:
        result = replace(result, audit=result.audit.strictly(trust_declaration))
    with _stdout_reserved_for(log):
        if json:
            show_json(result.to_json())
        else:
            kept_log = None if log and is_stream(log) else log
            show_audit(result.audit, kept_log, result.seconds, verbose=verbose)
    if output:
        _write_table(result, output)
    finish(result.verdict)


@contextmanager
def _stdout_reserved_for(log: Path | None) -> Iterator[Path | None]:
    """The path to write to. If the log takes standard output, all else goes to standard error."""
    from ..files.atomic import is_standard_output

    if not (log and is_standard_output(log)):
        yield log
        return
    with open(os.dup(1), "wb") as original, prints_on_stderr():
        yield Path(f"/dev/fd/{original.fileno()}")


def _notices(instance: Instance, source_given: bool) -> Iterator[str]:
    from hybridsp.reference.declaration import Setting

    from ..protocols.capacities import capacity_notices
    from ..runs.estimates import long_run_notice

    protocol = instance.protocol
    if instance.as_printed and not protocol.printed:
        yield f"{protocol.name} needed no repair, so --as-printed changes nothing."
    if source_given and protocol.problem in ("apsp", "spanner", "diameter"):
        yield f"{protocol.name} has no source, so --source changes nothing."
    setting = Setting(instance.network, "practical", instance.parameters, instance.inputs.marked)
    yield from capacity_notices(protocol, setting, instance.model)
    if notice := long_run_notice(instance):
        yield notice


def _write_table(result: Run, path: Path) -> None:
    """If a violated run's outputs are not distances, skip the table and keep exit status 1."""
    from ..runs.answers import NoAnswerError

    try:
        result.write_csv(path)
    except NoAnswerError as error:
        if result.verdict != "violated":
            raise
        say(f"notice: {path} is not written: {error}.")


def check(
    log: o.LogPath,
    json: o.Json = False,
    verbose: o.Verbose = False,
    checkers: o.Checkers = None,
    protocol: ProtocolOfLog = None,
    isolation: Isolation = None,
    strict: Strict = False,
    trust_declaration: TrustDeclaration = False,
) -> None:
    """Audit a stored log, whoever wrote it."""
    from hybridsp.checkers import audit

    from ..messages.pointers import summary_of
    from .summary import show_audit

    if isolation and not protocol:
        raise ValueError("--isolation runs the nodes again, so it needs --protocol")
    with progress(json) as report:
        found, own = None, []
        if protocol or checkers:
            from ..isolation import isolate
            from ..protocols.lookup import find_protocol
            from ..runs.audited import find_checkers

            found = find_protocol(protocol) if protocol else None
            own = [*(found.checkers if found else ()), *find_checkers(checkers or ())]
        if found and log.exists() and not log.is_file():
            raise ValueError(f"with --protocol the log is read twice, so {log} must be a file")
        result = audit(log, checkers=own, progress=lambda r: report(f"round {r:,}"))
        if found:
            if found.name != result.protocol:
                say(f"notice: the log is a run of {result.protocol}, not of {found.name}.")
            result = isolate(result, log, found, isolation, report)
    if strict:
        result = result.strictly(trust_declaration)
    if json:
        show_json(summary_of(result, log))
    else:
        show_audit(result, log, verbose=verbose)
    finish(result.verdict)


def protocols(
    protocol: Annotated[
        str | None, Argument(metavar="[PROTOCOL]", help="Show this one's parameters.")
    ] = None,
) -> None:
    """List the protocols, or what --set takes for one of them."""
    from hybridsp.reference.instance import ENGINE_PARAMETERS, parameters_of

    from ..protocols.lookup import find_protocol
    from ..protocols.records import RECORDS

    rows: list[tuple[str, ...]] = []
    if protocol is None:
        for each in map(find_protocol, RECORDS):
            names = ", ".join(parameter.name for parameter in parameters_of(each))
            rows.append((each.name, names, (getdoc(each.program) or "").partition("\n")[0]))
        show_table(("protocol", "parameters", "what it does"), rows)
        show()
        show("'hybridsp protocols PROTOCOL' explains the parameters, and those of the model.")
    else:
        for parameter in (*parameters_of(find_protocol(protocol)), *ENGINE_PARAMETERS):
            default = "" if parameter.default is None else f" ({parameter.default})"
            rows.append((parameter.name, f"{parameter.meaning}{default}: {parameter.valid}"))
        show_table(("parameter", "meaning (default), and values"), rows)
