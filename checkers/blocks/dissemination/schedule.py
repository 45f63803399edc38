"""The global messages that the draws prescribe for one step, to compare with the log."""

from array import array
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...core.run import Run, Violation
from ...log.records import Parcel

Numbers = NDArray[np.int64]


class Schedule:
    """Who sends which token to whom in each round of a step. A message is packed in one number."""

    def __init__(self, run: Run, kind: str) -> None:
        self.kind = kind
        self.rounds: list[array[int]] = []
        self._run = run
        self._base = run.n + 1
        self._compared = 0

    def add(self, offset: int, sender: int, tokens: int | Numbers, targets: Numbers) -> int:
        """Send a token to each target, σ a round from `offset` on. Returns the next free offset."""
        base, sigma = self._base, self._run.log_n
        packed = array("q", ((tokens * base + sender) * base + targets).astype(np.int64).tobytes())
        for start in range(0, len(packed), sigma):
            if offset == len(self.rounds):
                self.rounds.append(array("q"))
            self.rounds[offset].extend(packed[start : start + sigma])
            offset += 1
        return offset

    def compare(self, start: int, round: int, sent: Sequence[Parcel]) -> Violation | None:
        """How a round, or a silent one before it, departs from the step that began in `start`."""
        offset, base = round - start, self._base
        skipped, self._compared = self._compared, offset + 1
        if skipped < min(offset, len(self.rounds)):
            return self._difference(start + skipped, [], self.rounds[skipped])
        found = array("q", [(token * base + u) * base + v for u, v, _, token in sent])
        owed = self.rounds[offset] if offset < len(self.rounds) else array("q")
        if found == owed or sorted(found) == sorted(owed):
            return None
        return self._difference(round, found, owed)

    def unsent(self, start: int) -> Violation | None:
        """What is still owed when the step ends."""
        return self.compare(start, start + max(self._compared, len(self.rounds)), ())

    def _difference(self, round: int, found: Sequence[int], owed: Sequence[int]) -> Violation:
        extra, lacking = Counter(found) - Counter(owed), Counter(owed) - Counter(found)
        rest, target = divmod(min(extra or lacking), self._base)
        token, sender = divmod(rest, self._base)
        run = self._run
        verb, reason = ("sends", "do not call for") if extra else ("does not deliver", "call for")
        return Violation(
            f"{run.name(sender)} {verb} {run.token(token)} to {run.name(target)} as "
            f"`{self.kind}`, which its draws {reason}",
            (sender, target),
            round,
        )
