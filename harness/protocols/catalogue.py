"""The lists of protocols and parameters, for the command line."""

import inspect
from collections.abc import Iterable

from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Parameter
from hybridsp.reference.protocols import built_in

from .records import RECORDS

PARAMETER_COLUMNS = ("parameter", "meaning (default), and values")


def protocol_rows() -> list[tuple[str, str, str]]:
    """Each protocol's name, its parameters, and the first line of its docstring."""
    return [
        (
            protocol.name,
            ", ".join(parameter.name for parameter in parameters_of(protocol)),
            (inspect.getdoc(protocol.program) or "").partition("\n")[0],
        )
        for protocol in map(built_in, RECORDS)
    ]


def parameter_rows(parameters: Iterable[Parameter]) -> list[tuple[str, str]]:
    """Each parameter's name, and its meaning, default and valid values."""
    rows = []
    for parameter in parameters:
        default = "" if parameter.default is None else f" ({parameter.default})"
        rows.append((parameter.name, f"{parameter.meaning}{default}: {parameter.valid}"))
    return rows
