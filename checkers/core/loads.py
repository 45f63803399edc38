"""How many messages a run sent, and the highest load on a node and on an edge."""

from collections import Counter
from itertools import chain
from operator import itemgetter, mul
from typing import NamedTuple

import numpy as np

from ..log.records import End, Round, Traffic
from .checker import View

SENDER = itemgetter(0)
TARGET = itemgetter(1)
BODY = itemgetter(3)


class Peak(NamedTuple):
    """The highest load so far, and where it was first reached: at a node, or on an edge."""

    load: int = 0
    round: int | None = None
    nodes: tuple[int, ...] = ()


class Loads(View):
    """Totals and peaks, including the round at hand. Dropped messages count towards the peaks."""

    def start(self) -> None:
        self.messages = {"local": 0, "global": 0}
        self.drops = 0
        self.edge = self.sent = self.received = Peak()

    def on_round(self, record: Round) -> None:
        sent = record.sent()
        if record.dropped:
            lost = self._count(*local_loads(record.dropped))
            self.messages["local"] -= lost
            self.drops += lost + len(record.dropped.global_) + len(record.dropped.global_tokens)
        if sent.local or sent.batches:
            loads = local_loads(sent)
            self.messages["local"] += self._count(*loads)
            self._weigh_edges(*loads)
        self.messages["global"] += len(record.global_) + len(record.global_tokens)
        count = len(sent.global_) + len(sent.global_tokens)  # no node's load can be higher
        if count > self.sent.load:
            self.sent = self._busiest(self.sent, sent, SENDER)
        if count > self.received.load:
            self.received = self._busiest(self.received, sent, TARGET)

    def on_end(self, end: End) -> None:
        self.run.figures["peak_local_load"] = self.edge.load
        self.run.figures["peak_global_load"] = max(self.sent.load, self.received.load)

    def _count(self, to_all: dict[int, int], addressed: dict[tuple[int, int], int]) -> int:
        degrees = map(len, map(self.run.neighbours.__getitem__, to_all))
        return sum(addressed.values(), sum(map(mul, to_all.values(), degrees)))

    def _busiest(self, peak: Peak, traffic: Traffic, end: "itemgetter[int]") -> Peak:
        """A new peak if some node has more than the load so far, and else the old one."""
        lists = traffic.global_, traffic.global_tokens
        loads = np.bincount(np.fromiter(map(end, chain(*lists)), np.intp))
        if loads[loads.argmax()] <= peak.load:
            return peak
        ((node, load),) = Counter(map(end, chain(*lists))).most_common(1)
        return Peak(load, self.run.round, (node,))

    def _weigh_edges(self, to_all: dict[int, int], addressed: dict[tuple[int, int], int]) -> None:
        """An edge carries what was addressed to it, and what either end sent to all neighbours."""
        for (u, v), size in addressed.items():
            if (load := size + to_all.get(u, 0) + to_all.get(v, 0)) > self.edge.load:
                self.edge = Peak(load, self.run.round, (u, v))
        # That leaves the edges with broadcasts only. One of them beats the peak only if one end
        # does so alone, or if both ends broadcast and the busier one sends over half the peak.
        neighbours = self.run.neighbours
        peak = self.edge.load
        most = max(to_all.values(), default=0)
        reached = chain.from_iterable(map(neighbours.__getitem__, to_all))
        if most > peak or (2 * most > peak and not to_all.keys().isdisjoint(reached)):
            for u, size in to_all.items():
                if 2 * size > peak:
                    for v in neighbours[u]:
                        if (load := size + to_all.get(v, 0)) > peak:
                            peak = load
                            self.edge = Peak(load, self.run.round, (u, v))


def local_loads(traffic: Traffic) -> tuple[dict[int, int], dict[tuple[int, int], int]]:
    """How many messages each node sends to all its neighbours, and how many go to each edge."""
    to_all: dict[int, int] = {}
    addressed: dict[tuple[int, int], int] = {}
    for u, v, _, body in chain(traffic.local, traffic.batches):
        size = body.bit_count() if type(body) is int else 1
        if v:
            edge = (u, v) if u < v else (v, u)
            addressed[edge] = addressed.get(edge, 0) + size
        else:
            to_all[u] = to_all[u] + size if u in to_all else size
    return to_all, addressed
