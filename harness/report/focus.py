"""The nodes and messages that a witness is about."""

from collections.abc import Callable, Sequence
from typing import Any

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.core.run import Run

from .mail import Delivery, Groups, Sorter

MAX_NODES = 64
_BYTES, _MOST_BYTES = 200_000, 40_000
_MAX_CHAIN = 400


def findings_of(result: Audit) -> list[Check]:
    """The checks that failed: the gravest first, and of those the earliest."""
    return sorted(
        (check for check in result.checks if check.status in ("violated", "unlucky")),
        key=lambda c: (c.status != "violated", c.kind == "transcript", c.round or float("inf")),
    )


class Focus:
    """One witness. Its messages are those between its nodes, or else those at them.

    A node acts on its mail, so what it got last is shown too. Of a wrong distance that is the
    chain of messages that adds up to it, as far as there is one.
    """

    def __init__(self, run: Run, sorter: Sorter, check: Check, rounds: int, of: int) -> None:
        self.check = check
        self.round = check.round or rounds
        self.nodes = list(dict.fromkeys(check.nodes))[:MAX_NODES]
        self.chain: list[Delivery] = []
        self._actors = set(self.nodes[:1] if check.kind == "answer" else self.nodes)
        self._around = {u for v in self._actors for u in run.neighbours[v]}
        self._sorter, self._room = sorter, min(_MOST_BYTES, _BYTES // (2 * of))
        self._gamma = run.header.model.gamma
        self._now = Delivery(self.round)
        self._last: tuple[int, Groups] | None = None

    def add(self, number: int, groups: Groups) -> None:
        actors, around = self._actors, self._around
        if number > self.round or not actors:
            return
        got = _those(groups, lambda u, v: v in actors if v else u in around)
        if number < self.round:
            if got := {group: entries for group, entries in got.items() if not group[2]}:
                self._last = number, got
            return
        got = dict(self._copies(got))
        between = _those(got, lambda u, v: u in actors and u != v)
        at = _those(groups, lambda u, v: u in actors)
        for group, entries in _those(got, lambda u, v: u not in actors).items():
            at[group] = [*at.get(group, ()), *entries]
        chosen = self._over_capacity(groups) or between or at
        self._now = self._sorter.delivery(number, chosen, self._room)

    def _over_capacity(self, groups: Groups) -> Groups:
        """The global messages from the node, or those to it, if the witness is that load."""
        if self.check.name == "capacity" and len(self.nodes) == 1:
            far = {group: own for group, own in groups.items() if group[0].startswith("global")}
            for is_wanted in (lambda u, _: u == self.nodes[0], lambda _, v: v == self.nodes[0]):
                load = _those(far, is_wanted)
                if sum(map(len, load.values())) > self._gamma:
                    return load
        return {}

    def _copies(self, groups: Groups) -> Groups:
        """Of a broadcast, only the copies that go to the witness."""
        return {
            group: [
                (entry[0], v, *entry[2:])
                for entry in entries
                for v in self._sorter.targets(entry)
                if v in self._actors
            ]
            for group, entries in groups.items()
        }

    def explain(self, letters: Sequence[tuple[int, str, tuple[int, int, str, Any]]]) -> None:
        """Take the chain: for each message its round, its channel and its entry."""
        self.chain = [
            self._sorter.delivery(number, {(channel, entry[2], False): [entry]}, self._room)
            for number, channel, entry in letters[-_MAX_CHAIN:]
        ]

    def to_json(self) -> dict[str, Any]:
        earlier = self.chain
        if not earlier and self._last and self.check.name != "capacity":  # a load has no cause
            number, groups = self._last
            earlier = [self._sorter.delivery(number, self._copies(groups), self._room)]
        return {
            "nodes": self.nodes,
            "now": self._now.to_json(),
            "earlier": [delivery.to_json() for delivery in earlier],
            "cause": "chain behind the output" if self.chain else "the witness's last mail",
        }


def _those(groups: Groups, is_wanted: Callable[[int, int], bool]) -> dict[Any, Sequence[Any]]:
    found = ((key, [e for e in own if is_wanted(e[0], e[1])]) for key, own in groups.items())
    return {key: entries for key, entries in found if entries}
