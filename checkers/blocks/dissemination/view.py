"""All token disseminations of a log."""

from collections.abc import Sequence
from math import inf

from ...core.checker import View
from ...core.graphs import blocks
from ...core.run import Violation
from ...costs.dissemination import MISS_SHARE, Plan, plan_for, set_by_parameters
from ...log.records import End, Output, Round, Token
from ..convergecast import Broadcasts
from ..hops import Hops
from ..randomness import Randomness
from .follower import GLOBAL_KINDS, Dissemination, Follower

_COUNTING = ("sum", "max")


class Disseminations(View):
    """`all` lists the disseminations so far.

    Node 1's note begins one; in log format 1, each broadcast of a (sum, max) does. In a built-in
    protocol, a dissemination gets every message of its kinds until the next one begins, so that no
    lemma check depends on the schedule. In a user's protocol it ends with its flood.
    """

    def start(self) -> None:
        self.all: list[Dissemination] = []
        self.stray: Violation | None = None
        """The first `balance`, `copy` or `seed` that belongs to no dissemination."""
        self._broadcasts = self.view(Broadcasts)
        self._randomness = self.view(Randomness)
        self._truth = self.view(Hops)
        self._open: Follower | None = None
        self._counting = self._broadcasts.last

    def excuse(self, among: Sequence[Dissemination] | None = None) -> str | None:
        """The first `Dissemination.excuse` among these disseminations, or among all."""
        reasons = map(Dissemination.excuse, self.all if among is None else among)
        return next(filter(None, reasons), None)

    def handed_in(self) -> list[Token]:
        """The tokens that the nodes handed to any dissemination."""
        numbers = (number for each in self.all for own in each.created.values() for number in own)
        return [self.run.tokens[number] for number in numbers]

    def on_round(self, record: Round) -> None:
        run = self.run
        if follower := self._open:
            follower.pass_to(record.round)
            is_over = follower.rounds is not None and record.round >= follower.rounds.stop
            if is_over and not run.built_in:
                self._finish(record.round)
        notes = record.notes_of("@dissemination")
        for node, _, values in notes:
            first, _, first_values = notes[0]
            if values != first_values:
                text = "do not call `disseminate` with the same parameters"
                self.depart(f"{run.name(first)} and {run.name(node)} {text}", first, node)
            if node == 1:
                _, k, ell, x, radius = values
                self._begin(record.round, k, ell, x and float(x), radius)
        if follower := self._open:
            follower.follow(record)
        elif record.global_tokens and run.built_in and not self.stray:
            for kind in GLOBAL_KINDS:
                for sender, *_ in record.global_tokens_of(kind)[:1]:
                    text = f"{run.name(sender)} sends `{kind}` outside a dissemination"
                    self.stray = Violation(text, (sender,), record.round)
        if broadcast := self._broadcasts.finished_in(record):
            self._counting = broadcast
            if broadcast.operations == _COUNTING:
                self._finish(record.round + 1)
                # A clique member that has missed a token stops the clique by counting (0, 2).
                is_alarm = (0, 2) in broadcast.contributions.values() and self.excuse(self.all[-1:])
                if run.header.version == 1 and not is_alarm:
                    self._begin(record.round + 1, broadcast.result[0], broadcast.result[1])
            elif follower and not broadcast.operations and run.n > 1:
                follower.barrier(record.round)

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
        run = self.run
        counting = self._counting
        if run.built_in:
            x, radius = set_by_parameters(run) if run.problem == "tokens" else (None, None)
        each = Dissemination(run, r0, plan_for(run, k, ell, x, radius) if k else None)
        if counting.operations == _COUNTING and counting.round == r0 - 1:
            each.counts = {v: words[0] for v, words in counting.contributions.items() if words[0]}
        self.all.append(each)
        if each.plan:
            self._open = Follower(each, each.plan, self._randomness)
            if not run.built_in:  # a suite has its bound from the header
                run.risks.append(each.plan.miss_bound)
            if x is not None or radius is not None:
                self._accept_small_radius(each.plan)

    def _accept_small_radius(self, plan: Plan) -> None:
        run = self.run
        # A flood that crosses the whole graph misses no token, whatever the union bound says.
        rows = (self._truth.hops(block, plan.radius)[:, 1:] for block in blocks(run.nodes, run.n))
        risk = MISS_SHARE * run.failure
        if plan.miss_bound > risk and any(inf in row for row in rows):
            run.accept(
                f"not checked: that at most 1 seed in {1 / risk:,.0f} leaves a node without a "
                f"token, since radius = {plan.radius} is too small for the union bound"
            )

    def _finish(self, round: int) -> None:
        if self._open:
            self._open.finish(round)
        self._open = None
