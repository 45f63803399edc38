"""The transcript of `tree-sssp` without its blocks (docs/reference/protocols/variants-trees.md)."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..core.checker import Checker
from ..core.loads import Loads
from ..core.run import Run
from ..log.records import End, Output, Round

Arc = tuple[int, int]
Deed = tuple[int, int, str, int, tuple[Any, ...]]
"""Round, node, kind or name, the target or else 0, and the words."""


class Schedule(NamedTuple):
    """The first round of each step. The run takes `offsets` rounds."""

    hosts: int
    tour: int
    positions: int
    distances: int
    offsets: int


def is_cycle(run: Run) -> bool:
    """Whether the graph, which is connected, is a cycle."""
    return all(len(edges) == 2 for edges in run.neighbours[1:])


def is_taken(run: Run) -> bool:
    """Whether the graph is a tree or a cycle."""
    return len(run.header.graph.edges) == run.n - 1 or is_cycle(run)


def arc_of(run: Run, key: int) -> Arc:
    """The tail and the head that a cell's key names."""
    return key // run.n + 1, key % run.n + 1


def schedule(run: Run) -> Schedule:
    """The reference's rounds, which depend on n and on whether there is an edge to cut."""
    hosts = 1 + max(1, 2 * (run.n.bit_length() - 1)) + is_cycle(run)
    tour, call = hosts + run.log_n, 1 + max(0, 2 * run.n - 3).bit_length()
    return Schedule(hosts, tour, tour + 1, tour + 1 + call, tour + 1 + 2 * call)


class Steps(Checker):
    """The local messages, the inputs of the blocks and the halts are the reference's, on time.

    The graph must be a tree or a cycle. A case is one of these deeds.
    """

    name = "tree-steps"
    statement = "Transcript: the cut, the hosts, the tour and the offsets are the reference's"
    kind = "transcript"

    def start(self) -> None:
        self._loads, self._ups = self.view(Loads), 0
        self._done: Counter[Deed] = Counter()
        if not is_taken(self.run):
            self.fail("the graph is neither a tree nor a cycle, so tree-sssp does not take it")

    def on_round(self, record: Round) -> None:
        now, notes = record.round, (*record.notes_of("contribute"), *record.notes_of("jump-cell"))
        self._done.update((now, u, kind, v, words) for u, v, kind, words in record.local)
        self._done.update((now, node, name, 0, values) for node, name, values in notes)
        self._ups += len(record.global_of("up"))
        if self._ups >= self.run.n:
            self.fail("the nodes aggregate more than once")

    def on_output(self, output: Output) -> None:
        self._done[output.round, output.node, "halt", 0, ()] += 1

    def on_end(self, end: End) -> None:
        if self._loads.drops:
            return
        owed = Counter(self._owed())
        surplus, lacking = self._done - owed, owed - self._done
        self.count(owed.total())
        due = [deed for deed in lacking if end.status == "finished" or deed[0] < end.round]
        if odd := [*surplus, *due]:
            round, node, kind, target, words = deed = min(odd, key=lambda deed: deed[:2])
            text = f"`{kind}` {list(words)}" + (f" for {self.run.name(target)}" if target else "")
            text = f"has a {text} that it does not owe" if deed in surplus else f"lacks its {text}"
            self.fail(f"{self.run.name(node)} {text}", node, round=round)

    def _owed(self) -> Iterator[Deed]:
        run, at = self.run, schedule(self.run)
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
        active, round = set(run.nodes), at.hosts
        while active:
            retiring = sorted(v for v in active if len(tree[v] & active) <= 3)
            for v in retiring:
                for u in tree[v] & active:
                    hosts[u, v] = hosts[v, u] = hosts.get((u, v), v)
                    yield round, v, "retire", u, ()
            active, round = active.difference(retiring), round + 1
        yield from self._tour(tree, hosts, at)

    def _tour(
        self, tree: dict[int, set[int]], hosts: dict[Arc, int], at: Schedule
    ) -> Iterator[Deed]:
        run, tour = self.run, self._walk(tree)
        addresses = [(hosts[u, v], (u - 1) * run.n + v - 1) for u, v in tour] + [(0, 0)]
        depth = {run.source: 0}
        for place, (u, v) in enumerate(tour):
            (host, key), successor = addresses[place : place + 2]
            weight, is_downward = run.neighbours[u][v], v not in depth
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
        """Depth first from the source, where a node goes on after the neighbour it came from."""
        tour, stack = [], [(self.run.source, sorted(tree[self.run.source], reverse=True))]
        while stack:
            u, unvisited = stack[-1]
            if unvisited:
                tour.append((u, v := unvisited.pop()))
                turns = sorted(((w < u, w) for w in tree[v] - {u}), reverse=True)
                stack.append((v, [w for _, w in turns]))
            else:
                stack.pop()
                tour += [(u, parent) for parent, _ in stack[-1:]]
        return tour
