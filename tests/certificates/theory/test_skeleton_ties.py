"""Coq's d_h and Equations 1, 2 and 4 are what the protocols compute, on good and bad markings."""

import math
import random
from itertools import combinations

import pytest

from hybridsp.reference.blocks.known_graph import hop_limited
from hybridsp.reference.blocks.paths import equation_1, equation_2, equation_4
from hybridsp.reference.blocks.skeleton import Vicinity
from hybridsp.reference.tokens import TokenTable

PREAMBLE = """
Definition of_rows rows :=
  {| size := length rows; weight u v := nth v (nth u rows []) ∞ |}.
Definition all_pairs G (f : nat -> nat -> ext) := map (fun u => map (f u) (nodes G)) (nodes G).
(* The same function as f, but each value between marked nodes is computed once. *)
Definition memoised G (M : nat -> bool) f :=
  let table := all_pairs G (fun u v => if M u && M v then f u v else ∞) in
  fun u v => if M u && M v then nth v (nth u table []) ∞ else f u v.
Ltac memoising G h M term :=
  let plain := eval unfold equation_1, equation_2, via_skeleton in term in
  match eval pattern (d_S G h M) in plain with ?F _ => exact (F (memoised G M (d_S G h M))) end.
"""


class Case:
    """A thin connected graph with a marking. Coq numbers the nodes from 0, the code from 1."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.n, self.h = draw.randint(5, 6), draw.randint(1, 2)
        self.m = self.h + draw.randint(0, 1)
        self.nodes = range(1, self.n + 1)
        ends = [(draw.randint(max(1, v - 2), v - 1), v) for v in self.nodes[1:]]
        ends.append(draw.choice(list(combinations(self.nodes, 2))))
        self.weights = {pair: draw.choice([1, 1, 2, 3, 9]) for pair in ends}
        self.marked = sorted(draw.sample(self.nodes, min(seed % 5, 3)))
        self.table = TokenTable()
        self.edges = self.tokens(("edge", u, v, w) for (u, v), w in self.weights.items())

    def tokens(self, tokens):
        return self.table.set_of([self.table.add(token) for token in tokens])

    def vicinity(self, u, m):
        within_h = hop_limited(self.edges, u, self.h)
        to_marked = {v: d for v, d in within_h.items() if v in self.marked}
        return Vicinity(u, u in self.marked, to_marked, hop_limited(self.edges, u, m))

    def to_marked(self):
        """Each unmarked node with its pairs (d_h, marked node)."""
        for v in set(self.nodes) - set(self.marked):
            yield v, [(d, u) for u, d in self.vicinity(v, self.h).to_marked.items()]

    def skeleton(self):
        return self.tokens(
            token for u in self.nodes for token in self.vicinity(u, self.h).skeleton_edges()
        )

    def term(self, function):
        """The matrix of a Coq function of two nodes, which may mention G, h, m and M."""
        finite = {frozenset(pair): f"Fin {w}" for pair, w in self.weights.items()}
        rows = [[finite.get(frozenset((u, v)), "∞") for v in self.nodes] for u in self.nodes]
        marked = [u - 1 for u in self.marked]
        values = f"let G := of_rows {rows} in let M v := existsb (Nat.eqb v) {marked} in"
        values = values.replace(",", ";").replace("'", "")
        function = f"ltac:(memoising G h M ({function}))"
        return f"{values} let h := {self.h} in let m := {self.m} in all_pairs G ({function})"


CASES = [Case(seed) for seed in range(20)]


def limited(case):
    rows = (hop_limited(case.edges, u, case.m) for u in case.nodes)
    return [[row.get(v, math.inf) for v in case.nodes] for row in rows]


def exact(case, as_printed=False):
    legs = case.tokens(("path", v, u, d) for v, pairs in case.to_marked() for d, u in pairs)
    return [
        equation_1(case.vicinity(u, case.h), case.skeleton(), legs, case.n, as_printed)
        for u in case.nodes
    ]


def approximate(case):
    closest = {v: min(pairs) for v, pairs in case.to_marked() if pairs}
    legs = case.tokens(("path", v, u, d) for v, (d, u) in closest.items())
    return [equation_2(case.vicinity(u, case.m), case.skeleton(), legs, case.n) for u in case.nodes]


def from_source(case):
    """For each marked source s, with |s − u| standing for the estimate of a marked node u."""
    return [
        [
            equation_4(case.vicinity(v, case.h).to_marked, {u: abs(s - u) for u in case.marked})
            if s in case.marked
            else math.inf
            for v in case.nodes
        ]
        for s in case.nodes
    ]


@pytest.mark.parametrize(
    ("function", "code"),
    [
        ("d_h G m", limited),
        ("equation_1 G h M false", exact),
        ("equation_1 G h M true", lambda case: exact(case, as_printed=True)),
        ("equation_2 G h M m", approximate),
        (
            "fun s v => if M s then equation_4 G h M s (fun u => s - u + (u - s)) v else ∞",
            from_source,
        ),
    ],
    ids=["d_h", "equation-1", "equation-1-as-printed", "equation-2", "equation-4"],
)
def test_the_definition_computes_what_the_code_does(coq, function, code):
    matrices = coq.evaluate("Definitions", [case.term(function) for case in CASES], PREAMBLE)
    for case, matrix in zip(CASES, matrices, strict=True):
        expected = [[None if d == math.inf else d for d in row] for row in code(case)]
        assert matrix == expected, (case.weights, case.marked, case.h, case.m)


def test_the_cases_need_the_skeleton_and_tell_the_equations_apart():
    def differ(first, second):
        return sum(list(map(list, first(c))) != list(map(list, second(c))) for c in CASES)

    assert differ(limited, approximate) >= 8
    assert differ(exact, approximate) >= 8
    assert differ(exact, lambda case: exact(case, as_printed=True)) >= 8


@pytest.mark.parametrize(
    ("hops", "rule", "code"), [("h", "distance_rule", exact), ("m", "closest_rule", approximate)]
)
def test_the_output_from_the_tokens_is_that_of_the_code(coq, hops, rule, code):
    tokens = f"(tokens_by G h (skeleton_rule G h M)) (tokens_by G h ({rule} G h M))"
    terms = [case.term(f"apsp_output G h M {hops} {tokens}") for case in CASES[:10]]
    for case, matrix in zip(CASES, coq.evaluate("DefinitionsApsp", terms, PREAMBLE), strict=False):
        assert matrix == [[None if d == math.inf else d for d in row] for row in code(case)]
