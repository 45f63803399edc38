"""The caveats and warnings that go with the verdict of many runs."""

import re
from collections import defaultdict
from collections.abc import Iterable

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
