"""Random cases that are built to reach the part of a protocol that lies beyond its local search.

Few cases from hypothesis do: the graph must be long, and the parameters must make the search short
and yet let the premises hold.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from ..protocols.record import Aim, values_at
from ..protocols.records import PLAIN_AIMS, SKELETON_AIMS
from .case import Case, has_source, with_fixed
from .climbing import SMALL


def aimed_cases(
    subject: Subject, draws: random.Random, max_nodes: int, max_weight: int
) -> Iterator[Case]:
    """Large cases, at each aim in turn. Every fifth is left at the protocol's own defaults."""
    aims = cycle(subject.record.aims or (SKELETON_AIMS if subject.protocol.marks else PLAIN_AIMS))
    for turn in cycle(range(5)):
        aim = Aim({}) if turn == 4 else next(aims)
        n = draws.randint(max_nodes - max_nodes // 3, max_nodes)
        yield _long_case(subject, draws, n, aim, max_weight)


def lopsided_case(subject: Subject, draws: random.Random, max_nodes: int, max_weight: int) -> Case:
    """A small case from which to climb: most edges at the source are heavy, and most others light.

    A wrong first step then costs much more than the rest of a path, which gives a high stretch.
    """
    n = min(draws.choice(SMALL), max_nodes)
    case = _long_case(subject, draws, n, Aim({"h": 2} if subject.protocol.marks else {}), 1)
    centre = draws.randint(1, n)
    weights = case.weights
    for ends in weights:
        if draws.random() < (0.8 if centre in ends else 0.2):
            weights[ends] = min(draws.randint(90, 99), max_weight)
    if subject.protocol.marks:
        case = replace(case, marked=tuple(v for v in range(1, n + 1) if draws.random() < 0.6))
    return replace(case.with_weights(weights), sources=(centre,) if case.sources else ())


def _long_case(subject: Subject, draws: random.Random, n: int, aim: Aim, max_weight: int) -> Case:
    """A path with a few side branches and short chords."""
    order = draws.sample(range(1, n + 1), n) if draws.random() < 0.5 else [*range(1, n + 1)]
    max_weight = min(aim.max_weight, max_weight)
    weights = {}
    for i in range(1, n):
        # Most nodes are joined only to the one before them, and a few to earlier ones.
        (steps_back,) = draws.choices([(1,), (2,), (1, 2), (1, 3)], weights=(20, 1, 2, 1))
        for back in steps_back:
            weights[order[max(0, i - back)], order[i]] = draws.randint(1, max_weight)
    source = draws.choice((order[0], draws.choice(order)))  # an end of the path, or any node
    sources = (source,) if has_source(subject.protocol.problem) else ()
    parameters = with_fixed(_values(subject, aim, n), subject.fixed)
    return Case(n, (), sources, None, parameters, draws.randrange(10**4)).with_weights(weights)


def _values(subject: Subject, aim: Aim, n: int) -> dict[str, Value]:
    """The aim's values, for those parameters that the protocol has."""
    wanted = values_at(aim.parameters, n)
    values: dict[str, Value] = {}
    for parameter in parameters_of(subject.protocol):
        if parameter.name in wanted:
            with suppress(InputError):  # a user's x may be an integer, or have another range
                values[parameter.name] = parameter.parse(wanted[parameter.name])
    if "lambda" in wanted and subject.protocol.paper_lambda:
        values["lambda"] = "paper" if subject.is_own else wanted["lambda"]
    return values
