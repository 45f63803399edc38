"""The descent's certificate, redone in exact arithmetic. How it steers is not checked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ...blocks.dissemination.dissemination import Dissemination
from ...core.checker import View
from ...core.run import Violation
from ...log.records import Note, Round
from .clique import Clique, CliqueChecker, Lengths

_LARGEST_POTENTIAL = 2**62


class Survey(NamedTuple):
    """A round of the descent, its potential π, and the tail of each steepest incoming arc in S."""

    round: Dissemination
    potential: Lengths
    tails: dict[int, int]


class Potentials(View):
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
    def surveys(self) -> list[Survey]:
        """One for each round of the descent. The asking check is violated if a note is amiss."""
        stages, surveys = self._clique.stages, []
        for index, each in enumerate(stages.descent, 1 + len(stages.spanner)):
            potential = {v: self._value(v, self._noted[index], each) for v in self._clique.d_s}
            tails = {v: self._tail(v, potential) for v in potential}
            surveys.append(Survey(each, potential, tails))
        return surveys

    def _value(self, node: int, notes: Mapping[int, tuple[Any, ...]], each: Dissemination) -> int:
        least, most = (0, 0) if node == self.run.source else (1, _LARGEST_POTENTIAL)
        match notes.get(node, ()):
            case (int(value),) if least <= value <= most:
                return value
        wanted = "the potential 0" if node == self.run.source else "a potential from 1 to 2⁶²"
        raise Violation(f"{self.run.name(node)} does not note {wanted}", (node,), each.r0)

    def _tail(self, node: int, potential: Lengths) -> int:
        tail, best_rise, best_weight = 0, 0, 1
        for u, weight in sorted(self._clique.edges[node].items()):
            rise = potential[node] - potential[u]
            if not tail or rise * best_weight > best_rise * weight:
                tail, best_rise, best_weight = u, rise, weight
        return tail


class DescentChecker(CliqueChecker):
    """A check that needs the potentials."""

    def start(self) -> None:
        super().start()
        self.potentials = self.view(Potentials)


class Probes(DescentChecker):
    """The descent starts by probing U times a power of two, and only a `step` tries a new π.

    So the steps are counted truly. Where a step leads is not checked. A case is a `probe` round.
    """

    name = "probes"
    statement = "Lemma 5.9: the descent starts from the spanner's distances, and moves by steps"
    covers = ("Lemma 5.9",)

    def examine(self) -> None:
        clique = self.clique
        tried: list[Lengths] = []
        for each, potential, _ in self.potentials.surveys:
            is_probe = "probe" in clique.kinds(each)
            self.count(is_probe)
            if not tried and not (is_probe and self._is_start(potential)):
                self.fail("the descent does not start by probing U·2^j", round=each.r0)
            if tried and is_probe and potential not in tried:
                self.fail("a `probe` has a potential that no `step` led to", round=each.r0)
            tried.append(potential)

    def _is_start(self, potential: Lengths) -> bool:
        upper = self.clique.from_source(self.clique.walks(self.clique.stages.spanner))
        unit = max(potential.values()) // max(1, *upper.values())
        return unit.bit_count() == 1 and potential == {v: u * unit for v, u in upper.items()}


class SteepestArcs(DescentChecker):
    """In each round of the descent, exactly the members in R broadcast their steepest arc of S.

    So the nodes know the largest slope T, on which their lower bounds rest. A case is a broadcast.
    """

    name = "steepest-arcs"
    statement = "Lemma 5.9: in the descent, each member broadcasts its steepest skeleton edge"
    covers = ("Lemma 5.9", "Fact 5.8")

    def examine(self) -> None:
        run, clique = self.run, self.clique
        for each, _, tails in self.potentials.surveys:
            said = clique.said(each)
            if len(kinds := clique.kinds(each)) > 1:
                self.fail(f"one clique round has the kinds {sorted(kinds)}", round=each.r0)
            self.count(len(tails))
            for v in sorted(said.keys() | tails.keys()):
                found = list(said[v][1][:3]) if v in said else "nothing"
                owed = [v, tails[v], clique.edges[v][tails[v]]] if tails.get(v) else "nothing"
                if found != owed:
                    text = f"{run.name(v)} broadcasts {found} as its steepest arc, but owes {owed}"
                    self.fail(text, v, round=each.r0)


class Certificate(DescentChecker):
    """The descent ends exactly when U ≤ (1 + ε)·B holds on R, or else at the cap.

    U comes from the edges that were broadcast, and B from the potentials and their true largest
    slope in S, in fractions. A case is a member other than s in a test. The margin is 1 + ε minus
    the largest U/B in the test that passed.
    """

    name = "certificate"
    statement = "Lemma 5.9: the descent stops on an exact certificate of stretch 1 + ε"
    covers = ("Lemma 5.9",)

    def examine(self) -> None:
        run, stages = self.run, self.clique.stages
        if not self.clique.descends:
            return
        bound, cap = 1 + run.eps, run.integer("cap", least=0)
        taken = len(stages.descent)
        *earlier, (gap, node) = self._gaps()
        self.count_if_needed((taken + 1) * (len(self.clique.d_s) - 1))
        for each, (before, _) in zip(stages.descent, earlier, strict=True):
            if before <= bound:
                self.fail("the descent goes on although its stopping test holds", round=each.r0)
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

    def _gaps(self) -> Iterator[tuple[Fraction, int]]:
        """The largest U/B and its member, before each round and after the last."""
        clique = self.clique
        known = clique.walks(clique.stages.spanner)
        upper = clique.from_source(known)
        for node in sorted(upper.keys() ^ clique.d_s.keys()):
            self.fail(f"the spanner and S differ on whether {self.run.name(node)} is in R", node)
        lower = {v: Fraction(upper[v], 2 * clique.k - 1) for v in upper if v != self.run.source}
        yield self._gap(upper, lower)
        for each, potential, tails in self.potentials.surveys:
            if fresh := clique.walks([each]) - known:
                known |= fresh
                upper = clique.from_source(known)
            arcs = [(potential[v] - potential[tails[v]], clique.edges[v][tails[v]]) for v in lower]
            steepest = max((Fraction(*arc) for arc in arcs), default=1)
            lower = {v: max(bound, potential[v] / Fraction(steepest)) for v, bound in lower.items()}
            yield self._gap(upper, lower)

    def _gap(self, upper: Lengths, lower: Mapping[int, Fraction]) -> tuple[Fraction, int]:
        for v, bound in lower.items():
            if not 0 < bound <= self.clique.d_s[v]:
                self.fail(f"B = {bound} is no lower bound on d_S for {self.run.name(v)}", v)
        gaps = ((upper[v] / bound, v) for v, bound in lower.items())
        return max(gaps, default=(Fraction(1), self.run.source))


class Finish(CliqueChecker):
    """The source's note `finished` names the method and the steps that the broadcasts show.

    The one case is that note.
    """

    name = "finished-note"
    statement = "Model: the run says truly which method finished, and after how many steps"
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
