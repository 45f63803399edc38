"""What the messages of `tree-sssp` let a node know (docs/reference/protocols/variants-trees.md)."""

from collections import defaultdict
from dataclasses import dataclass

from ..blocks.tables import to_each
from ..core.truth import Truth
from ..log.records import Round, Words
from ..model.provenance import Provenance
from .tree_steps import is_cycle


@dataclass(slots=True)
class _Cell:
    down: int
    up: int
    pointers: set[tuple[int, int]]
    """The pointers that its jumps brought, so that a repeated jump is added only once."""


class TourProvenance(Provenance):
    """Each output is a difference of two sums of weights that messages brought together.

    A cell starts with its node's own weights, and a `jump` or an `offset` counts only if its sender
    held what it says. On a cycle, a node that was told the total weight may subtract from that. So
    a program that runs Dijkstra on the side fails. A case is a finite distance.
    """

    def start(self) -> None:
        super().start()
        self._truth = self.view(Truth)
        self._is_cycle = is_cycle(self.run)
        self._total = sum(weight for _, _, weight in self.run.header.graph.edges)
        self._told_total: set[int] = set()
        self._cells: dict[tuple[int, int], _Cell] = {}
        self._has_cells = False
        self._pairs: defaultdict[int, set[Words]] = defaultdict(set)
        """By node: each pair of sums that a cell of it has had, and (offset, 0) for an offset."""

    def follows(self, node: int, end: int, length: int) -> bool:
        is_held = any(held <= length for held in self._lengths(node, end))
        return is_held or super().follows(node, end, length)

    def best(self, node: int, end: int) -> float:
        return min([super().best(node, end), *self._lengths(node, end)])

    def _lengths(self, node: int, end: int) -> list[int]:
        """The lengths that the node can compute, except those below its true distance."""
        if end != self.run.source:
            return []
        lengths = self._differences(node)
        if self._is_cycle and node in self._told_total:
            lengths |= {self._total - length for length in lengths}
        true = float(self._truth.distances(end)[node])
        return [length for length in lengths if length >= true]

    def _differences(self, node: int) -> set[int]:
        return {down - up for down, up in self._pairs[node]}

    def on_round(self, record: Round) -> None:
        super().on_round(record)
        cells, pairs = self._cells, self._pairs
        for sender, target, _, words in record.global_of("down"):
            if self._total in words or 2 * self._total in words:
                self._told_total.update((sender, target))
        if noted := record.notes_of("jump-cell"):
            self._has_cells = True
            own = {v: {0, *self.run.neighbours[v].values()} for v in {note[0] for note in noted}}
            for node, _, words in noted:
                if len(words) == 5 and own[node].issuperset(words[3:]):
                    cells[node, words[0]] = _Cell(words[3], words[4], set())
                    pairs[node].add(words[3:])
        if record.global_of("jump") and not self._has_cells:
            self.depart("there are jumps, but no node has noted its cells")
        jumps = [m for m in record.global_of("jump") if m[3][3:] in pairs[m[0]]]
        offsets = record.local_of("offset")
        held = {sender: self._differences(sender) for sender in {m[0] for m in offsets}}
        for _, target, _, (key, node, pointer, down, up) in jumps:
            cell = cells.get((target, key))
            if cell and (node, pointer) not in cell.pointers:
                cell.pointers.add((node, pointer))
                cell.down, cell.up = cell.down + down, cell.up + up
                pairs[target].add((cell.down, cell.up))
        for sender, target, _, words in to_each(self.run.neighbours, offsets):
            pairs[target].update((word, 0) for word in held[sender].intersection(words))
