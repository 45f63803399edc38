"""Checks that a suite completes: which tokens are owed, and how long the whole run may take."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import ClassVar

from ...core.checker import Checker
from ...core.run import Run, Violation
from ...log.records import End, Token
from .dissemination import Dissemination
from .view import Disseminations

Owed = Mapping[int, Sequence[Token]]
"""The tokens that each node has to hand in."""


def misfit(run: Run, each: Dissemination, owed: Owed) -> Violation | None:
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


class Creation(Checker):
    """The dissemination with this `index` takes place, on exactly the tokens that are `owed`."""

    index: ClassVar[int] = 0

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def owed(self) -> Owed:
        """From the header and the draws alone."""
        raise NotImplementedError

    def on_end(self, end: End) -> None:
        if len(self.disseminations.all) <= self.index:
            self.fail(f"dissemination number {self.index + 1} never takes place")
        owed = self.owed()
        self.count(sum(map(len, owed.values())))
        if fault := misfit(self.run, self.disseminations.all[self.index], owed):
            raise fault


class RoundBound(Checker):
    """The run takes no longer than its disseminations' bounds and its `other_rounds` together."""

    name = "rounds"
    expected: ClassVar[int | None] = None
    """How many disseminations the protocol has, if that is fixed."""

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)

    def other_rounds(self) -> int:
        """The bound on everything but the disseminations."""
        return 0

    def on_end(self, end: End) -> None:
        run, found = self.run, self.disseminations.all
        if self.expected is not None and len(found) > self.expected:
            self.fail(f"the run has {len(found)} disseminations, not {self.expected}")
        bound = self.other_rounds()
        bound += sum(each.plan.round_bound if each.plan else 2 * run.log_n for each in found)
        run.figures["round_bound"] = bound
        if not self.within(run.rounds, bound):
            text = f"the run takes {run.rounds} rounds, but the bound is {bound}"
            if not any(map(_overloaded, found)):
                self.fail(text)
            self.unlucky(f"{text}, for loads that these draws exceed")


def _overloaded(each: Dissemination) -> bool:
    plan, luck = each.plan, each.luck
    if plan is None or luck is None:
        return False
    crowded = any(load > plan.load_bound(phase) for phase, (load, _) in enumerate(luck.loads))
    return crowded or luck.seeds[0] > plan.seed_bound
