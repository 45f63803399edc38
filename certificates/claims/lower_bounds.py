"""Lemma 4.12, and Theorems 4.13 and 2.5, by a search over all deterministic protocols on a path.

The cone is the set of global inboxes that can affect node b within r rounds. For the theorems,
γ = 1 and a message has one bit; an empty inbox and a sender's id carry information too. If a family
has more members than the cone has possible contents, two members give it the same contents. The
solver checks that count, and that no protocol makes b right on both of two such members.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise

from hybridsp.checkers.protocols.lower_bound_formula import (
    Family,
    broom_family,
    cone,
    lower_bound,
    path_family,
)

from .claim import Query
from .script import Script, all_of, any_of, product
from .solvers import Model

_TWO_BIT_ROUNDS = 2
"""The most rounds that are searched with g = 2. Three would need 4,096 values of X."""


class Runs:
    """Runs of one unknown protocol on the path from b, at hop 0, to a, at hop L.

    Each round, a node sends its whole state to its neighbours, which unlimited local edges allow,
    and its next state is any function of the three states and its global inbox. States have no
    structure, so one can stand for any history. The caller constrains the inboxes and a's states.
    """

    def __init__(
        self, script: Script, edges: int, rounds: int, runs: int, inbox_sorts: Sequence[str]
    ) -> None:
        self._fields = len(inbox_sorts)
        self.cells = [(t, hop) for t in range(1, rounds + 1) for hop in range(edges)]
        script.note("state_RUN_ROUND_HOP = step_ROUND_HOP(own, nearer, farther, inbox).")
        script.declare_sort("State")
        script.declare("start", "State")
        for t, hop in self.cells:
            script.declare(f"step_{t}_{hop}", "State", ["State"] * 3 + list(inbox_sorts))
        for run in range(runs):
            for t in range(rounds):
                script.declare(self.state(run, t, edges), "State")
            for hop in range(edges):
                script.let(self.state(run, 0, hop), "State", "start")
            for t, hop in self.cells:
                seen = [self.state(run, t - 1, at) for at in (hop, hop - 1, hop + 1)]
                seen += map(script.declare, self.inbox(run, t, hop), inbox_sorts)
                script.let(self.state(run, t, hop), "State", f"(step_{t}_{hop} {' '.join(seen)})")

    def state(self, run: int, t: int, hop: int) -> str:
        return f"state_{run}_{t}_{hop}" if hop >= 0 else "start"

    def inbox(self, run: int, t: int, hop: int) -> list[str]:
        return [f"inbox_{run}_{t}_{hop}_{field}" for field in range(self._fields)]


def capacity(rounds: int, bits: int) -> int:
    """How many values of X the bottleneck lets b tell apart."""
    total_bits = bits * len(cone(rounds))
    return 1 << total_bits


def search(edges: int, rounds: int, bits: int, values: int) -> tuple[str, Runs]:
    """The text whose models are the protocols that deliver each of `values` values to b.

    The nodes of G′ know X and may put any `bits` bits into each path node's global inbox in each
    round. That covers messages between path nodes too, since all they send is a function of X.
    """
    script = Script("QF_UF")
    runs = Runs(script, edges, rounds, values, ["Bool"] * bits)
    script.note("Run x has X = x. Node a knows X, and b must end in a different state for each.")
    script.assume(f"(distinct {' '.join(runs.state(x, 0, edges) for x in range(values))})")
    for x in range(values):
        known = runs.state(x, 0, edges)
        script.assume(*(f"(= {runs.state(x, t, edges)} {known})" for t in range(1, rounds)))
    script.note("Values of X are interchangeable, so sort them by some of their inboxes.")
    keys = [[bit for at in cone(rounds) for bit in runs.inbox(x, *at)] for x in range(values)]
    script.assume(*(_not_after(first, second) for first, second in pairwise(keys)))
    delivered = f"(distinct {' '.join(runs.state(x, rounds, 0) for x in range(values))})"
    return script.against(f"(not {delivered})"), runs


def _not_after(first: list[str], second: list[str]) -> str:
    """The first bit string is lexicographically at most the second."""
    if not first:
        return "true"
    return f"(ite (= {first[0]} {second[0]}) {_not_after(first[1:], second[1:])} {second[0]})"


def _both_sides(edges: int, rounds: int, bits: int) -> Iterator[Query]:
    """The goal: no protocol delivers more than the capacity. The twin: none reaches it."""
    name = f"edges{edges}-rounds{rounds}-bits{bits}"
    most = capacity(rounds, bits)
    setting = f"values over {edges} edges in {rounds} round(s) of {bits} bit(s)"
    too_many, _ = search(edges, rounds, bits, most + 1)
    enough, _ = search(edges, rounds, bits, most)
    yield Query(name, "goal", too_many, lambda _: f"a protocol delivers {most + 1} {setting}")
    yield Query(f"{name}-twin", "twin", enough, lambda _: f"a protocol delivers {most} {setting}")


def _bottleneck(size: int) -> Iterator[Query]:
    for edges in range(2, size + 1):
        for rounds in range(1, edges):
            yield from _both_sides(edges, rounds, 1)
            if rounds <= _TWO_BIT_ROUNDS:
                yield from _both_sides(edges, rounds, 2)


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
    """Erratum E7. For n = 4^j and c = 1, both √n = 2^j and log n = 2j are whole numbers."""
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
    "bottleneck": _bottleneck,
    "hard-path": partial(_no_protocol, path_family),
    "hard-broom": partial(_no_protocol, broom_family),
    "gap-as-printed": _printed_gap,
}
