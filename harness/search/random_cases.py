"""The cases of ``fuzz``: drawn by hypothesis, aimed, lopsided, and climbed from the worst."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, cycle
from typing import Any

from hybridsp.checkers.scratch import scratch_folder
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Value

from ..batches.case import Case, has_source, refusal, similar, with_fixed
from ..batches.subject import Subject
from ..protocols.record import Aim, values_at
from ..protocols.records import PLAIN_AIMS, SKELETON_AIMS
from .outcome import Outcome

_BATCH = 20
"""Hypothesis starts afresh after so many examples, so the cases do not depend on the budget."""
_SMALL = range(5, 9)
"""Graphs of these sizes run quickly, and a change to one of their few edges matters."""
_STRETCH = "the stretch"


class RandomCases:
    """Show it each outcome with `see`, so that it can climb."""

    def __init__(self, subject: Subject, seed: int, max_nodes: int, max_weight: int) -> None:
        self.subject = subject
        self.seed = seed
        self.max_nodes = max_nodes
        self.max_weight = max_weight
        self.largest = 0
        self.heaviest = 1
        self._is_approximate = False
        self._draws = random.Random(f"{seed}/cases")
        self._aims = cycle(
            subject.record.aims or (SKELETON_AIMS if subject.protocol.marks else PLAIN_AIMS)
        )
        self._worst: dict[tuple[str, bool], tuple[tuple[int, float], Case]] = {}

    def __iter__(self) -> Iterator[Case | None]:
        """Distinct cases, until no new one turns up. None stands for a refused graph."""
        protocol = self.subject.protocol
        seen: set[int] = set()
        for batch in count():
            known = len(seen)
            for wanted in self._in_turn(batch):
                for case in similar(wanted):
                    if not refusal(protocol, case):
                        if hash(repr(case)) not in seen:
                            seen.add(hash(repr(case)))
                            yield case
                        break
                    yield None
            if not seen:
                path = Case(self.max_nodes, tuple((v, v + 1, 1) for v in range(1, self.max_nodes)))
                raise InputError(
                    f"{protocol.name} takes none of the graphs of up to {path.n} nodes "
                    f"that were tried; of a path it says: {refusal(protocol, path)}"
                )
            if len(seen) == known:
                return

    def _in_turn(self, batch: int) -> Iterator[Case]:
        for turn, drawn in enumerate(self._drawn(batch)):
            aimed = self.aimed(at_defaults=turn % 5 == 4)
            lopsided = self._lopsided() if self._is_approximate else None
            for case in filter(None, (drawn, aimed, lopsided, self.climbed())):
                if not self.subject.needs_complete_graph or len(case.edges) == math.comb(case.n, 2):
                    yield case

    def _drawn(self, batch: int) -> list[Case]:
        """Cases from hypothesis, whether or not the protocol takes their graphs."""
        import hypothesis
        from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

        from ..strategies import cases

        takes_all = replace(self.subject.protocol, refuses=None)
        sizes = {"max_nodes": self.max_nodes, "max_weight": self.max_weight}
        drawn = []

        @hypothesis.seed(f"{self.seed}/{batch}")
        @hypothesis.settings(
            max_examples=_BATCH,
            phases=[hypothesis.Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(cases(takes_all, parameters=self.subject.fixed, **sizes))
        def keep(case: Case) -> None:
            drawn.append(case)

        # Hypothesis caches files even without a database; keep them out of the user's folder.
        home: Any = storage_directory(intent_to_write=False)
        with scratch_folder() as folder:
            set_hypothesis_home_dir(folder)
            try:
                keep()
            finally:
                set_hypothesis_home_dir(getattr(home, "path", home))  # older versions give a path
        return drawn

    def aimed(self, at_defaults: bool = False) -> Case:
        """A large case that needs more than the local search, as few from hypothesis do.

        The next aim's parameters make that search short, and yet let the premises hold.
        """
        n = self._draws.randint(self.max_nodes - self.max_nodes // 3, self.max_nodes)
        return self._long(n, Aim({}) if at_defaults else next(self._aims))

    def _lopsided(self) -> Case:
        """A small case to climb from: most edges at the source are heavy, and most others light.

        A wrong first step then costs much more than the rest of a path, which gives a high stretch.
        """
        draws = self._draws
        marks = self.subject.protocol.marks
        n = min(draws.choice(_SMALL), self.max_nodes)
        case = self._long(n, Aim({"h": 2} if marks else {}, max_weight=1))
        centre = draws.randint(1, n)
        weights = case.weights
        for ends in weights:
            if draws.random() < (0.8 if centre in ends else 0.2):
                weights[ends] = min(draws.randint(90, 99), self.max_weight)
        if marks:
            others = (v for v in range(1, n + 1) if v != centre)  # a marked source takes no detour
            case = replace(case, marked=tuple(v for v in others if draws.random() < 0.7))
        return replace(case.with_weights(weights), sources=(centre,) if case.sources else ())

    def _long(self, n: int, aim: Aim) -> Case:
        """A path with a few side branches and short chords."""
        draws = self._draws
        order = draws.sample(range(1, n + 1), n) if draws.random() < 0.5 else [*range(1, n + 1)]
        max_weight = min(aim.max_weight, self.max_weight)
        weights = {}
        for i in range(1, n):
            # Most nodes are joined only to the one before them, and a few to earlier ones.
            (steps_back,) = draws.choices([(1,), (2,), (1, 2), (1, 3)], weights=(20, 1, 2, 1))
            for back in steps_back:
                weights[order[max(0, i - back)], order[i]] = draws.randint(1, max_weight)
        source = draws.choice((order[0], draws.choice(order)))  # an end of the path, or any node
        sources = (source,) if has_source(self.subject.protocol.problem) else ()
        parameters = with_fixed(_values(self.subject, aim, n), self.subject.fixed)
        return Case(n, (), sources, None, parameters, draws.randrange(10**4)).with_weights(weights)

    def see(self, case: Case, outcome: Outcome) -> None:
        """Keep the worst case for each goal, among the small graphs and among the larger."""
        self._is_approximate |= outcome.figures.get("stretch_bound", 1) != 1
        if outcome.verdict != "refused":
            self.largest = max(self.largest, case.n)
            self.heaviest = max([self.heaviest, *case.weights.values()])
        if outcome.verdict != "holds" or case.n < _SMALL.start:  # tiny graphs have tiny bounds
            return
        heights = {each.name: -each.margin for each in outcome.checks if each.margin is not None}
        if outcome.stretch > 1:
            heights[_STRETCH] = outcome.stretch
        # A premise that failed without harm is such a doubt. Climbing there would end in bad luck.
        doubts = sum(each.status == "vacuous" and bool(each.witness) for each in outcome.checks)
        for name, height in heights.items():
            goal = name, case.n in _SMALL
            rank = -doubts, height
            if goal not in self._worst or rank >= self._worst[goal][0]:  # ties cross a plateau
                self._worst[goal] = rank, case

    def climbed(self) -> Case | None:
        """A change to one of the worst cases. The stretch and quick runs get the most turns."""
        shares = [
            (3 * len(self._worst) if name == _STRETCH else 1) / case.n**2
            for (name, _), (_, case) in self._worst.items()
        ]
        if not shares:
            return None
        [(_, case)] = self._draws.choices(list(self._worst.values()), shares)
        changed = self._draws.choice(list(self._changes(case)))
        return changed if changed.n <= self.max_nodes and changed.is_connected else None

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
            capped = {ends: max(1, min(w, self.max_weight)) for ends, w in change.items()}
            yield case.with_weights(weights | capped)
        yield case.with_weights({ends: w for ends, w in weights.items() if ends != edge})
        yield case.contracted(*edge)
        if len(case.sources) == 1:
            yield replace(case, sources=(u,))
        if case.marked is not None:
            yield replace(case, marked=tuple(sorted({*case.marked} ^ {u})))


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
