"""The clique of `bcc-sssp`: its members (Fact 5.8), and its rounds sorted into stages."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from ...blocks import clique as block
from ...blocks.calls import CallChecker
from ...blocks.dissemination.bases import wrong_tokens
from ...blocks.dissemination.follower import Dissemination
from ...blocks.dissemination.view import Disseminations
from ...blocks.skeleton import checks
from ...blocks.skeleton.search import Searches
from ...blocks.skeleton.view import Skeleton
from ...blocks.tables import Edge, Table, edges_of, lightest
from ...core.checker import View
from ...core.graphs import distances_in
from ...core.run import Run, ceil_log
from ...log.records import End, Token, Words

ARC_KINDS = ("probe", "step")
"""The tokens of the descent."""
_UNFINISHED = "the source never broadcasts its estimate, so the stages are unknown"

Broadcasts = Mapping[int, Token]
"""One clique round: the token of each member that has one."""
Lengths = dict[int, int]
"""A finite length for some nodes."""


class Stages(NamedTuple):
    """The clique rounds of each stage after the roll call, in the order of the run."""

    spanner: Sequence[Dissemination]
    descent: Sequence[Dissemination]
    bellman_ford: Sequence[Dissemination]
    last: Sequence[Dissemination]


def walk_of(token: Token, n: int) -> Edge | None:
    """The two ends and the length of the walk that a token claims, if it claims one."""
    kind, words = token
    if kind in ("path", *ARC_KINDS) and len(words) >= 3 and all(0 < v <= n for v in words[:2]):
        return words[0], words[1], words[2]
    return None


def from_source(run: Run, walks: Iterable[Words]) -> Lengths:
    """The finite distances from the source in the graph of some walks."""
    row = distances_in(run.n, list(walks), run.source)
    return {node: int(row[node]) for node in np.flatnonzero(row < np.inf).tolist()}


class Clique(View):
    """The skeleton S as the graph and the run's marks give it, and what its members broadcast.

    Ask for the `stages`, and what follows from them, only once the log is over.
    """

    def start(self) -> None:
        run = self.run
        self.searches = self.view(Searches)
        self.disseminations = self.view(Disseminations)
        method = run.header.parameters.get("method")
        if method not in ("descent", "bellman-ford"):
            self.fail(f"the parameter method is {method!r}, not descent or bellman-ford")
        self.descends = method == "descent"
        self.cap = run.integer("cap", least=0) if self.descends else 0
        self._default_cap = ceil(2 * run.log_n / float(run.number("eps", least="0.001")))

    @property
    def skeleton(self) -> Skeleton:
        """Ask only once the search is over."""
        return self.searches.first.skeleton

    @property
    def members(self) -> Sequence[int]:
        """M, in rising order."""
        return self.skeleton.marked

    @property
    def k(self) -> int:
        """The spanner has k phases and the stretch 2k − 1."""
        return ceil_log(len(self.members))

    def on_end(self, end: End) -> None:
        self.run.figures.update(
            finished_by=self.finished_by,
            descent_steps=self.descent_steps,
            clique_rounds=len(self.disseminations.all),
        )
        if self.cap > self._default_cap and self.stages.descent:  # else no bound uses the cap
            self.run.accept(
                f"not checked: that the descent keeps to the default cap of {self._default_cap:,} "
                f"clique rounds, since cap = {self.cap:,} widens that bound"
            )

    @cached_property
    def edges(self) -> Table:
        """S, with the weights d_h."""
        links = zip(*(column.astype(int).tolist() for column in self.skeleton.links), strict=True)
        return lightest(self.run.n, (link for link in links if link[1] in self.skeleton.row))

    @cached_property
    def d_s(self) -> Lengths:
        """d_S(s, ·) on R, the members that S connects to the source."""
        return from_source(self.run, edges_of(self.edges))

    def sent(self, each: Dissemination) -> Broadcasts:
        """What was broadcast in a clique round. It may be false, so checks must verify it."""
        return {node: self.run.tokens[numbers[0]] for node, numbers in each.created.items()}

    def walks(self, rounds: Iterable[Dissemination]) -> set[Edge]:
        """The walks that were claimed in some clique rounds."""
        tokens = (token for each in rounds for token in self.sent(each).values())
        return {walk for token in tokens if (walk := walk_of(token, self.run.n))}

    def kinds(self, each: Dissemination) -> set[str]:
        """The kinds of the tokens of a clique round."""
        return {kind for kind, _ in self.sent(each).values()}

    @cached_property
    def stages(self) -> Stages:
        """The descent begins with the first arc, and the estimates with the source's own."""
        rounds, source = self.disseminations.all, self.run.source
        zero = "path", (source, source, 0)
        estimating = (i for i, each in enumerate(rounds) if self.sent(each).get(source) == zero)
        stop = next(estimating, len(rounds))
        start = next((i for i in range(stop) if self.kinds(rounds[i]) & {*ARC_KINDS}), stop)
        return Stages(rounds[1:start], rounds[start:stop], rounds[stop:-1], rounds[stop:][-1:])

    @property
    def finished_by(self) -> str:
        """Bellman-Ford finished if there is a silent round beyond the spanner's."""
        silent = any(not each.plan for each in self.stages.bellman_ford)
        return "bellman-ford" if silent or not self.descends else "descent"

    @property
    def descent_steps(self) -> int:
        """The number of `step` rounds."""
        return sum("step" in self.kinds(each) for each in self.stages.descent)

    @cached_property
    def upper(self) -> Lengths:
        """U when the descent is over: the distances over all edges broadcast until then."""
        return from_source(self.run, self.walks([*self.stages.spanner, *self.stages.descent]))

    def estimates_in(self, rounds: Iterable[Dissemination]) -> Lengths:
        """The last estimate that each member broadcast in some clique rounds."""
        return {
            node: words[2]
            for each in rounds
            for node, (kind, words) in self.sent(each).items()
            if kind == "path" and len(words) == 3 and words[1] == self.run.source
        }

    def as_broadcasts(self, estimates: Mapping[int, int]) -> Broadcasts:
        """The clique round in which these estimates are sent."""
        return {v: ("path", (v, self.run.source, length)) for v, length in estimates.items()}


class CliqueChecker(CallChecker):
    """A check of the whole run. It must hold on any skeleton, if no member missed a broadcast."""

    def start(self) -> None:
        self.clique = self.view(Clique)

    def on_end(self, end: End) -> None:
        clique = self.clique
        search, rounds = clique.searches.first, clique.disseminations
        if self.excused(rounds.excuse()):
            return
        if self.kind == "transcript":
            self.examine()
        elif doubt := search.lack or rounds.stray or (not clique.stages.last and _UNFINISHED):
            self.cannot_tell(str(doubt))
        elif all(map(self.sound, (search, *rounds.all))):
            self.examine()

    def examine(self) -> None:
        """Count the cases, and report the first that fails."""
        raise NotImplementedError

    def count_if_needed(self, cases: int, margin: float | None = None) -> None:
        """Count the cases of a guarantee, unless the local search alone gave all distances."""
        if self.clique.skeleton.pairs_needing_skeleton:
            self.count(cases, margin)

    def expect(self, stage: str, found: Sequence[Dissemination], rounds: list[Broadcasts]) -> None:
        """Fail unless a stage has exactly these clique rounds. A case is a broadcast."""
        for each, broadcasts in zip(found, rounds, strict=False):
            self.count(len(broadcasts))
            expected = {node: [token] for node, token in broadcasts.items()}
            if fault := wrong_tokens(self.run, each, expected):
                raise fault
        if len(found) != len(rounds):
            self.fail(f"{stage} has {len(found)} clique rounds, but should have {len(rounds)}")


class Marking(checks.Marking):
    __doc__ = checks.Marking.__doc__
    statement = "Fact 5.8: the source is marked, and others with probability 1/x: |M| is Õ(n/x)"
    covers = ("Fact 5.8",)


class LocalSearch(checks.LocalSearch):
    __doc__ = checks.LocalSearch.__doc__
    statement = "Fact 5.8: the local search gives every node d_h to the marked nodes"
    covers = ("Fact 5.8", "Fact 4.1", "Lemma B.2", "Lemma B.3")


class RollCall(block.RollCall):
    """Exactly the marked nodes answer the roll call, and the source says that it is.

    A case is a member.
    """

    statement = "Fact 5.8: the clique is formed by the marked nodes, the source among them"
    covers = ("Fact 5.8",)

    def start(self) -> None:
        super().start()
        self._searches = self.view(Searches)

    def members(self, roll_call: Dissemination) -> Collection[int]:
        return {*self._searches.first.skeleton.marked, self.run.source}
