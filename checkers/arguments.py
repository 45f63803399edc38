"""Arguments that take several things."""

from collections.abc import Iterable
from typing import Any


def as_list(given: object) -> list[Any]:
    """The things of any iterable, or one thing alone. A text is one thing."""
    given = given.tolist() if hasattr(given, "tolist") else given  # numpy's numbers as Python's
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
