"""Phrases that the commands and the report share."""

from collections.abc import Callable, Mapping
from typing import Any


def model_line(model: Mapping[str, Any]) -> str:
    """The capacities and the size of a message, from the entry ``model`` of an audit's JSON."""
    capacity = "∞" if model["lambda"] is None else f"{model['lambda']:,}"
    return (
        f"λ = {capacity}, γ = {model['gamma']:,} ({model['gamma_per_log_n']:.3g} log n), "
        f"messages of {model['words']} × {model['word_bits']} bits "
        f"({model['message_bits_per_log_n']:.3g} log n)"
    )


def by_round(progress: Callable[[str], None] | None, stage: str) -> Callable[[int], None] | None:
    """Turn a callback for texts into one for the numbers of rounds."""
    if progress is None:
        return None
    return lambda number: progress(f"{stage}, round {number:,}")
