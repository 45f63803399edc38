"""How many messages a run sent, and the highest load on a node and on an edge."""

from collections.abc import Iterable
from itertools import chain
from operator import itemgetter, mul
from typing import NamedTuple

import numpy as np

from ..log.records import End, Message, Parcel, Round, Traffic
from .checker import View
from .run import Run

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
        if dropped := record.dropped:
            lost = EdgeLoads(self.run, dropped.local, dropped.batches).total()
            self.messages["local"] -= lost
            self.drops += lost + len(dropped.global_) + len(dropped.global_tokens)
        if sent.local or sent.batches:
            loads = EdgeLoads(self.run, sent.local, sent.batches)
            self.messages["local"] += loads.total()
            self.edge = loads.peak(self.edge)
        self.messages["global"] += len(record.global_) + len(record.global_tokens)
        count = len(sent.global_) + len(sent.global_tokens)  # no node's load can be higher
        if count > self.sent.load:
            self.sent = self._busiest(self.sent, sent, SENDER)
        if count > self.received.load:
            self.received = self._busiest(self.received, sent, TARGET)

    def on_end(self, end: End) -> None:
        self.run.figures["peak_local_load"] = self.edge.load
        self.run.figures["peak_global_load"] = max(self.sent.load, self.received.load)

    def _busiest(self, peak: Peak, traffic: Traffic, end: "itemgetter[int]") -> Peak:
        """A new peak if some node has more than the load so far, and else the old one."""
        nodes = np.fromiter(map(end, chain(traffic.global_, traffic.global_tokens)), np.intp)
        loads = np.bincount(nodes)
        if loads[loads.argmax()] <= peak.load:
            return peak
        node = nodes.item(loads[nodes].argmax())
        return Peak(loads.item(node), self.run.round, (node,))


class EdgeLoads:
    """How many messages of a round go to all neighbours of each node, and how many to each edge."""

    def __init__(self, run: Run, local: Iterable[Message], batches: Iterable[Parcel]) -> None:
        self._run = run
        self._to_all: dict[int, int] = {}
        self._addressed: dict[tuple[int, int], int] = {}
        for u, v, _, body in chain(local, batches):
            size = body.bit_count() if type(body) is int else 1
            if v:
                edge = (u, v) if u < v else (v, u)
                self._addressed[edge] = self._addressed.get(edge, 0) + size
            else:
                self._to_all[u] = self._to_all.get(u, 0) + size

    def total(self) -> int:
        """The messages on all edges together."""
        degrees = map(len, map(self._run.neighbours.__getitem__, self._to_all))
        return sum(self._addressed.values()) + sum(map(mul, self._to_all.values(), degrees))

    def peak(self, peak: Peak) -> Peak:
        """A new peak if some edge has more than the load so far, and else the old one."""
        run, to_all = self._run, self._to_all
        for (u, v), size in self._addressed.items():
            if (load := size + to_all.get(u, 0) + to_all.get(v, 0)) > peak.load:
                peak = Peak(load, run.round, (u, v))
        # That leaves the edges with broadcasts only. One of them beats the peak only if one end
        # does so alone, or if both ends broadcast and the busier one sends over half the peak.
        most = max(to_all.values(), default=0)
        reached = chain.from_iterable(map(run.neighbours.__getitem__, to_all))
        if most > peak.load or (2 * most > peak.load and not to_all.keys().isdisjoint(reached)):
            for u, size in to_all.items():
                if 2 * size > peak.load:
                    for v in run.neighbours[u]:
                        if (load := size + to_all.get(v, 0)) > peak.load:
                            peak = Peak(load, run.round, (u, v))
        return peak
