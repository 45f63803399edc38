"""The limits of the hybrid model, and its five presets (Section 1.1)."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

MAX_WORD_BITS = 62
OVERFLOW_PER_ROUND = 1e-12
"""The chance, at the default γ, that random targets overload any node in one round."""
MAX_PACE = 4096
"""It keeps the search for σ quick. No run of a practical size would gain from more."""
_NEGLIGIBLE = 40
"""A term that is e⁴⁰ times smaller than a sum does not change it."""


def log_n(n: int) -> int:
    """L = max(1, ⌈log₂ n⌉), the unit of every "O(log n)"."""
    return max(1, (n - 1).bit_length())


@dataclass(frozen=True)
class Model:
    """What may be sent in one round."""

    name: str
    local_capacity: int | None
    """λ: messages per edge, both directions together. ``None`` is unlimited."""
    global_capacity: int
    """γ: global messages that a node may send, and may receive."""
    words: int
    word_bits: int

    def as_logged(self, n: int) -> dict[str, str | int | None]:
        """The `model` of a log's header, which also has the pace σ."""
        return {
            "name": self.name,
            "lambda": self.local_capacity,
            "gamma": self.global_capacity,
            "sigma": pace(n, self.global_capacity),
            "words": self.words,
            "word_bits": self.word_bits,
        }


def binomial_limit(trials: int, p: float, risk: float) -> int:
    """The smallest r with Pr[Bin(trials, p) > r] ≤ risk. Importing scipy would take longer.

    For a mean beyond the size of any run, it is Bernstein's bound on that r.
    """
    if p >= 1:
        return trials
    if trials * p > 2**16:
        logs = -math.log(risk)
        return min(trials, math.ceil(trials * p + math.sqrt(2 * trials * p * logs) + logs))
    log_mass = [trials * math.log1p(-p)]  # ln Pr[Bin = r], for r = 0, 1, ... until negligible
    for r in range(trials):
        if r > trials * p and log_mass[-1] < math.log(risk) - _NEGLIGIBLE:
            break
        log_mass.append(log_mass[-1] + math.log((trials - r) / (r + 1) * p / (1 - p)))
    tail = 0.0
    for r in range(len(log_mass) - 1, 0, -1):
        tail += math.exp(log_mass[r])
        if tail > risk:
            return r
    return 0


def gamma_for_pace(n: int, sigma: int) -> int:
    """Enough for σ random targets per node (Lemma 3.1), beside a barrier or a routing's replies."""
    received = binomial_limit(n * sigma, 1 / n, OVERFLOW_PER_ROUND / n)
    return received + sigma + 1


@lru_cache
def pace(n: int, gamma: int) -> int:
    """σ: as many messages a round to random targets as γ allows a node, but at least 1."""
    paces = range(1, min(gamma, MAX_PACE) + 1)
    return max(1, bisect_right(paces, gamma, key=lambda sigma: gamma_for_pace(n, sigma)))


@lru_cache
def default_gamma(n: int) -> int:
    """Enough for the butterfly, and for the pace σ = L."""
    return max(4 * log_n(n) + 2, gamma_for_pace(n, log_n(n)))


PRESETS: dict[str, Callable[[int], tuple[int | None, int]]] = {
    "hybrid": lambda n: (None, default_gamma(n)),
    "local": lambda n: (None, 0),
    "congest": lambda n: (2, 0),
    "congested-clique": lambda n: (2, 0),
    "node-capacitated-clique": lambda n: (0, default_gamma(n)),
}
"""(λ, γ) for n nodes. λ = 2 is one message each way."""


def preset(name: str, n: int, max_weight: int) -> Model:
    """A preset whose words hold a distance times n, or a count of node pairs."""
    bits = max(20, 2 * log_n(n) + max_weight.bit_length() + 2)
    return Model(name, *PRESETS[name](n), words=6, word_bits=min(bits, MAX_WORD_BITS))
