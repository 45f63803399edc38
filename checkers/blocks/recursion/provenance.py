"""Provenance for the distances that Algorithm 13 carries in kinds of its own."""

from collections import defaultdict
from math import inf

from ...log.records import Round
from ...model.provenance import Provenance
from ..learning import Surroundings
from ..phases import Phases, Plan
from ..tables import to_each
from .parts import Parts


class RecursionProvenance(Provenance):
    """Each distance in a packet, a `recurse` or an output extends one delivered to its sender.

    A packet adds a walk to the splitting node over edges that the sender holds, a `recurse` adds
    the edge that it crosses, and a result is no less than a packet. So a program that runs Dijkstra
    on the side fails. A case is a finite distance.
    """

    reads = ("packet", "result", "recurse")

    def start(self) -> None:
        super().start()
        self._phases = self.view(Phases)
        self._parts = self.view(Parts)
        self._surroundings = self.view(Surroundings)
        # By source and node: the least distance delivered to the node, and the least offered to it.
        self._reached = defaultdict(dict, {v: {v: 0} for v in self.view(Plan).sources})
        self._offered: defaultdict[int, dict[int, int]] = defaultdict(dict)

    def best(self, node: int, end: int) -> float:
        return self._reached[end].get(node, inf)

    def follows(self, node: int, end: int, length: int) -> bool:
        return self.best(node, end) <= length

    def informed(self, node: int, source: int) -> bool:
        return node in self._reached[source]

    def on_round(self, record: Round) -> None:
        reached, offered = self._reached[self._phases.source], self._offered[self._phases.source]
        for sender, _, (target, _, distance, *_) in record.notes_of("packet"):
            self.cases += 1
            added = distance - reached[sender] if sender in reached else -1
            # A shortcut: a node that holds all of G(v, 2i) holds the tree path, so skip the search.
            leg = self._parts.legs.get((sender, target), inf)
            is_known = sender not in self._surroundings.gaps and added >= leg
            if not (is_known or self.walks.joins(sender, sender, target, added)):
                self._blame_extension(sender, target, distance, "offers")
            if distance < offered.get(target, inf):
                offered[target] = distance
        arrivals = []
        for sender, target, _, words in record.global_of("result"):
            if not offered:
                self.depart("a `result` is delivered, but no `packet` has been noted", sender)
            if words[1] < offered.get(target, inf):
                self._blame_extension(sender, target, words[1], "delivers")
            arrivals.append((target, words[1]))
        for sender, target, _, words in to_each(self.run.neighbours, record.local_of("recurse")):
            if words[0] < reached.get(sender, inf) + self.run.neighbours[sender].get(target, inf):
                self._blame_extension(sender, target, words[0], "sends")
            arrivals.append((target, words[0]))
        self.cases += len(arrivals)
        for node, distance in arrivals:
            if distance < reached.get(node, inf):
                reached[node] = distance

    def _blame_extension(self, sender: int, target: int, distance: int, verb: str) -> None:
        run = self.run
        self.blame(
            f"{run.name(sender)} {verb} {run.name(target)} the distance {run.length(distance)} "
            f"to {run.name(self._phases.source)}, which does not follow from what it holds",
            sender,
            target,
        )
