"""One audited run: simulate a protocol, write its log, and check that log."""

import math
import os
import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from hybridsp.checkers import Audit, Check, Checker
from hybridsp.checkers.arguments import as_list
from hybridsp.reference.adversary import Adversary
from hybridsp.reference.declaration import Constants, Protocol
from hybridsp.reference.engine import simulate
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.instance import Instance, prepare

from ..files.atomic import is_stream, require_writable
from ..graphs import GraphLike, GraphOptions, load_graph, to_network
from ..isolation import Mode, isolating
from ..messages.pointers import LogName, summary_of
from ..messages.wording import by_round
from ..protocols.lookup import ProtocolLike, find_protocol, import_object
from .alongside import Auditor
from .answers import answers
from .estimates import require_buildable, require_feasible
from .kept_log import CopiedLog, NamedLog, place_for, writing

if TYPE_CHECKING:
    from ..report import Report

CheckerLike = str | type[Checker]

_SEEDS = 20
_HIGH_PROBABILITY = f"With high probability: at its own defaults, one of {_SEEDS} seeds is right"


@dataclass(frozen=True)
class Run:
    """The outcome of ``run``."""

    audit: Audit
    seconds: dict[str, float]
    """Wall time of the ``run``, and what the ``audit`` and then ``isolation`` took beyond that."""
    _instance: Instance
    _outputs: Mapping[int, Any]
    _log: LogName = None
    _kept: NamedLog | CopiedLog | None = field(default=None, compare=False)
    _files: tuple[str, ...] = ()
    """Its graph and its log, which no later output may replace."""

    def __repr__(self) -> str:
        return f"<Run of {self.audit.protocol}: {self.verdict}, {self.rounds} rounds>"

    def _repr_html_(self) -> str:
        return self.audit._repr_html_()

    @property
    def verdict(self) -> str:
        """``holds``, ``violated`` or ``unlucky``."""
        return self.audit.verdict

    @property
    def rounds(self) -> int:
        return self.audit.rounds

    @property
    def checks(self) -> dict[str, Check]:
        """The audit's checks by name."""
        return {check.name: check for check in self.audit.checks}

    @property
    def outputs(self) -> dict[Hashable, Any]:
        """What each node's program returned, in the model's ids and integer weights."""
        nodes = self._instance.network.nodes
        return {nodes[v - 1]: value for v, value in sorted(self._outputs.items())}

    @cached_property
    def distances(self) -> dict[tuple[Hashable, Hashable], float]:
        """The answer for each (source, target), in the graph's own nodes and units.

        For a spanner these are its edges, each once with the smaller id first.
        """
        network = self._instance.network
        return {
            (network.nodes[u - 1], network.nodes[v - 1]): (
                math.inf if d is None else d if network.scale == 1 else d / network.scale
            )
            for u, v, d in answers(self._instance, self._outputs)
        }

    def rows(self) -> list[dict[str, Any]]:
        """One flat dict for each check, as ``pandas.DataFrame`` takes them."""
        return self.audit.rows()

    def report(
        self, out: str | os.PathLike[str] | None = None, *, rounds: Iterable[int] = ()
    ) -> "Report":
        """``write_report`` for this run, with the checks that it had. It needs no log file."""
        from ..report import report_of

        if self._kept is None:
            raise InputError("this run has not kept its log")
        self._require_writable(out)
        return report_of(self.audit, self._kept.source(), self._log, out, rounds)

    def to_json(self) -> dict[str, Any]:
        """What ``hybridsp run --json`` prints."""
        return summary_of(self.audit, self._log) | {"seconds": self.seconds}

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Write ``distances`` with the header ``source,target,distance``."""
        from ..files.csv_output import write_distances

        self._require_writable(path)
        write_distances(path, self._instance.network, answers(self._instance, self._outputs))

    def _require_writable(self, path: str | os.PathLike[str] | None) -> None:
        for file in self._files:
            require_writable(path, keep=file)


def run(
    protocol: ProtocolLike,
    graph: GraphLike,
    *,
    source: Hashable | None = None,
    sources: Iterable[Hashable] = (),
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    as_printed: bool = False,
    constants: Constants = "practical",
    marked: Iterable[Hashable] | None = None,
    holders: Iterable[Hashable] | None = None,
    adversary: Adversary | None = None,
    options: GraphOptions | None = None,
    checkers: Sequence[CheckerLike] = (),
    log: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    isolation: Mode | None = None,
) -> Run:
    """Run a protocol on a graph and audit its log.

    Args:
        protocol: A built-in name, ``module:function``, or a node program.
        graph: A networkx graph, a matrix, a pandas table, or what ``load_graph`` takes.
        source: The source; by default the graph's first node.
        sources: Several of them, for a multi-source problem.
        seed: Determines every random choice.
        parameters: What ``--set`` takes.
        as_printed: Follow the paper's text, without the repairs.
        constants: The defaults that make small runs use the skeleton, or those of the proofs.
        marked: The marked nodes, instead of a random sample.
        holders: The node at which each token starts, instead of ``k`` and ``placement``.
        adversary: Picks the messages that are delivered when a capacity is exceeded.
        options: How to read the graph's weights and components.
        checkers: Checkers to run beside the built-in ones, as classes or ``module:Class``.
        log: Where to keep the log; compressed if the name ends in ``.zst``.
        progress: Is told the stage and round as the work goes on.
        isolation: Which nodes to run again alone: ``all``, a ``sample``, or ``off``. By default
            none of a built-in protocol; of your own, all up to 1,024 nodes and else a sample.

    Raises:
        ValueError: Bad input, or a node program that breaks the model or crashes.
    """
    require_writable(log, keep=graph)
    found = find_protocol(protocol)
    require_buildable(found, graph)
    network = to_network(load_graph(graph, seed=seed), options or GraphOptions())
    instance = prepare(
        found,
        network,
        sources=[*([] if source is None else [source]), *network.meant_by(sources)],
        seed=seed,
        parameters=parameters,
        as_printed=as_printed,
        constants=constants,
        marked=None if marked is None else network.meant_by(marked),
        holders=None if holders is None else network.meant_by(holders),
        adversary=adversary,
    )
    own = find_checkers(as_list(checkers))
    result = run_instance(
        instance, checkers=own, log=log, progress=progress, isolation=isolation, keep=True
    )
    files = (os.path.abspath(each) for each in (graph, log) if isinstance(each, str | os.PathLike))
    return replace(result, _files=tuple(files))


def find_checkers(checkers: Iterable[CheckerLike]) -> list[type[Checker]]:
    """The checker classes. A protocol among them is replaced by those that it declares."""
    found = [import_object(each) if isinstance(each, str) else each for each in checkers]
    return [c for each in found for c in (each.checkers if isinstance(each, Protocol) else [each])]


def run_instance(
    instance: Instance,
    *,
    checkers: Sequence[type[Checker]] = (),
    log: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    isolation: Mode | Literal["skip"] | None = "skip",
    keep: bool = False,
) -> Run:
    """``run``, once the instance is prepared.

    ``skip`` is ``off`` without the caveat, for callers that isolate some of their many runs.
    With ``keep``, the run can make its report.
    """
    require_feasible(instance)
    auditor = Auditor(instance, [*instance.protocol.checkers, *checkers])
    place = place_for(log, instance.network.n)
    with isolating(instance, isolation) as alone, place as written, closing(auditor):
        started = time.perf_counter()
        with writing(written, log) as stream:
            running = auditor.watching(stream, by_round(progress, "running"))
            outputs = simulate(instance, stream, running)
        simulated = time.perf_counter()
        alone.begin(written, simulated - started)
        result = auditor.audit(written, by_round(progress, "auditing"))
        audited = time.perf_counter()
        result = alone.conclude(result, progress)
        log = None if log is None or is_stream(log) else log
        kept = None
        if keep:
            kept = CopiedLog(written) if log is None else NamedLog(Path(log))
    seconds = {"run": simulated - started, "audit": audited - simulated}
    if alone.nodes:
        seconds["isolation"] = time.perf_counter() - audited
    seconds = {key: round(s, 4) for key, s in seconds.items()}
    if result.verdict == "unlucky" and instance.is_at_defaults:
        result = _with_further_seeds(result, instance, checkers, progress)
    return Run(result, seconds, instance, outputs, log, kept)


def _with_further_seeds(
    unlucky: Audit,
    instance: Instance,
    checkers: Sequence[type[Checker]],
    progress: Callable[[str], None] | None,
) -> Audit:
    """Run the same graph and inputs with other coins. Bad luck goes away then, and a bug stays."""
    seeds = [(instance.seed + step) % 2**63 for step in range(1, _SEEDS)]
    first = next(check for check in unlucky.checks if check.status == "unlucky")
    witness = (
        f"The run is wrong with each of {_SEEDS} seeds, so bad luck does not explain it. "
        f"With seed {instance.seed}, {first.name} fails: {first.witness}"
    )
    for seed in seeds:
        again = replace(instance, seed=seed, is_at_defaults=False)
        try:
            audit = run_instance(again, checkers=checkers, progress=progress).audit
        except ProgramError:  # bad luck can crash a program too
            continue
        if audit.verdict == "holds":
            return replace(unlucky, figures=unlucky.figures | {"right_with_seed": seed})
        if found := next((check for check in audit.checks if check.status == "violated"), None):
            witness = f"With seed {seed}, no luck excuses {found.name}: {found.witness}"
            break
    cases = 2 + seeds.index(seed)
    check = Check("high-probability", _HIGH_PROBABILITY, "violated", cases, witness=witness)
    return unlucky.extended([check])


def assert_holds(
    result: Run | Audit,
    *,
    exercised: Iterable[str] = (),
    strict: bool = False,
    trust_declaration: bool = False,
) -> None:
    """Fail a test, with the witnesses as the message, unless the verdict is ``holds``.

    The checks named in ``exercised`` must also have examined at least one case. ``strict`` and
    ``trust_declaration`` are the flags of ``hybridsp run``.
    """
    __tracebackhide__ = True
    audit = result.audit if isinstance(result, Run) else result
    checks = (audit.strictly(trust_declaration) if strict else audit).checks
    faults = [
        f"{check.name} is {check.status} ({check.statement}): {check.witness}"
        for check in checks
        if check.status in ("violated", "unlucky")
    ]
    examined = {check.name for check in checks if check.status != "vacuous"}
    faults += [f"{name} examined no case" for name in as_list(exercised) if name not in examined]
    if faults:
        raise AssertionError("\n".join(faults))
