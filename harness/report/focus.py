"""The nodes and messages that a witness is about."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.core.run import Run

from ..isolation.excerpt import receivers
from .mail import Delivery, Groups, RowMaker

MAX_NODES = 64
_TOTAL_BYTES = 200_000
_MOST_BYTES = 40_000
_MAX_CHAIN = 400


def failed_checks(result: Audit) -> list[Check]:
    """Violated checks, failed premises, unlucky checks; each by round, transcript checks last."""
    failed = [check for check in result.checks if check.status in ("violated", "unlucky")]
    failed.sort(key=lambda c: (c.kind == "transcript", c.round or float("inf")))
    return sorted(failed, key=lambda c: (c.status == "unlucky", not c.excuses))


class Focus:
    """The messages that are highlighted for one of ``count`` witnesses.

    These are the messages between its nodes, or if there are none, those from and to them. Their
    last mail is shown too, or for a wrong distance, the chain of messages that adds up to it.
    """

    def __init__(self, run: Run, row_maker: RowMaker, check: Check, count: int) -> None:
        self.check = check
        self.round = check.round or run.rounds
        if check.status == "unlucky":  # it may be noticed in the outputs, but happened earlier
            self.round = min(self.round, run.rounds)
        self.nodes = list(dict.fromkeys(check.nodes))[:MAX_NODES]
        self.lacks_nodes = len(set(check.nodes)) > MAX_NODES
        self._chain: deque[Delivery] = deque(maxlen=_MAX_CHAIN)
        self._actors = set(self.nodes[:1] if check.kind == "answer" else self.nodes)
        self._neighbours = {u for v in self._actors for u in run.neighbours[v]}
        self._row_maker = row_maker
        self._room = min(_MOST_BYTES, _TOTAL_BYTES // (2 * count))
        self._run = run
        self._now = Delivery(self.round)
        self._last: tuple[int, Groups] | None = None

    def add(self, number: int, groups: Groups) -> None:
        actors = self._actors
        if number > self.round or not actors:
            return
        received = self._received(groups)
        if number < self.round:
            if delivered := {group: own for group, own in received.items() if not group[2]}:
                self._last = number, delivered
            return
        between = _filtered(received, lambda u, v: u in actors and u != v)
        at = _filtered(groups, lambda u, v: u in actors)
        for group, entries in _filtered(received, lambda u, v: u not in actors).items():
            at[group] = [*at.get(group, ()), *entries]
        chosen = self._over_capacity(groups) or between or at
        self._now = self._row_maker.delivery(number, chosen, self._room)

    def _over_capacity(self, groups: Groups) -> Groups:
        """The global messages from the node, or those to it, if those are what exceeds γ."""
        if self.check.name == "capacity" and len(self.nodes) == 1:
            global_groups = {
                group: own for group, own in groups.items() if group[0].startswith("global")
            }
            for is_wanted in (lambda u, _: u == self.nodes[0], lambda _, v: v == self.nodes[0]):
                load = _filtered(global_groups, is_wanted)
                if sum(map(len, load.values())) > self._run.header.model.gamma:
                    return load
        return {}

    def _received(self, groups: Groups) -> Groups:
        """The messages to the witness. Of a broadcast, these are only some copies."""
        mail = _filtered(groups, lambda u, v: v in self._actors if v else u in self._neighbours)
        return {
            group: [
                (entry[0], v, *entry[2:])
                for entry in entries
                for v in receivers(entry, self._run.neighbours)
                if v in self._actors
            ]
            for group, entries in mail.items()
        }

    def extend_chain(self, number: int, channel: str, entry: tuple[int, int, str, Any]) -> None:
        """Add the next message that led to the wrong distance, with its round."""
        groups = {(channel, entry[2], False): [entry]}
        self._chain.append(self._row_maker.delivery(number, groups, self._room))

    def to_json(self) -> dict[str, Any]:
        earlier = list(self._chain)
        if not earlier and self._last and self.check.name != "capacity":  # a load needs no history
            earlier = [self._row_maker.delivery(*self._last, self._room)]
        return {
            "nodes": self.nodes,
            "is_about_marks": self.check.name == "skeleton-premise",
            "now": self._now.to_json(),
            "earlier": [delivery.to_json() for delivery in earlier],
            "cause": "led to the output" if self._chain else "last mail before the failure",
        }


def _filtered(groups: Groups, is_wanted: Callable[[int, int], bool]) -> dict[Any, Sequence[Any]]:
    found = ((key, [e for e in own if is_wanted(e[0], e[1])]) for key, own in groups.items())
    return {key: entries for key, entries in found if entries}
