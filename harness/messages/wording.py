"""Phrases that the commands and the report share."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

MOSTLY_UNLUCKY = 2 / 3
"""From this share of unlucky runs, a result comes with a warning."""
_ALIKE_SHOWN = 4


def caveat_lines(caveats: Iterable[str]) -> list[str]:
    """One line for each caveat, but only one for many that differ only in their numbers."""
    alike = defaultdict(list)
    for text in caveats:
        alike[re.sub(r"\d+(?:[.,]\d+)*", "0", text)].append(text)
    lines = []
    for texts in alike.values():
        if len(texts) <= _ALIKE_SHOWN:
            lines += texts
        else:
            lines.append(f"{texts[-1]} (and {len(texts) - 1:,} more with other numbers)")
    return lines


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
