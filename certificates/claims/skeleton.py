"""Claims about a symbolic skeleton: Lemma 4.3, Equations 1, 2 and 4, and erratum E8.

Nodes are interchangeable, so every claim examines only the pair from node 1 to node 2. The
equations take D^S to be the true distance, which is Lemma 4.3.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, permutations, product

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


def _every_case(query: Callable[[str, Role, Skeleton], Query], size: int) -> Iterator[Query]:
    """One goal for each n up to the size and each h. From h = n − 1 on, nothing changes."""
    for n in range(2, size + 1):
        for h in range(1, n):
            yield query(f"n{n}-h{h}", "goal", Skeleton(n, h))


def _premise_twin(size: int) -> Query:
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
    yield from _every_case(_same_distance, size)
    if size >= 2:
        any_marking = Skeleton(min(size, 4), min(size // 2, 2), premise=False)
        yield _same_distance("twin", "twin", any_marking)
        yield _premise_twin(size)


Equation = Callable[[Skeleton], str]
"""Declares `estimate`, the equation's value from node 1 to node 2."""


def equation_1(skeleton: Skeleton, *, as_printed: bool = False) -> str:
    """As printed, D′ is 0 between any two marked nodes (E8)."""
    marked = skeleton.marked
    across = skeleton.graph.distance

    def leg(u: int, m: int) -> str:
        return f"(ite {marked[u]} 0 {skeleton.near(u, m)})" if as_printed else skeleton.near(u, m)

    routes = [
        (f"(and {marked[a]} {marked[b]})", f"(+ {leg(1, a)} {across(a, b)} {leg(2, b)})")
        for a, b in product(skeleton.nodes, repeat=2)
    ]
    return skeleton.script.least("estimate", [skeleton.near(1, 2), *routes])


def equation_2(skeleton: Skeleton) -> str:
    """For every m ≥ h at once: `local` is d_m, which lies between d and d_h."""
    script = skeleton.script
    marked = skeleton.marked
    near = skeleton.near
    script.note("closest_v: v is the marked node closest to node 2. Ties may fall either way.")
    closest = {v: script.declare(f"closest_{v}", "Bool") for v in skeleton.nodes}
    script.assume(f"(= {any_of(closest.values())} {any_of(marked.values())})")
    script.assume(*(f"(=> {closest[v]} {marked[v]})" for v in skeleton.nodes))
    script.assume(*(f"(not (and {a} {b}))" for a, b in combinations(closest.values(), 2)))
    for v, rival in permutations(skeleton.nodes, 2):
        script.assume(f"(=> (and {closest[v]} {marked[rival]}) (<= {near(2, v)} {near(2, rival)}))")
    across = skeleton.graph.distance
    routes = [
        (f"(and {marked[a]} {closest[b]})", f"(+ {near(1, a)} {across(a, b)} {near(2, b)})")
        for a, b in product(skeleton.nodes, repeat=2)
    ]
    local = script.declare("local", "Real")
    script.assume(f"(<= {across(1, 2)} {local} {near(1, 2)})")
    return script.least("estimate", [local, *routes])


def equation_4(skeleton: Skeleton) -> str:
    """From the source 1, with ε = 1/2."""
    script = skeleton.script
    script.note("rough_u: any 1.5-approximation of the distance from the source to u.")
    script.assume(skeleton.marked[1])
    routes = []
    for u in skeleton.nodes[1:]:
        rough = script.declare(f"rough_{u}", "Real")
        true = skeleton.graph.distance(1, u)
        script.assume(f"(<= {true} {rough})", f"(<= (* 2 {rough}) (* 3 {true}))")
        routes.append((skeleton.marked[u], f"(+ {rough} {skeleton.near(u, 2)})"))
    return script.least("estimate", [skeleton.near(1, 2), *routes])


def _within(equation: Equation, tenths: int, name: str, role: Role, skeleton: Skeleton) -> Query:
    """d ≤ estimate ≤ d · tenths/10."""
    estimate = equation(skeleton)
    true = skeleton.graph.distance(1, 2)
    within = f"(and (<= {true} {estimate}) (<= (* 10 {estimate}) (* {tenths} {true})))"
    return skeleton.query(name, role, within, {"the estimate": estimate})


def _stretch(equation: Equation, tenths: int, size: int) -> Iterator[Query]:
    """The equation has the stretch tenths/10 on every graph of up to `size` nodes."""
    yield from _every_case(partial(_within, equation, tenths), size)
    if size < 2:
        return
    if tenths == 10:  # No stretch is below 1, so the twins are about the premise.
        yield _within(equation, tenths, "twin", "twin", Skeleton(min(size, 5), 2, premise=False))
        yield _premise_twin(size)
    else:
        yield _within(equation, tenths - 1, "twin", "twin", Skeleton(min(size, 5), 2))


_PRINTED_EQUATION_1 = partial(equation_1, as_printed=True)
QUERIES = {
    "skeleton-distances": _distances,
    "equation-1": partial(_stretch, equation_1, 10),
    "equation-1-as-printed": partial(_every_case, partial(_within, _PRINTED_EQUATION_1, 10)),
    "equation-2": partial(_stretch, equation_2, 30),
    "equation-4": partial(_stretch, equation_4, 15),
}
