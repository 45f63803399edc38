"""Climbing towards the worst stretch and the least margins, by small changes to the worst cases."""

import random
from collections.abc import Iterator
from dataclasses import replace

from .case import Case
from .outcome import Outcome

SMALL = range(5, 9)
"""Graphs of these sizes run quickly, and a change to one of their few edges matters."""
_STRETCH = "the stretch"


class Climb:
    """Keeps the worst case for each goal, once among the small graphs and once among the larger."""

    def __init__(self, draws: random.Random, max_nodes: int, max_weight: int) -> None:
        self._draws = draws
        self._max_nodes = max_nodes
        self._max_weight = max_weight
        self._worst: dict[tuple[str, bool], tuple[tuple[int, float], Case]] = {}

    def see(self, case: Case, outcome: Outcome) -> None:
        if outcome.verdict != "holds" or case.n < SMALL.start:  # tiny graphs have tiny bounds
            return
        heights = {each.name: -each.margin for each in outcome.checks if each.margin is not None}
        if outcome.stretch > 1:
            heights[_STRETCH] = outcome.stretch
        # A premise that failed without harm is such a doubt. Climbing there would end in bad luck.
        doubts = sum(each.status == "vacuous" and bool(each.witness) for each in outcome.checks)
        for name, height in heights.items():
            goal = name, case.n in SMALL
            rank = -doubts, height
            if goal not in self._worst or rank >= self._worst[goal][0]:  # ties cross a plateau
                self._worst[goal] = rank, case

    def step(self) -> Case | None:
        """A change to one of the worst cases. The stretch and quick runs get the most turns."""
        shares = [
            (3 * len(self._worst) if name == _STRETCH else 1) / case.n**2
            for (name, _), (_, case) in self._worst.items()
        ]
        if not shares:
            return None
        [(_, case)] = self._draws.choices(list(self._worst.values()), shares)
        changed = self._draws.choice(list(self._changes(case)))
        return changed if changed.n <= self._max_nodes and changed.is_connected else None

    def _changes(self, case: Case) -> Iterator[Case]:
        weights = case.weights
        heaviest = max(weights.values())
        edge = self._draws.choice(list(weights))
        u, v = self._draws.sample(range(1, case.n + 1), 2)
        for change in (
            {edge: 1},
            {edge: heaviest + 1},
            {edge: round(weights[edge] * self._draws.uniform(0.5, 2))},
            {ends: 4 * heaviest for ends in weights if u in ends},
            {(min(u, v), max(u, v)): weights[edge]},  # a new edge
            {(u, case.n + 1): 1},  # a new leaf
        ):
            capped = {ends: max(1, min(w, self._max_weight)) for ends, w in change.items()}
            yield case.with_weights(weights | capped)
        yield case.with_weights({ends: w for ends, w in weights.items() if ends != edge})
        yield case.contracted(*edge)
        if len(case.sources) == 1:
            yield replace(case, sources=(u,))
        if case.marked is not None:
            yield replace(case, marked=tuple(sorted({*case.marked} ^ {u})))
