"""Read the outputs of each problem. One of the wrong shape violates the check of the answer."""

from contextlib import suppress
from math import inf
from typing import Any

import numpy as np

from ..log.records import Output
from .graphs import Floats
from .run import Run, Violation

EXACT = 2**53  # float64 holds every whole number below this


class Misshapen(Violation):
    """An output that is no answer to the problem at all."""

    kind = "answer"


def is_distance(value: Any) -> bool:
    """Whether a value from the log is a whole number that can be a distance, or None for ∞."""
    return value is None or (type(value) is int and 0 <= value < EXACT)


def single_distance(run: Run, output: Output) -> float:
    """An `sssp` or `diameter` output."""
    if output.tokens is not None or not is_distance(output.value):
        raise _misshapen(run, output, "a distance")
    return inf if output.value is None else int(output.value)


def distance_pairs(run: Run, output: Output) -> list[tuple[int, float]]:
    """The far end and length of each distance in an `sssp`, `multi-source` or `spanner` output."""
    value = output.value
    if run.problem == "sssp":
        return [(run.source, single_distance(run, output))]
    shape = "a list of pairs of a node and a distance"
    if type(value) is not list:
        raise _misshapen(run, output, shape)
    pairs = []
    for pair in value:
        end, length = pair if type(pair) is list and len(pair) == 2 else (None, None)
        if not (type(end) is int and 0 < end <= run.n and is_distance(length)):
            raise _misshapen(run, output, shape)
        pairs.append((end, inf if length is None else length))
    return pairs


def distance_row(run: Run, output: Output) -> Floats:
    """An `apsp` output as an array by node id, with ∞ at index 0."""
    value = output.value
    if type(value) is list and len(value) == run.n and set(map(type, value)) <= {int, type(None)}:
        with suppress(OverflowError):
            row = np.fromiter([None, *value], np.float64, run.n + 1)  # None becomes NaN
            if not ((row < 0) | (row >= EXACT)).any():
                return np.where(np.isnan(row), inf, row)
    raise _misshapen(run, output, f"a list of {run.n} distances")


def _misshapen(run: Run, output: Output, shape: str) -> Violation:
    found = repr(output.value)[:60] if output.tokens is None else "tokens"
    text = f"{run.name(output.node)} outputs {found}, which is not {shape}"
    return Misshapen(text, [output.node])
