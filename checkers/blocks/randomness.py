"""The hash that node 1 shares, recomputed from the seed (docs/reference/protocols/butterfly.md)."""

import random
from itertools import count
from math import isqrt
from typing import Any, NamedTuple

from ..core.checker import Checker, View
from ..log.records import End, Round


def hash_prime(n: int) -> int:
    """The size of a shared hash's field."""
    candidates = count(max(n * n, 2**16) + 1)
    return next(p for p in candidates if all(p % q for q in range(2, isqrt(p) + 1)))


class Hash(NamedTuple):
    """A polynomial over a prime field, with the highest coefficient first."""

    coefficients: tuple[int, ...]
    prime: int

    def __call__(self, x: Any) -> Any:
        """The value at a number, or at each number of an array."""
        value = 0
        for coefficient in self.coefficients:
            value = (value * x + coefficient) % self.prime
        return value


class Randomness(View):
    """The `coefficients` that node 1 has begun to share, and how many each node has `received`."""

    reads = ("random",)

    def start(self) -> None:
        n = self.run.n
        self.coefficients: list[int] = []
        self.received = [0] * (n + 1)
        self.degree = max(2, self.run.log_n)
        self._prime = hash_prime(n)
        self._stream = random.Random(f"{self.run.header.seed}/1")

    def hash_at(self, node: int, first: object = None) -> Hash | None:
        """The latest hash, or the one with this `first` coefficient, if a node has all of it."""
        if self.run.n == 1:
            return Hash((), 1)
        starts = range(len(self.coefficients) - self.degree, -1, -self.degree)
        start = next((i for i in starts if first in (None, self.coefficients[i])), None)
        if start is None or self.received[node] < start + self.degree:
            return None
        return Hash(tuple(self.coefficients[start : start + self.degree]), self._prime)

    def on_round(self, record: Round) -> None:
        if any(message[0] == 1 for message in record.global_of("random")):
            if self.received[1] == len(self.coefficients):
                draw = self._stream.randrange
                self.coefficients += [draw(self._prime) for _ in range(self.degree)]
            self.received[1] += 1

    def after_round(self, record: Round) -> None:
        for target in {message[1] for message in record.global_of("random")}:
            self.received[target] += 1


class SharedRandomness(Checker):
    """Node 1 shares the coefficients that the seed gives, one a round, and none is held up.

    A case is a coefficient at a node.
    """

    name = "shared-randomness"
    statement = "Transcript: the seed's coefficients go down the tree, one a round"
    kind = "transcript"
    reads = ("random",)

    def start(self) -> None:
        self._view = self.view(Randomness)
        self._began = 0

    def on_round(self, record: Round) -> None:
        view, name = self._view, self.run.name
        tree = self.run.barrier_tree
        served = set()
        for sender, target, _, words in record.global_of("random"):
            index = view.received[target]
            if sender != tree.parents[target] or view.received[sender] <= index or target in served:
                text = f"{name(sender)} sends {name(target)} a coefficient out of turn"
                self.depart(text, sender)
            if words != (view.coefficients[index],):
                text = f"{name(sender)} shares {list(words)}"
                self.depart(f"{text}, but the seed gives {view.coefficients[index]}", sender)
            if sender == 1 and index % view.degree == 0:
                self._began = record.round
            if record.round != self._began + index % view.degree + tree.depths[sender]:
                self.depart(f"{name(sender)} is late with a coefficient", sender)
            served.add(target)
        self.cases += len(served)

    def on_end(self, end: End) -> None:
        shared = len(self._view.coefficients)
        for node in self.run.nodes:
            if end.status == "finished" and self._view.received[node] != shared:
                self.depart(f"{self.run.name(node)} halts without all shared coefficients", node)


CHECKERS = (SharedRandomness,)
