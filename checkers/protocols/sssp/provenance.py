"""Provenance for the distances that Algorithm 13 carries in kinds of its own."""

from collections import defaultdict
from math import inf

from ...log.records import Round
from ...model.provenance import Provenance
from .learning import Surroundings
from .plan import Plan
from .replay import Replay
from .timeline import Timeline


class RecursionProvenance(Provenance):
    """Each distance in a packet, a `recurse` or an output extends one delivered to its sender.

    A packet adds a walk to the splitting node over edges that the sender holds, a `recurse` adds
    the edge that it crosses, and a result is no less than a packet. So a program that runs Dijkstra
    on the side fails. A case is a finite distance.
    """

    reads = ("part", "packet", "result", "recurse")

    def start(self) -> None:
        super().start()
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._replay, self._surroundings = self.view(Replay), self.view(Surroundings)
        # Source → node → the least distance that has been delivered to it.
        self._reached = defaultdict(dict, {source: {source: 0} for source in self._plan.sources})
        self._offered: dict[int, int] = {}
        self._source = self._plan.source(1)

    def best(self, node: int, end: int) -> float:
        return self._reached[end].get(node, inf)

    def follows(self, node: int, end: int, length: int) -> bool:
        return self.best(node, end) <= length

    def informed(self, node: int, source: int) -> bool:
        return node in self._reached[source]

    def on_round(self, record: Round) -> None:
        if step := self._timeline.began(record):
            self._source, self._offered = self._plan.source(step.phase), {}
        if record.notes_of("packet"):
            self._check_packets(record)
        arrivals = []
        for sender, target, _, words in record.global_of("result"):
            if words[1] < self._offered.get(target, inf):
                self._refuse_extension(sender, target, words[1], "delivers")
            arrivals.append((target, words[1]))
        reached = self._reached[self._source]
        for sender, target, _, words in record.local_of("recurse"):
            if words[0] < reached.get(sender, inf) + self.run.neighbours[sender].get(target, inf):
                self._refuse_extension(sender, target, words[0], "sends")
            arrivals.append((target, words[0]))
        self.cases += len(arrivals)
        for node, distance in arrivals:
            if distance < reached.get(node, inf):
                reached[node] = distance

    def _check_packets(self, record: Round) -> None:
        """A node that knows G(v, 2i) holds the legs of its parts; others need a search."""
        reached, gaps = self._reached[self._source], self._surroundings.gaps
        legs = {
            (held.holder, node): value[0] - held.value[0]
            for held, node, _, value in self._replay.splits
            if value and held.holder not in gaps
        }
        for sender, _, (target, _, distance, *_) in record.notes_of("packet"):
            self.cases += 1
            added = distance - reached[sender] if sender in reached else -1
            if added < legs.get((sender, target), inf) and not self.walks.joins(
                sender, sender, target, added
            ):
                self._refuse_extension(sender, target, distance, "offers")
            if distance < self._offered.get(target, inf):
                self._offered[target] = distance

    def _refuse_extension(self, sender: int, target: int, distance: int, verb: str) -> None:
        run = self.run
        self.fail(
            f"{run.name(sender)} {verb} {run.name(target)} the distance {run.length(distance)} "
            f"to {run.name(self._source)}, which does not follow from what it holds",
            sender,
            target,
        )
