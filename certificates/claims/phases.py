"""The phases of exact SSSP: their number, Equation 3, and when to stop (Lemma 5.3, E5)."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations

from .claim import Query, Role, implication
from .graphs import Graph
from .script import Script, all_of

_ESTIMATE_LABELS = ("estimate at {v} after phase 1", "estimate at {v} after phase 2", "d(1,{v})")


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


def printed_termination(labels: tuple[str, str, str], size: int) -> Iterator[Query]:
    """`labels` name node {v}'s estimates after phases 1 and 2, and its distance."""
    # This is phase 2. Phase 1 would need d_0 = ∞, which the symbolic graph cannot express.
    for n in range(2, size + 1):
        script = Script("QF_LRA")
        graph = Graph(script, n)
        others = graph.nodes[1:]
        unchanged = all_of(f"(= {graph.limited(3, 1, v)} {graph.weight(1, v)})" for v in others)
        exact = all_of(f"(= {graph.limited(3, 1, v)} {graph.distance(1, v)})" for v in others)
        values = {
            label.format(v=v): graph.limited(hops, 1, v)
            for v in others
            for label, hops in zip(labels, (1, 3, n), strict=True)
        }
        text = script.against(f"(= {unchanged} {exact})")
        yield Query(f"n{n}", "goal", text, partial(graph.describe, values=values))


QUERIES = {
    "phase-count": partial(phase_count, "(> i (- (* 2 root) 1))"),
    "equation-3": _equation_3,
    "termination": _termination,
    "termination-as-printed": partial(printed_termination, _ESTIMATE_LABELS),
}
