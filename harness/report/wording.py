"""Texts, numbers and data as the page holds them."""

import json
import math
from typing import Any

Json = dict[str, Any]


def clip(value: object, length: int = 40) -> str:
    """A log's text, cut to a length, with U+FFFD for each control character."""
    text = str(value)
    shown = "".join(c if c.isprintable() else "\ufffd" for c in text[:length])
    return shown if len(text) <= length else shown[:-1] + "…"


def figure(value: object) -> str:
    """A number with its thousands set off or to four significant digits. Other values are cut."""
    if isinstance(value, float) and value == math.inf:
        return "∞"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return clip(f"{value:,}" if type(value) is int else value)


def round_range(first: int, last: int) -> str:
    """Such as "rounds 3–1,200"."""
    return f"round {first:,}" if last <= first else f"rounds {first:,}–{last:,}"


def to_script(data: object) -> str:
    """JSON that cannot end its script element."""
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", r"\u003c")


def size_of(data: object) -> int:
    return len(to_script(data).encode())
