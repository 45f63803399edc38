"""The butterfly's many-group aggregation, followed message by message."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ..log.records import End, Note, Round, Words
from .convergecast import Broadcasts, Primitive


class Routing(Primitive):
    """Every many-group aggregation that had a packet."""

    reads = ("packet", "route", "route-end", "result", "down")

    def start(self) -> None:
        super().start()
        self._broadcasts = self.view(Broadcasts)
        self._reset()

    def _reset(self) -> None:
        self._results: dict[tuple[int, int], Words] = {}
        """The value delivered for each target and key."""
        self._opener = 0
        self._held: defaultdict[int, set[Words]] = defaultdict(set)
        self._least: dict[Any, Words] = {}

    def on_round(self, record: Round) -> None:
        held = self._held
        if packets := record.notes_of("packet"):
            self._enter(packets)
        for sender, target, _, words in record.global_of("result"):
            if (target, *words) not in held[sender]:
                self.blame(sender, f"delivers {list(words)}, from a packet that it never held")
            elif (target, words[0]) in self._results:
                self.blame(target, f"gets a second result for the key {words[0]}")
            else:
                self._results[target, words[0]] = words[1:]
        routed = record.global_of("route")
        for sender, _, _, words in routed:
            if words not in held[sender]:
                self.blame(sender, f"routes the packet {list(words)}, which it never held")
        for _, target, _, words in routed:
            held[target].add(words)
        for sender, _, _, words in record.global_of("route-end"):
            if words:
                self.blame(sender, f"sends a `route-end` with the words {list(words)}")
        self.cases += len(routed)
        alone = self.run.n == 1 and len(self._results) == len(self._least)
        if self._least and (alone or self._broadcasts.finished_in(record)):
            self._compare()
            self._reset()

    def on_end(self, end: End) -> None:
        if end.status == "finished" and self._least:
            self._compare()
            self.blame(self._opener, "halts in an aggregation that no barrier ended")

    def _enter(self, packets: Sequence[Note]) -> None:
        self._opener = self._opener or packets[0][0]
        for node, _, packet in packets:
            if (
                len(packet) < 2
                or set(map(type, packet)) != {int}
                or not 0 < packet[0] <= self.run.n
            ):
                self.blame(node, f"notes {list(packet[:8])}, which is not a packet for a node")
                continue
            self._held[node].add(packet)
            group, value = packet[:2], packet[2:]
            self._least[group] = min(value, self._least.get(group, value))

    def _compare(self) -> None:
        self.cases += len(self._least)
        for group, least in self._least.items():
            result = self._results.get(group)
            if result != least:
                found = "no result" if result is None else f"the result {list(result)}"
                self.blame(
                    group[0],
                    f"has {found} for the key {group[1]}, but its least packet is {list(least)}",
                )
