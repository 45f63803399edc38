"""Warning of a run that could take hours, before it starts."""

from hybridsp.reference.instance import Instance

from ..protocols.records import record_of

_MEASURED_AT = 512
"""The number of nodes at which a record's ``seconds`` were measured."""
_HOUR = 3600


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
