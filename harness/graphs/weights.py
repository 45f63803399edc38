"""Which attribute is the weight, and how its values become the model's positive integers."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from hybridsp.reference.errors import InputError

from .limits import MAX_DISTANCE, MAX_PLACES, MAX_SCALE_PLACES
from .options import GraphOptions
from .values import Number, as_number, as_weight, counted, first_few, shown

Pair = tuple[int, int]
Attributes = Mapping[Any, Any]

WEIGHT_NAMES = ("length", "dist", "distance", "cost", "time", "value")
"""What may stand for the weight when nothing is called `weight`."""

PLAIN_CHOICES = ("The weight is 'weight'.", "The graph is unweighted.")
"""The notices of `choose_weight` for a graph that leaves no choice."""

_NOISE = Decimal("1e-12")
"""The relative error that arithmetic on floats leaves in a short decimal."""


class AmbiguousWeightError(InputError):
    """Several attributes could be the weight."""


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


def choose_weight(edges: Sequence[Attributes], options: GraphOptions) -> tuple[str | None, str]:
    """The attribute that holds the weight (None for unit weights), and a notice that says so."""
    if options.unweighted:
        return None, "Every edge has weight 1 (--unweighted)."
    names = {name: None for data in edges for name in data if data[name] is not None}
    # A weight that is empty throughout is missing on every edge, which is not a unit weight.
    found = weight_candidates(names) or weight_candidates({k: None for d in edges for k in d})[:1]
    if options.weight is not None and edges:
        wanted = options.weight
        found = [name for name in names if name == wanted] or [
            name for name in names if isinstance(name, str) and name.lower() == wanted.lower()
        ]
        if not found:
            raise InputError(
                f"--weight {wanted}: no edge has that attribute; "
                f"numeric edge attributes: {_numeric(names, edges) or 'none'}"
            )
    if len(found) > 1:
        raise AmbiguousWeightError(
            f"the weight could be {' or '.join(map(repr, found))}; "
            "choose with --weight NAME, or pass --unweighted"
        )
    if found:
        return found[0], f"The weight is {found[0]!r}."
    numeric = _numeric(names, edges)
    hint = f"; --weight can name a numeric column: {numeric}" if numeric else ""
    return None, f"The graph is unweighted{hint}."


def _numeric(names: Iterable[Hashable], edges: Sequence[Attributes]) -> str:
    numeric = [
        shown(name)
        for name in names
        if any(as_number(data.get(name)) is not None for data in edges)
    ]
    return first_few(numeric, most=20)


@dataclass
class Weights:
    """The weights of a simple graph, in the input's units, with notices and errors about them."""

    name: str | None
    label: Callable[[Pair], str]
    """Names an edge by the input's own nodes."""
    values: dict[Pair, Number] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Why the weights are outside the model, each with its fix. A run refuses the first."""

    def read(self, edges: Iterable[tuple[int, int, Attributes]], directed: bool) -> None:
        """Keep the lightest edge of each pair of nodes."""
        arcs: dict[Pair, Number] = {}
        absent: list[Pair] = []
        unusable: dict[Pair, object] = {}
        for u, v, data in edges:
            pair = (u, v) if directed or u < v else (v, u)
            raw = 1 if self.name is None else data.get(self.name)
            weight = as_weight(raw)
            if raw is None:
                absent.append(pair)
            elif weight is None or not -math.inf < weight < math.inf:
                unusable[pair] = raw
            elif weight < arcs.get(pair, math.inf):
                arcs[pair] = weight
        fix = "fix the input, or pass --weight NAME or --unweighted"
        if absent:
            self.faults.append(
                f"{self.name!r} is missing on {counted(len(absent), 'edge')} "
                f"({first_few([self.label(pair) for pair in absent[:6]])}); {fix}"
            )
        self._fault(unusable, f"but {self.name!r} must be a finite number without a unit; {fix}")
        self.values = self._undirected(arcs) if directed else arcs

    def _undirected(self, arcs: dict[Pair, Number]) -> dict[Pair, Number]:
        values = {}
        disagree = []
        for (u, v), weight in arcs.items():
            back = arcs.get((v, u), weight)
            values[min(u, v), max(u, v)] = min(weight, back)
            if u < v and weight != back and _decimal(weight) != _decimal(back):
                disagree.append(f"{self.label((u, v))}: {weight} and {back}")
        if disagree:
            self.notices.append(
                f"The two directions disagree on {counted(len(disagree), 'edge')} "
                f"({first_few(disagree, most=1)}); the lighter stays."
            )
        return values

    def extremes(self) -> tuple[Number, Number] | None:
        """The lightest and the heaviest weight, without float noise."""
        if self.name is None or not self.values:
            return None
        ends = min(self.values.values()), max(self.values.values())
        low, high = (w if isinstance(w, int) else float(_decimal(w)) for w in ends)
        return low, high

    def adjust(self, options: GraphOptions) -> None:
        """Apply --round-weights, then --min-weight."""
        if self.name is None:
            return
        if (places := options.round_weights) is not None:
            changed = self._replace(lambda weight: _rounded(weight, places))
            self.notices.append(
                f"Rounded {changed} to {counted(places, 'decimal place')} (--round-weights)."
            )
        if (least := options.min_weight) is not None:
            changed = self._replace(lambda weight: max(weight, least))
            self.notices.append(f"Raised {changed} to {least:.15g} (--min-weight).")

    def _replace(self, rule: Callable[[Number], Number]) -> str:
        before = self.values
        self.values = {pair: rule(weight) for pair, weight in before.items()}
        return counted(sum(self.values[pair] != before[pair] for pair in before), "weight")

    def scaled(self, n: int) -> tuple[Mapping[Pair, int], int]:
        """The weights as integers, and their scale. Neither is valid if there are `faults`."""
        whole = {pair: w for pair, w in self.values.items() if type(w) is int and w > 0}
        scale = 1
        if len(whole) < len(self.values):
            whole, scale = self._scaled_decimals(n)
        if whole and n * max(whole.values()) > MAX_DISTANCE:
            pair = max(whole, key=whole.__getitem__)
            self._fault(
                {pair: self.values[pair]},
                f"too heavy for exact distances: {counted(n, 'node')} × weight is over the limit "
                "of 2^44; use larger units, or pass --unweighted",
            )
        return whole, scale

    def _scaled_decimals(self, n: int) -> tuple[dict[Pair, int], int]:
        self._fault(
            {pair: w for pair, w in self.values.items() if w <= 0},
            "but the model needs positive weights; raise them with --min-weight X, "
            "or pass --unweighted",
        )
        positive = {pair: w for pair, w in self.values.items() if w > 0}
        meant = _decimals(set(positive.values()))
        places = _places(meant.values(), n)
        units = {
            w: int(x.scaleb(places).to_integral_value(ROUND_HALF_UP)) for w, x in meant.items()
        }
        scale = 10**places
        self._fault(
            {pair: w for pair, w in positive.items() if not units[w]},
            f"which rounds to 0 at the finest scale that fits, {scale:,}; raise it with "
            f"--min-weight {Decimal(1).scaleb(-min(places, MAX_PLACES)):f}, or pass --unweighted",
        )
        if scale > 1 and not self.faults:
            self.notices.append(
                f"Weights are scaled by {scale:,} to make them whole; "
                "distances come back in the input's units."
            )
        error = max(
            (abs(Decimal(u) / scale / _decimal(w) - 1) for w, u in units.items()), default=0
        )
        if error > (_NOISE if places <= MAX_PLACES else 0) and not self.faults:
            self.notices.append(
                f"Weights are rounded to {counted(places, 'decimal place')}; "
                f"the largest relative error is {float(error):.2g}."
            )
        return {pair: units[w] for pair, w in positive.items()}, scale

    def _fault(self, edges: Mapping[Pair, object], cause: str) -> None:
        if edges:
            pair, weight = next(iter(edges.items()))
            others = f" (one of {len(edges):,} such edges)" if len(edges) > 1 else ""
            self.faults.append(
                f"edge {self.label(pair)} has weight {shown(weight)}{others}, {cause}"
            )


def _decimal(weight: Number) -> Decimal:
    """The decimal that a float stands for: the digits past the fifteenth are noise."""
    return Decimal(weight if isinstance(weight, int) else f"{weight:.15g}")


def _rounded(weight: Number, places: int) -> Number:
    if isinstance(weight, int):
        return weight
    return float(_decimal(weight).scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places))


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
