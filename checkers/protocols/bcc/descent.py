"""The descent's certificate, redone in exact arithmetic."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ...blocks.dissemination.follower import Dissemination
from ...core.checker import View
from ...core.run import Departure
from ...log.records import Note, Round
from .clique import Clique, CliqueChecker, Lengths, from_source

LARGEST_POTENTIAL = 2**62


class DescentRound(NamedTuple):
    """A round of the descent, with the true values that S gives for its potential π."""

    round: Dissemination
    kind: str
    potential: Lengths
    tails: dict[int, int]
    """The tail of each member's steepest incoming arc."""
    steepest: Fraction
    gaps: dict[int, Fraction]
    """U/B after the round."""
    uncertified: set[int]


class Descent(View):
    """The descent's notes. A potential needs no trust: if π(s) = 0, it gives a lower bound."""

    reads = ("potential", "finished")

    def start(self) -> None:
        self._clique = self.view(Clique)
        self._noted: defaultdict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)
        self.finished: list[Note] = []

    def on_round(self, record: Round) -> None:
        self.finished += record.notes_of("finished")
        upcoming = len(self._clique.disseminations.all)
        for node, _, values in record.notes_of("potential"):
            self._noted[upcoming][node] = values

    @cached_property
    def first_upper(self) -> Lengths:
        """The distances in the spanner."""
        upper = from_source(self.run, self._clique.walks(self._clique.stages.spanner))
        for node in sorted(upper.keys() ^ self._clique.d_s.keys()):
            self.fail(f"the spanner and S differ on whether {self.run.name(node)} is in R", node)
        return upper

    @property
    def unit(self) -> int:
        """The first potential in units of the first U."""
        return max(self.rounds[0].potential.values()) // max(1, *self.first_upper.values())

    @cached_property
    def rounds(self) -> list[DescentRound]:
        """One for each round of the descent. A wrong note violates the check that calls this."""
        if not self._clique.stages.descent:
            return []
        clique, upper = self._clique, self.first_upper
        known = clique.walks(clique.stages.spanner)
        bound = 1 + self.run.eps
        rounds = []
        lower = {v: Fraction(upper[v], 2 * clique.k - 1) for v in upper if v != self.run.source}
        for index, each in enumerate(clique.stages.descent, 1 + len(clique.stages.spanner)):
            kinds = sorted(clique.kinds(each))
            if len(kinds) != 1:
                self.fail(f"a clique round of the descent has the kinds {kinds}", round=each.r0)
            [kind] = kinds
            potential = {v: self._value(v, self._noted[index], each) for v in upper}
            tails = {v: self._tail(v, potential) for v in potential}
            arcs = [(potential[v] - potential[tails[v]], clique.edges[v][tails[v]]) for v in lower]
            steepest = max((Fraction(*arc) for arc in arcs), default=Fraction(1))
            if fresh := clique.walks([each]) - known:
                known |= fresh
                upper = from_source(self.run, known)
            lower = {v: max(old, potential[v] / steepest) for v, old in lower.items()}
            gaps = {v: upper[v] / lower[v] for v in lower}
            uncertified = {v for v, gap in gaps.items() if gap > bound}
            rounds.append(DescentRound(each, kind, potential, tails, steepest, gaps, uncertified))
        return rounds

    def _value(self, node: int, notes: Mapping[int, tuple[Any, ...]], each: Dissemination) -> int:
        least, most = (0, 0) if node == self.run.source else (1, LARGEST_POTENTIAL)
        match notes.get(node, ()):
            case (int(value),) if least <= value <= most:
                return value
        wanted = "the potential 0" if node == self.run.source else "a potential from 1 to 2⁶²"
        raise Departure(f"{self.run.name(node)} does not note {wanted}", (node,), each.r0)

    def _tail(self, node: int, potential: Lengths) -> int:
        """The tail of the steepest arc into a node; the smallest in a tie, and 0 without any."""
        edges = sorted(self._clique.edges[node].items())
        slopes = {u: Fraction(potential[node] - potential[u], weight) for u, weight in edges}
        return max(slopes, key=slopes.__getitem__, default=0)


class DescentChecker(CliqueChecker):
    """A check that needs the descent's notes."""

    kind = "transcript"

    def start(self) -> None:
        super().start()
        self.descent = self.view(Descent)


class Probes(DescentChecker):
    """The descent starts by probing U times a power of two. A case is a `probe` round."""

    name = "probes"
    statement = "Transcript: the descent starts from the spanner's distances"

    def examine(self) -> None:
        rounds = self.descent.rounds
        self.count(sum(each.kind == "probe" for each in rounds))
        if rounds:
            first, unit = rounds[0], self.descent.unit
            expected = {v: upper * unit for v, upper in self.descent.first_upper.items()}
            if (first.kind, first.potential, unit.bit_count()) != ("probe", expected, 1):
                self.fail("the descent does not start by probing U·2^j", round=first.round.r0)


class SteepestArcs(DescentChecker):
    """In each round of the descent, exactly the members in R broadcast their steepest arc of S.

    So the nodes know the largest slope T, on which their lower bounds rest. A case is a broadcast.
    """

    name = "steepest-arcs"
    statement = "Transcript: in the descent, each member broadcasts its steepest skeleton edge"

    def examine(self) -> None:
        run, clique = self.run, self.clique
        for each in self.descent.rounds:
            sent, tails = clique.sent(each.round), each.tails
            self.count(len(tails))
            for v in sorted(sent.keys() | tails.keys()):
                found = list(sent[v][1][:3]) if v in sent else "nothing"
                expected = [v, tails[v], clique.edges[v][tails[v]]] if tails.get(v) else "nothing"
                if found != expected:
                    text = f"broadcasts {found} as its steepest arc, but should send {expected}"
                    self.fail(f"{run.name(v)} {text}", v, round=each.round.r0)


class Certificate(DescentChecker):
    """The descent ends exactly when U ≤ (1 + ε)·B holds on R, or else at the cap.

    U comes from the edges that were broadcast, and B from the potentials and their true largest
    slope in S, in fractions. A case is a member other than s in a test. The margin is 1 + ε minus
    the largest U/B in the test that passed.
    """

    name = "certificate"
    statement = "Transcript: the descent stops on an exact certificate of stretch 1 + ε"

    def examine(self) -> None:
        run = self.run
        clique = self.clique
        stages = clique.stages
        if not clique.descends:
            return
        bound = 1 + run.eps
        cap = clique.cap
        taken = len(stages.descent)
        # The test is made on the spanner alone, where U/B is 2k − 1, and then after each round.
        members = self.descent.first_upper.keys() - {run.source}
        tests = [dict.fromkeys(members, Fraction(2 * clique.k - 1))]
        tests += [each.gaps for each in self.descent.rounds]
        *earlier, (gap, node) = (
            max(((gap, v) for v, gap in gaps.items()), default=(Fraction(1), run.source))
            for gaps in tests
        )
        self.count_if_needed(len(tests) * len(members))
        for index, (before, _) in enumerate(earlier):
            if before <= bound or index == cap:
                reason = "its stopping test holds" if before <= bound else f"its cap is {cap}"
                self.fail(f"the descent goes on although {reason}", round=stages.descent[index].r0)
        if gap <= bound:
            self.count_if_needed(0, float(bound - gap))
            if stages.bellman_ford:
                self.fail("Bellman-Ford runs although the stopping test holds")
        elif taken < cap or not stages.bellman_ford:
            ending = f"before the cap of {cap}" if taken < cap else "and no Bellman-Ford follows"
            text = f"the descent ends uncertified after {taken} clique rounds, {ending}"
            worst = f"{run.name(node)} has U/B = {float(gap):.6g}, over {float(bound):g}"
            self.fail(f"{text}: {worst}", node)


class Finish(DescentChecker):
    """The source's note `finished` names the method and the steps that the broadcasts show.

    The one case is that note.
    """

    name = "finished-note"
    statement = "Transcript: the note `finished` has the true method and number of steps"

    def examine(self) -> None:
        source = self.run.source
        shown = self.clique.finished_by, self.clique.descent_steps
        self.count()
        if self.descent.finished != [(source, "finished", shown)]:
            noted = [list(values[:4]) for _, _, values in self.descent.finished[:3]]
            text = f"{self.run.name(source)} should note `finished` {list(shown)} once"
            self.fail(f"{text}, but the log has {noted}", source)
