"""Base classes for a protocol's checks: the tokens that it hands in, and when."""

from collections.abc import Mapping, Sequence

from ...core.run import Run, Violation
from ...costs.blocks import barrier
from ...log.records import End, Output, Token
from ..calls import Transcript
from ..comparison import mismatch
from .follower import Dissemination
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


class Schedule(Transcript):
    """Goes through the steps of a protocol in order. The next must begin in `next_round`."""

    name = "schedule"
    next_round = 1

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)
        self._halts: dict[int, int] = {}

    def on_output(self, output: Output) -> None:
        self._halts.setdefault(output.round, output.node)

    def check_halts(self) -> None:
        """The last step is over, so all nodes must halt at once."""
        for round, node in self._halts.items():
            if round != self.next_round:
                text = f"halts, but should halt in round {self.next_round}"
                self.fail(f"{self.run.name(node)} {text}", node, round=round)


class DisseminationSchedule(Schedule):
    """The disseminations follow each other at once, and the nodes halt right after the last.

    Where the protocol fixes their tokens, they carry exactly those. A case is a dissemination.
    """

    statement = "Transcript: the disseminations carry the prescribed tokens, with no round between"

    def expected_tokens(self) -> Sequence[ExpectedTokens] | None:
        """The tokens of each dissemination, or None if the protocol does not fix them."""
        return None

    def on_end(self, end: End) -> None:
        found = self.disseminations.all
        expected = self.expected_tokens()
        self.count(len(found))
        if bare := [each for each in found if each.plan and not each.tokens]:
            self.miss_step("a dissemination begins, but no token goes through it", bare[0].r0)
        if expected is not None:
            if len(found) != len(expected):
                shared = found[: len(expected)]
                text = f"the run has {len(found)} disseminations, not {len(expected)}"
                self.miss_step(text, shared[-1].last + 1 if shared else self.next_round)
            self.report(wrong_tokens(self.run, *pair) for pair in zip(found, expected, strict=True))
        for each in found:
            self.next_round += barrier(self.run).bound
            if each.r0 != self.next_round or each.counts is None:
                text = f"should follow a counting that ends in round {self.next_round - 1}"
                self.fail(f"a dissemination begins, but {text}", round=each.r0)
            self.next_round = each.last + 1
        if expected is not None or not self.disseminations.excuse():
            self.check_halts()
