"""The nodes' random choices, recomputed from the seed ("Random choices" in the log format)."""

import numpy as np
from numpy.typing import NDArray

from ..core.checker import View


class Draws(View):
    """The draws U₀, U₁, ... in [0, 1) of each node under each label."""

    def of(self, node: int, *label: str | int, count: int) -> NDArray[np.float64]:
        """The first `count` draws of one node."""
        return self.run.draws(node, count, *label)

    def first(self, *label: str | int) -> NDArray[np.float64]:
        """U₀ of every node, by id. Entry 0 is ∞, so that no coin selects it."""
        return np.append(np.inf, self.run.draws_of(self.run.nodes, 1, *label))

    def marking_chance(self) -> float:
        """1/x, the probability with which a node is marked."""
        return 1 / float(self.run.number("x", least="1"))

    def marked(self) -> list[int]:
        """The nodes that the header marks, or else those whose `mark` draw is below 1/x."""
        given = self.run.header.inputs.marked
        if given is not None:
            nodes = "node" if self.run.n == 1 else "nodes"
            self.run.accept(
                "not checked: that the marked nodes are a random sample, "
                f"since --marked gave {len(given):,} of the {self.run.n:,} {nodes}"
            )
            return sorted(given)
        drawn: list[int] = np.flatnonzero(self.first("mark") < self.marking_chance()).tolist()
        return drawn
