"""Texts and numbers as the page shows them."""

import math


def clip(value: object, length: int = 40) -> str:
    """A log's text, cut to a length, with U+FFFD for each control character."""
    text = str(value)
    shown = "".join(c if c.isprintable() else "\ufffd" for c in text[:length])
    return shown if len(text) <= length else shown[:-1] + "…"


def figure(value: object) -> str:
    """A number with its thousands set off or to four significant digits. Other values are cut."""
    if value == math.inf:
        return "∞"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return clip(f"{value:,}" if type(value) is int else value)


def round_range(first: int, last: int) -> str:
    """Such as "rounds 3–1,200"."""
    return f"round {first:,}" if last <= first else f"rounds {first:,}–{last:,}"
