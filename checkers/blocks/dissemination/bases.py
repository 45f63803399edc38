"""Checks that a suite completes: which tokens are owed, and how long the whole run may take."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import ClassVar

from ...core.checker import Checker
from ...core.run import Run, Violation
from ...log.records import End, Output, Token
from ..calls import Transcript, with_slack
from .dissemination import Dissemination
from .view import Disseminations

ExpectedTokens = Mapping[int, Sequence[Token]]
"""The tokens that each node has to hand in."""


def wrong_tokens(run: Run, each: Dissemination, owed: ExpectedTokens) -> Violation | None:
    """How the tokens that were handed in differ from those that were owed."""
    for node in sorted(owed.keys() | each.created.keys()):
        found = sorted(run.tokens[number] for number in each.created.get(node, ()))
        due = sorted(owed.get(node, ()))
        if found != due:
            extra, lacking = Counter(found) - Counter(due), Counter(due) - Counter(found)
            told = [
                f"{verb} the `{min(tokens)[0]}` {list(min(tokens)[1])}"
                for verb, tokens in (("owes", lacking), ("wrongly hands in", extra))
                if tokens
            ]
            return Violation(f"{run.name(node)} {' and '.join(told)}", (node,), each.r0)
    return None


class DisseminationSchedule(Transcript):
    """The disseminations follow each other at once, and the nodes halt right after the last.

    Where the protocol fixes their tokens, they carry exactly those. A case is a dissemination.
    """

    name = "schedule"
    statement = "Transcript: the disseminations carry the prescribed tokens, with no round between"

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)
        self._halts: dict[int, int] = {}

    def first_round(self) -> int:
        """When the nodes begin to count for the first one."""
        return 1

    def expected_tokens(self) -> Sequence[ExpectedTokens] | None:
        """The tokens of each, if they are fixed."""
        return None

    def on_output(self, output: Output) -> None:
        self._halts.setdefault(output.round, output.node)

    def on_end(self, end: End) -> None:
        run, found, due, owed = (
            self.run,
            self.disseminations.all,
            self.first_round(),
            self.expected_tokens(),
        )
        self.count(len(found))
        if owed is not None and len(found) != len(owed):
            self.fail(f"the run has {len(found)} disseminations, not {len(owed)}")
        self.report(wrong_tokens(run, *pair) for pair in zip(found, owed or (), strict=False))
        for each in found:
            due += max(1, 2 * run.n.bit_length() - 2)
            if each.r0 != due or each.counts is None:
                self.fail(
                    f"a dissemination begins, not after a counting that ends in round {due - 1}",
                    round=each.r0,
                )
            due = each.last + 1
        for round, node in self._halts.items():
            if round != due and (owed is not None or not self.disseminations.excuse()):
                self.fail(f"{run.name(node)} halts, but should in round {due}", node, round=round)


class DisseminationRounds(Checker):
    """The run takes at most 2B + 16 rounds, B being its disseminations' and its `other_rounds`."""

    name = "rounds"
    dissemination_count: ClassVar[int | None] = None
    """How many disseminations the protocol has, if that is fixed."""

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def other_rounds(self) -> int:
        """The bound on everything but the disseminations."""
        return 0

    def on_end(self, end: End) -> None:
        run, found = self.run, self.disseminations.all
        bounds = sorted(each.plan.round_bound if each.plan else 2 * run.log_n for each in found)
        total = self.other_rounds() + sum(bounds[-(self.dissemination_count or len(bounds)) :])
        run.figures["round_bound"] = total
        if self.disseminations.stray or len(found) < (self.dissemination_count or 1):
            self.cannot_tell("the bound rests on disseminations that the log does not show")
        elif not self.within(run.rounds, with_slack(total)):
            text = f"the run takes {run.rounds} rounds, but the bound is {with_slack(total)}"
            spoiled = next(filter(None, (each.spoiled for each in found)), None)
            if spoiled:
                self.cannot_tell(spoiled)
            else:
                self.fail(text)
