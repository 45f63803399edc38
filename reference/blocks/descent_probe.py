"""One round of the descent: what a member broadcasts about π, and what all nodes compute from it.

The arc u→v has the slope (π(v) − π(u))/w(u, v), and the objective is the soft maximum
Φ = ln(Σ exp(β·slope))/β over all arcs.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..tokens import Token

_OCTAVES = 64
"""The range of a logarithmic word. With its sign, that takes 7 bits."""


@dataclass(frozen=True)
class Query:
    """What a round asks about. A ``step`` tries a new potential; a ``probe`` only a new β."""

    kind: Literal["probe", "step"]
    potential: Mapping[int, int]
    """π on the members that the source can reach."""
    beta: float


@dataclass(frozen=True)
class Reading:
    """The answer to a query."""

    query: Query
    steepest: Fraction
    """T, the largest slope. It is exact; the other two come from rounded words."""
    objective: float
    gradient: Mapping[int, float]


def answer(query: Query, me: int, edges: Mapping[int, int], word_bits: int) -> Token:
    """A member's broadcast: its steepest incoming arc, and its share of Φ and of the gradient."""
    potential = query.potential
    slopes = {u: Fraction(potential[me] - potential[u], w) for u, w in sorted(edges.items())}
    tail = max(slopes, key=slopes.__getitem__)
    powers = {u: query.beta * float(slope) for u, slope in slopes.items()}
    top = max(map(abs, powers.values()))  # dividing all terms by e^top avoids an overflow
    terms = {u: (math.exp(power - top), math.exp(-power - top)) for u, power in powers.items()}
    mass = math.fsum(inward + outward for inward, outward in terms.values())
    pull = math.fsum((inward - outward) / edges[u] for u, (inward, outward) in terms.items())
    # Send ln(mass) as two words, and −log₂(|pull|/mass) as one whose lowest bit is the sign.
    resolution = _resolution(word_bits)
    whole, part = divmod(round((top + math.log(mass)) * resolution), resolution)
    octaves = -math.log2(abs(pull) / mass) if pull else _OCTAVES
    code = min(round(octaves * resolution), _OCTAVES * resolution - 1)
    return query.kind, tail, edges[tail], min(whole, 2**word_bits - 1), part, 2 * code + (pull < 0)


def read(query: Query, sent: Mapping[int, tuple[int, ...]], word_bits: int) -> Reading:
    """T, Φ and the gradient of Φ, from the words of all members."""
    potential = query.potential
    resolution = _resolution(word_bits)
    steepest = max(Fraction(potential[v] - potential[u], w) for v, (u, w, *_) in sent.items())
    log_mass = {v: whole + part / resolution for v, (_, _, whole, part, _) in sent.items()}
    top = max(log_mass.values())
    mass = {v: math.exp(logarithm - top) for v, logarithm in log_mass.items()}
    total = math.fsum(mass.values()) / 2  # both ends have counted each arc
    gradient = {}
    for v, (*_, word) in sent.items():
        code, is_negative = divmod(word, 2)
        gradient[v] = (-1 if is_negative else 1) * 2 ** -(code / resolution) * mass[v] / total
    return Reading(query, steepest, (top + math.log(total)) / query.beta, gradient)


def _resolution(word_bits: int) -> int:
    """The steps per unit of a logarithm: as many as fit into both a word and a float."""
    return 1 << max(0, min(word_bits, 52) - 7)
