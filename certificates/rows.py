"""The row that a sweep keeps of each run, and how it follows from the run's audit."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Integral, Real
from operator import index
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from hybridsp.checkers import Audit
from hybridsp.checkers.log.records import Natural, Positive
from hybridsp.checkers.model.capacity import KINDS
from hybridsp.checkers.protocols.suite import Law
from hybridsp.checkers.suites import find_suite, law_of

from .hardness import apsp_lower_bound

BASELINE = "bellman-ford"
COMPARED = ("sssp", "multi-source", "apsp", "diameter")
"""The problems that get the baseline: those about distances."""
Laws = Callable[[str], Law | None]


class Job(Struct, frozen=True, forbid_unknown_fields=True):
    """What was asked for."""

    protocol: str
    family: str
    size: Positive
    seed: Natural
    settings: dict[str, str] = {}
    max_weight: Positive | None = None
    as_printed: bool = False
    constants: Literal["practical", "proof"] = "practical"
    checkers: list[str] = []
    """Those of ``--checker``."""
    graph: str | None = None
    """The digest of a given graph. Then `family` is its name, and `size` its n."""


class Measured(Struct, frozen=True, forbid_unknown_fields=True):
    """What the run's log shows. ``measure`` recomputes it from an audit."""

    n: Positive
    edges: Natural
    problem: str | None
    verdict: Literal["holds", "violated", "unlucky"]
    failed: list[str]
    """The checks that are violated or unlucky."""
    rounds: Natural
    """For Bellman-Ford, the round in which it settled."""
    round_bound: float | None
    lower_bound: Natural | None
    variable: Annotated[float, Meta(ge=0)] | None
    """The value of the variable of the protocol's law."""
    local_messages: Natural
    global_messages: Natural
    peak_local_load: Natural
    peak_global_load: Natural
    local_capacity: Natural | None
    gamma: Natural
    stretch: float | None
    stretch_bound: float | None
    exercised: float | None
    accepted: list[str] = []
    """The run's caveats. Isolation may add some that the log does not show."""
    figures: dict[str, int | float | str | None] = {}
    """Those that the protocol declares."""
    infinite: list[str] = []
    """Which of these and ``stretch`` are ∞. JSON has no such number, so they are stored as None."""
    steps: dict[str, Natural] = {}
    """Where the rounds went. Rows of earlier releases do not say."""

    @property
    def worst_stretch(self) -> float | None:
        """``stretch``, or ∞."""
        return math.inf if "stretch" in self.infinite else self.stretch

    @property
    def own_figures(self) -> dict[str, float | str | None]:
        """``figures``, with ∞."""
        return {k: math.inf if k in self.infinite else v for k, v in self.figures.items()}


class Row(Struct, frozen=True, forbid_unknown_fields=True):
    """One finished run."""

    version: Literal[1]
    job: Job
    measured: Measured
    paper_lambda: Natural | None = None
    """What ``lambda=paper`` selects. The log does not show this."""
    log: Annotated[str, Meta(pattern=r"^logs/[0-9a-f]+\.jsonl\.zst\Z")] | None = None
    """The kept log, relative to the sweep's directory."""
    isolation: str | None = None
    """The status of that check, if it ran. The log does not show this either."""
    predicted: Natural | None = None
    """The typical rounds on this run's graph, by the protocol's cost formula."""


def encode_rows(rows: Iterable[Row]) -> bytes:
    """A sweep's ``rows.json``, with one row a line."""
    return b"[\n" + b",\n".join(map(msgspec.json.encode, rows)) + b"\n]\n"


def decode_rows(content: bytes) -> list[Row]:
    """The rows in a sweep's ``rows.json``: at least one, none twice, and all of one sweep."""
    try:
        rows = msgspec.json.decode(content, type=list[Row])
    except (ValueError, RecursionError) as error:
        cause = str(error)[:200]
        raise ValueError(f"rows.json does not hold sweep rows of version 1: {cause}") from None
    if not rows or len({msgspec.json.encode(row.job, order="sorted") for row in rows}) < len(rows):
        raise ValueError("rows.json has no row, or counts a run twice")
    # A log agrees with every --max-weight above its weights, so it could stand for several rows.
    if len({row.job.max_weight for row in rows}) > 1:
        raise ValueError("rows.json mixes values of --max-weight, which no sweep does")
    return rows


def measure(audit: Audit, law_of: Laws = law_of) -> Measured:
    """A run's figures. One that its audit does not publish is None."""
    header = audit.header
    law = law_of(audit.protocol)
    suite = find_suite(audit.protocol)
    problem = suite.problem if suite else header.problem
    plain = {key: _plain(value) for key, value in audit.figures.items()}
    figures = {key: value for key, value in plain.items() if isinstance(value, int | float)}
    stretch_bound = figures.get("stretch_bound")
    own = header.declared.figures
    settled = figures.get("settled", audit.rounds) if audit.protocol == BASELINE else audit.rounds
    return Measured(
        n=audit.n,
        edges=len(header.graph.edges),
        problem=problem,
        verdict=audit.verdict,
        failed=[check.name for check in audit.checks if check.status in ("violated", "unlucky")],
        rounds=int(settled),
        lower_bound=_lower_bound(audit, stretch_bound) if problem == "apsp" else None,
        variable=_variable(law, {**header.parameters, **figures, "n": audit.n}) if law else None,
        local_messages=audit.messages["local"],
        global_messages=audit.messages["global"],
        peak_local_load=int(figures.get("peak_local_load", 0)),
        peak_global_load=int(figures.get("peak_global_load", 0)),
        local_capacity=header.model.lambda_,
        gamma=header.model.gamma,
        round_bound=figures.get("round_bound"),
        stretch=figures.get("stretch"),
        stretch_bound=stretch_bound,
        exercised=figures.get("exercised"),
        accepted=list(audit.accepted),
        figures={key: plain.get(key) for key in own},
        infinite=sorted(key for key in {"stretch", *own} if audit.figures.get(key) == math.inf),
        steps=dict(audit.steps) if settled == audit.rounds else {"run": int(settled)},
    )


def _variable(law: Law, facts: dict[str, object]) -> float | None:
    """A law's variable in this run, from n, the run's parameters and its figures."""
    try:
        return round(law.value(facts), 6)
    except (KeyError, TypeError, ArithmeticError):  # a violated check publishes no figure
        return None


def _plain(figure: object) -> float | str | None:
    """A figure as JSON can hold it, whatever type a user's checker gave it."""
    if isinstance(figure, Integral) and abs(int(figure)) < 2**63:
        return int(figure)
    if isinstance(figure, Real):
        try:
            return round(float(figure), 6) if math.isfinite(figure) else None
        except OverflowError:  # such as a count of paths
            return f"{Decimal(index(math.floor(figure))):.6e}"
    return None if figure is None else str(figure)


def _lower_bound(audit: Audit, stretch: float | None) -> int | None:
    """Rounds that APSP of this stretch needs on hard n-node graphs, to be right half the time."""
    if stretch is None:
        return None
    model = audit.header.model
    bits = model.words * model.word_bits + math.log2(KINDS * (model.words + 1))
    return apsp_lower_bound(
        audit.n, gamma=model.gamma, message_bits=bits, stretch=stretch, success=0.5
    )
