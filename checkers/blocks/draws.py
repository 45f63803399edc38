"""The nodes' random choices, recomputed from the seed ("Random choices" in the log format)."""

import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.checker import View


class Draws(View):
    """The draws U₀, U₁, ... in [0, 1) of each node under each label."""

    def of(self, node: int, *label: str | int, count: int) -> NDArray[np.float64]:
        """The first `count` draws of one node."""
        return _uniform(self._bytes(node, label, count))

    def targets(self, node: int, *label: str | int, count: int) -> NDArray[np.intp]:
        """The same draws, each read as a uniform node."""
        return 1 + (self.of(node, *label, count=count) * self.run.n).astype(np.intp)

    def each(self, nodes: Sequence[int], *label: str | int, count: int) -> NDArray[np.float64]:
        """The same draws of several nodes, one row for each."""
        data = b"".join(self._bytes(node, label, count) for node in nodes)
        return _uniform(data).reshape(len(nodes), count)

    def first(self, *label: str | int) -> NDArray[np.float64]:
        """U₀ of every node, by id. Entry 0 is ∞, so that it loses every coin."""
        return np.append(np.inf, self.each(self.run.nodes, *label, count=1))

    def marking_chance(self) -> float:
        """1/x."""
        return 1 / float(self.run.number("x", least="1"))

    def marked(self) -> list[int]:
        """The nodes that the header marks, or else those whose `mark` draw is below 1/x."""
        given = self.run.header.inputs.marked
        if given is not None:
            self.run.accept(f"the header marks {len(given)} nodes, in place of the seed's draws")
            return sorted(given)
        drawn: list[int] = np.flatnonzero(self.first("mark") < self.marking_chance()).tolist()
        return drawn

    def _bytes(self, node: int, label: tuple[str | int, ...], count: int) -> bytes:
        text = "/".join(map(str, (self.run.header.seed, node, *label)))
        return hashlib.shake_128(text.encode()).digest(4 * count)


def _uniform(data: bytes) -> NDArray[np.float64]:
    return np.frombuffer(data, dtype="<u4").astype(np.float64) * 2.0**-32
