"""Before a run starts: refusing it if it cannot fit in memory, and warning if it is long."""

import os
from pathlib import Path

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance

from ..protocols.records import record_of

OVERRIDE = "HYBRIDSP_MEMORY_GB"
"""The environment variable that overrides the amount of memory that the system reports."""

_GB = 2**30
_MEASURED_AT = 512
"""The number of nodes at which a record's ``seconds`` were measured."""
_HOUR = 3600


def estimate(instance: Instance) -> int:
    """The bytes that run and audit need. It errs low, so that no run that fits is refused."""
    n = instance.network.n
    protocol = instance.protocol
    needed = 4_000 * n + 600 * len(instance.network.edges)
    if protocol.problem == "apsp":
        needed += 48 * n * n  # each node's row, and the audit's matrices
    if protocol.problem == "tokens":
        k = len(instance.inputs.tokens or ())
        needed += 400 * k + 8 * n * k  # each node outputs every token
    return needed + sum(term(instance) for term in record_of(protocol.name).memory)


def available() -> float:
    """The bytes that this process may use, or ∞ if the system does not say."""
    if given := os.environ.get(OVERRIDE):
        try:
            return float(given) * _GB
        except ValueError:
            raise InputError(f"{OVERRIDE} must be a number, not {given!r}") from None
    limits = [float("inf")]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    container = Path("/sys/fs/cgroup/memory.max")
    if container.is_file() and (text := container.read_text().strip()).isdigit():
        limits.append(int(text))
    return min(limits)


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_memory(instance: Instance) -> None:
    needed = estimate(instance)
    if needed <= _GB / 16:  # too small to be worth asking the system
        return
    limit = available()
    if needed > limit:
        raise InputError(
            f"{instance.protocol.name} on {instance.network.n:,} nodes needs about "
            f"{needed / _GB:,.1f} GB, and there are {limit / _GB:,.1f}; "
            f"use a smaller graph, or set {OVERRIDE} to try anyway"
        )


def long_run_notice(instance: Instance) -> str | None:
    """A guess from n alone: the time grows about as n², or as n·k for k tokens."""
    name = instance.protocol.name
    n = instance.network.n
    tokens = instance.inputs.tokens
    work = n * (n if tokens is None else len(tokens))
    hours = record_of(name).seconds * work / _MEASURED_AT**2 / _HOUR
    if hours < 1:
        return None
    span = "hours"
    if hours >= 48:
        span = "days" if hours < 24 * 60 else "months"
    return f"{name} on {n:,} nodes could take {span}. Ctrl-C stops it and leaves no partial file."
