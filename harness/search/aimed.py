"""Random cases that are built to reach the part of a protocol that lies beyond its local search.

Few cases from hypothesis do: the graph must be long, and the parameters must make the search short
and yet let the premises hold.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from ..protocols.record import Aim, values_at
from ..protocols.records import PLAIN_AIMS, SKELETON_AIMS
from .case import Case, sorted_edges
from .taken import TURNS, taken


def aimed_cases(
    subject: Subject, seed: int, max_nodes: int, max_weight: int
) -> Iterator[Case | None]:
    """An endless stream of cases, with None for a graph that the protocol does not take."""
    protocol = subject.protocol
    draws = random.Random(f"{seed}/aimed")
    aims = subject.record.aims or (SKELETON_AIMS if protocol.marks else PLAIN_AIMS)
    for aim in cycle(aims):
        n = draws.randint(max_nodes - max_nodes // 3, max_nodes)
        order = draws.sample(range(1, n + 1), n) if draws.random() < 0.5 else [*range(1, n + 1)]
        long = _long_graph(order, min(aim.max_weight, max_weight), draws)
        graph = taken(protocol, long, draws.randrange(TURNS))
        if graph is None or subject.needs_complete_graph:
            yield None
            continue
        sources = [draws.choice((order[0], draws.choice(order)))]  # an end of the path, or any node
        values = _values(subject, aim, n)
        if protocol.problem == "multi-source":
            values["k"] = 1
        elif protocol.problem not in ("sssp", "tokens", None):
            sources = []
        parameters = {**values, **subject.fixed}
        yield Case(n, graph.edges, tuple(sources), None, parameters, draws.randrange(10**4))


def _long_graph(order: list[int], max_weight: int, draws: random.Random) -> Case:
    """A path through these nodes, with a few side branches and short chords."""
    weights = {}
    for i in range(1, len(order)):
        # Most nodes are joined only to the one before them, and a few to earlier ones.
        (steps_back,) = draws.choices([(1,), (2,), (1, 2), (1, 3)], weights=(20, 1, 2, 1))
        for back in steps_back:
            weights[order[max(0, i - back)], order[i]] = draws.randint(1, max_weight)
    return Case(len(order), sorted_edges(weights))


def _values(subject: Subject, aim: Aim, n: int) -> dict[str, Value]:
    """The aim's values, for those parameters that the protocol has."""
    wanted = values_at(aim.parameters, n)
    if "xi" in subject.fixed:  # ξ determines h from x
        wanted.pop("h", None)
    values: dict[str, Value] = {}
    for parameter in parameters_of(subject.protocol):
        if parameter.name in wanted:
            with suppress(InputError):  # a user's x may be an integer, or have another range
                values[parameter.name] = parameter.parse(wanted[parameter.name])
    if "lambda" in wanted and subject.protocol.paper_lambda:
        values["lambda"] = "paper" if subject.is_own else wanted["lambda"]
    return values
