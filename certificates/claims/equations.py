"""Equations 1, 2 and 4 on symbolic weights and markings, and erratum E8.

They take D^S to be the true distance, which the claim `skeleton-distances` proves.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, permutations, product

from .claim import Query, Role
from .script import any_of
from .skeleton import Skeleton, every_case, premise_twin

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
    yield from every_case(size, partial(_within, equation, tenths))
    if size < 2:
        return
    if tenths == 10:  # No stretch is below 1, so the twins are about the premise.
        yield _within(equation, tenths, "twin", "twin", Skeleton(min(size, 5), 2, premise=False))
        yield premise_twin(size)
    else:
        yield _within(equation, tenths - 1, "twin", "twin", Skeleton(min(size, 5), 2))


def _printed_equation_1(size: int) -> Iterator[Query]:
    return every_case(size, partial(_within, partial(equation_1, as_printed=True), 10))


QUERIES = {
    "equation-1": partial(_stretch, equation_1, 10),
    "equation-1-as-printed": _printed_equation_1,
    "equation-2": partial(_stretch, equation_2, 30),
    "equation-4": partial(_stretch, equation_4, 15),
}
