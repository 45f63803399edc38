"""How many messages a run sent, and where and when the most of them met."""

from array import array
from collections import Counter
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..log.records import End, Round, Traffic
from .checker import View

SENDER, TARGET, BODY = itemgetter(0), itemgetter(1), itemgetter(3)
_MANY = 200  # from here on, a call into numpy pays


class Peak(NamedTuple):
    """The highest load so far, and where it was first reached: at a node, or on an edge."""

    load: int = 0
    round: int | None = None
    nodes: tuple[int, ...] = ()


def busiest(peak: Peak, nodes: list[int], round: int | None) -> Peak:
    """A new peak if some node is listed more often than the load so far, and else the old one."""
    if len(nodes) > _MANY:
        most = int(np.bincount(array("q", nodes)).max())
    else:
        most = len(nodes) - len(set(nodes)) + 1  # if all repeats are at one node
    if most <= peak.load:
        return peak
    ((node, load),) = Counter(nodes).most_common(1)
    return Peak(load, round, (node,)) if load > peak.load else peak


class Loads(View):
    """Totals and peaks, including the round at hand. Dropped messages count towards the peaks."""

    def start(self) -> None:
        self.messages = {"local": 0, "global": 0}
        self.drops = 0
        self.edge = self.sent = self.received = Peak()

    def on_round(self, record: Round) -> None:
        sent = record.sent()
        if record.dropped:
            self.drops += self._local_count(record.dropped)
            self.drops += len(record.dropped.global_) + len(record.dropped.global_tokens)
        if sent.local or sent.batches:
            self.messages["local"] += self._local_count(record)
            self._weigh_edges(sent)
        self.messages["global"] += len(record.global_) + len(record.global_tokens)
        count = len(sent.global_) + len(sent.global_tokens)
        if count > self.sent.load:
            self.sent = self._busiest(self.sent, sent, SENDER)
        if count > self.received.load:
            self.received = self._busiest(self.received, sent, TARGET)

    def on_end(self, end: End) -> None:
        self.run.figures["peak_local_load"] = self.edge.load
        self.run.figures["peak_global_load"] = max(self.sent.load, self.received.load)

    def _local_count(self, traffic: Traffic) -> int:
        neighbours, count = self.run.neighbours, 0
        for u, v, _, _ in traffic.local:
            count += 1 if v else len(neighbours[u])
        for u, v, _, bits in traffic.batches:
            count += bits.bit_count() * (1 if v else len(neighbours[u]))
        return count

    def _busiest(self, peak: Peak, traffic: Traffic, end: "itemgetter[int]") -> Peak:
        nodes = [*map(end, traffic.global_), *map(end, traffic.global_tokens)]
        return busiest(peak, nodes, self.run.round)

    def _weigh_edges(self, traffic: Traffic) -> None:
        """An edge carries what was addressed to it, and what either end sent to all neighbours."""
        to_all: dict[int, int] = {}
        addressed: dict[tuple[int, int], int] = {}
        for u, v, _, body in chain(traffic.local, traffic.batches):
            size = body.bit_count() if type(body) is int else 1
            if v:
                edge = (u, v) if u < v else (v, u)
                addressed[edge] = addressed.get(edge, 0) + size
            else:
                to_all[u] = to_all.get(u, 0) + size
        for (u, v), size in addressed.items():
            if (load := size + to_all.get(u, 0) + to_all.get(v, 0)) > self.edge.load:
                self.edge = Peak(load, self.run.round, (u, v))
        neighbours, peak = self.run.neighbours, self.edge.load
        for u, size in to_all.items():
            if 2 * size > peak:  # the busier end of a new peak sends half of it
                for v in neighbours[u]:
                    if (load := size + to_all[v] if v in to_all else size) > peak:
                        peak, self.edge = load, Peak(load, self.run.round, (u, v))
