"""Base classes for a protocol's checks: the tokens that it hands in, and the rounds it may take."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from ...core.checker import Checker
from ...core.run import Run, Violation
from ...log.records import End, Output, Token
from ..calls import Transcript, with_slack
from ..comparison import mismatch
from .dissemination import Dissemination
from .plan import aggregation_rounds
from .view import Disseminations

ExpectedTokens = Mapping[int, Sequence[Token]]
"""The tokens that each node has to hand in."""


def wrong_tokens(run: Run, each: Dissemination, expected: ExpectedTokens) -> Violation | None:
    """The first node that handed in other tokens than expected, with an example of each kind."""
    for node in sorted(expected.keys() | each.created.keys()):
        found = [run.tokens[number] for number in each.created.get(node, ())]
        if wrong := mismatch(found, expected.get(node, [])):
            sides = (("does not hand in", wrong.missing), ("wrongly hands in", wrong.extra))
            text = " and ".join(
                f"{verb} the `{kind}` {list(words)}"
                for verb, tokens in sides
                for kind, words in tokens[:1]
            )
            return Violation(f"{run.name(node)} {text}", (node,), each.r0)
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
        """The round in which the nodes begin to count the tokens of the first dissemination."""
        return 1

    def expected_tokens(self) -> Sequence[ExpectedTokens] | None:
        """The tokens of each dissemination, or None if the protocol does not fix them."""
        return None

    def on_output(self, output: Output) -> None:
        self._halts.setdefault(output.round, output.node)

    def on_end(self, end: End) -> None:
        found = self.disseminations.all
        next_round = self.first_round()
        expected = self.expected_tokens()
        self.count(len(found))
        if bare := [each for each in found if each.plan and not each.tokens]:
            self.miss_step("a dissemination begins, but no token goes through it", bare[0].r0)
        if expected is not None:
            if len(found) != len(expected):
                shared = found[: len(expected)]
                text = f"the run has {len(found)} disseminations, not {len(expected)}"
                self.miss_step(text, shared[-1].last + 1 if shared else next_round)
            self.report(wrong_tokens(self.run, *pair) for pair in zip(found, expected, strict=True))
        for each in found:
            next_round += aggregation_rounds(self.run)
            if each.r0 != next_round or each.counts is None:
                text = f"should follow a counting that ends in round {next_round - 1}"
                self.fail(f"a dissemination begins, but {text}", round=each.r0)
            next_round = each.last + 1
        for round, node in self._halts.items():
            if round != next_round and (expected is not None or not self.disseminations.excuse()):
                text = f"halts, but should halt in round {next_round}"
                self.fail(f"{self.run.name(node)} {text}", node, round=round)


class DisseminationRounds(Checker):
    """The run takes at most 2B + 16 rounds. B is `other_rounds` plus each dissemination's bound."""

    name = "rounds"
    dissemination_count: ClassVar[int | None] = None
    """How many disseminations the protocol has, if that is fixed."""

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def other_rounds(self) -> int:
        """The bound on everything but the disseminations."""
        return 0

    def on_end(self, end: End) -> None:
        run = self.run
        found = self.disseminations.all
        bounds = sorted(each.plan.round_bound if each.plan else 2 * run.log_n for each in found)
        if self.dissemination_count:  # further disseminations must not buy the run more rounds
            bounds = bounds[-self.dissemination_count :]
        self.bound = run.figures["round_bound"] = self.other_rounds() + sum(bounds)
        if self.disseminations.stray or len(found) < (self.dissemination_count or 1):
            self.cannot_tell("the bound rests on disseminations that the log does not show")
        elif not self.within(run.rounds, allowed := with_slack(self.bound)):
            if spoiled := next((each.spoiled for each in found if each.spoiled), None):
                self.cannot_tell(spoiled)
            else:
                self.blame(f"the run takes {run.rounds} rounds, but the bound is {allowed}")
