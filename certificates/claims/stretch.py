"""The arithmetic of the stretch bounds, for all sizes."""

from collections.abc import Iterator

from .claim import Claim, Query, implication


def _detour(_: int) -> Iterator[Query]:
    # P, Q, O and R are the paper's paths; `closest` is d_h(v, v′) and `back` is d(v, v′).
    names = "P Q O R closest back"
    facts = ["(<= 0 back closest Q P)", "(<= O (+ P back))", "(= R (+ O closest))"]
    yield from implication(
        "detour", "QF_LRA", names, facts, "(<= R (+ P (* 2 Q)))", twin="(<= R (+ P Q))"
    )
    yield from implication(
        "three", "QF_LRA", names, facts, "(<= R (* 3 P))", twin="(<= (* 10 R) (* 29 P))"
    )


def _bounded_weights(_: int) -> Iterator[Query]:
    # In units of the least weight, so W is the largest; `hops` is |P| ≥ m = n/h.
    yield from implication(
        "epsilon",
        "QF_NRA",
        "n h W eps hops P Q R",
        [
            "(and (> n 0) (> h 0) (>= W 1) (> eps 0))",
            "(<= (* 2 W h h) (* n eps))",
            "(>= (* hops h) n)",
            "(>= P hops)",
            "(<= Q (* h W))",
            "(<= R (+ P (* 2 Q)))",
        ],
        "(<= R (* (+ 1 eps) P))",
        twin="(< R (* (+ 1 eps) P))",
    )


def _through_the_skeleton(_: int) -> Iterator[Query]:
    # A shortest path leaves the skeleton after `first`, and has `last` to go.
    yield from implication(
        "epsilon",
        "QF_NRA",
        "eps first last rough",
        ["(and (> eps 0) (>= first 0) (>= last 0))", "(<= first rough (* (+ 1 eps) first))"],
        "(<= (+ first last) (+ rough last) (* (+ 1 eps) (+ first last)))",
        twin="(< (+ rough last) (* (+ 1 eps) (+ first last)))",
    )


def _spanner(_: int) -> Iterator[Query]:
    phase = "(and (>= j 0) (<= j (- k 1)) (>= L 1))"
    # The node w of a short u-v path is deactivated by r; both ends lie in r's larger ball.
    # With the unit h for hops, in place of L for lengths, this is the hop bound too.
    ball = [
        phase,
        "(<= 0 r_w (* (- k j 1) L))",
        "(and (>= w_u 0) (>= w_v 0) (<= (+ w_u w_v) L))",
        "(and (<= r_u (+ r_w w_u)) (<= r_v (+ r_w w_v)))",
    ]
    names = "k j L r_w w_u w_v r_u r_v"
    yield from implication(
        "both-in-the-ball",
        "QF_NRA",
        names,
        ball,
        "(and (<= r_u (* (- k j) L)) (<= r_v (* (- k j) L)))",
        twin="(<= r_v (* (- k j 1) L))",
    )
    yield from implication(
        "two-edges",
        "QF_NRA",
        "k j L r_u r_v",
        [phase, "(and (<= r_u (* (- k j) L)) (<= r_v (* (- k j) L)))"],
        "(<= (+ r_u r_v) (* 2 k L))",
        twin="(<= (+ r_u r_v) (* k L))",
    )
    yield from implication(
        "stage",
        "QF_NRA",
        "k eta L d path",
        ["(and (>= k 2) (> eta 1) (>= d 1))", "(<= d L (* eta d))", "(<= path (* 2 k L))"],
        "(<= path (* 2 eta k d))",
        twin="(<= path (* 2 k d))",
    )


CLAIMS = [
    Claim(
        "detour",
        "Lemma 4.9, Theorem 2.3",
        "The path R via the closest marked node has w(R) ≤ w(P) + 2w(Q) ≤ 3w(P).",
        "All n: the arithmetic, given the triangle inequality, the choice of v′, and a marked node "
        "on P within h hops of v (Lemma 4.2).",
        _detour,
    ),
    Claim(
        "bounded-weights",
        "Theorem 4.10, Theorem 2.4",
        "With h ≤ √(nε/2W), paths of at least n/h hops have stretch 1 + ε.",
        "All n, W and ε: the arithmetic, given Lemma 4.9, and at most h hops in Q (Lemma 4.2).",
        _bounded_weights,
    ),
    Claim(
        "sssp-stretch",
        "Theorem 2.7",
        "A (1 + ε)-approximate distance to a marked node, plus the exact rest, has stretch 1 + ε.",
        "All n and ε: the arithmetic of Equation 4, given a marked node within the last h hops of "
        "a shortest path (Lemma 4.2), and its (1 + ε)-approximate distance (Lemma 5.9).",
        _through_the_skeleton,
    ),
    Claim(
        "spanner-stretch",
        "Lemma 5.12, Lemma 5.14",
        "Two edges to a sampled centre weigh at most 2kL, which is at most 2ηk·d_h.",
        "All n, k and η: the arithmetic, given that some phase deactivates a node of the h-hop "
        "path while the whole path is still active, and that a stage with d_h ≤ L ≤ η·d_h exists.",
        _spanner,
    ),
]
