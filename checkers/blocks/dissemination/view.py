"""All token disseminations of a log."""

from ...core.checker import View
from ...core.run import Violation
from ...log.records import End, Output, Round
from ...model.holdings import Holdings
from ..convergecast import Broadcast, Broadcasts, Randomness
from ..draws import Draws
from .dissemination import GLOBAL_KINDS, Dissemination, Follower
from .plan import plan_for


class Disseminations(View):
    """`all` lists them so far; each aggregate-and-broadcast of exactly (sum, max) opens one.

    A dissemination's `created` tokens and its `luck` are there from the round after its balancing,
    and `last` and `missing` from the first round or output after its flood.
    """

    def start(self) -> None:
        self.all: list[Dissemination] = []
        self.strays: dict[str, Violation] = {}
        """The first message of each kind that was sent outside its step."""
        self._broadcasts, self._randomness = self.view(Broadcasts), self.view(Randomness)
        self._draws, self._holdings = self.view(Draws), self.view(Holdings)
        self._open: Follower | None = None
        self._joined = 0
        self._coefficients = 0

    def excuse(self, among: list[Dissemination] | None = None) -> str | None:
        """Why some node was not owed some token, judged from the graph and the draws; else None."""
        for each in self.all if among is None else among:
            if each.plan and each.luck and each.luck.missed:
                node, token = each.luck.missed
                return (
                    f"the draws of round {each.r0} seed {self.run.token(token)} to no node within "
                    f"{each.plan.radius} hops of {self.run.name(node)}"
                )
        return None

    def on_round(self, record: Round) -> None:
        self._pass_to(record.round)
        if record.notes_of("contribute"):
            self._joined = record.round
            self._finish(record.round)
        if record.global_tokens or record.batches:
            self._find_strays(record)
        if self._open:
            self._open.follow(record)
        if broadcast := self._broadcasts.finished_in(record):
            if broadcast.operations == ("sum", "max"):
                self._begin(broadcast)
            elif self._open:
                self._barrier(self._open, record.round)

    def on_output(self, output: Output) -> None:
        self._pass_to(output.round)
        self._finish(output.round)

    def on_end(self, end: End) -> None:
        self._pass_to(end.round + 1)
        self._finish(end.round + 1)

    def _begin(self, counting: Broadcast) -> None:
        k, ell = counting.result
        counts = {node: words[0] for node, words in counting.contributions.items() if any(words)}
        if (0, 2) in counting.contributions.values() and self.excuse(self.all[-1:]):
            k, ell, counts = 0, 0, {}  # the clique's alarm, which these draws justify
        plan = plan_for(self.run, k, ell) if k else None
        record = Dissemination(self._joined, counting.round + 1, counts, plan)
        if (k, ell) != (sum(counts.values()), max(counts.values(), default=0)):
            text = f"the nodes' counts do not give k = {k} and ℓ = {ell}"
            record.blame("count", Violation(text, (), counting.round))
        self.all.append(record)
        if plan:
            self._open = Follower(self.run, self._draws, record, plan)
        else:
            record.last = counting.round

    def _barrier(self, follower: Follower, round: int) -> None:
        sharing = 0
        if follower.kind == "seed" and follower.plan.delays > 1:
            depth = max(index.bit_count() for index in range(self.run.n))
            sharing = max(2, self.run.log_n) + depth - 1
            self._coefficients = len(self._randomness.coefficients)
        follower.barrier(round, sharing)

    def _pass_to(self, round: int) -> None:
        if (follower := self._open) is None:
            return
        follower.pass_to(round)
        if self.run.n == 1 and follower.kind == "seed":  # a lone node's barrier has no message
            self._barrier(follower, follower.record.r0 + follower.plan.balancing_rounds)
        if follower.flood and round >= follower.flood.rounds.stop:
            self._finish(follower.flood.rounds.stop)

    def _finish(self, round: int) -> None:
        if (follower := self._open) is None:
            return
        follower.finish(round, self._holdings.held)
        shared = len(self._randomness.coefficients) - self._coefficients
        if follower.plan.delays > 1 and shared < max(2, self.run.log_n):
            text = "a flood that needs delays has run without fresh shared randomness"
            follower.record.blame("delay", Violation(text, (), round))
        self._open = None

    def _find_strays(self, record: Round) -> None:
        follower, allowed = self._open, None
        if follower and (follower.flood is None or record.round in follower.flood.rounds):
            allowed = follower.kind
        for kind in (*GLOBAL_KINDS, "flood"):
            sent = record.batches_of(kind) if kind == "flood" else record.global_tokens_of(kind)
            if sent and kind != allowed and kind not in self.strays:
                text = f"{self.run.name(sent[0][0])} sends `{kind}` outside that step"
                self.strays[kind] = Violation(text, sent[0][:1], record.round)
