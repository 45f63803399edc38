"""The descent's choice of each query, redone in floating point from the words that were broadcast.

Another machine may round differently. So a comparison that is nearly a tie may go either way, and
a step may follow any direction that is as good as the oracle's.
"""

from collections.abc import Iterator, Mapping
from math import exp, fsum, inf, isclose, log
from typing import NamedTuple

from ...blocks.tables import Table, both_ways, lightest
from .clique import Lengths
from .descent import LARGEST_POTENTIAL, DescentChecker, DescentRound

_NOISE = 1e-9
"""The relative error that is put down to rounding."""
_OCTAVES = 64

Vector = Mapping[int, float]


class Point(NamedTuple):
    """A potential, with T, and with Φ and g as the broadcasts give them."""

    potential: Lengths
    steepest: float
    objective: float
    gradient: Vector


class State(NamedTuple):
    """The sharpness c, the stride t, β, and the point from which steps start."""

    beta: float
    sharpness: float = 16
    stride: float = 1 / 16
    base: Point | None = None


def _outcomes(left: float, right: float) -> Iterator[bool]:
    """Whether left < right, and then the opposite if rounding could give it."""
    yield left < right
    if isclose(left, right, rel_tol=_NOISE):
        yield left >= right


def _dot(left: Vector, right: Vector) -> float:
    return fsum(value * right[v] for v, value in left.items())


def best_direction(spanner: Table, source: int, demand: Vector) -> Lengths:
    """The largest y that maximises demand·y, with y(source) = 0 and no slope above 1."""
    import networkx as nx  # slow to import, and most audits never get here

    scale = max(map(abs, demand.values())) or 1
    units = {v: round(q / scale * 2**52) for v, q in demand.items() if v != source}
    arcs: nx.DiGraph[int] = nx.DiGraph()
    arcs.add_weighted_edges_from((u, v, w) for u in demand for v, w in spanner[u].items())
    nx.set_node_attributes(arcs, units | {source: -sum(units.values())}, "demand")
    flow = nx.network_simplex(arcs)[1]
    arcs.add_weighted_edges_from([(v, u, -spanner[u][v]) for u, v in arcs.edges if flow[u][v]])
    return {v: int(y) for v, y in nx.single_source_bellman_ford_path_length(arcs, source).items()}


class Steering(DescentChecker):
    """Each round of the descent has true gradient words, and is the one that the rules call for.

    So a step goes against the broadcast gradient, in the oracle's direction and by the stride, and
    the sharpness doubles when the rules say so. A case is a round.
    """

    name = "steering"
    statement = "Transcript: the descent steps against its gradient, as far as its rules say"

    def examine(self) -> None:
        clique = self.clique
        run = self.run
        rounds = self.descent.rounds
        if not rounds:
            return
        self._spanner = both_ways(lightest(run.n, clique.walks(clique.stages.spanner)))
        self._heaviest = max(weight for v in clique.d_s for weight in self._spanner[v].values())
        state = State(16 / self.descent.unit)
        for current, following in zip(rounds, [*rounds[1:], None], strict=True):
            self.count()
            point = self._read(current, state.beta)
            if following:
                options = self._options(state, current, point, following)
                state, flaw = min(options, key=lambda option: bool(option[1]))  # the first to fit
                if flaw:
                    self.fail(flaw, round=following.round.r0)

    def _read(self, current: DescentRound, beta: float) -> Point:
        """Check each member's words against its edges, and compute Φ and g from them."""
        masses, pulls = {}, {}
        unit = 2 ** -max(0, min(self.run.header.model.word_bits, 52) - 7)
        for v, (_, (*_, whole, part, word)) in self.clique.sent(current.round).items():
            code, is_negative = divmod(word, 2)
            masses[v] = whole + part * unit
            pulls[v] = (-1 if is_negative else 1) * 2 ** -(code * unit)
            powers = [
                (sign * beta * ((current.potential[v] - current.potential[u]) / w), sign / w)
                for u, w in self.clique.edges[v].items()
                for sign in (1, -1)
            ]
            top = max(powers)[0]
            mass = fsum(exp(power - top) for power, _ in powers)
            terms = [exp(power - top) * share / mass for power, share in powers]
            pull = fsum(terms)
            logarithm = top + log(mass)
            error = unit * abs(pull) + _NOISE * fsum(map(abs, terms)) + 2 ** (1 - _OCTAVES)
            is_capped = whole + 1 == 2**self.run.header.model.word_bits and logarithm >= whole
            is_near = isclose(masses[v], logarithm, rel_tol=_NOISE, abs_tol=unit)
            if abs(pulls[v] - pull) > error or not (is_near or is_capped):
                sent = f"broadcasts ln(mass) = {masses[v]:.6g} and pull/mass = {pulls[v]:.6g}"
                true = f"its edges give {logarithm:.6g} and {pull:.6g}"
                self.fail(f"{self.run.name(v)} {sent}, but {true}", v, round=current.round.r0)
        top = max(masses.values())
        total = fsum(exp(mass - top) for mass in masses.values()) / 2
        gradient = {v: pulls[v] * exp(masses[v] - top) / total for v in masses}
        objective = (top + log(total)) / beta
        return Point(current.potential, float(current.steepest), objective, gradient)

    def _options(
        self, state: State, current: DescentRound, point: Point, following: DescentRound
    ) -> Iterator[tuple[State, str | None]]:
        """Where the rules lead after a round, and how the following round differs from that."""
        if state.base is None:
            yield self._probe(state, point, following)
        elif current.kind == "probe":
            yield from self._move(state, point, current.uncertified, following)
        else:
            for fell in _outcomes(point.objective, state.base.objective):
                base, factor = (point, 1.25) if fell else (state.base, 0.4)
                onward = state._replace(stride=state.stride * factor)
                yield from self._move(onward, base, current.uncertified, following)

    def _probe(
        self, state: State, base: Point, following: DescentRound
    ) -> tuple[State, str | None]:
        is_probe = (following.kind, following.potential) == ("probe", base.potential)
        flaw = None if is_probe else "the descent should `probe` the last potential that it kept"
        return state._replace(beta=state.sharpness / base.steepest, base=base), flaw

    def _move(
        self, state: State, base: Point, uncertified: set[int], following: DescentRound
    ) -> Iterator[tuple[State, str | None]]:
        old = base.potential
        mean = _dot(base.gradient, old)
        height = sum(old[v] for v in uncertified)
        demand = {v: g - mean / height if v in uncertified else g for v, g in base.gradient.items()}
        best = best_direction(self._spanner, self.run.source, demand)
        drift = sum(best[v] for v in uncertified) / height
        for gains_little in _outcomes(_dot(demand, best) + 3 * mean / base.steepest, 3):
            for at_max in _outcomes(8 * log(len(old)) / float(self.run.eps), 2 * state.sharpness):
                if gains_little and not at_max:
                    sharper = State(0, 2 * state.sharpness, state.stride / 2)
                    yield self._probe(sharper, base, following)
                    continue
                length = state.stride * base.steepest
                expected = {v: length * (best[v] - drift * old[v]) for v in old}
                flaw = self._step(base, uncertified, expected, length, following)
                yield state._replace(base=base), flaw

    def _step(
        self,
        base: Point,
        uncertified: set[int],
        expected: Vector,
        length: float,
        following: DescentRound,
    ) -> str | None:
        """How a step differs from the one that lowers π by `expected`, and all that are as good."""
        old, gradient = base.potential, base.gradient
        if following.kind != "step":
            return "the descent probes, but should take a `step`"
        error = 1 + _NOISE * max(length * self._heaviest, *map(abs, expected.values()))
        moved: dict[int, float] = {v: old[v] - new for v, new in following.potential.items()}
        for v, new in following.potential.items():  # undo the clamping of π to its range
            if new in (1, LARGEST_POTENTIAL):
                moved[v] = max(moved[v], expected[v]) if new == 1 else min(moved[v], expected[v])
        fall, best_fall = _dot(gradient, moved), _dot(gradient, expected)
        if abs(fall - best_fall) > error * fsum(map(abs, gradient.values())):
            fall, best_fall = fall / base.steepest, best_fall / base.steepest
            return f"the gradient gives the step a fall of {fall:.6g}·T, not {best_fall:.6g}·T"
        # The step must be length·y − b·π, for one number b and a y without a slope above 1 in H.
        low, high = -inf, inf
        for u in old:
            for v, weight in self._spanner[u].items():
                room = length * weight + 2 * error - (moved[v] - moved[u])
                rise = old[v] - old[u]  # this arc demands b·rise ≤ room
                if rise > 0:
                    high = min(high, room / rise)
                elif rise < 0:
                    low = max(low, room / rise)
                elif room < 0:
                    low = inf
        if low > high or abs(fsum(moved[v] for v in uncertified)) > error * len(uncertified):
            return "the step is not in a direction that the oracle may give"
        return None
