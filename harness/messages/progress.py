"""Telling a caller how far a pass over the rounds has come."""

from collections.abc import Callable


def by_round(progress: Callable[[str], None] | None, stage: str) -> Callable[[int], None] | None:
    if progress is None:
        return None
    return lambda number: progress(f"{stage}, round {number:,}")
