"""The result of a search."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any, Literal

from hybridsp.checkers.auditor import html_summary
from hybridsp.reference.errors import InputError

from .counterexample import Counterexample

Progress = Callable[[str], None]
Verdict = Literal["holds", "violated", "undecided"]


@dataclass(frozen=True, repr=False)
class Search:
    """The result of ``fuzz`` or ``exhaust``. Runs made while shrinking are not counted."""

    verdict: Verdict
    """Undecided if the search was cut short, or if not one run held."""
    protocol: str
    as_printed: bool
    seed: int
    complete: bool
    """Whether it examined all that it was asked to."""
    scope: str
    """What was examined, in words. It never says more than was done."""
    runs: int
    held: int
    unlucky: int
    exercised: int | None
    """The runs that held and needed more than the local search; None if that is not measured."""
    refused: int
    """Cases that did not run, since they are not valid inputs at the given parameters."""
    checks: list[dict[str, Any]]
    """Per check, the runs in which it was ``nonvacuous`` and had each status, its ``cases``, and
    its least ``margin``."""
    counterexample: Counterexample | None
    accepted: tuple[str, ...] = ()
    """The caveats of all runs: what was not checked."""
    unlucky_rate: dict[str, float] | None = None
    """The unlucky share of these runs as ``value``, with its 95% interval ``low`` to ``high``."""
    unexamined: tuple[str, ...] = ()
    """The lemma checks that examined nothing."""
    warnings: tuple[str, ...] = ()
    """Why a search without a counterexample tested little."""
    worst: dict[str, Any] | None = None
    """The largest ``stretch`` above 1 that was not bad luck, its ``stretch_bound`` and its case."""

    def __repr__(self) -> str:
        notes = "".join(f", see .{key}" for key in ("warnings", "accepted") if getattr(self, key))
        return f"<Search of {self.protocol}: {self.verdict}, {self.runs} runs{notes}>"

    def _repr_html_(self) -> str:
        sentences = [*observations(self), *self.warnings]
        if found := self.counterexample:
            sentences.append(
                f"{found.check} is violated on the edges {found.edges}: {found.witness}"
            )
        title = f"{headline(self)}: {self.verdict}"
        return html_summary(title, self.accepted, self.rows(), sentences)

    def rows(self) -> list[dict[str, Any]]:
        """One flat dict for each check, for ``pandas.DataFrame``."""
        return [dict(check) for check in self.checks]

    def to_json(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {field.name: getattr(self, field.name) for field in fields(self)} | {
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "accepted": "; ".join(self.accepted),
            "unexamined": list(self.unexamined),
            "warnings": list(self.warnings),
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``search`` is what it had done by then."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.search = search


def headline(search: Search) -> str:
    """The counts in one line."""
    form = " as printed" if search.as_printed else ""
    exercised = "" if search.exercised is None else f", {search.exercised:,} exercised"
    return (
        f"{search.protocol}{form}, seed {search.seed}: {search.runs:,} runs, "
        f"{search.held:,} held, {search.unlucky:,} unlucky{exercised}"
    )


def observations(search: Search) -> Iterator[str]:
    """The scope, the unlucky rate and the worst stretch, in sentences."""
    yield search.scope
    if rate := search.unlucky_rate:
        yield (
            f"Unlucky rate, with 95% interval: {rate['value']:.1%} [{rate['low']:.1%}, "
            f"{rate['high']:.1%}]. It applies to this search's cases, not to the protocol's "
            "defaults."
        )
    if worst := search.worst:
        yield (
            f"The worst stretch was {worst['stretch']:.4g}, on {worst['n']} nodes, where "
            f"{worst['stretch_bound']:.4g} is allowed. --json gives that case as 'worst'."
        )


def require_range(option: str, value: int, low: int, high: int) -> None:
    if type(value) is not int or not low <= value <= high:
        raise InputError(f"{option} takes an integer from {low:,} to {high:,}, not {value!r}")
