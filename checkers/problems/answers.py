"""Checks that the outputs solve a problem (Section 2.1), exactly or within a stretch.

A suite subclasses one to give it the paper's statement, its `stretch` and its `excuse`.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ..core.checker import Checker
from ..core.graphs import Floats, blocks, network
from ..core.outputs import distance_pairs, distance_row, single_distance
from ..core.truth import Truth
from ..log.bitsets import bitset, lowest
from ..log.records import End, NewTokens, Output, Problem
from ..model.holdings import Holdings


def exceeds(found: float, true: float, stretch: Fraction) -> bool:
    """Whether found > stretch·true, without rounding. Each length is a whole number or ∞."""
    if inf in (found, true):
        return found > true
    return int(found) * stretch.denominator > int(true) * stretch.numerator


class ProblemChecker(Checker):
    """A check of outputs, part of whose guarantee may need a premise.

    In a built-in protocol, bad luck can make a distance too long, or a token go missing. It cannot
    make a distance too short or invent a token, so those are violations even if the premise failed.
    What luck can do to a user's protocol is not known here; `verdict.py` decides that.
    """

    kind = "answer"

    def excuse(self) -> str | None:
        """Why the premise failed, judged from the graph and the draws alone; else None."""
        return None

    @cached_property
    def premise_held(self) -> bool:
        """Whether there is no `excuse`. If there is one, reading this makes the check unlucky."""
        return not self.excused(self.excuse())


class Stretch(ProblemChecker):
    """A length is never below the true distance d, and at most stretch·d if the premise held."""

    def start(self) -> None:
        self.truth = self.view(Truth)
        self._worst = 1.0

    def stretch(self) -> Fraction:
        """The bound. Only a protocol that is not built in may state its own."""
        stated = 1.0 if self.run.built_in else self.run.header.stretch
        if stated > 1:
            self.run.accept(
                "not checked: that the outputs are exact, "
                f"since the protocol declares stretch = {stated:,.10g}",
                "declaration",
            )
        return Fraction(repr(stated))

    @cached_property
    def bound(self) -> Fraction:
        """The stretch, asked for once and published."""
        bound = self.stretch()
        self.run.figures["stretch_bound"] = float(bound)
        return bound

    def compare(self, node: int, end: int, found: float, true: float) -> None:
        """Check one length against both bounds, in exact arithmetic."""
        bound = self.bound
        self.cases += 1
        if found < true:
            self._refuse(node, end, found, f"below the true distance {self.run.length(true)}")
        ratio = inf if found else 1.0  # if the true distance is 0
        if true:
            ratio = found / true
        if ratio > self._worst:
            self._worst = ratio
        self.run.figures["stretch"] = self._worst
        if not self.premise_held:
            return
        if bound > 1:
            self.count(0, float(bound) - ratio)
        if found > true and exceeds(found, true, bound):
            factor = f"more than {float(bound):g} times" if bound > 1 else "not"
            self._refuse(node, end, found, f"{factor} the true distance {self.run.length(true)}")

    def compare_row(self, node: int, ends: Sequence[int], found: Floats, true: Floats) -> None:
        """`compare` for many ends. Floating point only picks the suspects, and decides nothing.

        They are the end that falls shortest, the one with the worst ratio, and all whose ratio is
        above the bound or within rounding error of it.
        """
        ratio = np.divide(found, true, out=np.where(found > 0, inf, 1.0), where=true > 0)
        suspects = {int(np.argmin(found - true)), int(np.argmax(ratio))}
        if self.premise_held and not self.violation:
            near = (ratio > float(self.bound) * (1 - 1e-12)) & (found != true)
            suspects.update(np.flatnonzero(near).tolist())
        self.cases += len(ends) - len(suspects)
        for index in sorted(suspects):
            self.compare(node, int(ends[index]), float(found[index]), float(true[index]))

    def claim(self, node: int, end: int, found: float) -> str:
        """How a witness introduces a length."""
        run = self.run
        return f"{run.name(node)} outputs the distance {run.length(found)} to {run.name(end)}"

    def _refuse(self, node: int, end: int, found: float, reason: str) -> None:
        self.blame(f"{self.claim(node, end, found)}, which is {reason}", node, end)


class SingleSource(Stretch):
    """Each node's output lies between its distance to the source and the stretch times that.

    A case is a node. The margin, if the stretch is above 1, is the bound minus the worst ratio.
    """

    name = "distances"
    statement = "SSSP: every node outputs its distance to the source, within the stretch"

    def on_output(self, output: Output) -> None:
        for source, found in distance_pairs(self.run, output):
            true = self.truth.distances(source).item(output.node)
            self.compare(output.node, source, found, true)


class MultiSource(SingleSource):
    """Each node outputs a distance for every source, in rising order and within the stretch.

    A case is a node and a source.
    """

    statement = "Multi-source: every node outputs its distance to each source, within the stretch"

    def on_output(self, output: Output) -> None:
        ends = [end for end, _ in distance_pairs(self.run, output)]
        sources = sorted(self.run.header.inputs.sources)
        if ends != sources:
            self.blame(
                f"{self.run.name(output.node)} answers for {self.run.names(ends) or 'no node'}, "
                f"but the sources are {self.run.names(sources) or 'none'}",
                output.node,
            )
        super().on_output(output)


class AllPairs(Stretch):
    """Each node outputs all n distances, each between the true one and the stretch times that.

    A case is an ordered pair. The margin, if the stretch is above 1, is the bound minus the worst
    ratio.
    """

    name = "distances"
    statement = "APSP: every node outputs its distance to every node, within the stretch"

    def on_output(self, output: Output) -> None:
        found = distance_row(self.run, output)
        true = self.truth.distances(output.node)
        self.compare_row(output.node, self.run.nodes, found[1:], true[1:])


class Spanner(Stretch):
    """No spanner edge is shorter than a real path between its ends, and the stretch is kept.

    The stretch is checked between the marked nodes if the header lists them, else between all.
    A case is a spanner edge or an ordered pair.
    """

    name = "spanner"
    statement = "Spanner: every edge is a real path, and distances keep within the stretch"

    def start(self) -> None:
        super().start()
        self.edges: list[tuple[int, int, float]] = []

    def terminals(self) -> Sequence[int]:
        """The nodes between which the stretch is checked."""
        marked = self.run.header.inputs.marked
        if marked is None:
            return self.run.nodes
        if len(marked) < self.run.n:
            nodes = "node" if self.run.n == 1 else "nodes"
            self.run.accept(
                "not checked: the stretch at unmarked nodes, "
                f"since --marked gave {len(marked):,} of the {self.run.n:,} {nodes}",
                "run",
            )
        return marked

    def claim(self, node: int, end: int, found: float) -> str:
        run = self.run
        return f"the spanner joins {run.name(node)} and {run.name(end)} at {run.length(found)}"

    def on_output(self, output: Output) -> None:
        node = output.node
        for end, weight in distance_pairs(self.run, output):
            self.cases += 1
            self.edges.append((node, end, weight))
            if weight == inf:
                self._refuse(node, end, weight, "no path")
            elif weight != self.run.neighbours[node].get(end):
                true = self.truth.distances(node)[end]
                if weight < true:
                    self._refuse(node, end, weight, f"below their distance {self.run.length(true)}")

    def on_end(self, end: End) -> None:
        if end.status != "finished":
            return
        terminals = list(self.terminals())
        spanner = network(self.run.n, self.edges)
        for block in blocks(terminals, self.run.n):
            found = dijkstra(spanner, indices=block)[:, terminals]
            true = self.truth.rows(block)[:, terminals]
            for row, node in enumerate(block):
                self.compare_row(node, terminals, found[row], true[row])


class AllTokens(ProblemChecker):
    """Each node outputs every input token, and no other token.

    A case is a node and a token.
    """

    name = "tokens"
    statement = "Tokens: every node outputs exactly the input tokens"

    def start(self) -> None:
        self._inputs = self.view(Holdings).inputs
        self._undefined = dict.fromkeys(self._inputs)  # inputs that no message has carried yet
        self._wanted = 0

    def on_tokens(self, record: NewTokens) -> None:
        numbers = []
        for number, (kind, words) in enumerate(record.new, record.first):
            if kind == "token" and words in self._inputs:
                numbers.append(number)
                del self._undefined[words]
        self._wanted |= bitset(numbers)

    def on_output(self, output: Output) -> None:
        run = self.run
        node = output.node
        if output.tokens is None:
            self.fail(f"{run.name(node)} outputs no batch of tokens", node)
        self.count(len(self._inputs))
        if extra := output.tokens & ~self._wanted:
            self.fail(f"{run.name(node)} outputs {run.token(lowest(extra))}, not an input", node)
        missing = self._wanted & ~output.tokens
        if self.premise_held and (missing or self._undefined):
            words = run.tokens[lowest(missing)][1] if missing else next(iter(self._undefined))
            self.fail(
                f"{run.name(node)} outputs {output.tokens.bit_count()} of the {len(self._inputs)} "
                f"tokens, and lacks the token {list(words)}",
                node,
            )


class Diameter(Stretch):
    """Each node's output lies between the largest distance of the graph and the stretch times that.

    A case is a node. The margin, if the stretch is above 1, is the bound minus the worst ratio.
    """

    name = "diameter"
    statement = "Diameter: every node outputs the largest distance, within the stretch"

    def start(self) -> None:
        super().start()
        self.run.accept(
            "not checked: how the nodes obtained the diameter that they output, "
            "since the audit traces only distances and tokens"
        )
        rows = (self.truth.rows(block)[:, 1:] for block in blocks(self.run.nodes, self.run.n))
        self._diameter = max(float(each.max()) for each in rows)

    def claim(self, node: int, end: int, found: float) -> str:
        return f"{self.run.name(node)} outputs the diameter {self.run.length(found)}"

    def on_output(self, output: Output) -> None:
        self.compare(output.node, 0, single_distance(self.run, output), self._diameter)


PROBLEMS: dict[Problem, type[Checker]] = {
    "sssp": SingleSource,
    "multi-source": MultiSource,
    "apsp": AllPairs,
    "tokens": AllTokens,
    "spanner": Spanner,
    "diameter": Diameter,
}
