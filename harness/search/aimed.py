"""Random cases that are built to reach the part of a protocol that lies beyond its local search.

Few of hypothesis's cases do: the graph must be long, and the parameters must make the search short
and yet let the premises hold.
"""

import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import cycle
from typing import NamedTuple

from hybridsp.reference.blocks.flooding import MIN_SCHEDULED_LAMBDA
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from .case import Case
from .taken import TURNS, taken

_Values = dict[str, Value | Callable[[int], Value]]


class _Aim(NamedTuple):
    values: _Values
    """Those that a protocol lacks are left out. A function takes n."""
    weight: int = 9
    """The largest."""


def _crowded(n: int) -> int:
    """The least λ that the lemmas cover, at which a flood of over 64 tokens needs its delays."""
    return max(MIN_SCHEDULED_LAMBDA, 2 * n)


def _tight(n: int) -> int:
    """A λ at which a flood of n tokens needs its delays, and which a long graph never fills."""
    return 2 * n - 2 if n > 20 else MIN_SCHEDULED_LAMBDA


_DENSE: _Values = {"x": 1.25, "h": 4}
_SPARSE: _Values = {"x": 2, "h": 6}
_FEW: _Values = {"x": 5, "h": 12}
"""So few skeleton edges that their dissemination multiplies them."""
_CROWDED: _Values = {"x": 1, "h": 5, "lambda": _crowded}
_SKELETON = (_Aim(_DENSE), _Aim(_SPARSE, 3), _Aim(_CROWDED), _Aim(_FEW))
_PLAIN = (_Aim({}), _Aim({"lambda": "paper"}, 2))
_AIMS: Mapping[str, tuple[_Aim, ...]] = {
    "multi-source": (_Aim({"h": lambda n: n}), _Aim({"h": lambda n: n, "lambda": "paper"}, 2)),
    "token-dissemination": (
        _Aim({"x": 2, "radius": lambda n: n // 3, "k": 8}),
        _Aim({"x": 2, "radius": lambda n: n // 2, "k": lambda n: 66 + n, "lambda": _crowded}),
    ),
    "eps-apsp": (  # its search goes 2hW/ε hops
        _Aim(_DENSE | {"eps": 0.5}, 1),
        _Aim(_SPARSE | {"eps": 2}, 2),
        _Aim(_CROWDED | {"eps": 4}, 3),
    ),
    "bcc-sssp": (  # only a small ε makes the descent take steps
        _Aim(_DENSE | {"eps": 0.05}),
        _Aim(_SPARSE | {"eps": 0.25}, 3),
        _Aim(_CROWDED | {"method": "bellman-ford"}),
        _Aim(_CROWDED | {"h": 3, "lambda": _tight}),
    ),
    "skeleton-spanner": (_Aim({"h": 3}, 2), _Aim({"x": 1.25, "h": 2, "lambda": "paper"}, 3)),
    "recursive-sssp": (
        _Aim({"alpha": 2, "h": 8, "k": 2, "eta": 4, "hops": lambda n: 1 + n // 2}, 1),
        _Aim({"alpha": 3, "h": 9, "k": 2, "eta": 4, "hops": lambda n: 1 + n // 2}, 2),
    ),
}


def aimed_cases(
    subject: Subject, seed: int, max_nodes: int, max_weight: int
) -> Iterator[Case | None]:
    """Without end, and with None for a graph that the protocol does not take."""
    protocol, draws = subject.protocol, random.Random(f"{seed}/aimed")
    for aim in cycle(_AIMS.get(subject.spec, _SKELETON if protocol.marks else _PLAIN)):
        n = draws.randint(max_nodes - max_nodes // 3, max_nodes)
        order = draws.sample(range(1, n + 1), n) if draws.random() < 0.5 else [*range(1, n + 1)]
        long = _long_graph(order, min(aim.weight, max_weight), draws).graph()
        graph = taken(protocol, long, draws.randrange(TURNS))
        if graph is None or subject.needs_complete_graph:
            yield None
            continue
        sources, values = [draws.choice((order[0], draws.choice(order)))], _values(subject, aim, n)
        if protocol.problem == "multi-source":
            values["k"] = 1
        elif protocol.problem not in ("sssp", "tokens", None):
            sources = []
        edges = tuple((u, v, data["weight"]) for u, v, data in graph.edges(data=True))
        yield Case(
            n, edges, tuple(sources), None, {**values, **subject.fixed}, draws.randrange(10**4)
        )


def _long_graph(order: list[int], most: int, draws: random.Random) -> Case:
    """A path through these nodes, with a few side branches and short chords."""
    weights = {}
    for i in range(1, len(order)):
        for back in draws.choices(((1,), (2,), (1, 2), (1, 3)), (20, 1, 2, 1))[0]:
            u, v = sorted((order[max(0, i - back)], order[i]))
            weights[u, v] = draws.randint(1, most)
    return Case(len(order), tuple((u, v, w) for (u, v), w in sorted(weights.items())))


def _values(subject: Subject, aim: _Aim, n: int) -> dict[str, Value]:
    wanted = {name: value(n) if callable(value) else value for name, value in aim.values.items()}
    if "xi" in subject.fixed:  # which ties h to x
        wanted.pop("h", None)
    values: dict[str, Value] = {}
    for parameter in parameters_of(subject.protocol):
        if parameter.name in wanted:
            with suppress(InputError):  # a user's x may be an integer, or have another range
                values[parameter.name] = parameter.parse(wanted[parameter.name])
    if "lambda" in wanted and subject.protocol.paper_lambda:
        values["lambda"] = "paper" if subject.is_own else wanted["lambda"]
    return values
