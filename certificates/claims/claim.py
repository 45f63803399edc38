"""What a claim is: a statement, and the queries that decide it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from .script import Script, all_of, any_of
from .solvers import Answer, Model

Role = Literal["goal", "twin"]
Row = Mapping[str, str | int | float | None]


def list_values(model: Model) -> str:
    return ", ".join(f"{name} = {value}" for name, value in sorted(model.items()))


@dataclass(frozen=True)
class Query:
    """A search for a counterexample, in SMT-LIB.

    A goal is part of the claim, and must have no counterexample. A twin is a deliberately false
    variant of a goal, with a tighter bound or a dropped premise, and must have one. That guards
    against an encoding with contradictory premises, in which every goal would hold.
    """

    name: str
    role: Role
    text: str
    explain: Callable[[Model], str] = list_values


@dataclass(frozen=True)
class Computed:
    """A search for a counterexample that needed arithmetic only, with its outcome."""

    name: str
    role: Role
    answer: Answer
    example: str | None = None
    rows: tuple[Row, ...] = ()


@dataclass(frozen=True)
class Sizes:
    """The sizes of a bounded claim, which covers all cases up to some number of `unit`."""

    unit: str
    least: int
    """Below this, the twin or the expected counterexample does not exist."""
    quick: int
    default: int
    most: int
    """Larger requests are cut to this, to keep the encoding in memory."""


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, or its repair, that `prove` can decide."""

    name: str
    statement: str
    """The paper's numbers, such as "Lemma 5.1"."""
    summary: str
    scope: str
    """The cases that it covers and what it assumes, with ``{size}`` if it is bounded."""
    queries: Callable[[int], Iterable[Query | Computed]]
    """The goals and twins at a size. A claim about all n ignores the size."""
    sizes: Sizes | None = None
    expected: Literal["proved", "refuted"] = "proved"
    """A claim that is expected to be refuted needs no twin."""
    own: bool = False
    """Whether `@claim` made it. Its result then shows its formulas."""

    @property
    def default_size(self) -> int | None:
        return self.sizes.default if self.sizes else None

    @property
    def quick_size(self) -> int | None:
        return self.sizes.quick if self.sizes else None


def implication(
    name: str, logic: str, variables: str, premises: Iterable[str], conclusion: str, *, twin: str
) -> list[Query]:
    """A goal in pure arithmetic, and its twin: a false conclusion from the same premises."""
    script = Script(logic)
    for variable in variables.split():
        script.declare(variable, "Int" if logic.endswith("IA") else "Real")
    script.assume(*premises)
    return [
        Query(name, "goal", script.against(conclusion)),
        Query(f"{name}-twin", "twin", script.against(twin)),
    ]


def balance(
    name: str, variables: str, terms: list[str], choice: str, cost: str, allowed: str = "true"
) -> Iterator[Query]:
    """The paper's `choice` of x keeps every term within the cost, and no x keeps all below it.

    `allowed` is what x must meet for the stretch to hold.
    """
    domain = [f"(>= {variable} 0)" for variable in variables.split()]
    yield from implication(
        f"{name}-attained",
        "QF_LRA",
        f"x {variables}",
        [*domain, f"(= x {choice})"],
        all_of([allowed, *(f"(<= {term} {cost})" for term in terms)]),
        twin=all_of(f"(< {term} {cost})" for term in terms),
    )
    yield from implication(
        f"{name}-optimal",
        "QF_LRA",
        f"x {variables}",
        [*domain, allowed],
        any_of(f"(>= {term} {cost})" for term in terms),
        twin=any_of(f"(> {term} {cost})" for term in terms),
    )
