"""Runs on the hard families, against the information that can have reached node b."""

import math
from collections import Counter
from itertools import chain

from ...core.checker import Checker
from ...core.outputs import distance_row
from ...core.truth import Truth
from ...log.records import Graph, Header, Output, Round
from ...model.capacity import KINDS
from ..lower_bound_formula import Family, broom_family, lower_bound, path_family

_GUESSED_BITS = 30
"""At most a share 2^−30 of the members can have a cone that is this much below the entropy."""


def family_of(graph: Graph) -> Family | None:
    """The hard family of which a connected graph is a member (docs/findings/proofs.md), if any."""
    n = graph.n
    edges = {(u, v) for u, v, weight in graph.edges if weight == 1}
    if n < 5 or not len(edges) == len(graph.edges) == n - 1:
        return None
    degrees = Counter(chain.from_iterable(edges))
    is_path = max(degrees.values()) == 2
    if degrees[1] != 1 or not (is_path or n >= 9):
        return None
    family = path_family(n) if is_path else broom_family(n)
    handle = {(v, v + 1) for v in range(1, family.fixed)}
    if not handle <= edges:
        return None
    y = (n - family.fixed) // 2
    anchors = Counter(u for u, _ in edges - handle)
    return family if is_path or anchors == {family.common + 1: y, family.fixed: y} else None


class Bottleneck(Checker):
    """On a hard graph, node b does not identify the member before that can have reached it.

    That takes L rounds over local edges. Any sooner, the global messages that were really
    delivered in b's cone must hold the family's entropy, and the explicit lower bound must be met.
    The one case is b's output, if it is close enough to identify the member. The margin is in
    rounds.
    """

    name = "bottleneck"
    statement = (
        "Lemma 4.12: node b knows no more than its global edges and the path can have told it"
    )
    covers = ("Lemma 4.12", "Theorem 4.13", "Theorem 2.5")

    @classmethod
    def applies(cls, header: Header) -> bool:
        return family_of(header.graph) is not None

    def start(self) -> None:
        family = family_of(self.run.header.graph)
        model = self.run.header.model
        if family is None:
            self.fail("the graph is in neither hard family")
        self._family = family
        self._truth = self.view(Truth)
        self._message_bits = math.log2(KINDS * (model.words + 1)) + model.words * model.word_bits
        self._arrivals: Counter[int] = Counter()
        """How many global messages can first affect b by the end of each round."""

    def on_round(self, record: Round) -> None:
        if record.round < self._family.common:
            for _, target, _, _ in chain(record.global_, record.global_tokens):
                if target <= self._family.common:
                    self._arrivals[record.round + target - 1] += 1

    def on_output(self, output: Output) -> None:
        if output.node != 1 or not self._identifies(output):
            return
        family = self._family
        taken = output.round - 1
        bound = lower_bound(family, self.run.header.model.gamma, self._message_bits)
        earliest = bound
        while earliest < family.common and self._bits(earliest) < family.entropy - _GUESSED_BITS:
            earliest += 1
        self.run.figures.update(
            entropy_bits=round(family.entropy, 1), lower_bound=bound, earliest_answer=earliest
        )
        if not self.within(earliest, taken):
            self.fail(
                f"{self.run.name(1)} identifies a hard {family.name} after {taken} rounds, but its "
                f"{family.entropy:.0f} bits cannot have reached it in fewer than {earliest}",
                1,
            )

    def _identifies(self, output: Output) -> bool:
        found, true = distance_row(self.run, output)[2:], self._truth.distances(1)[2:]
        close = (found > true) & (found < self._family.gap * true)
        return bool(((found == true) | close).all())

    def _bits(self, rounds: int) -> float:
        """The bits in all inboxes that can affect b: each one's length, senders and messages."""
        messages = sum(count for round, count in self._arrivals.items() if round <= rounds)
        lengths = rounds * (rounds + 1) // 2 * math.log2(self.run.header.model.gamma + 1)
        return lengths + messages * (math.log2(self.run.n) + self._message_bits)
