"""The shapes of the families in closed form, for graphs that are too large to build."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

from hybridsp.checkers.costs.shape import Fact
from hybridsp.reference.errors import InputError

from ..graphs.families import FAMILIES, broom_layout, default_chance, parse_family

MAX_NODES = 10**15
_NAMES = (*FAMILIES, "any")


@dataclass
class Outline:
    """A `Shape`. Except on paths and grids, it has the source that needs the most hops."""

    n: int
    edges: int
    max_degree: int
    source_hops: Fact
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

    def weighted(self, max_weight: int) -> "Outline":
        """With random weights, a shortest path has up to W times the hops."""
        typical, most = self.source_hops
        if self.max_weight > 1:  # the spokes of a wheel are no longer heavy
            typical = most = 2
        hops = Fact(typical, min(self.n - 1, max_weight * most))
        return replace(self, source_hops=hops, max_weight=max_weight)


@dataclass(frozen=True)
class Family:
    """A family with its arguments. That named "any" is the worst graph in every respect at once."""

    name: str
    n: int
    argument: float | None = None
    max_weight: int | None = None

    @classmethod
    def named_by(cls, spec: object, max_weight: int | None) -> "Family | None":
        if not (isinstance(spec, str) and spec.startswith(tuple(f"{f}:" for f in _NAMES))):
            return None
        family = cls(*parse_family(spec), max_weight)
        if family.n > MAX_NODES:
            raise InputError(f"{spec}: {family.n:,} nodes are over the limit of 10^15")
        if max_weight is not None and max_weight < 1:
            raise InputError(f"--max-weight must be at least 1, not {max_weight}")
        return family

    def is_larger_than(self, size: int) -> bool:
        """In nodes and edges. The outlines of tiny graphs are not exact, and are never asked."""
        return self.n > 16 and self.n + self.outline().edges > size

    def id_of(self, node: object) -> int:
        if not (str(node).isdecimal() and 1 <= int(str(node)) <= self.n):
            raise InputError(f"the graph has no node {node!r}; its nodes are 1 to {self.n:,}")
        return int(str(node))

    def outline(self, n: int | None = None, source: int = 1) -> Outline:
        """At another n, a grid keeps the ratio of its sides."""
        n = n or self.n
        argument = self.argument
        if self.name == "grid" and argument:
            argument = min(n, max(1, round(argument * math.sqrt(n / self.n))))
        shape = _outline(self.name, n, argument, source)
        return shape.weighted(self.max_weight) if self.max_weight else shape


def _outline(family: str, n: int, argument: float | None, source: int) -> Outline:
    pairs = math.comb(n, 2)
    match family:
        case "path":
            return _grid(1, n, source)
        case "grid":
            rows = int(argument or math.isqrt(n))
            return _grid(rows, round(n / rows), source)
        case "hard-path":
            return _grid(1, n, source=1)
        case "cycle":
            return Outline(n, n, 2, _exactly(n // 2), lambda hops: (2 * hops, 2 * hops))
        case "star":
            return Outline(n, n - 1, n - 1, _exactly(min(2, source)))
        case "wheel":
            return Outline(n, 2 * n - 2, n - 1, _exactly((n - 1) // 2), max_weight=n)
        case "complete":
            return Outline(n, pairs, n - 1, _exactly(1))
        case "lollipop":
            return _lollipop(n)
        case "hard-broom":
            return _broom(n)
        case "tree":  # the distance between two nodes has Rayleigh's distribution
            height = math.sqrt(2 * math.pi * n)
            return _random(n, n - 1, height, lambda hops: -math.expm1(-hops * (hops + 3) / (2 * n)))
        case "gnp":
            return _gnp(n, default_chance(n) if argument is None else argument)
        case "geometric":
            return _geometric(n, argument or math.sqrt(default_chance(n) / math.pi))
        case "any":
            return Outline(n, pairs, n - 1, _exactly(n - 1))
    raise InputError(f"the family {family} has no outline")


def _exactly(hops: int) -> Fact:
    return Fact(hops, hops)


def _grid(rows: int, columns: int, source: int) -> Outline:
    n = rows * columns
    row, column = divmod(source - 1, columns)
    depth = max(row, rows - 1 - row) + max(column, columns - 1 - column)

    def within(hops: int) -> tuple[float, int]:
        pairs = _count(hops, _pairs_on(rows), _pairs_on(columns), order=4)
        return pairs / n - 1, _count(hops, _from_middle(rows), _from_middle(columns), order=2) - 1

    degree = min(2, rows - 1) + min(2, columns - 1)
    return Outline(n, 2 * n - rows - columns, degree, _exactly(depth), within)


# Distances on a line of nodes have generating functions, whose product gives those of a grid.
Polynomial = list[tuple[int, int]]
"""Terms (c, e) for c·z^e."""


def _pairs_on(length: int) -> Polynomial:
    """Over (1 − z)², this counts the ordered pairs of a line at each distance."""
    return [(length, 0), (-2, 1), (-length, 2), (2, length + 1)]


def _from_middle(length: int) -> Polynomial:
    """Over 1 − z, this counts the nodes of a line at each distance from its middle."""
    return [(1, 0), (1, 1), (-1, (length + 1) // 2), (-1, length // 2 + 1)]


def _count(hops: int, down: Polynomial, across: Polynomial, order: int) -> int:
    """The sum of the coefficients up to z^hops of down · across / (1 − z)^order."""
    return sum(
        c * d * math.comb(hops - e - f + order, order)
        for (c, e), (d, f) in product(down, across)
        if e + f <= hops
    )


def _path_pairs(n: int, hops: int) -> float:
    return n * _grid(1, n, source=1).ball(hops).typical / 2


def _lollipop(n: int) -> Outline:
    clique = (n + 1) // 2
    tail = n - clique
    inside = math.comb(clique, 2)

    def within(hops: int) -> tuple[float, int]:
        pairs = inside + _path_pairs(tail + 1, hops) + (clique - 1) * min(hops - 1, tail)
        return 2 * pairs / n, clique - 1 + min(2 * hops - 1, tail)

    return Outline(n, inside + tail, clique, _exactly(tail + 1), within)


def _broom(n: int) -> Outline:
    near_hop, y = broom_layout(n)
    end = n - 2 * y

    def within(hops: int) -> tuple[float, int]:
        to_path = min(hops, end) + min(hops, end - near_hop) + min(hops - 1, near_hop)
        leaf_pairs = math.comb(2 * y, 2) if hops > end - near_hop else y * (y - 1)
        pairs = _path_pairs(end, hops) + y * to_path + leaf_pairs
        return 2 * pairs / n, n if 2 * hops > end - near_hop else y + 2 * hops

    return Outline(n, n - 1, y + 2, _exactly(end), within)


def _gnp(n: int, chance: float) -> Outline:
    """A ball grows by the mean degree with each hop, until it fills the graph."""
    if chance > 1:
        raise InputError(f"P is a probability, so it cannot be {chance}")
    degree = max(2, chance * (n - 1))
    depth = math.log(n * math.log(n), degree)
    return _random(
        n, n * degree / 2, depth, lambda hops: -math.expm1(-(degree ** min(hops, 2 * depth)) / n)
    )


def _geometric(n: int, radius: float) -> Outline:
    """Each hop advances by the radius, across the unit square."""
    radius = max(radius, 1 / math.sqrt(n))  # below that, the edges that connect the sample count

    def share(hops: int) -> float:
        reach = hops * radius
        return 1 if reach > 1 else math.pi * reach**2 - 8 / 3 * reach**3 + reach**4 / 2

    return _random(n, share(1) * math.comb(n, 2), math.sqrt(2) / radius, share)


def _random(n: int, edges: float, depth: float, share: Callable[[int], float]) -> Outline:
    """A typical sample, from the share of the nodes that lie within so many hops of one."""

    def within(hops: int) -> tuple[float, int]:
        return n * share(hops), math.ceil(n * share(hops))

    degree = min(n - 1, math.ceil(2 * edges / n + math.log(n)))
    return Outline(n, round(edges), degree, _exactly(math.ceil(depth)), within, is_typical=True)
