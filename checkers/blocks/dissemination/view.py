"""All token disseminations of a log."""

from collections.abc import Sequence

from ...core.checker import View
from ...core.run import Violation
from ...log.records import End, Output, Round, Token
from ..convergecast import Broadcasts
from ..randomness import Randomness
from .dissemination import GLOBAL_KINDS, Dissemination
from .follower import Follower
from .plan import plan_for

_COUNTING = ("sum", "max")


class Disseminations(View):
    """`all` lists them so far. Node 1's note opens one; in format 1, each (sum, max) broadcast.

    One of a built-in protocol takes every message of its kinds until the next begins, so that no
    lemma depends on the schedule. Any other ends with its flood.
    """

    def start(self) -> None:
        self.all: list[Dissemination] = []
        self.stray: Violation | None = None
        """The first message of their kinds that belongs to none of them."""
        self._broadcasts, self._randomness = self.view(Broadcasts), self.view(Randomness)
        self._open: Follower | None = None
        self._counting = self._broadcasts.last

    def excuse(self, among: Sequence[Dissemination] | None = None) -> str | None:
        """Why some node was not owed some token, judged from the graph and the seeds; else None."""
        reasons = map(Dissemination.excuse, self.all if among is None else among)
        return next(filter(None, reasons), None)

    def handed_in(self) -> list[Token]:
        """The tokens of all of them."""
        numbers = (number for each in self.all for own in each.created.values() for number in own)
        return [self.run.tokens[number] for number in numbers]

    def on_round(self, record: Round) -> None:
        run, round = self.run, record.round
        if follower := self._open:
            follower.pass_to(round)
            if not run.built_in and follower.rounds is not None and round >= follower.rounds.stop:
                self._finish(round)
        for node, _, values in (notes := record.notes_of("@dissemination")):
            if values != notes[0][2]:
                text = "do not call `disseminate` with the same parameters"
                self.depart(
                    f"{run.name(notes[0][0])} and {run.name(node)} {text}", notes[0][0], node
                )
            if node == 1:
                _, k, ell, x, radius = values
                self._begin(round, k, ell, x and float(x), radius)
        if follower := self._open:
            follower.follow(record)
        elif record.global_tokens and not self.stray:
            for kind in GLOBAL_KINDS:
                for sender, *_ in record.global_tokens_of(kind)[:1]:
                    text = f"{run.name(sender)} sends `{kind}` outside a dissemination"
                    self.stray = Violation(text, (sender,), round) if run.built_in else None
        if broadcast := self._broadcasts.finished_in(record):
            self._counting = broadcast
            if broadcast.operations == _COUNTING:
                self._finish(round + 1)
                is_alarm = (0, 2) in broadcast.contributions.values() and self.excuse(self.all[-1:])
                if run.header.version == 1 and not is_alarm:  # a clique's, after bad luck
                    self._begin(round + 1, broadcast.result[0], broadcast.result[1])
            elif follower and not broadcast.operations and run.n > 1:
                follower.barrier(round)

    def on_output(self, output: Output) -> None:
        if self._open:
            self._open.leave(output.round)

    def on_end(self, end: End) -> None:
        if self._open and not (self._open.rounds and end.round >= self._open.rounds.stop):
            self._open.each.end_with(end)
        self._finish(end.round + 1)

    def _begin(
        self, r0: int, k: int, ell: int, x: float | None = None, radius: int | None = None
    ) -> None:
        self._finish(r0)
        run, counting = self.run, self._counting
        if run.built_in:  # held to its header, which sets these only if tokens are the problem
            given = run.header.parameters if run.problem == "tokens" else {}
            x = None if given.get("x") is None else float(run.number("x", least="1"))
            radius = None if given.get("radius") is None else run.integer("radius", least=0)
        each = Dissemination(run, r0, plan_for(run, k, ell, x, radius) if k else None)
        if counting.operations == _COUNTING and counting.round == r0 - 1:
            each.counts = {v: words[0] for v, words in counting.contributions.items() if words[0]}
        self.all.append(each)
        if each.plan:
            self._open = Follower(each, each.plan, self._randomness)

    def _finish(self, round: int) -> None:
        if self._open:
            self._open.finish(round)
        self._open = None
