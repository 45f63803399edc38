"""The base classes of checkers and of the views that they share, and the result of a check."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import inf
from typing import ClassVar, Literal, NoReturn, TypeVar

from ..log.records import End, Header, NewTokens, Output, Round
from .run import Departure, Kind, Run, Violation

Status = Literal["holds", "violated", "unlucky", "vacuous"]
V = TypeVar("V", bound="View")


@dataclass(frozen=True)
class Check:
    """What one checker found.

    `margin` is the least slack (bound minus value) over all cases, or None if the check has no
    bound. `witness` says why the check is violated or unlucky, or why it could not tell; `round`
    and `nodes` locate that. `covers` are the statements that it is evidence for.
    """

    name: str
    statement: str
    status: Status
    cases: int
    margin: float | None = None
    witness: str | None = None
    round: int | None = None
    nodes: tuple[int, ...] = ()
    kind: Kind = "lemma"
    covers: tuple[str, ...] = ()
    excuses: bool = False
    """Whether it is an unlucky premise, which other checks may be unlucky because of."""


class Observer:
    """Sees the records of a log once, in order. Override the hooks that you need.

    A `Checker` is an observer that judges a statement, and a `View` one that only keeps facts.
    """

    reads: ClassVar[Collection[str] | None] = None
    """Call the round hooks only in rounds with one of these message kinds or note names.

    The key of a list, such as "batches", stands for all kinds in it. None is every round.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.violation: Violation | None = None
        """The first one, which becomes the witness."""
        self.hooks_stopped = False

    def start(self) -> None:
        """Set up, and ask for the views that follow the log. Only the header is known."""

    def on_tokens(self, record: NewTokens) -> None:
        """Tokens have been defined; `run.tokens` has them already."""

    def on_round(self, record: Round) -> None:
        """A round's messages are sent. Views show what the nodes knew when they sent them."""

    def on_output(self, output: Output) -> None:
        """A node halts. Views show what it knew then."""

    def on_end(self, end: End) -> None:
        """The log is over, and its digest was right. The run may not have finished."""

    def view(self, kind: type[V]) -> V:
        """This audit's one instance of a view. If the view stops, so does this observer."""
        if kind not in self.run.views:
            created = kind(self.run)
            try:
                created.start()
            except Violation as violation:
                created.stop(violation)
            self.run.views[kind] = created
        view: V = self.run.views[kind]
        view.users.append(self)
        if view.violation:
            raise view.violation
        return view

    def fail(self, text: str, *nodes: int, round: int | None = None) -> NoReturn:
        """Leave the hook, violated. The witness is "In round r, " and `text`; r defaults to now."""
        raise Violation(text, nodes, round)

    def depart(self, text: str, *nodes: int, round: int | None = None) -> NoReturn:
        """Give up on a log that cannot be followed. `Checker.stop` gives the outcome."""
        raise Departure(text, nodes, round)

    def stop(self, violation: Violation) -> None:
        """Call no hook from here on."""
        self.violation = self.violation or violation
        self.hooks_stopped = True


class View(Observer):
    """Knowledge that several checkers share. Its hooks run before those of its users.

    A view judges no statement, so whatever stops it is a departure.
    """

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.users: list[Observer] = []

    def after_round(self, record: Round) -> None:
        """Every checker has seen the round, and its messages arrive."""

    def stop(self, violation: Violation) -> None:
        violation.kind = violation.kind or "transcript"
        super().stop(violation)
        for user in self.users:
            user.stop(violation)


class Checker(Observer):
    """One invariant. Subclass it, set `name` and `statement`, and override some hooks.

    Call `count` or `within` for each case examined and `fail` for a broken one. A checker that
    counts nothing is vacuous. The first violation is the witness, and the hooks go on after it, so
    that margins and `self.run.figures` describe the whole run. The docstring of a built-in checker
    says what a case is, and the manual links to it. For example:

        class Quiet(Checker):
            name = "quiet"
            statement = "Lemma 1: at most n global messages are sent in a round"

            def on_round(self, record):
                sent = len(record.global_)
                if not self.within(sent, self.run.n):
                    self.fail(f"the nodes send {sent} global messages, but n is {self.run.n}")

    Suppose that n is 8, and that rounds 1 to 3 have 5, 9 and 11 such messages. Then the audit with
    `checkers=[Quiet]` reports `quiet` as violated, with 3 cases, the margin 8 − 11 = −3, and the
    witness "In round 2, the nodes send 9 global messages, but n is 8."

    The status is the first of these that applies (`verdict.conclude` has the exceptions):

        violated   it called `fail` or `blame`
        unlucky    it called `unlucky`
        vacuous    it called `cannot_tell` or `depart`, or counted no case
        holds      otherwise
    """

    name: str
    statement: str
    """The paper's number first, as in "Lemma 5.1: ...", or "Model: ..."."""
    kind: Kind = "lemma"
    """What a violation means: the run left the `model`, an `answer` is wrong, the conclusion of
    this `lemma` is false in the log, or the `transcript` is not the reference's."""
    covers: ClassVar[tuple[str, ...]] = ()
    """The statements that this check is evidence for, such as "Lemma 5.1"."""
    refuted: ClassVar[bool] = False
    """Whether it tests a statement as printed, which the errata refute."""
    follows_kinds: ClassVar[bool] = False
    """Whether it must know the meaning of every kind that is sent, as each lemma check must."""
    excuses: ClassVar[bool] = False
    """Whether its bad luck excuses a wrong answer of a protocol that is not built in."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.cases = 0
        self.margin: float | None = None
        self.first_bad_luck: Violation | None = None
        self.first_doubt: Violation | None = None
        """Why it cannot tell whether its statement holds."""
        self._tallied_record = self._counts = self._withins = 0

    @classmethod
    def applies(cls, header: Header) -> bool:
        """Whether a log gets this check. Only printed runs are held to refuted statements."""
        return header.as_printed or not cls.refuted

    @classmethod
    def is_ours(cls) -> bool:
        """Whether it comes with hybridsp."""
        return cls.__module__.startswith("hybridsp.")

    def count(self, cases: int = 1, margin: float | None = None) -> None:
        """Count cases, and keep the tightest margin."""
        if cases:
            self._tally(int(cases), 0)
        if margin is not None and margin < (inf if self.margin is None else self.margin):
            self.margin = margin

    def within(self, value: float, bound: float, cases: int | None = None) -> bool:
        """Tell whether a value keeps to its bound, and keep the margin.

        It fails nothing. It counts as one case, unless `cases` gives another number.
        """
        self.count(0, bound - value)
        if cases is None:
            self._tally(0, 1)
        else:
            self.cases += int(cases)
        return value <= bound

    def _tally(self, counts: int, withins: int) -> None:
        """Give a record as many cases as `count` or `within` gave it, whichever is more.

        A checker may call both for the same case, and their sum would overstate the evidence.
        """
        if self._tallied_record != self.run.records:
            self._tallied_record = self.run.records
            self._counts = self._withins = 0
        before = max(self._counts, self._withins)
        self._counts += counts
        self._withins += withins
        self.cases += max(self._counts, self._withins) - before

    def blame(self, text: str, *nodes: int, round: int | None = None) -> None:
        """`fail` without leaving the hook, for a loop whose other cases belong in the margin."""
        self.violation = self.violation or Violation(text, nodes, round or self.run.round)

    def cannot_tell(self, text: str, *nodes: int) -> None:
        """Record why the statement cannot be judged on this log. The check can no longer hold."""
        self.first_doubt = self.first_doubt or Violation(text, nodes, self.run.round)

    def unlucky(self, text: str, *nodes: int) -> None:
        """Record that a premise failed, which must follow from the graph and the draws alone.

        The check can no longer hold. It goes on, and can still fail on what needs no premise.
        """
        self.first_bad_luck = self.first_bad_luck or Violation(text, nodes, self.run.round)

    def excused(self, reason: str | None, *nodes: int) -> bool:
        """Whether there is a reason why a premise failed. If so, the check is unlucky."""
        if reason:
            self.unlucky(reason, *nodes)
        return bool(reason)

    def look_further(self) -> None:
        """A user's run went wrong. Judge the parts of a premise that only matter then."""

    def stop(self, violation: Violation) -> None:
        """End the check. After `depart`, its status depends on whose it is:

        our transcript check   violated
        our other checks       vacuous, since a departure refutes no lemma; `verdict.Form`
                               then keeps the run from holding
        a user's check         violated, so that its author sees the mistake
        """
        if violation.kind in (None, self.kind) or not self.is_ours():
            super().stop(violation)
        else:
            self.first_doubt = violation
            self.hooks_stopped = True

    def result(self) -> Check:
        """The outcome, once the log is over."""
        margin = None
        if self.margin is not None and -1e308 < self.margin < 1e308:  # JSON has no other numbers
            margin = round(float(self.margin), 6)
            margin = int(margin) if margin.is_integer() else margin
        status: Status = "holds"
        if self.violation:
            status = "violated"
        elif self.first_bad_luck:
            status = "unlucky"
        elif self.first_doubt or not self.cases:
            status = "vacuous"
        # The cases of a vacuous check are no evidence. Nor is agreeing with the reference.
        measured = (0, None) if status == "vacuous" else (int(self.cases), margin)
        covers = () if self.kind == "transcript" else self.covers
        check = Check(self.name, self.statement, status, *measured, kind=self.kind, covers=covers)
        finding = self.violation or self.first_bad_luck or self.first_doubt
        if finding is None:
            return check
        text = f"in round {finding.round}, {finding}" if finding.round else str(finding)
        text = f"it cannot tell: {text}" if status == "vacuous" else text
        return replace(
            check,
            excuses=self.excuses and status == "unlucky",
            witness=f"{text[:1].upper()}{text[1:].removesuffix('.')}.",
            round=finding.round and int(finding.round),
            nodes=tuple(int(node) for node in finding.nodes if node in self.run.nodes),
        )
