"""Audit a log: choose its checks, run them, and sum up."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from numbers import Real
from typing import Any, Literal

from .arguments import as_list
from .core.checker import Check, Checker, Observer
from .core.loads import Loads
from .core.loop import Loop, rare_collections
from .core.own import guarded, require_no_misspelt_hook
from .core.run import Gap, Run
from .core.steps import Steps
from .log.reader import Log, Source, read_log
from .log.records import Header
from .suites import checkers_for, checkers_of_block, find_suite
from .verdict import Premise, conclude, refuted_by

_STRICT = "Strict: no caveat leaves the answers, the stretch or the model's limits open"


@dataclass(frozen=True)
class Audit:
    """The checks of one log, and what they measured.

    `messages` counts what was delivered over `local` and `global` edges, each copy and each token
    as one; `drops` counts the rest.
    """

    header: Header
    rounds: int
    messages: dict[str, int]
    drops: int
    checks: tuple[Check, ...]
    figures: dict[str, int | float | str]
    accepted: tuple[str, ...] = ()
    """The caveats, each of which says what was not checked. The figure `accepted` joins them."""
    _gaps: Mapping[str, Gap | None] = field(default_factory=dict)
    _refuted: tuple[str, ...] = ()
    steps: Mapping[str, int] = field(default_factory=dict)
    """The rounds of each step, in the order in which the steps first occur."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.protocol}: {self.verdict}, {self.rounds} rounds>"

    def _repr_html_(self) -> str:
        title = f"{self.protocol}: {self.verdict}, {self.rounds:,} rounds on {self.n:,} nodes"
        return html_summary(title, self.accepted, self.rows(), filter(None, [self.blame]))

    def rows(self) -> list[dict[str, Any]]:
        """One flat dict for each check, as `pandas.DataFrame` takes them."""
        fields = ("name", "kind", "statement", "status", "cases", "margin", "witness", "round")
        return [{key: getattr(check, key) for key in fields} for check in self.checks]

    def extended(self, checks: Sequence[Check] = (), accepted: Sequence[str] = ()) -> "Audit":
        """A copy with further checks and caveats that need more than the log, such as isolation."""
        caveats = tuple(sorted({*self.accepted, *accepted}))
        figures = self.figures | ({"accepted": "; ".join(caveats)} if caveats else {})
        gaps: dict[str, Gap | None] = {**self._gaps, **dict.fromkeys(accepted, "run")}
        checks = (*self.checks, *checks)
        return replace(self, checks=checks, figures=figures, accepted=caveats, _gaps=gaps)

    def strictly(self, trust_declaration: bool = False) -> "Audit":
        """A copy with the check `strict`, which the caveats that leave a gap violate."""
        refused = ("run",) if trust_declaration else ("run", "declaration")
        gaps = [text for text, gap in sorted(self._gaps.items()) if gap in refused]
        check = Check("strict", _STRICT, "holds", 1 + len(self.accepted), kind="answer")
        if gaps:
            witness = f"The run leaves {'; '.join(gaps)}.".replace("not checked:", "unchecked")
            if "run" not in self._gaps.values():
                witness += " If the declaration is your own, add --trust-declaration."
            check = replace(check, status="violated", witness=witness)
        return self.extended([check])

    @property
    def _violated_kinds(self) -> set[str]:
        return {check.kind for check in self.checks if check.status == "violated"}

    @property
    def departs_only(self) -> bool:
        """Whether the run is violated, but by transcript checks alone."""
        return self._violated_kinds == {"transcript"}

    @property
    def blamed(self) -> tuple[str, ...]:
        """The paper's statements that this run shows false.

        They speak of the paper's algorithms, so a run outside the model or the reference has none.
        """
        return () if self._violated_kinds & {"model", "transcript"} else self._refuted

    @property
    def blame(self) -> str | None:
        """What the violations mean for the paper, in a sentence; None if they do not concern it."""
        if self.blamed:
            form = " as printed" if self.header.as_printed else ""
            return f"This run shows false{form}: {', '.join(self.blamed)}."
        if self.departs_only:
            return (
                "Only transcript checks fail: the run departs from the reference, "
                "and no statement of the paper was found false."
            )
        lead = "so what else fails is a lead for debugging, and refutes nothing in the paper."
        if "transcript" in self._violated_kinds:
            return f"The run departs from the reference, {lead}"
        return f"The run leaves the model, {lead}" if self._refuted else None

    @property
    def verdict(self) -> Literal["holds", "violated", "unlucky"]:
        """Violated if any check is, else unlucky if any is, else holds.

        Vacuous checks do not count: a small graph often leaves a lemma without a case.
        """
        statuses = {check.status for check in self.checks}
        if "violated" in statuses:
            return "violated"
        return "unlucky" if "unlucky" in statuses else "holds"

    @property
    def protocol(self) -> str:
        """The protocol's name."""
        return self.header.protocol

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.header.graph.n

    @property
    def seed(self) -> int:
        """The run's seed."""
        return self.header.seed

    def to_json(self) -> dict[str, Any]:
        """The summary as plain data, with every figure at the top level, and None for ∞."""
        model = self.header.model
        log_n = max(1.0, math.log2(self.n))
        summary = {
            "verdict": self.verdict,
            "blamed": list(self.blamed),
            "protocol": self.protocol,
            "as_printed": self.header.as_printed,
            "parameters": dict(self.header.parameters),
            "n": self.n,
            "seed": self.seed,
            "rounds": self.rounds,
            "steps": [{"name": name, "rounds": rounds} for name, rounds in self.steps.items()],
            "messages": dict(self.messages),
            "drops": self.drops,
            "model": {
                "name": model.name,
                "lambda": model.lambda_,
                "gamma": model.gamma,
                "words": model.words,
                "word_bits": model.word_bits,
                "gamma_per_log_n": round(model.gamma / log_n, 2),
                "message_bits_per_log_n": round(model.words * model.word_bits / log_n, 2),
            },
            "checks": [
                row | {"nodes": list(check.nodes)}
                for row, check in zip(self.rows(), self.checks, strict=True)
            ],
            "vacuous": [check.name for check in self.checks if check.status == "vacuous"],
        }
        figures = {key: _as_json(x) for key, x in self.figures.items()}
        return summary | {key: value for key, value in figures.items() if key not in summary}


def _as_json(figure: object) -> object:
    """A user's checker may publish anything. What JSON cannot hold becomes its text."""

    def plain(part: Any) -> object:
        if hasattr(part, "tolist"):  # numpy's
            return part.tolist()
        return float(part) if isinstance(part, Real) else str(part)

    try:
        return json.loads(json.dumps(figure, default=plain), parse_constant=lambda _: None)
    except (TypeError, ValueError, OverflowError):
        return str(figure)


def html_summary(
    title: str, accepted: Iterable[str], rows: Sequence[Mapping[str, Any]], said: Iterable[str] = ()
) -> str:
    """A verdict, its caveats and a table, for a notebook. No text becomes markup or MathJax."""

    def each(tag: str, texts: Iterable[object]) -> str:
        shown = (escape("" if text is None else str(text)) for text in texts)
        return "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in shown)

    lines = [*said, *accepted]
    table = [each("th", row) for row in rows[:1]] + [each("td", row.values()) for row in rows]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{each("h4", [title])}{each("p", lines)}'
        f"<table>{''.join(f'<tr>{row}</tr>' for row in table)}</table></div>"
    )


def audit(
    log: Source,
    *,
    checkers: Sequence[type[Checker]] = (),
    progress: Callable[[int], None] | None = None,
) -> Audit:
    """Check a log, given as a path or a binary stream, against the model and the paper.

    `checkers` are run besides the built-in ones, and `progress` is called with the number of each
    round. A log that is cut, damaged or ill-formed raises `LogError` and gets no verdict.
    """
    with rare_collections(), read_log(log) as opened:
        return _audit(opened, as_list(checkers), progress)


def _audit(log: Log, own: Sequence[type[Checker]], progress: Callable[[int], None] | None) -> Audit:
    header = log.header
    suite = find_suite(header.protocol)
    if suite:
        run = Run(header, log.tokens, suite.vocabulary, suite.problem)
    else:
        run = Run(header, log.tokens)
    chosen = _with_own(checkers_for(suite, run.problem), own)
    loads = Observer(run).view(Loads)
    steps = Observer(run).view(Steps)
    loop = Loop(run, _start_block)
    started = []
    for checker in chosen:
        with guarded(checker, "cannot be set up"):
            if checker.applies(header):
                started.append(checker(run))
    loop.add(started)
    loop.play(log, progress)
    checks = conclude(run, loop.checkers)
    if run.built_in or run.risks:
        run.figures.setdefault("failure", min(1, sum(run.risks)))
    if run.built_in and run.failure != 0.01 and sum(run.risks) > run.failure:  # not the default
        reason = f"the bound for these parameters is {min(1, sum(run.risks)):.3g}"
        run.accept(f"not checked: the chosen failure of {run.failure:g}, since {reason}")
    accepted = tuple(sorted(run.accepted))
    while run.views:  # without these cycles, what the checkers hold is freed on return
        run.views.popitem()[1].users.clear()
    costs = run.rounds, loads.messages, loads.drops
    refuted = refuted_by(run, loop.checkers)
    figures = {str(key): figure for key, figure in run.figures.items()}
    return Audit(header, *costs, checks, figures, accepted, run.accepted, refuted, steps.rounds)


def _start_block(loop: Loop, block: str) -> None:
    """Add the checks of a block that a user's protocol calls. A suite lists its blocks' checks."""
    run = loop.run
    if run.built_in:
        return
    running = {type(checker) for checker in loop.checkers}
    missing = [each for each in checkers_of_block(block) if each not in running]
    if new := [each(run) for each in missing if each.applies(run.header)]:
        taken = {checker.name for checker in loop.checkers}
        for checker in new:
            if checker.name in taken:
                checker.name = f"{block}-{checker.name}"
        loop.add(new)


def _with_own(built_in: list[type[Checker]], own: Sequence[type[Checker]]) -> list[type[Checker]]:
    for checker in dict.fromkeys(own):
        if not (isinstance(checker, type) and issubclass(checker, Checker)):
            raise ValueError(f"{checker!r} is not a subclass of Checker; pass the class itself")
        if not (hasattr(checker, "name") and hasattr(checker, "statement")):
            raise ValueError(f"the checker {checker.__name__} needs a name and a statement")
        require_no_misspelt_hook(checker)
        # A premise that saw the outputs could excuse exactly the wrong ones.
        if issubclass(checker, Premise) and checker.on_output is not Checker.on_output:
            raise ValueError(f"the premise {checker.__name__} must not read outputs (on_output)")
        if any(checker.name == other.name for other in built_in):
            raise ValueError(f"there is a check named {checker.name!r} already; rename yours")
        built_in = [*built_in, checker]
    return built_in
