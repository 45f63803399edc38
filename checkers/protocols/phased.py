"""What `exact-sssp` and `multi-source` share: the order of their blocks, and their time."""

from bisect import bisect_left
from collections.abc import Collection, Generator, Iterator, Sequence

from ..blocks import butterfly, convergecast
from ..blocks.convergecast import Broadcast, Broadcasts
from ..blocks.learning import Learning, LocalLoad, Neighbourhood
from ..blocks.phases import Phase, Phases, Plan, fits_steps
from ..blocks.recursion.estimates import EstimateChecker, PhaseInvariant, Recursion
from ..blocks.recursion.parts import Parts
from ..blocks.recursion.provenance import RecursionProvenance
from ..blocks.recursion.steps import RecursionLoad, RecursionSteps, Splitting
from ..blocks.rounds import SPARE_ROUNDS, Rounds
from ..core.checker import Checker
from ..costs.blocks import barrier, shared_hash
from ..costs.butterfly import aggregation
from ..costs.cost import Cost, Given, step
from ..costs.shape import Fact
from ..log.records import End, Header, Output, Round

VOCABULARY = {
    "local": {"recurse"},
    "batches": {"learn"},
    "global": convergecast.KINDS,
    "tokens": {"edge"},
}
BLOCK_CHECKERS = (
    RecursionProvenance,
    *butterfly.CHECKERS,
    Neighbourhood,
    LocalLoad,
    RecursionSteps,
    Recursion,
    Splitting,
    RecursionLoad,
    PhaseInvariant,
)

Script = Generator[None, Broadcast, None]
"""Each `yield` waits for the next barrier or aggregate-and-broadcast to finish."""
Count = tuple[str, str, list[int]]
"""The subject, the operation and each node's value."""
_TIMED_NOTES = ("contribute", "part", "packet", "estimate")


def set_up_cost(given: Given) -> Cost:
    """The nodes share a hash, and for a finite λ they count the edges."""
    cost = shared_hash(given)
    if given.model.lambda_ is not None:
        cost += barrier(given)
    return cost.under("set-up")


def phases_cost(given: Given, radii: Sequence[int]) -> Cost:
    """A phase for each of the rising `radii`, without its flood."""
    is_fitted = fits_steps(given, given.as_printed)

    def steps(radius: int) -> int:
        """A tree lies within a ball, and its parts halve in each step."""
        if not is_fitted:
            return (given.n - 1).bit_length() + 1
        return max(1, (1 + given.shape.ball(radius).most).bit_length() - 1)

    cost = len(radii) * barrier(given) if is_fitted else Cost()
    for number in range(1, steps(radii[-1]) + 1):
        # A node takes on at most one part in each step, and has a packet for each of its parts.
        one_step = aggregation(given, Fact(1, number)) + step("", 1)
        cost += (len(radii) - bisect_left(radii, number, key=steps)) * one_step
    return cost


class PhaseSchedule(Checker):
    """Compares the run with a `script`: a node acts in the round after a barrier releases it."""

    name = "phase-schedule"
    statement = "Transcript: floods, steps and phases follow each other as in the reference"
    kind = "transcript"
    reads = ("down", "learn", "recurse", *_TIMED_NOTES)

    @classmethod
    def applies(cls, header: Header) -> bool:
        return header.graph.n > 1  # a lone node's barriers leave no trace

    def script(self) -> Script:
        """What follows the set-up."""
        raise NotImplementedError

    def start(self) -> None:
        self.plan = self.view(Plan)
        self.phases = self.view(Phases)
        self._broadcasts = self.view(Broadcasts)
        self._learning = self.view(Learning)
        self._ready = shared_hash(self.run).bound + 1
        """The round in which the nodes go on; at first, that after the sharing of randomness."""
        self._expected: dict[str, int] = {}
        """The round in which each note, and `recurse`, is expected."""
        self._step = (0, 0)
        self._steps = self.plan.steps
        self._over = False
        self._script = self._whole()
        next(self._script)

    def _whole(self) -> Script:
        if self.run.header.model.lambda_ is not None:
            yield from self.broadcast()
        yield from self.script()
        self._over = True
        yield
        self.depart("the nodes go on, although the last phase is over")

    def broadcast(self) -> Generator[None, Broadcast, tuple[int, ...]]:
        """An aggregate-and-broadcast, and its result."""
        self._expected["contribute"] = self._ready
        done = yield
        if not done.operations:
            self.depart("a barrier ends where an aggregate-and-broadcast is expected")
        self._ready = done.round + 1
        return done.result

    def learn(self, phase: int) -> None:
        """The flood before a phase."""
        start = self._ready
        self._ready += self.plan.learning_rounds(phase)
        self._learning.expect(range(start, self._ready))

    def steps(self, phase: int) -> Script:
        """The steps of a phase, each up to its barrier, and its estimates."""
        if self.plan.fits_steps:
            self._steps = self.plan.steps_for(max((yield from self.broadcast()), default=1))
        for number in range(1, self._steps + 1):
            self._step = phase, number
            self._expected.update(part=self._ready, packet=self._ready)
            done = yield
            self._learning.close()
            if self.phases.last.number != phase - 1:
                self.depart(f"phase {phase} runs, but not every node has ended the one before")
            self._expected["recurse"] = done.round + 1
            self._ready = done.round + 2
        self._expected["estimate"] = self._ready

    def on_round(self, record: Round) -> None:
        self._learning.follow(record)
        for name in _TIMED_NOTES:
            if notes := record.notes_of(name):
                self._check_round(notes[0][0], f"notes its `{name}`", self._expected.get(name))
        if sent := record.local_of("recurse"):
            self._check_round(sent[0][0], "sends its `recurse`", self._expected.get("recurse"))
        for node, _, values in record.notes_of("part"):
            if values[:2] != self._step:
                self.depart(f"{self.run.name(node)} misnumbers the step of its `part`", node)
        if done := self._broadcasts.finished_in(record):
            self._script.send(done)

    def on_output(self, output: Output) -> None:
        self._check_round(output.node, "halts", self._ready if self._over else None)

    def on_end(self, end: End) -> None:
        if end.status == "finished" and self.phases.last.number != self._step[0]:
            self.depart("not every node has ended the last phase")

    def _check_round(self, node: int, action: str, expected: int | None) -> None:
        self.cases += 1
        if self.run.round != expected:
            phase, number = self._step
            text = f"{action} out of turn, at step {number} of {self._steps} in phase {phase}"
            hint = f"; that was last expected in round {expected}" if expected else ""
            self.depart(f"{self.run.name(node)} {text}{hint}", node)


class Counts(Checker):
    """Each node contributes its true value to each of the `expected` broadcasts."""

    name = "counts"
    statement = "Transcript: each node contributes its true values to the sums, minima and maxima"
    kind = "transcript"
    reads = ("contribute", "down")

    def expected(self) -> Iterator[Count]:
        """The broadcasts after that of |E|. Each is asked for once it has finished."""
        raise NotImplementedError

    def start(self) -> None:
        self.plan = self.view(Plan)
        self.phases = self.view(Phases)
        self._broadcasts = self.view(Broadcasts)
        self._remaining = self._all()
        self._parts = self.view(Parts)

    def tree_sizes(self, labelled: Collection[int]) -> Count:
        """What a phase begins with, if it fits its steps: |T(v, i)| at each node with a label."""
        trees = self._parts.trees(labelled)
        sizes = [trees[v].size[0] if v in trees else 0 for v in self.run.nodes]
        return f"the largest tree of phase {self.phases.last.number + 1}", "max", sizes

    def _all(self) -> Iterator[Count]:
        run = self.run
        if run.header.model.lambda_ is not None:
            yield "|E|", "sum", [sum(u > v for u in run.neighbours[v]) for v in run.nodes]
        yield from self.expected()
        self.depart("the nodes aggregate one value more than they need")

    def on_round(self, record: Round) -> None:
        done = self._broadcasts.finished_in(record)
        if done and done.operations:
            subject, operation, values = next(self._remaining)
            if done.operations != (operation,):
                self.fail(f"{subject} needs a {operation}, but the nodes take {[*done.operations]}")
            self.count(self.run.n)
            for node, value in enumerate(values, 1):
                if (found := done.contributions.get(node, ())) != (value,):
                    text = f"contributes {list(found)}, not {value}, to {subject}"
                    self.fail(f"{self.run.name(node)} {text}", node)


class PhaseRounds(Rounds, EstimateChecker):
    """The run, each step and each phase take at most 24 rounds more than the formula's bound.

    A phase is timed from the previous phase's estimates to its own, so one barrier between them
    counts. A case is the run, a step or a phase. The margin is in rounds.
    """

    name = "phase-rounds"
    _since = 1

    def on_phase(self, phase: Phase) -> None:
        given = self.given
        taken = phase.round - self._since
        self._since = phase.round
        cost = barrier(given) + phases_cost(given, [self.plan.radius(phase.number)])
        if phase.number == 1:
            cost += set_up_cost(given) + barrier(given)
        bound = cost.bound + self.plan.learning_rounds(phase.number)
        if not self.within(taken, bound + SPARE_ROUNDS):
            self.fail(f"phase {phase.number} has taken {taken} rounds, but its bound is {bound}")

    def on_end(self, end: End) -> None:
        taken = self.run.rounds + 1 - self._since
        bound = barrier(self.given).bound
        if end.status == "finished" and self.phases.last.number and taken > bound + SPARE_ROUNDS:
            self.blame(f"the run takes {taken} rounds after its last phase, not {bound}")
        super().on_end(end)
