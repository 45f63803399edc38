"""Which attribute is the weight, and how its values become the model's positive integers."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from hybridsp.reference.errors import InputError

from .limits import MAX_DISTANCE, MAX_PLACES, MAX_SCALE_PLACES
from .values import Number, as_number, as_weight, counted, first_few, shown

Pair = tuple[int, int]
Attributes = Mapping[Any, Any]
Edge = tuple[Hashable, Hashable, Attributes]

WEIGHT_NAMES = ("length", "dist", "distance", "cost", "time", "value")
"""What may stand for the weight when nothing is called `weight`."""

PLAIN_CHOICES = ("The weight is 'weight'.", "The graph is unweighted.")
"""The notices of `choose_weight` for a graph that leaves no choice."""

_NOISE = Decimal("1e-12")
"""The relative error that arithmetic on floats leaves in a short decimal."""


@dataclass(frozen=True)
class GraphOptions:
    """How to read a graph's weights and components. Each field is the flag of the same name."""

    weight: str | None = None
    """The edge attribute or column that holds the weight."""
    unweighted: bool = False
    """Give every edge the weight 1."""
    largest_component: bool = False
    """Keep only the component with the most nodes."""
    round_weights: int | None = None
    """Round weights to this many decimal places, halves upwards."""
    min_weight: float | None = None
    """Raise lighter weights to this, after rounding."""

    def __post_init__(self) -> None:
        if self.unweighted and self.weight is not None:
            raise InputError("--weight and --unweighted contradict each other; pass only one")
        if self.round_weights is not None and self.round_weights not in range(MAX_PLACES + 1):
            raise InputError(
                f"--round-weights takes 0 to {MAX_PLACES} decimal places, not {self.round_weights}"
            )
        if self.round_weights is not None:  # Decimal takes neither 2.0 nor numpy's integers
            object.__setattr__(self, "round_weights", int(self.round_weights))
        if self.min_weight is not None and not (
            0 < self.min_weight < math.inf and round(self.min_weight, MAX_PLACES) == self.min_weight
        ):
            raise InputError(
                f"--min-weight takes a positive number of at most {MAX_PLACES} decimal places, "
                f"not {self.min_weight}"
            )


DEFAULT_OPTIONS = GraphOptions()


def weight_candidates(names: Iterable[Hashable]) -> list[str]:
    """The names that the rule would take as the weight; more than one is an ambiguity."""
    texts = [name for name in names if isinstance(name, str)]
    return [name for name in texts if name.lower() == "weight"] or [
        name for name in texts if name.lower() in WEIGHT_NAMES
    ]


def unnested(data: Attributes) -> dict[Any, Any] | None:
    """The attributes with those of ``attr_dict``, or of another dict that alone holds a weight."""
    for key, inner in data.items():
        if isinstance(inner, dict) and (
            key == "attr_dict" or (weight_candidates(inner) and not weight_candidates(data))
        ):
            return {**inner, **data}
    return None


def choose_weight(edges: Sequence[Attributes], options: GraphOptions) -> tuple[list[str], str]:
    """The attributes that could hold the weight, and a notice that says which does."""
    if options.unweighted:
        return [], "Every edge has weight 1 (--unweighted)."
    names = {name: None for data in edges for name in data if data[name] is not None}
    # A weight that is empty throughout is missing on every edge, which is not a unit weight.
    found = weight_candidates(names) or weight_candidates({k: None for d in edges for k in d})[:1]
    wanted = options.weight if edges else None
    if wanted is not None:
        alike = [name for name in names if isinstance(name, str) and name.lower() == wanted.lower()]
        found = [wanted] if wanted in names else alike
    if found:
        return found, f"The weight is {repr(found[0]) if len(found) == 1 else 'ambiguous'}."
    numbers = [name for name in names if any(as_number(d.get(name)) is not None for d in edges)]
    numeric = first_few([shown(name) for name in numbers], most=20)
    if wanted is not None:
        raise InputError(
            f"--weight {wanted}: no edge has that attribute; "
            f"numeric edge attributes: {numeric or 'none'}"
        )
    hint = f"; --weight can name a numeric column: {numeric}" if numeric else ""
    return [], f"The graph is unweighted{hint}."


class Weighted:
    """A simple graph on the ids 1..n, with the lightest edge of each pair of nodes.

    `values` are the weights in the input's units, and `whole` the same multiplied by `scale`.
    `faults` says why they are outside the model, each with its fix. A run refuses the first.
    """

    def __init__(
        self, nodes: list[Hashable], edges: list[Edge], candidates: list[str], options: GraphOptions
    ) -> None:
        self.nodes = nodes
        self.ids = {node: v for v, node in enumerate(nodes, 1)}
        self.name = candidates[0] if len(candidates) == 1 else None
        self.notices: list[str] = []
        self.faults: list[str] = []
        if len(candidates) > 1:
            self.faults.append(
                f"the weight could be {' or '.join(map(repr, candidates))}; "
                "choose with --weight NAME, or pass --unweighted"
            )
        self.pairs: set[Pair] = set()
        self.values = self._lightest(edges)
        if self.name is not None and (places := options.round_weights) is not None:
            change = f"to {counted(places, 'decimal place')} (--round-weights)"
            self._replace(lambda weight: _rounded(weight, places), "Rounded", change)
        if self.name is not None and (least := options.min_weight) is not None:
            self._replace(lambda w: max(w, least), "Raised", f"to {least:.15g} (--min-weight)")
        self.scale = 1
        self.whole = {pair: w for pair, w in self.values.items() if type(w) is int and w > 0}
        if len(self.whole) < len(self.values):
            self._scale_decimals()
        if self.whole and len(nodes) * max(self.whole.values()) > MAX_DISTANCE:
            heaviest = max(self.whole, key=self.whole.__getitem__)
            self._fault(
                {heaviest: self.values[heaviest]},
                f"too heavy for exact distances: {counted(len(nodes), 'node')} × weight is over "
                "the limit of 2^44; use larger units, or pass --unweighted",
            )

    def extremes(self) -> tuple[Number, Number] | None:
        """The lightest and the heaviest weight, without float noise."""
        if self.name is None or not self.values:
            return None
        ends = min(self.values.values()), max(self.values.values())
        low, high = (w if isinstance(w, int) else float(_decimal(w)) for w in ends)
        return low, high

    def _lightest(self, edges: list[Edge]) -> dict[Pair, Number]:
        arcs: dict[Pair, Number] = {}
        absent: list[str] = []
        unusable: dict[Pair, object] = {}
        for a, b, data in edges:
            u, v = pair = self.ids[a], self.ids[b]
            self.pairs.add(pair if u < v else (v, u))
            raw = 1 if self.name is None else data.get(self.name)
            weight = as_weight(raw)
            if raw is None:
                absent.append(self._label(pair))
            elif weight is None or not -math.inf < weight < math.inf:
                unusable[pair] = raw
            elif weight < arcs.get(pair, math.inf):
                arcs[pair] = weight
        fix = "fix the input, or pass --weight NAME or --unweighted"
        if absent:
            where = f"{counted(len(absent), 'edge')} ({first_few(absent)})"
            self.faults.append(f"{self.name!r} is missing on {where}; {fix}")
        self._fault(unusable, f"but {self.name!r} must be a finite number without a unit; {fix}")
        values = {}
        disagree = []
        for (u, v), weight in arcs.items():
            back = arcs.get((v, u), weight)
            values[(u, v) if u < v else (v, u)] = min(weight, back)
            if u < v and weight != back and _decimal(weight) != _decimal(back):
                disagree.append(f"{self._label((u, v))}: {weight} and {back}")
        if disagree:
            where = f"{counted(len(disagree), 'edge')} ({first_few(disagree, most=1)})"
            self.notices.append(f"The two directions disagree on {where}; the lighter stays.")
        return values

    def _replace(self, rule: Callable[[Number], Number], verb: str, how: str) -> None:
        changed = {pair: new for pair, w in self.values.items() if (new := rule(w)) != w}
        self.values |= changed
        self.notices.append(f"{verb} {counted(len(changed), 'weight')} {how}.")

    def _scale_decimals(self) -> None:
        self._fault(
            {pair: w for pair, w in self.values.items() if w <= 0},
            "but the model needs positive weights; raise them with --min-weight X, "
            "or pass --unweighted",
        )
        meant = _decimals({w for w in self.values.values() if w > 0})
        places = _places(meant.values(), len(self.nodes))
        units = {w: int(_in_units(x, places)) for w, x in meant.items()}
        self.scale = 10**places
        self.whole = {pair: units[w] for pair, w in self.values.items() if w > 0}
        self._fault(
            {pair: self.values[pair] for pair, whole in self.whole.items() if not whole},
            f"which rounds to 0 at the finest scale that fits, {self.scale:,}; raise it with "
            f"--min-weight {Decimal(1).scaleb(-min(places, MAX_PLACES)):f}, or pass --unweighted",
        )
        if self.faults:
            return
        if places:
            self.notices.append(
                f"Weights are scaled by {self.scale:,} to make them whole; "
                "distances come back in the input's units."
            )
        error = max(abs(Decimal(u) / self.scale / _decimal(w) - 1) for w, u in units.items())
        if error > (_NOISE if places <= MAX_PLACES else 0):
            self.notices.append(
                f"Weights are rounded to {counted(places, 'decimal place')}; "
                f"the largest relative error is {float(error):.2g}."
            )

    def _fault(self, edges: Mapping[Pair, object], cause: str) -> None:
        if edges:
            pair, weight = next(iter(edges.items()))
            others = f" (one of {len(edges):,} such edges)" if len(edges) > 1 else ""
            edge = self._label(pair)
            self.faults.append(f"edge {edge} has weight {shown(weight)}{others}, {cause}")

    def _label(self, pair: Pair) -> str:
        """An edge by the input's own nodes, as in "0-1"."""
        names = (str(self.nodes[v - 1]) for v in sorted(pair))
        return "-".join(x if x.isprintable() and len(x) < 50 else shown(x) for x in names)


def _decimal(weight: Number) -> Decimal:
    """The decimal that a float stands for: the digits past the fifteenth are noise."""
    return Decimal(weight if isinstance(weight, int) else f"{weight:.15g}")


def _in_units(weight: Decimal, places: int) -> Decimal:
    return weight.scaleb(places).to_integral_value(ROUND_HALF_UP)


def _rounded(w: Number, places: int) -> Number:
    return w if isinstance(w, int) else float(_in_units(_decimal(w), places).scaleb(-places))


def _decimals(weights: set[Number]) -> dict[Number, Decimal]:
    """What the weights stand for. If all are widened 32-bit floats, 0.10000000149... is 0.1."""
    exact = {w: _decimal(w) for w in weights}
    if any(float(x) != w for w, x in exact.items() if w < MAX_DISTANCE):
        import numpy as np

        if all(w < MAX_DISTANCE and float(np.float32(w)) == w for w in weights):
            return {w: Decimal(str(np.float32(w))) if w % 1 else exact[w] for w in weights}
    return exact


def _places(weights: Collection[Decimal], n: int) -> int:
    """The fewest decimal places that hold the weights, or else the most that the limit allows."""
    heaviest = max(weights, default=Decimal(0))
    for places in range(MAX_SCALE_PLACES):
        noise = _NOISE if places <= MAX_PLACES else 0
        if n * math.ceil(heaviest.scaleb(places + 1)) > MAX_DISTANCE or all(
            abs(w - round(w, places)) <= min(w, Decimal(10_000)) * noise for w in weights
        ):
            return places
    return MAX_SCALE_PLACES
