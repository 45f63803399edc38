"""Algorithms 2 to 4 as the draws prescribe them. No message of the log is used."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.graphs import rings
from ...core.run import Run
from ...log.bitsets import bitset, lowest
from ..draws import Draws
from .plan import Plan
from .schedule import Schedule

Shares = Mapping[int, Sequence[int]]
"""The numbers of the tokens at each node that has any."""


@dataclass(frozen=True)
class Luck:
    """The extremes of one sample. Each pair is a count and where it was reached."""

    loads: Sequence[tuple[int, int]]
    """The most copies, and their node: after the balancing and after each phase."""
    holders: tuple[int, int]
    """The fewest distinct holders after the multiplication, and their token."""
    seeds: tuple[int, int]
    """The most seeds of one token from one holder, and that holder."""
    missed: tuple[int, int] | None
    """A node and a token that nobody within its radius holds after the seeding."""


class Sample:
    """The `schedules` of all global steps in order, who then `holds` what, and the `luck`."""

    def __init__(self, run: Run, draws: Draws, plan: Plan, r0: int, created: Shares) -> None:
        self._run, self._draws, self._plan, self._r0 = run, draws, plan, r0
        self._loads: list[tuple[int, int]] = []
        self.schedules: list[Schedule] = []
        self.tokens = bitset([token for tokens in created.values() for token in tokens])
        shares = self._scatter(created, 1, "balance")
        for phase in range(1, plan.phases + 1):
            shares = self._scatter(shares, 2, "copy", phase)
        distinct = {node: self._in_order(set(tokens)) for node, tokens in shares.items()}
        holders = Counter(token for tokens in distinct.values() for token in tokens)
        fewest = min(((count, token) for token, count in holders.items()), default=(0, 0))
        self.holds, seeds = self._seed(distinct)
        self.luck = Luck(self._loads, fewest, seeds, self._missed())

    def _in_order(self, tokens: Sequence[int] | set[int]) -> list[int]:
        return sorted(tokens, key=self._run.tokens.__getitem__)

    def _scatter(self, shares: Shares, times: int, kind: str, *phase: int) -> Shares:
        schedule = Schedule(self._run, kind)
        received: defaultdict[int, list[int]] = defaultdict(list)
        for node, share in sorted(shares.items()):
            tokens = self._in_order([*share] * times)
            targets = self._draws.targets(node, kind, self._r0, *phase, count=len(tokens))
            schedule.add(0, node, np.array(tokens, np.int64), targets)
            for token, target in zip(tokens, targets.tolist(), strict=True):
                received[target].append(token)
        self.schedules.append(schedule)
        self._loads.append(max(((len(s), node) for node, s in received.items()), default=(0, 0)))
        return received

    def _seed(self, shares: Shares) -> tuple[list[int], tuple[int, int]]:
        n, rate, schedule = self._run.n, self._plan.rate, Schedule(self._run, "seed")
        holds = [list(shares.get(node, ())) for node in range(n + 1)]
        busiest = (0, 0)
        for node, tokens in sorted(shares.items()):
            offset = 0
            for j, token in enumerate(tokens, 1):
                draws = self._draws.of(node, "seed", self._r0, j, count=n)
                draws[node - 1] = np.inf
                (chosen,) = (draws < rate).nonzero()
                targets = chosen[draws[chosen].argsort(kind="stable")] + 1
                offset = schedule.add(offset, node, token, targets)
                busiest = max(busiest, (len(targets), node))
                for target in targets.tolist():
                    holds[target].append(token)
        self.schedules.append(schedule)
        return [bitset(tokens) for tokens in holds], busiest

    def _missed(self) -> tuple[int, int] | None:
        """If a centre finds all tokens within d hops, so do all nodes within radius − d of it."""
        radius = self._plan.radius
        served: set[int] = set()
        for centre in self._run.nodes:
            if centre in served:
                continue
            spare, lacking = radius + 1, self.tokens
            for ring in rings(self._run.neighbours, centre, radius):
                spare -= 1
                for node in ring:
                    lacking &= ~self.holds[node]
                if not lacking:
                    break
            if lacking:
                return centre, lowest(lacking)
            served.update(*rings(self._run.neighbours, centre, spare))
        return None
