"""Theorems 4.13 and 2.5 on members of the hard families, and the gap of erratum E7.

Here γ = 1 and a message has one bit; an empty inbox and a sender's id carry information too. The
cone is the set of global inboxes that can affect node b within r rounds. If a family has more
members than the cone has possible contents, two members give it the same contents. The solver
checks that count, and that no protocol makes b right on both of two such members.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from hybridsp.checkers.protocols.lower_bound_formula import (
    Family,
    broom_family,
    cone,
    lower_bound,
    path_family,
)

from .claim import Query
from .path_protocols import Runs
from .script import Script, all_of, any_of, product
from .solvers import Model


def smallest_hard(layout: Callable[[int], Family], rounds: int) -> Family:
    """The family with the fewest nodes for which the explicit lower bound exceeds `rounds`."""
    families = map(layout, count(5 if layout is path_family else 9))
    return next(family for family in families if lower_bound(family, 1, 1) > rounds)


def _hidden(family: Family) -> range:
    """The nodes whose places differ from member to member."""
    return range(family.fixed + 1, family.n + 1)


def _more_members_than_cones(family: Family, rounds: int) -> str:
    k = len(_hidden(family))
    # A broom has k!/((k/2)!)² members. The divisor moves to the other side as these factors.
    repeats = [*range(1, k // 2 + 1)] * 2 if family.name == "broom" else []
    script = Script("QF_NIA")
    script.note("An inbox is empty, or holds one of two messages from one of n senders.")
    script.note(f"There are {k}! orders; in a broom, those within S1 and S2 give the same member.")
    cones = product([1 + 2 * family.n] * len(cone(rounds)) + repeats)
    return script.against(f"(> {product(range(1, k + 1))} {cones})")


def declare_member(script: Script, family: Family, run: int) -> dict[int, str]:
    """Any member, as each hidden node's place: its hop on a path, or whether it is in S1.

    A broom's S1 may have any size here, which only adds cases and spares the solver a count.
    """
    sort = "Int" if family.name == "path" else "Bool"
    places = {u: script.declare(f"place_{run}_{u}", sort) for u in _hidden(family)}
    if family.name == "path":
        script.assume(*(f"(<= {family.fixed} {hop} {family.n - 1})" for hop in places.values()))
        script.assume(f"(distinct {' '.join(places.values())})")
    return places


def is_right(family: Family, place: str, output: str) -> str:
    """On a path, b must be exact; on a broom, its stretch must be below the gap."""
    if family.name == "path":
        return f"(= {output} {place})"
    near = family.common + 1
    far = family.fixed
    if_near, if_far = (
        f"(and (>= {output} {d}) (< (* {near} {output}) {far * d}))" for d in (near, far)
    )
    return f"(ite {place} {if_near} {if_far})"


def _right_on_both(family: Family, rounds: int) -> str:
    script = Script("QF_UFLIA")
    runs = Runs(script, family.common, rounds, 2, ["Int"])
    members = [declare_member(script, family, run) for run in range(2)]
    script.note("Two different members give the same inboxes in the cone.")
    script.assume(any_of(f"(distinct {members[0][u]} {members[1][u]})" for u in _hidden(family)))
    within = [(t, hop) for t, hop in cone(rounds) if hop < family.common]
    script.assume(*(f"(= {runs.inbox(0, *at)[0]} {runs.inbox(1, *at)[0]})" for at in within))
    script.declare("output", "Int", ["State", "Int"])
    right = all_of(
        is_right(family, place, f"(output {runs.state(run, rounds, 0)} {u})")
        for run, places in enumerate(members)
        for u, place in places.items()
    )
    return script.against(f"(not {right})")


def _no_protocol(layout: Callable[[int], Family], size: int) -> Iterator[Query]:
    for rounds in range(1, size + 1):
        family = smallest_hard(layout, rounds)
        name = f"n{family.n}-rounds{rounds}"
        yield Query(f"{name}-count", "goal", _more_members_than_cones(family, rounds))
        yield Query(name, "goal", _right_on_both(family, rounds))
    # The twin claims the same for L rounds, in which local edges reach the nodes that vary.
    family = smallest_hard(layout, 1)
    example = f"in {family.common} rounds, local edges tell two members on {family.n} nodes apart"
    yield Query("twin", "twin", _right_on_both(family, family.common), lambda _: example)


def _printed_gap(size: int) -> Iterator[Query]:
    # For n = 4^j and c = 1, both √n = 2^j and log n = 2j are whole numbers.
    script = Script("QF_LIA")
    for name in ("n", "L", "x", "alpha"):
        script.declare(name, "Int")
    cases = [
        f"(and (= n {4**j}) (<= (* {2 * j} L) {2**j}) (< {2**j} (* {2 * j} (+ L 1))) "
        f"(= alpha {2**j * j}) (<= (+ x 1) (* {2**j * j} (+ L 1))))"
        for j in range(2, size + 1)
    ]
    script.assume("(= (* 2 x) (+ n (* 2 L)))")
    yield Query("powers-of-4", "goal", script.against(f"(not {any_of(cases)})"), _describe_gap)


def _describe_gap(model: Model) -> str:
    near = model["L"] + 1
    far = model["x"] + 1
    return (
        f"for n = {model['n']}, S1 is at distance {near} and S2 at {far}, "
        f"a ratio of {float(far / near):g}, but α = {model['alpha']}"
    )


QUERIES = {
    "hard-path": partial(_no_protocol, path_family),
    "hard-broom": partial(_no_protocol, broom_family),
    "gap-as-printed": _printed_gap,
}
