"""What must be said beside the verdict of many runs."""

import re
from collections import defaultdict
from collections.abc import Iterable

MOSTLY_UNLUCKY = 2 / 3
"""From this share of unlucky runs, a result comes with a warning."""
_ALIKE_SHOWN = 4


def _briefly(accepted: Iterable[str]) -> list[str]:
    """Every caveat in full, but of many that differ only in their numbers, just one."""
    alike = defaultdict(list)
    for text in accepted:
        alike[re.sub(r"\d+(?:[.,]\d+)*", "0", text)].append(text)
    return [
        text
        for texts in alike.values()
        for text in (
            texts
            if len(texts) <= _ALIKE_SHOWN
            else [f"{texts[-1]} (and {len(texts) - 1:,} more with other numbers)"]
        )
    ]


def accepted_line(accepted: Iterable[str]) -> list[str]:
    """One line as ``run`` prints it, or none."""
    texts = _briefly(accepted)
    return [f"accepted on the runs' word: {'; '.join(texts)}"] if texts else []
