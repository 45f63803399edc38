"""The nodes' outputs as one table of (source, target, distance)."""

from collections.abc import Iterator, Mapping
from operator import index
from typing import Any

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance
from hybridsp.reference.log import plain

Answer = tuple[int, int, Any]
"""Two of the model's ids, and a distance or ``None`` for ∞."""


class NoAnswerError(InputError):
    """A node's output does not have the form that the problem asks for."""


def require_distances(name: str, problem: str | None) -> None:
    if problem in (None, "tokens", "diameter"):
        raise InputError(f"{name} outputs no distances between nodes, so there is no table of them")


def answers(instance: Instance, outputs: Mapping[int, Any]) -> Iterator[Answer]:
    """Every answer. Of a spanner's edges between two nodes, only the lightest."""
    require_distances(instance.protocol.name, instance.protocol.problem)
    rows = (row for v in sorted(outputs) for row in _answers_of(instance, v, plain(outputs[v])))
    if instance.protocol.problem != "spanner":
        return rows
    lightest: dict[tuple[int, int], int] = {}
    for u, v, weight in sorted((min(u, v), max(u, v), w) for u, v, w in rows if w is not None):
        lightest.setdefault((u, v), weight)
    return ((u, v, weight) for (u, v), weight in lightest.items())


def _answers_of(instance: Instance, v: int, output: Any) -> list[Answer]:
    problem, n = instance.protocol.problem, instance.network.n
    try:
        if problem == "sssp":
            rows = [(source, v, output) for source in instance.inputs.sources or ()]
        elif problem == "multi-source":
            rows = [(source, v, d) for source, d in output]
        elif problem == "spanner":
            rows = [(v, u, d) for u, d in output]
        else:
            row = () if isinstance(output, Mapping) else output
            rows = [(v, u, d) for u, d in zip(range(1, n + 1), row, strict=True)]
        if all(
            0 < index(a) <= n and 0 < index(b) <= n and (d is None or d >= 0) for a, b, d in rows
        ):
            return rows
    except (TypeError, ValueError):
        pass
    name = instance.network.names[v - 1]
    raise NoAnswerError(
        f"the output of node {name} does not have the form of an answer to {problem}"
    )
