"""What a header grants beyond the defaults (docs/reference/constants.md), for `accepted`."""

from bisect import bisect_left
from functools import lru_cache

from ..core.run import Kinds, Run, ceil_log

_CLIQUE = "node-capacitated-clique"
_WORDS = 6
_OVERFLOW_PER_ROUND = 1e-12


def accept_allowances(run: Run) -> None:
    """Name each limit that is wider than its preset's, and the parameters that saw the graph."""
    model, unit = run.header.model, run.log_n
    is_local = model.name in ("local", "congest", "congested-clique")
    gamma = 0 if is_local else 4 * unit + 2
    if model.gamma > gamma and not is_local:
        gamma = max(gamma, _random_load(run.n) + unit + 1)
    if model.gamma > gamma:
        run.accept(f"γ (gamma) = {model.gamma:,} exceeds the default of {gamma:,}")
    bits = _WORDS * min(62, max(20, 2 * unit + run.max_weight.bit_length() + 2))
    if model.words * model.word_bits > bits:
        size = f"{model.words} words of {model.word_bits} bits"
        run.accept(f"the message size, {size}, exceeds the default of {bits} bits in all")
    preset = {"congest": 2, "congested-clique": 2, _CLIQUE: 0}.get(model.name)
    if preset is not None and (model.lambda_ is None or model.lambda_ > preset):
        run.accept(f"λ (lambda) = {model.lambda_ or '∞'} exceeds the {preset} of {model.name}")
    if run.vocabulary is not None and (own := _narrowest(run.vocabulary)) not in (None, model.name):
        run.accept(f"the model is {model.name}, though the protocol's own is {own}")
    if derived := ", ".join(run.header.derived):
        run.accept(f"the protocol's own defaults function, which sees the graph, set {derived}")


def _narrowest(vocabulary: Kinds) -> str | None:
    """The preset of a built-in protocol that leaves one kind of edge unused."""
    if not vocabulary.get("global"):
        return "congest"
    return None if vocabulary.get("local") or vocabulary.get("batches") else _CLIQUE


@lru_cache
def _random_load(n: int) -> int:
    """The most that L random targets per node bring one node, but for a tiny chance."""
    from scipy.special import bdtrc  # slow to import

    trials, risk = n * ceil_log(n), _OVERFLOW_PER_ROUND / n
    return bisect_left(range(trials), -risk, key=lambda load: -float(bdtrc(load, trials, 1 / n)))
