"""Algorithms 2 to 4 as the draws prescribe them, to compare with the log."""

from array import array
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ...core.run import Run, Violation
from ...log.records import Parcel
from ..comparison import mismatch

Numbers = NDArray[np.int64]
Shares = Mapping[int, Sequence[int]]
"""The numbers of the tokens at each node that has any."""


def pack(run: Run, parcels: Sequence[Parcel]) -> "array[int]":
    """Each message as one number, whose digits to the base n + 1 are token, sender and target."""
    base = run.n + 1
    return array("q", [(token * base + u) * base + v for u, v, _, token in parcels])


class ExpectedStep:
    """Who sends which token to whom in each round of a step, as `pack` writes it."""

    def __init__(self, run: Run, kind: str, start: int) -> None:
        self.kind = kind
        self.start = start
        self._run = run
        self._rounds: list[array[int]] = []
        self._compared = 0
        self._tree = run.barrier_tree
        self._ready = self._tree.height  # the rounds until the tree's root has heard from all nodes

    @property
    def barrier_end(self) -> int:
        """The round of the last `down`, if each node joins the barrier with its last message."""
        return self.start + self._ready + self._tree.height - 1

    def scatter(self, shares: Shares, times: int, *label: int) -> None:
        """Each node sends its tokens so many times over, to uniform targets."""
        for node, share in sorted(shares.items()):
            tokens = self._in_order([*share] * times)
            draws = self._run.draws(node, len(tokens), self.kind, *label)
            targets = 1 + (draws * self._run.n).astype(np.int64)
            self._add(0, node, np.array(tokens, np.int64), targets)

    def seed(self, shares: Shares, rate: float, label: int) -> None:
        """Each node sends each of its tokens to every other node with the chance `rate`."""
        for node, share in sorted(shares.items()):
            offset = 0
            for j, token in enumerate(self._in_order(set(share)), 1):
                draws = self._run.draws(node, self._run.n, "seed", label, j)
                draws[node - 1] = 1  # a node does not seed itself
                (chosen,) = (draws < rate).nonzero()
                targets = 1 + chosen[draws[chosen].argsort(kind="stable")]
                offset = self._add(offset, node, token, targets)

    def _in_order(self, tokens: Iterable[int]) -> list[int]:
        return sorted(tokens, key=self._run.tokens.__getitem__)

    def _add(self, offset: int, sender: int, tokens: int | Numbers, targets: Numbers) -> int:
        """Send a token to each target, σ a round from `offset` on. Returns the next free offset."""
        base = self._run.n + 1
        sigma = self._run.sigma
        numbers = np.add((tokens * base + sender) * base, targets, dtype=np.int64)
        packed = array("q", numbers.tobytes())
        for start in range(0, len(packed), sigma):
            if offset == len(self._rounds):
                self._rounds.append(array("q"))
            self._rounds[offset].extend(packed[start : start + sigma])
            offset += 1
        self._ready = max(self._ready, offset - 1 + self._tree.depths[sender])
        return offset

    def unsent(self) -> Violation | None:
        """The first message that is still expected when the step ends."""
        return self.compare(self.start + max(self._compared, len(self._rounds)), ())

    def compare(self, round: int, found: Sequence[int]) -> Violation | None:
        """How a round, or a silent one before it, departs from the step."""
        if self._compared < min(round - self.start, len(self._rounds)):
            return self.compare(self.start + self._compared, ())
        offset = round - self.start
        self._compared = offset + 1
        expected = self._rounds[offset] if offset < len(self._rounds) else ()
        if not (wrong := mismatch(found, expected)):
            return None
        run = self._run
        rest, target = divmod(wrong.first, run.n + 1)
        token, sender = divmod(rest, run.n + 1)
        message = f"{run.token(token)} to {run.name(target)} as `{self.kind}`"
        if wrong.extra:
            text = f"sends {message}, which its draws do not call for"
        else:
            text = f"does not deliver {message}, which its draws call for"
        return Violation(f"{run.name(sender)} {text}", (sender, target), round)
