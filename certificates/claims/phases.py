"""The phases of exact SSSP: their number, Equation 3, and when to stop (Lemma 5.3, E5)."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations

from .claim import Query, Role, implication
from .graphs import Graph
from .script import Script, all_of


def _triangular(i: int) -> int:
    return i * (i + 1) // 2


def phase_count(enough_phases: str, _: int) -> Iterator[Query]:
    yield from implication(
        "enough",
        "QF_NRA",
        "spd root i t",
        [
            "(>= root 1)",
            "(= (* root root) spd)",
            enough_phases,
            "(= (* 2 t) (* i (+ i 1)))",
        ],
        "(>= t spd)",
        twin="(>= t (* 3 spd))",
    )


def _equation_3_query(n: int, i: int, role: Role) -> Query:
    """From node 1 to node 2. The twin looks only i − 1 hops around node 2."""
    script = Script("QF_LRA")
    graph = Graph(script, n)
    graph.order_by_distance(1, graph.nodes[2:])
    radius = i if role == "goal" else i - 1
    before = _triangular(i - 1)
    found = script.least(
        "estimate",
        [f"(+ {graph.limited(before, 1, u)} {graph.limited(radius, u, 2)})" for u in graph.nodes],
    )
    expected = graph.limited(_triangular(i), 1, 2)
    values = {"Equation 3": found, f"d_{_triangular(i)}(1,2)": expected}
    name = f"n{n}-phase{i}" if role == "goal" else "twin"
    text = script.against(f"(= {found} {expected})")
    return Query(name, role, text, partial(graph.describe, values=values))


def _equation_3(size: int) -> Iterator[Query]:
    # Phase 1 is the definition of d_1, and phases after n − 1 repeat that one.
    for n in range(2, size + 1):
        for i in range(2, max(3, n)):
            yield _equation_3_query(n, i, "goal")
    if size >= 2:
        yield _equation_3_query(min(size, 4), 2, "twin")


def _termination_query(n: int, name: str, *, offers: bool = True, late: bool = False) -> Query:
    """One phase from any estimates of the distance from node 1.

    The twins drop the premise that neighbours offer their estimates (`offers`), or ask whether the
    estimates are exact after the phase instead of before it (`late`).
    """
    script = Script("QF_LRA")
    graph = Graph(script, n)
    graph.order_by_distance(1, graph.nodes[1:])
    before = {v: script.declare(f"before_{v}", "Real") for v in graph.nodes}
    after = {v: script.declare(f"after_{v}", "Real") for v in graph.nodes}
    script.note("The source starts at 0. No estimate grows, or falls below the distance.")
    script.assume(f"(= {before[1]} 0)")
    script.assume(*(f"(<= {graph.distance(1, v)} {after[v]} {before[v]})" for v in graph.nodes))
    if offers:
        script.note("In a phase, each node offers its estimate at least to its neighbours.")
        for u, v in permutations(graph.nodes, 2):
            script.assume(f"(<= {after[v]} (+ {before[u]} {graph.weight(u, v)}))")
    unchanged = all_of(f"(= {before[v]} {after[v]})" for v in graph.nodes)
    judged = after if late else before
    exact = all_of(f"(= {judged[v]} {graph.distance(1, v)})" for v in graph.nodes)
    values = {f"before({v})": before[v] for v in graph.nodes}
    values |= {f"after({v})": after[v] for v in graph.nodes}
    role: Role = "goal" if offers and not late else "twin"
    text = script.against(f"(= {unchanged} {exact})")
    return Query(name, role, text, partial(graph.describe, values=values))


def _termination(size: int) -> Iterator[Query]:
    for n in range(2, size + 1):
        yield _termination_query(n, f"n{n}")
    if size >= 2:
        yield _termination_query(size, "twin", late=True)
        yield _termination_query(size, "premise-twin", offers=False)


def _printed_termination(size: int) -> Iterator[Query]:
    """Phase 1 gives each neighbour of the source its first value, so it is never without a change.

    Lemma 5.3 then says that d_t(1) = d_1 is not yet d. A later phase would need the algorithm's
    own values, which are not d_t(i) (E3).
    """
    for n in range(2, size + 1):
        script = Script("QF_LRA")
        graph = Graph(script, n)
        others = graph.nodes[1:]
        exact = all_of(f"(= {graph.weight(1, v)} {graph.distance(1, v)})" for v in others)
        values = {f"d_t(1)(1,{v})": graph.weight(1, v) for v in others}
        values |= {f"d(1,{v})": graph.distance(1, v) for v in others}
        text = script.against(f"(not {exact})")
        yield Query(f"n{n}", "goal", text, partial(graph.describe, values=values))


QUERIES = {
    "phase-count": partial(phase_count, "(> i (- (* 2 root) 1))"),
    "equation-3": _equation_3,
    "termination": _termination,
    "termination-as-printed": _printed_termination,
}
