"""The descent's certificate, redone in exact arithmetic."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ...blocks.dissemination.dissemination import Dissemination
from ...core.checker import View
from ...core.run import Departure
from ...log.records import Note, Round
from .clique import Clique, CliqueChecker, Lengths, from_source

LARGEST_POTENTIAL = 2**62


class Survey(NamedTuple):
    """A round of the descent, with what S says about its potential π."""

    round: Dissemination
    kind: str
    potential: Lengths
    tails: dict[int, int]
    """Of each member's steepest incoming arc."""
    steepest: Fraction
    gaps: dict[int, Fraction]
    """U/B after the round."""
    uncertified: set[int]


class Descent(View):
    """The `potential` notes. They need no trust: any π with π(s) = 0 gives a lower bound."""

    reads = ("potential",)

    def start(self) -> None:
        self._clique = self.view(Clique)
        self._noted: defaultdict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)

    def on_round(self, record: Round) -> None:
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
        return max(self.surveys[0].potential.values()) // max(1, *self.first_upper.values())

    @cached_property
    def surveys(self) -> list[Survey]:
        """One for each round of the descent. The asking check is violated if a note is amiss."""
        if not self._clique.stages.descent:
            return []
        clique, upper, bound = self._clique, self.first_upper, 1 + self.run.eps
        known, surveys = clique.walks(clique.stages.spanner), []
        lower = {v: Fraction(upper[v], 2 * clique.k - 1) for v in upper if v != self.run.source}
        for index, each in enumerate(clique.stages.descent, 1 + len(clique.stages.spanner)):
            if len(kinds := sorted(clique.kinds(each))) != 1:
                self.fail(f"a clique round of the descent has the kinds {kinds}", round=each.r0)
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
            surveys.append(Survey(each, kinds[0], potential, tails, steepest, gaps, uncertified))
        return surveys

    def _value(self, node: int, notes: Mapping[int, tuple[Any, ...]], each: Dissemination) -> int:
        least, most = (0, 0) if node == self.run.source else (1, LARGEST_POTENTIAL)
        match notes.get(node, ()):
            case (int(value),) if least <= value <= most:
                return value
        wanted = "the potential 0" if node == self.run.source else "a potential from 1 to 2⁶²"
        raise Departure(f"{self.run.name(node)} does not note {wanted}", (node,), each.r0)

    def _tail(self, node: int, potential: Lengths) -> int:
        tail, best_rise, best_weight = 0, 0, 1
        for u, weight in sorted(self._clique.edges[node].items()):
            rise = potential[node] - potential[u]
            if not tail or rise * best_weight > best_rise * weight:
                tail, best_rise, best_weight = u, rise, weight
        return tail


class DescentChecker(CliqueChecker):
    """A check that needs the potentials."""

    kind = "transcript"

    def start(self) -> None:
        super().start()
        self.descent = self.view(Descent)


class Probes(DescentChecker):
    """The descent starts by probing U times a power of two. A case is a `probe` round."""

    name = "probes"
    statement = "Transcript: the descent starts from the spanner's distances"

    def examine(self) -> None:
        surveys = self.descent.surveys
        self.count(sum(each.kind == "probe" for each in surveys))
        for each in surveys[:1]:
            unit = self.descent.unit
            owed = {v: upper * unit for v, upper in self.descent.first_upper.items()}
            if (each.kind, each.potential, unit.bit_count()) != ("probe", owed, 1):
                self.fail("the descent does not start by probing U·2^j", round=each.round.r0)


class SteepestArcs(DescentChecker):
    """In each round of the descent, exactly the members in R broadcast their steepest arc of S.

    So the nodes know the largest slope T, on which their lower bounds rest. A case is a broadcast.
    """

    name = "steepest-arcs"
    statement = "Transcript: in the descent, each member broadcasts its steepest skeleton edge"

    def examine(self) -> None:
        run, clique = self.run, self.clique
        for each in self.descent.surveys:
            said, tails = clique.said(each.round), each.tails
            self.count(len(tails))
            for v in sorted(said.keys() | tails.keys()):
                found = list(said[v][1][:3]) if v in said else "nothing"
                owed = [v, tails[v], clique.edges[v][tails[v]]] if tails.get(v) else "nothing"
                if found != owed:
                    text = f"{run.name(v)} broadcasts {found} as its steepest arc, but owes {owed}"
                    self.fail(text, v, round=each.round.r0)


class Certificate(DescentChecker):
    """The descent ends exactly when U ≤ (1 + ε)·B holds on R, or else at the cap.

    U comes from the edges that were broadcast, and B from the potentials and their true largest
    slope in S, in fractions. A case is a member other than s in a test. The margin is 1 + ε minus
    the largest U/B in the test that passed.
    """

    name = "certificate"
    statement = "Transcript: the descent stops on an exact certificate of stretch 1 + ε"

    def examine(self) -> None:
        run, clique, stages = self.run, self.clique, self.clique.stages
        if not clique.descends:
            return
        bound, cap, taken = 1 + run.eps, clique.cap, len(stages.descent)
        first = dict.fromkeys(
            self.descent.first_upper.keys() - {run.source}, Fraction(2 * clique.k - 1)
        )
        *earlier, (gap, node) = (
            max(((gap, v) for v, gap in gaps.items()), default=(Fraction(1), run.source))
            for gaps in (first, *(each.gaps for each in self.descent.surveys))
        )
        self.count_if_needed((taken + 1) * len(first))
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
            self.fail(
                f"the descent ends uncertified after {taken} clique rounds, {ending}: "
                f"{run.name(node)} has U/B = {float(gap):.6g}, over {float(bound):g}",
                node,
            )


class Finish(CliqueChecker):
    """The source's note `finished` names the method and the steps that the broadcasts show.

    The one case is that note.
    """

    name = "finished-note"
    statement = "Transcript: the run says truly which method finished, and after how many steps"
    kind = "transcript"
    reads = ("finished",)

    def start(self) -> None:
        super().start()
        self._notes: list[Note] = []

    def on_round(self, record: Round) -> None:
        self._notes += record.notes_of("finished")

    def examine(self) -> None:
        source, shown = self.run.source, (self.clique.finished_by, self.clique.descent_steps)
        self.count()
        if self._notes != [(source, "finished", shown)]:
            noted = [list(values[:4]) for _, _, values in self._notes[:3]]
            text = f"{self.run.name(source)} owes the one note `finished` {list(shown)}"
            self.fail(f"{text}, but the log has {noted}", source)
