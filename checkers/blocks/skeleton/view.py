"""The skeleton that a graph and some marks give. Nothing here reads a message or an output."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.graphs import BLOCK_ENTRIES, Floats, Ints, blocks
from ..hops import Hops

_KEPT_BLOCKS = 4


class Rows(NamedTuple):
    """d, d_h and d_m from one node, by node id."""

    d: Floats
    d_h: Floats
    d_m: Floats


class Skeleton:
    """The hop-limited distances, and whether the skeleton premise holds for paths to the `ends`.

    The ends are the sources if the problem has any, and else all nodes. No table is n × n: `rows`
    computes blocks of ends and keeps only a few, so ask for the ends in order.
    """

    def __init__(self, truth: Hops, marked: Sequence[int], h: int, m: int) -> None:
        self.run = run = truth.run
        self.truth = truth
        self.marked = marked
        self.h, self.m = h, m
        self.row = {node: index for index, node in enumerate(marked)}
        """The row of each marked node in `near`."""
        has_sources = run.problem in ("sssp", "multi-source")
        self.ends: Sequence[int] = sorted(run.header.inputs.sources) if has_sources else run.nodes
        self._blocks: dict[int, dict[int, Rows]] = {}

    def rows(self, end: int) -> Rows:
        """The distances from one of the `ends`."""
        size = max(1, BLOCK_ENTRIES // self.run.n)
        index = self.ends.index(end) // size
        if index not in self._blocks:
            if len(self._blocks) == _KEPT_BLOCKS:
                self._blocks.popitem()
            block = self.ends[index * size : (index + 1) * size]
            d = self.truth.rows(block)
            by_hops = {
                hops: d if hops == self.run.n - 1 else self.truth.limited(block, hops)
                for hops in {self.h, self.m}
            }
            found = map(Rows, d, by_hops[self.h], by_hops[self.m])
            self._blocks[index] = dict(zip(block, found, strict=True))
        return self._blocks[index][end]

    @cached_property
    def near(self) -> Floats:
        """d_h, with a row for each marked node."""
        table = np.empty((len(self.marked), self.run.n + 1))
        for block in blocks(self.marked, self.run.n):
            if len(self.ends) == self.run.n:  # then `rows` has computed them, or will need them
                table[[self.row[w] for w in block]] = [self.rows(w).d_h for w in block]
            else:
                table[[self.row[w] for w in block]] = self.truth.limited(block, self.h)
        return table

    @cached_property
    def links(self) -> tuple[Ints, Ints, Floats]:
        """(w, v, d_h(w, v)) for each marked w and each other node v within h hops, sorted by v."""
        near = self.near.T
        nodes, rows = np.nonzero((near > 0) & (near < np.inf))
        return np.array(self.marked, np.intp)[rows], nodes, near[nodes, rows]

    @cached_property
    def edges(self) -> dict[tuple[int, int], int]:
        """d_h for each pair u < v of marked nodes within h hops, in rising order."""
        among = self.near[:, self.marked]
        pairs = np.argwhere(np.triu(among < np.inf, 1)).tolist()
        return {(self.marked[i], self.marked[j]): int(among[i, j]) for i, j in pairs}

    def unmarked_links(self) -> dict[tuple[int, int], int]:
        """d_h for each pair (v, w) of an unmarked v and a marked w within h hops."""
        columns = (column.astype(np.int64).tolist() for column in self.links)
        return {(v, w): d_h for w, v, d_h in zip(*columns, strict=True) if v not in self.row}

    def through_marked(self, lengths: Floats) -> Floats:
        """For each v, the least lengths[w] + d_h(w, v) over the marked w ≠ v."""
        marks, _, d_h = self.links
        nodes, firsts = self._linked
        best = np.full(self.run.n + 1, np.inf)
        best[nodes] = np.minimum.reduceat(lengths.take(marks) + d_h, firsts)
        return best

    @cached_property
    def _linked(self) -> tuple[Ints, Ints]:
        return np.unique(self.links[1], return_index=True)

    @cached_property
    def _survey(self) -> tuple[int, tuple[int, int] | None]:
        """`pairs_needing_skeleton` and `missed`, from one pass over the ends."""
        count = 0
        missed = None
        for end in self.ends:
            true, d_h, d_m = self.rows(end)
            count += int(np.count_nonzero(d_m != true))
            is_far = d_h != true
            if not missed and is_far.any():
                is_missed = is_far & (self.through_marked(true) != true)
                if is_missed.any():
                    missed = int(is_missed.argmax()), end
        return count, missed

    @property
    def pairs_needing_skeleton(self) -> int:
        """How many pairs of a node and an end the local search alone gets wrong or not at all."""
        return self._survey[0]

    @property
    def missed(self) -> tuple[int, int] | None:
        """A pair (u, v), v being an end, for which the skeleton premise fails."""
        return self._survey[1]

    def excuse(self) -> str | None:
        """How the premise failed; None if it held, or if no pair needs the skeleton.

        A user's protocol may need it even where the search of radius m reaches every node.
        """
        if self.missed is None or (self.run.built_in and not self.pairs_needing_skeleton):
            return None
        u, v = map(self.run.name, self.missed)
        given = self.run.header.inputs.marked is not None
        sample = "the given marking" if given else "the random marking"
        return (
            f"{sample} misses the pair of {u} and {v}: each shortest path between them has over "
            f"h = {self.h} hops, and no marked node on the {self.h} hops after {u}"
        )
