"""The transcript of `tree-sssp` without its blocks (docs/reference/protocols/variants-trees.md)."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..blocks.comparison import mismatch
from ..core.checker import Checker
from ..core.loads import Loads
from ..core.run import Run
from ..log.records import End, Output, Round

Arc = tuple[int, int]
Action = tuple[int, int, str, int, tuple[Any, ...]]
"""A message, a note or a halt: its round, node, kind or name, target (or 0), and words."""


class StepRounds(NamedTuple):
    """The first round of each step. The run takes `offsets` rounds."""

    hosts: int
    tour: int
    positions: int
    distances: int
    offsets: int


def is_cycle(run: Run) -> bool:
    """Whether the graph, which is connected, is a cycle."""
    return all(len(edges) == 2 for edges in run.neighbours[1:])


def is_tree_or_cycle(run: Run) -> bool:
    """Whether the graph is a tree or a cycle."""
    return len(run.header.graph.edges) == run.n - 1 or is_cycle(run)


def arc_of(run: Run, key: int) -> Arc:
    """The tail and the head that a cell's key names."""
    return key // run.n + 1, key % run.n + 1


def schedule(run: Run) -> StepRounds:
    """The reference's rounds, which depend on n and on whether there is an edge to cut."""
    hosts = 1 + max(1, 2 * run.barrier_tree.height) + is_cycle(run)
    tour = hosts + run.log_n
    call = 1 + max(0, 2 * run.n - 3).bit_length()  # pointer jumping along 2n − 2 arcs
    return StepRounds(hosts, tour, tour + 1, tour + 1 + call, tour + 1 + 2 * call)


class TreeSteps(Checker):
    """The local messages, the inputs of the blocks and the halts are the reference's, on time.

    The graph must be a tree or a cycle. A case is one such message, input or halt.
    """

    name = "tree-steps"
    statement = "Transcript: the cut, the hosts, the tour and the offsets are the reference's"
    kind = "transcript"

    def start(self) -> None:
        self._loads = self.view(Loads)
        self._ups = 0
        self._actions: list[Action] = []
        if not is_tree_or_cycle(self.run):
            self.fail("the graph is neither a tree nor a cycle, which tree-sssp needs")

    def on_round(self, record: Round) -> None:
        notes = (*record.notes_of("contribute"), *record.notes_of("jump-cell"))
        self._actions += [(record.round, u, kind, v, words) for u, v, kind, words in record.local]
        self._actions += [(record.round, node, name, 0, values) for node, name, values in notes]
        self._ups += len(record.global_of("up"))
        if self._ups >= self.run.n:
            self.fail("the nodes aggregate more than once")

    def on_output(self, output: Output) -> None:
        self._actions.append((output.round, output.node, "halt", 0, ()))

    def on_end(self, end: End) -> None:
        if self._loads.drops:
            return
        expected = list(self._expected())
        self.count(len(expected))
        if not (wrong := mismatch(self._actions, expected)):
            return
        due = [each for each in wrong.missing if end.status == "finished" or each[0] < end.round]
        if wrong.extra or due:
            action = min(wrong.extra + due, key=lambda action: action[:2])
            round, node, kind, target, words = action
            verb = "has an unexpected" if action in wrong.extra else "lacks the expected"
            receiver = f" for {self.run.name(target)}" if target else ""
            text = f"{self.run.name(node)} {verb} `{kind}` {list(words)}{receiver}"
            self.fail(text, node, round=round)

    def _expected(self) -> Iterator[Action]:
        run = self.run
        at = schedule(run)
        for v in run.nodes:
            degree, weight = len(run.neighbours[v]), sum(run.neighbours[v].values())
            yield 1, v, "contribute", 0, ("sum", degree, "max", degree, "sum", weight)
            yield at.offsets + 1, v, "halt", 0, ()
        tree = {v: set(run.neighbours[v]) for v in run.nodes}
        if is_cycle(run):
            other = max(tree[run.source])
            tree[run.source].remove(other)
            tree[other].remove(run.source)
            yield at.hosts - 1, run.source, "cut", other, ()
        hosts: dict[Arc, int] = {}
        active = set(run.nodes)
        round = at.hosts
        while active:
            retiring = sorted(v for v in active if len(tree[v] & active) <= 3)
            for v in retiring:
                for u in tree[v] & active:
                    hosts[u, v] = hosts[v, u] = hosts.get((u, v), v)
                    yield round, v, "retire", u, ()
            active.difference_update(retiring)
            round += 1
        yield from self._tour(tree, hosts, at)

    def _tour(
        self, tree: dict[int, set[int]], hosts: dict[Arc, int], at: StepRounds
    ) -> Iterator[Action]:
        run = self.run
        tour = self._walk(tree)
        addresses = [(hosts[u, v], (u - 1) * run.n + v - 1) for u, v in tour] + [(0, 0)]
        depth = {run.source: 0}
        for place, (u, v) in enumerate(tour):
            (host, key), successor = addresses[place : place + 2]
            weight = run.neighbours[u][v]
            is_downward = v not in depth
            if host == u and successor[0]:
                yield at.tour, v, "next", u, successor
            yield at.positions, host, "jump-cell", 0, (key, *successor, 1)
            values = (weight, 0) if is_downward else (0, weight)
            yield at.distances, host, "jump-cell", 0, (key, *successor, *values)
            if is_downward:
                depth[v] = depth[u] + weight
                if host == u:
                    yield at.offsets, u, "offset", v, (depth[v],)

    def _walk(self, tree: dict[int, set[int]]) -> list[Arc]:
        """The Euler tour: a node goes on to its neighbours in cyclic order, after its parent."""
        after = {}
        for v, around in tree.items():
            ring = sorted(around)
            after.update({(ring[i - 1], v): (v, w) for i, w in enumerate(ring)})
        tour = [(self.run.source, v) for v in sorted(tree[self.run.source])[:1]]
        while len(tour) < len(after):
            tour.append(after[tour[-1]])
        return tour
