"""The provenance of the distances that travel through the butterfly."""

from collections import defaultdict
from math import inf

from ...log.records import Round
from ...model.provenance import Provenance


class SearchProvenance(Provenance):
    """Each distance that a node multicasts, puts in a packet, adds or outputs is a walk it knows.

    It knows its own edges, the `result`s delivered to it, and a multicast distance joined to its
    own walk to that source. The butterfly's checks ensure that nothing changes on the way. A case
    is a distance.
    """

    covers = ("Lemma 5.15",)
    reads = ("cast-in", "cast", "packet", "result", "added")

    def start(self) -> None:
        super().start()
        self._held = [{**own, v: 0} for v, own in enumerate(self.run.own_edges)]
        self._heard_of: defaultdict[int, set[int]] = defaultdict(set)

    def informed(self, node: int, source: int) -> bool:
        return node in self._heard_of[source]

    def on_round(self, record: Round) -> None:
        held, run = self._held, self.run
        entering = record.global_of("cast-in")
        # What a node sends must follow from what it knew before this round's messages arrived.
        for node, _, (*_, end, weight) in record.notes_of("added"):
            self._require(node, "adds an edge with", end, weight)
        for node, _, (end, centre, total) in record.notes_of("packet"):
            if end not in held[node]:
                self.fail(f"{run.name(node)} has a packet for {run.name(end)}, but no edge", node)
            self._require(node, "bases a packet on", centre, total - held[node][end])
        for sender, _, _, words in entering:
            if len(words) > 1:
                self._require(sender, "multicasts", *words[1:])

        for _, target, _, words in (*entering, *record.global_of("cast")):
            # The words are the multicast's source, a centre, and the distance between those two.
            if len(words) > 1 and words[0] in held[target] and words[0] != target:
                self._learn(target, words[1], words[2] + held[target][words[0]])
        for _, target, _, (centre, distance) in record.global_of("result"):
            self._learn(target, centre, distance)

    def _require(self, node: int, verb: str, end: int, length: int) -> None:
        self.cases += 1
        if length < self._held[node].get(end, inf) and not self.follows(node, end, length):
            self.refuse(node, verb, end, length)

    def _learn(self, node: int, centre: int, distance: int) -> None:
        self._heard_of[centre].add(node)
        if distance < self._held[node].get(centre, inf) and centre in self.run.nodes:
            self._held[node][centre] = distance
            self.walks.learn(node, node, centre, distance)
