"""A symbolic weighted graph, with its distances and hop-limited distances.

The graph is complete and its weights are any positive reals. That covers every connected graph:
give a missing edge a weight far above all others, and read any value that large as ∞.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise

from .script import Script, is_least
from .solvers import Model

Matrix = Callable[[int, int], str]


class Graph:
    """Any graph on the nodes 1..n. Hop-limited distances are declared when first used."""

    def __init__(self, script: Script, n: int) -> None:
        self.script = script
        self.n = n
        self.nodes = range(1, n + 1)
        self.pairs = list(combinations(self.nodes, 2))
        self._declared: set[str] = set()
        script.note("w_u_v: an edge's weight. d_u_v: the distance. dH_u_v: within H hops.")
        for u, v in self.pairs:
            script.assume(f"(> {script.declare(self.weight(u, v), 'Real')} 0)")
        self.distance = self.shortest("d", self.weight, lambda _: "true")

    def weight(self, u: int, v: int) -> str:
        return _entry("w", u, v)

    def shortest(self, name: str, weight: Matrix, inner: Callable[[int], str]) -> Matrix:
        """Distances over paths whose inner nodes meet a condition.

        They are the only positive solution of d(u,v) = min(weight(u,v), d(u,k) + d(k,v)).
        """
        entry = partial(_entry, name)
        for u, v in self.pairs:
            self.script.assume(f"(> {self.script.declare(entry(u, v), 'Real')} 0)")
        for u, v in self.pairs:
            via = [(inner(k), f"(+ {entry(u, k)} {entry(k, v)})") for k in self._others(u, v)]
            self.script.assume(is_least(entry(u, v), [weight(u, v), *via]))
        return entry

    def limited(self, hops: int, u: int, v: int) -> str:
        """d_hops(u, v) for hops ≥ 1, by the recurrence of Bellman and Ford."""
        if u == v or hops >= self.n - 1:
            return self.distance(u, v)
        if hops == 1:
            return self.weight(u, v)
        name = _entry(f"d{hops}", u, v)
        if name not in self._declared:
            self._declared.add(name)
            via = [
                f"(+ {self.limited(hops - 1, u, k)} {self.weight(k, v)})"
                for k in self._others(u, v)
            ]
            self.script.least(name, [self.weight(u, v), *via])
            # d ≤ d_h follows from the definitions, but the solver is slow to derive it.
            self.script.assume(f"(<= {self.distance(u, v)} {name})")
        return name

    def _others(self, u: int, v: int) -> list[int]:
        return [k for k in self.nodes if k not in (u, v)]

    def order_by_distance(self, source: int, nodes: range) -> None:
        """Break the symmetry among nodes that the rest of the script treats alike."""
        self.script.note("Without loss of generality, interchangeable nodes are sorted.")
        for u, v in pairwise(nodes):
            self.script.assume(f"(<= {self.distance(source, u)} {self.distance(source, v)})")

    def scale(self, model: Model) -> int:
        """The factor that makes the model's weights whole numbers."""
        return math.lcm(*(model[self.weight(u, v)].denominator for u, v in self.pairs))

    def edges(self, model: Model) -> list[tuple[int, int, int]]:
        scale = self.scale(model)
        return [(u, v, int(model[self.weight(u, v)] * scale)) for u, v in self.pairs]

    def describe(self, model: Model, values: dict[str, str]) -> str:
        """The edges, and the values of some terms under their labels."""
        edges = " ".join(f"({u},{v},{weight})" for u, v, weight in self.edges(model))
        shown = (f"{label} = {model[term] * self.scale(model)}" for label, term in values.items())
        return f"with edges {edges}: {', '.join(shown)}"


def _entry(name: str, u: int, v: int) -> str:
    return "0" if u == v else f"{name}_{min(u, v)}_{max(u, v)}"
