"""A symbolic skeleton, and Lemma 4.3: its distances are the graph's.

Nodes are interchangeable, so every claim examines only the pair from node 1 to node 2.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, permutations

from .claim import Query, Role
from .graphs import Graph
from .script import Script, any_of
from .solvers import Model


class Skeleton:
    """Any graph on n nodes with any marking, by default one that meets Lemma 4.2's premise."""

    def __init__(self, n: int, h: int, *, premise: bool = True) -> None:
        self.script = Script("QF_LRA")
        self.graph = Graph(self.script, n)
        self.h = h
        self.nodes = self.graph.nodes
        self.near = partial(self.graph.limited, h)  # d_h
        self.marked = {v: self.script.declare(f"marked_{v}", "Bool") for v in self.nodes}
        if premise:
            self._assume_premise()

    def _assume_premise(self) -> None:
        self.script.note("For each pair, a shortest path ends or meets a mark within h hops.")
        distance = self.graph.distance
        for u, v in permutations(self.nodes, 2):
            true = distance(u, v)
            marks = [
                f"(and {self.marked[m]} (<= (+ {self.near(u, m)} {distance(m, v)}) {true}))"
                for m in self.nodes
                if m not in (u, v)
            ]
            self.script.assume(any_of([f"(<= {self.near(u, v)} {true})", *marks]))

    def marks(self, model: Model) -> list[int]:
        return [v for v in self.nodes if model[self.marked[v]]]

    def query(self, name: str, role: Role, conclusion: str, values: dict[str, str]) -> Query:
        """Search against the conclusion; a counterexample shows d(1,2) and the given values."""

        def explain(model: Model) -> str:
            shown = self.graph.describe(model, {**values, "d(1,2)": self.graph.distance(1, 2)})
            return f"for h = {self.h} and marked nodes {self.marks(model)}, {shown}"

        return Query(name, role, self.script.against(conclusion), explain)


def every_case(size: int, query: Callable[[str, Role, Skeleton], Query]) -> Iterator[Query]:
    """One goal for each n up to the size and each h. From h = n − 1 on, nothing changes."""
    for n in range(2, size + 1):
        for h in range(1, n):
            yield query(f"n{n}-h{h}", "goal", Skeleton(n, h))


def premise_twin(size: int) -> Query:
    """The false claim that d_h = d. Refuting it shows that the premise allows harder graphs."""
    skeleton = Skeleton(min(size, 4), min(size // 2, 2))
    near = skeleton.near(1, 2)
    enough = f"(= {near} {skeleton.graph.distance(1, 2)})"
    return skeleton.query("premise-twin", "twin", enough, {"d_h(1,2)": near})


def _same_distance(name: str, role: Role, skeleton: Skeleton) -> Query:
    script = skeleton.script
    marked = skeleton.marked
    distance = skeleton.graph.distance
    script.note("S_u_v: the distance over skeleton edges, whose weights are d_h.")
    across = skeleton.graph.shortest("S", skeleton.near, marked.__getitem__)
    script.assume(marked[1], marked[2])
    script.note("Of all marked pairs that fail, 1 and 2 have the least min(S, d).")
    least = script.least("least", [across(1, 2), distance(1, 2)])
    for u, v in combinations(skeleton.nodes, 2):
        closer = f"(or (< {across(u, v)} {least}) (< {distance(u, v)} {least}))"
        same = f"(= {across(u, v)} {distance(u, v)})"
        script.assume(f"(=> (and {marked[u]} {marked[v]} {closer}) {same})")
    conclusion = f"(= {across(1, 2)} {distance(1, 2)})"
    return skeleton.query(name, role, conclusion, {"D^S(1,2)": across(1, 2)})


def _distances(size: int) -> Iterator[Query]:
    yield from every_case(size, _same_distance)
    if size >= 2:
        any_marking = Skeleton(min(size, 4), min(size // 2, 2), premise=False)
        yield _same_distance("twin", "twin", any_marking)
        yield premise_twin(size)


QUERIES = {"skeleton-distances": _distances}
