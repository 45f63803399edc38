"""Before a run starts: refusing it if it is too large, and warning if it is long."""

import os
from pathlib import Path

from hybridsp.checkers.costs.cost import Given
from hybridsp.checkers.costs.shape import SampledShape
from hybridsp.checkers.log import limits
from hybridsp.checkers.suites import find_suite
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance
from hybridsp.reference.protocols import is_built_in

from ..graphs.limits import MAX_EDGES
from ..prediction.outlines import Family
from ..prediction.scenario import given_of
from ..protocols.records import record_of

OVERRIDE = "HYBRIDSP_MEMORY_GB"
"""The environment variable that overrides the amount of memory that the system reports."""

_GB = 2**30
_HOUR = 3600
_SECONDS_PER_NODE_AND_ROUND = 3e-6
"""On the low side: the runs in docs/findings/performance.md take 1.5 to 25 microseconds."""
_ALWAYS_FITS = 64
"""Up to so many nodes no graph is searched for an estimate, since searches make many such runs."""
_PREDICT = "'hybridsp predict' gives its rounds without a run"


def estimate(instance: Instance) -> float:
    """The bytes that run and audit need. It errs low, so that no run that fits is refused."""
    n = instance.network.n
    k = len(instance.inputs.tokens or ())
    needed = _least_memory(instance.protocol, n, instance.network.edge_count)
    needed += 400 * k + 8 * n * k  # each node outputs every token
    terms = record_of(instance.protocol.name).memory
    if n <= _ALWAYS_FITS or not terms:
        return needed
    given = _given(instance)
    return needed + sum(term(given) for term in terms)


def _least_memory(protocol: Protocol, n: int, edges: int) -> int:
    rows = 48 * n * n if protocol.problem == "apsp" else 0  # each node's, and the audit's matrices
    return 4_000 * n + 600 * edges + rows


def _given(instance: Instance) -> Given:
    network, inputs = instance.network, instance.inputs
    shape = SampledShape(network.n, network.edges, inputs.sources[0] if inputs.sources else 1)
    shape.search_steps = 0
    marked = None if inputs.marked is None else len(inputs.marked)
    return given_of(shape, instance.model, instance.parameters, marked)


def available() -> float:
    """The bytes that this process may use, or ∞ if the system does not say."""
    if given := os.environ.get(OVERRIDE):
        try:
            return float(given) * _GB
        except ValueError:
            raise InputError(f"{OVERRIDE} must be a number, not {given!r}") from None
    sizes = [float("inf")]
    if hasattr(os, "sysconf"):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    container = Path("/sys/fs/cgroup/memory.max")
    if container.is_file() and (text := container.read_text().strip()).isdigit():
        sizes.append(int(text))
    return min(sizes)


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_buildable(protocol: Protocol, graph: object) -> None:
    """Refuse a family's graph before it is built, if its size alone rules out the run."""
    family = Family.named_by(graph)
    if family and family.name == "any":
        raise InputError(f"{graph} stands for every graph, so it cannot be run; {_PREDICT}")
    if family and family.is_larger_than(10_000):
        shape = family.outline()
        _require_within("the number of nodes", shape.n, limits.NODES)
        _require_within("the number of edges", shape.edges, MAX_EDGES)
        _require_memory(protocol, shape.n, _least_memory(protocol, shape.n, shape.edges))


def require_feasible(instance: Instance) -> None:
    """Refuse a run whose log the audit would not read, or that cannot fit in memory."""
    network = instance.network
    _require_within("the number of nodes", network.n, limits.NODES)
    _require_within("the number of edges", network.edge_count, limits.EDGES)
    weights = network.n * network.max_weight
    _require_within("n times the largest weight", weights, limits.NODES_TIMES_WEIGHT)
    _require_memory(instance.protocol, network.n, estimate(instance))


def _require_within(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"the graph is too large to run: {what} is {size:,}, and the limit is {limit:,}; "
            f"{_PREDICT}"
        )


def _require_memory(protocol: Protocol, n: int, needed: float) -> None:
    if needed > _GB / 16 and needed > (limit := available()):  # a small run asks the system nothing
        raise InputError(
            f"{protocol.name} on {n:,} nodes needs about {needed / _GB:,.1f} GB, and there are "
            f"{limit / _GB:,.1f}; set {OVERRIDE} to try anyway; {_PREDICT}"
        )


def long_run_notice(instance: Instance) -> str | None:
    """From the predicted rounds. Without global messages, most nodes sleep and cost no time."""
    name = instance.protocol.name
    n = instance.network.n
    suite = find_suite(name) if is_built_in(instance.protocol) else None
    if not (suite and suite.cost and instance.model.global_capacity):
        return None
    hours = _SECONDS_PER_NODE_AND_ROUND * n * suite.cost(_given(instance)).rounds / _HOUR
    if hours < 1:
        return None
    span = "hours"
    if hours >= 48:
        span = "days" if hours < 24 * 60 else "months"
    return f"{name} on {n:,} nodes could take {span}. Ctrl-C stops it and leaves no partial file."
