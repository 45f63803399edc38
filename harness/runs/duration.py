"""Warning of a run that could take hours, before it starts."""

from hybridsp.reference.instance import Instance

_MEASURED_AT = 512
_SECONDS = {
    "exact-sssp": 5,
    "multi-source": 12,
    "token-dissemination": 0.3,
    "exact-apsp": 7,
    "approx-apsp": 3,
    "eps-apsp": 4,
    "bcc-sssp": 11,
    "skeleton-spanner": 3,
    "recursive-sssp": 32,
    "routing-apsp": 8,
    "oracle-sssp": 3,
}
"""CPU time of ``hybridsp run PROTOCOL grid:4x128``. The purely local protocols are always quick."""
_HOUR = 3600


def long_run_notice(instance: Instance) -> str | None:
    """A guess from n alone: the time grows about as n², or as n·k for k tokens."""
    name, n, tokens = instance.protocol.name, instance.network.n, instance.inputs.tokens
    work = n * (n if tokens is None else len(tokens))
    hours = _SECONDS.get(name, 0) * work / _MEASURED_AT**2 / _HOUR
    if hours < 1:
        return None
    span = "hours" if hours < 48 else "days" if hours < 24 * 60 else "months"
    return f"{name} on {n:,} nodes could take {span}. Ctrl-C stops it and leaves no partial file."
