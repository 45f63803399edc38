"""The shapes of the families in closed form, for graphs that are too large to build."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

from hybridsp.checkers.costs.shape import Fact
from hybridsp.reference.errors import InputError

from ..graphs.families import FAMILIES, default_chance, parse_family

MAX_NODES = 10**15
Polynomial = list[tuple[int, int]]
"""Terms (c, e) for c·z^e."""


@dataclass
class Outline:
    """A `Shape` without a graph."""

    n: int
    edges: int
    max_degree: int
    depth: int
    """The hops from the source. Only paths, grids and stars ask which node that is."""
    within: Callable[[int], tuple[float, int]] | None = None
    """`ball` from 2 hops on. None if that has all nodes."""
    min_weight: int = 1
    max_weight: int = 1
    is_typical: bool = False
    """Whether a random sample only resembles it. Bounds must then be those of the worst graph."""

    def ball(self, hops: int) -> Fact:
        if hops < 2:
            return Fact(hops * 2 * self.edges / self.n, hops * self.max_degree)
        mean, most = self.within(hops) if self.within else (self.n, self.n)
        return Fact(min(mean, self.n - 1), min(most, self.n - 1))

    @property
    def source_hops(self) -> Fact:
        return Fact(self.depth, min(self.n - 1, self.max_weight * self.depth))

    @property
    def eccentricity(self) -> int:
        """A ball of 2 hops that has all nodes caps it, as in a wheel."""
        return self.depth if self.within else min(2, self.depth)


@dataclass(frozen=True)
class Family:
    """A family with its arguments. That named "any" is the worst graph in every respect at once."""

    name: str
    n: int
    argument: float | None = None
    max_weight: int | None = None

    @classmethod
    def named_by(cls, spec: object, max_weight: int | None = None) -> "Family | None":
        if not (isinstance(spec, str) and spec.startswith((*(f"{f}:" for f in FAMILIES), "any:"))):
            return None
        try:
            family = cls(*parse_family(spec), max_weight)
        except InputError as error:
            raise InputError(f"{spec}: {error}") from None
        if family.n > MAX_NODES:
            raise InputError(f"{spec}: {family.n:,} nodes are over the limit of 10^15")
        if max_weight is not None and max_weight < 1:
            raise InputError(f"--max-weight must be at least 1, not {max_weight}")
        return family

    def is_larger_than(self, size: int) -> bool:
        """In nodes and edges. The outlines of tiny graphs are not exact, and are never asked."""
        return self.n > 16 and self.n + self.outline().edges > size

    def at(self, n: int) -> "Family":
        """At another size. A grid keeps the ratio of its sides."""
        if self.name != "grid" or not self.argument:
            return replace(self, n=n)
        rows = round(self.argument * math.sqrt(n / self.n))
        return replace(self, n=n, argument=min(n, max(1, rows)))

    def outline(self, source: int = 1) -> Outline:
        shape = self._with_own_weights(self.n, source)
        return replace(shape, max_weight=self.max_weight or shape.max_weight)

    def _with_own_weights(self, n: int, source: int) -> Outline:
        chance = default_chance(n)
        match self.name:
            case "path" | "hard-path":
                return _grid(1, n, source if self.name == "path" else 1)
            case "grid":
                rows = int(self.argument or math.isqrt(n))
                return _grid(rows, round(n / rows), source)
            case "cycle":
                return Outline(n, n, 2, n // 2, lambda hops: (2 * hops, 2 * hops))
            case "star":
                return Outline(n, n - 1, n - 1, min(2, source))
            case "wheel":  # --max-weight replaces its heavy spokes
                depth = 2 if self.max_weight else (n - 1) // 2
                return Outline(n, 2 * n - 2, n - 1, depth, max_weight=n)
            case "complete":
                return Outline(n, math.comb(n, 2), n - 1, 1)
            case "lollipop":
                return _lollipop(n)
            case "hard-broom":  # a path of n/2 nodes, with n/4 leaves near each end
                broom = _sample(n, n - 1, n / 2, lambda hops: 1 / 8 + 2 * hops / n)
                return replace(broom, max_degree=n // 4)
            case "tree":  # the distance between two nodes has Rayleigh's distribution
                height = math.sqrt(2 * math.pi * n)
                return _sample(n, n - 1, height, lambda h: -math.expm1(-h * (h + 3) / (2 * n)))
            case "gnp":
                return _gnp(n, chance if self.argument is None else self.argument)
            case "geometric":
                return _geometric(n, self.argument or math.sqrt(chance / math.pi))
        return Outline(n, math.comb(n, 2), n - 1, n - 1, lambda hops: (n, n), max_weight=n)


def _grid(rows: int, columns: int, source: int) -> Outline:
    """The distances on a line have generating functions, whose product counts those on a grid."""
    n = rows * columns
    row, column = divmod(source - 1, columns)
    depth = max(row, rows - 1 - row) + max(column, columns - 1 - column)
    degree = min(2, rows - 1) + min(2, columns - 1)
    # Over (1 − z)², a side's ordered pairs; over 1 − z, its nodes as seen from its middle.
    pairs = [[(s, 0), (-2, 1), (-s, 2), (2, s + 1)] for s in (rows, columns)]
    middle = [[(1, 0), (1, 1), (-1, (s + 1) // 2), (-1, s // 2 + 1)] for s in (rows, columns)]

    def within(hops: int) -> tuple[float, int]:
        return _count(hops, pairs, order=4) / n - 1, _count(hops, middle, order=2) - 1

    return Outline(n, 2 * n - rows - columns, degree, depth, within)


def _count(hops: int, factors: list[Polynomial], order: int) -> int:
    """The sum of the coefficients up to z^hops in the product of two factors over (1 − z)^order."""
    terms = [(c * d, e + f) for (c, e), (d, f) in product(*factors)]
    return sum(c * math.comb(hops - e + order, order) for c, e in terms if e <= hops)


def _lollipop(n: int) -> Outline:
    clique = (n + 1) // 2
    tail = n - clique
    inside = math.comb(clique, 2)

    def within(hops: int) -> tuple[float, int]:
        on_tail = math.comb(tail + 1, 2) - math.comb(max(0, tail + 1 - hops), 2)
        pairs = inside + on_tail + (clique - 1) * min(hops - 1, tail)
        return 2 * pairs / n, clique - 1 + min(2 * hops - 1, tail)

    return Outline(n, inside + tail, clique, tail + 1, within)


def _gnp(n: int, chance: float) -> Outline:
    """A ball grows by the mean degree with each hop, until it fills the graph."""
    degree = max(2, chance * (n - 1))
    depth = math.log(n * math.log(n), degree)
    return _sample(n, n * degree / 2, depth, lambda hops: degree ** min(hops, depth) / n)


def _geometric(n: int, radius: float) -> Outline:
    """Each hop advances by the radius, across the unit square."""
    radius = max(radius, 1 / math.sqrt(n))  # below that, the edges that connect the sample count

    def share(hops: int) -> float:
        reach = hops * radius
        return 1 if reach > 1 else math.pi * reach**2 - 8 / 3 * reach**3 + reach**4 / 2

    return _sample(n, share(1) * math.comb(n, 2), math.sqrt(2) / radius, share)


def _sample(n: int, edges: float, depth: float, share: Callable[[int], float]) -> Outline:
    """A typical sample, from the share of the nodes that lie within so many hops of one."""

    def within(hops: int) -> tuple[float, int]:
        return n * share(hops), math.ceil(n * share(hops))

    degree = min(n - 1, math.ceil(2 * edges / n + math.log(n)))
    return Outline(n, round(edges), degree, math.ceil(depth), within, is_typical=True)
