"""Caveats for the limits that a header widens beyond the defaults (docs/reference/constants.md).

`Capacity` holds a run to the limits in its own header, so a huge γ would pass it. The defaults are
computed here again, and not taken from `reference`, so that a mistake there shows.
"""

from ..core.bounds import most
from ..core.run import Run, with_and

_CLIQUE = "node-capacitated-clique"
_PRESET_LAMBDA = {"congest": 2, "congested-clique": 2, _CLIQUE: 0}
_WORDS = 6
_OVERFLOW_PER_ROUND = 1e-12


def accept_allowances(run: Run) -> None:
    """Name each limit that is wider than its preset's, and the parameters that saw the graph."""
    model, unit = run.header.model, run.log_n

    def widened(limit: str, given: str) -> None:
        run.accept(f"not checked: that the run keeps to {limit}, since it was given {given}", "run")

    is_local = model.name in ("local", "congest", "congested-clique")
    gamma = 0 if is_local else 4 * unit + 2
    if model.gamma > gamma and not is_local:  # only then is the slow term needed
        random_load = most(run.n * unit, 1 / run.n, risk=_OVERFLOW_PER_ROUND / run.n)
        gamma = max(gamma, random_load + unit + 1)
    if model.gamma > gamma:
        widened(f"the default γ (gamma) of {gamma:,}", f"γ = {model.gamma:,}")
    bits = _WORDS * min(62, max(20, 2 * unit + run.max_weight.bit_length() + 2))
    if model.words * model.word_bits > bits:
        given = f"words = {model.words} and word_bits = {model.word_bits}"
        widened(f"the default message size of {bits} bits", given)
    preset = _PRESET_LAMBDA.get(model.name)
    if preset is not None and _lambda_exceeds(run, preset):
        given = "∞" if model.lambda_ is None else f"{model.lambda_:,}"
        widened(f"the λ (lambda) of {preset} that {model.name} has", f"λ = {given}")
    if own := _exceeded_own_model(run):
        widened(f"the protocol's own model, {own}", f"model = {model.name}")
    if run.header.derived:
        run.accept(
            f"not checked: what the nodes learn about the graph from {with_and(run.header.derived)}"
            ", which the protocol's defaults function set after seeing the whole graph",
            "declaration",
        )


def _lambda_exceeds(run: Run, limit: int) -> bool:
    return run.header.model.lambda_ is None or run.header.model.lambda_ > limit


def _exceeded_own_model(run: Run) -> str | None:
    """A built-in protocol's preset with only one kind of edge, if the run's preset allows more."""
    model, kinds = run.header.model, run.vocabulary
    if kinds is None:
        return None
    if not kinds.get("global"):
        is_wider = model.gamma > 0 or _lambda_exceeds(run, 2)
        return "congest" if is_wider and _PRESET_LAMBDA.get(model.name) != 2 else None
    if not (kinds.get("local") or kinds.get("batches")):
        return _CLIQUE if _lambda_exceeds(run, 0) and model.name != _CLIQUE else None
    return None
