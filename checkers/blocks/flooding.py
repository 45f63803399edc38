"""A flood over the local edges, followed round by round (Algorithm 5 and Lemma B.1)."""

from collections.abc import Sequence

from ..core.run import Run, Violation
from ..log.bitsets import lowest
from ..log.records import Parcel


class Flood:
    """In each round a node owes all neighbours exactly the tokens that it has just heard of.

    A token's delay is read from its first message. All its holders owe it in that round, which
    must be one of the first `delays`. The first departure from that is the `late_start`, and any
    other the `fault`. `known` follows what was delivered.
    """

    def __init__(self, run: Run, holds: Sequence[int], rounds: range, delays: int = 1) -> None:
        self.known = list(holds)
        self.rounds = rounds
        self.fault: Violation | None = None
        self.late_start: Violation | None = None
        self.batches = 0
        self.starts = 0
        """In how many rounds some token started."""
        self._run, self._holds, self._delays = run, holds, delays
        self._next = rounds.start
        self._fresh: dict[int, int] = {}
        self._waiting = 0
        for bits in holds if rounds else ():
            self._waiting |= bits

    def follow(self, round: int, batches: Sequence[Parcel]) -> None:
        """Take the batches of one of the flood's rounds."""
        self.pass_to(round)
        self._step(round, batches)

    def pass_to(self, round: int) -> None:
        """Nothing more was delivered before this round."""
        if self._fresh and self._next < round:
            self._step(self._next, ())
        last_start = self.rounds.start + self._delays - 1
        if self._waiting and self._next <= last_start < round:
            self._step(last_start, ())

    def _step(self, round: int, batches: Sequence[Parcel]) -> None:
        self._next = round + 1
        self.batches += len(batches)
        owed, starting = self._fresh, self._starting(round, batches)
        if starting:
            self.starts += 1
            self._waiting ^= starting
            for node, bits in enumerate(self._holds):
                if own := bits & starting:
                    owed[node] = owed.get(node, 0) | own
        sent = {sender: bits for sender, target, _, bits in batches if not target}
        if sent != owed or len(sent) < len(batches):
            self._blame(round, batches, owed, starting)
        self._deliver(batches)

    def _starting(self, round: int, batches: Sequence[Parcel]) -> int:
        if not self._waiting or round >= self.rounds.start + self._delays - 1:
            return self._waiting
        seen = 0
        for batch in batches:
            seen |= batch[3]
        return seen & self._waiting

    def _deliver(self, batches: Sequence[Parcel]) -> None:
        known, neighbours = self.known, self._run.neighbours
        heard: dict[int, int] = {}
        for sender, target, _, bits in batches:
            for node in (target,) if target else neighbours[sender]:
                heard[node] = heard[node] | bits if node in heard else bits
        self._fresh = {}
        for node, bits in heard.items():
            if fresh := (grown := known[node] | bits) ^ known[node]:
                self._fresh[node], known[node] = fresh, grown

    def _blame(
        self, round: int, batches: Sequence[Parcel], owed: dict[int, int], starting: int
    ) -> None:
        if self.fault or self.late_start:
            return
        run, sent = self._run, {sender: bits for sender, _, _, bits in batches}
        for node in sorted(sent.keys() | owed.keys()):
            if wrong := sent.get(node, 0) ^ owed.get(node, 0):
                break
        else:
            text = "a flood's batches do not go once from each sender to all its neighbours"
            self.fault = Violation(text, (), round)
            return
        number = lowest(wrong)
        name, token = run.name(node), run.token(number)
        if sent.get(node, 0) >> number & 1:
            text = f"{name} floods {token}, which it has not just heard of"
        elif self._delays > 1 and starting >> number & 1:
            text = f"{name} does not start {token} with its other holders and within the delays"
            self.late_start = Violation(text, (node,), round)
            return
        else:
            text = f"{name} does not pass {token} on to its neighbours"
        self.fault = Violation(text, (node,), round)
