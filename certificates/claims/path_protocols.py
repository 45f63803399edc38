"""Every deterministic protocol on the path of Lemma 4.12, as unknown functions.

The node at hop 0 is b, and the node at hop L is a. Each round, a node sends its whole state to
its neighbours, which unlimited local edges allow, and its next state is any function of the
three states and its global inbox. States have no structure, so one can stand for any history.
"""

from collections.abc import Sequence
from itertools import product

from .script import Script


class Runs:
    """Runs of one protocol. Inboxes, and the states of a, are free for the caller to constrain."""

    def __init__(
        self, script: Script, edges: int, rounds: int, runs: int, inbox_sorts: Sequence[str]
    ) -> None:
        self._fields = len(inbox_sorts)
        self.cells = list(product(range(1, rounds + 1), range(edges)))  # (round, hop)
        script.note("state_RUN_ROUND_HOP = step_ROUND_HOP(own, nearer, farther, inbox).")
        script.declare_sort("State")
        script.declare("start", "State")
        for t, hop in self.cells:
            script.declare(f"step_{t}_{hop}", "State", ["State"] * 3 + list(inbox_sorts))
        for run in range(runs):
            for t in range(rounds):
                script.declare(self.state(run, t, edges), "State")
            for hop in range(edges):
                script.let(self.state(run, 0, hop), "State", "start")
            for t, hop in self.cells:
                seen = [self.state(run, t - 1, at) for at in (hop, hop - 1, hop + 1)]
                seen += map(script.declare, self.inbox(run, t, hop), inbox_sorts)
                script.let(self.state(run, t, hop), "State", f"(step_{t}_{hop} {' '.join(seen)})")

    def state(self, run: int, t: int, hop: int) -> str:
        return f"state_{run}_{t}_{hop}" if hop >= 0 else "start"

    def inbox(self, run: int, t: int, hop: int) -> list[str]:
        return [f"inbox_{run}_{t}_{hop}_{field}" for field in range(self._fields)]
