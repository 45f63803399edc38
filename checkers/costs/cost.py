"""What a cost formula takes, and what it gives."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..core.run import Run, Setup
from ..log.records import Model
from .shape import GraphShape, Shape


@dataclass
class Given(Setup):
    """All that is fixed before round 1, apart from the coins."""

    shape: Shape
    model: Model
    parameters: Mapping[str, Any]
    marked: int | None = None
    """How many nodes are marked, if the marks are given and not drawn."""
    as_printed: bool = False
    tokens: Collection[int] | None = None
    """How many input tokens each holder has, if they are placed already."""

    @classmethod
    def of_run(cls, run: Run) -> "Given":
        header = run.header
        inputs = header.inputs
        shape = GraphShape(run.n, header.graph.edges, inputs.sources[0] if inputs.sources else 1)
        marked = None if inputs.marked is None else len(inputs.marked)
        tokens = Counter(token[0] for token in set(inputs.tokens)).values()
        return cls(shape, header.model, header.parameters, marked, header.as_printed, tokens)

    def __post_init__(self) -> None:
        super().__init__(self.shape.n, self.model, self.parameters)


class Step(NamedTuple):
    """Rounds under one name, which is that of the step in a run's `steps`."""

    name: str
    rounds: float
    bound: int


@dataclass(frozen=True)
class Cost:
    """The rounds of some steps. `a + b` is one after the other, and `3 * a` a repetition."""

    steps: tuple[Step, ...] = ()
    failure: float = 0
    """A union bound on the chance, given the premises, of more rounds or of a wrong answer."""
    premises: tuple[str, ...] = ()
    """What the bound rests on that is not proved, each as a clause that can follow "given that"."""
    wrong: float = 0
    """The chance of a wrong answer alone, without any premise. It is a run's figure `failure`."""

    @property
    def rounds(self) -> int:
        """The typical value."""
        return round(sum(step.rounds for step in self.steps))

    @property
    def bound(self) -> int:
        return sum(step.bound for step in self.steps)

    def __add__(self, other: "Cost | int") -> "Cost":
        if not isinstance(other, Cost):  # a number of rounds
            other = step("", other) if other else Cost()
        merged: dict[str, Step] = {}
        for name, rounds, bound in (*self.steps, *other.steps):
            before = merged.get(name, Step(name, 0, 0))
            merged[name] = Step(name, before.rounds + rounds, before.bound + bound)
        premises = tuple(dict.fromkeys((*self.premises, *other.premises)))
        failure = min(1, self.failure + other.failure)
        return Cost(tuple(merged.values()), failure, premises, min(1, self.wrong + other.wrong))

    def __rmul__(self, times: int) -> "Cost":
        return self.repeated(times, times)

    __radd__ = __add__
    __mul__ = __rmul__

    def repeated(self, usually: float, at_most: int) -> "Cost":
        """The cost of a loop whose length is not fixed."""
        steps = tuple(Step(s.name, usually * s.rounds, at_most * s.bound) for s in self.steps)
        failure = min(1, at_most * self.failure)
        return Cost(steps, failure, self.premises, min(1, at_most * self.wrong))

    def under(self, label: str) -> "Cost":
        """Put a label before each name that has none: "" and ": barriers", but not "seeding"."""
        steps = tuple(
            step if step.name.partition(": ")[0] else step._replace(name=label + step.name)
            for step in self.steps
        )
        return Cost() + replace(self, steps=steps)


def step(name: str, rounds: float, bound: int | None = None, failure: float = 0) -> Cost:
    """The cost of one step. Without a bound, it always takes these rounds."""
    return Cost((Step(name, rounds, round(rounds) if bound is None else bound),), failure)


def wrong_answer(chance: float) -> Cost:
    """An event that takes no rounds, but may spoil an answer."""
    return Cost(failure=min(1, chance), wrong=min(1, chance))
