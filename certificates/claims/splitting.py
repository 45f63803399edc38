"""Lemma 5.1, the depth of the recursion that rests on it, and erratum E2."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from .claim import Claim, Query, Sizes, implication
from .script import Script, all_of, any_of
from .solvers import Model
from .trees import Part, Tree


def leaves_at_most(whole: Part, limit: int) -> str:
    """The descent ends at one node, whose removal leaves no tree of more than `limit` nodes."""
    tree = whole.tree
    splits = whole.splits_at
    terms = [any_of(splits.values())]
    terms += [
        f"(=> {splits[x]} {whole.subtree_at_least(x, max(1, tree.n - limit))})" for x in splits
    ]
    for x, v in combinations(tree.nodes, 2):
        too_large = f"(and {tree.child(x, v)} {whole.subtree_at_least(v, limit + 1)})"
        terms.append(f"(=> {splits[x]} (not (or {splits[v]} {too_large})))")
    return all_of(terms)


def _halving(n: int, *, twin: bool) -> Query:
    script = Script("QF_UF")
    whole = Part(Tree(script, n), "S")
    limit = n // 2 - 1 if twin else n // 2
    return Query(
        "twin" if twin else f"n{n}",
        "twin" if twin else "goal",
        script.against(leaves_at_most(whole, limit)),
        lambda model: f"{whole.tree.describe(model)} splits at {whole.splitting_node(model)}",
    )


def _descent(size: int) -> Iterator[Query]:
    for n in range(2, size + 1):
        yield _halving(n, twin=False)
    if size >= 2:
        yield _halving(size, twin=True)


def _step(_: int) -> Iterator[Query]:
    # The descent is at u, with largest child w and any child c. Each name is a subtree's size.
    at_u = ["(<= 1 c w)", "(< w u)", "(<= u n)", "(< (* 2 (- n u)) n)"]
    moves = "(< (* 2 (- n w)) n)"
    yield from implication(
        "start",
        "QF_LIA",
        "n u",
        ["(>= n 2)", "(= u n)"],
        "(and (< (* 2 (- n u)) n) (>= u 2))",
        twin="(>= u 3)",
    )
    yield from implication(
        "move", "QF_LIA", "n u w c", [*at_u, moves], "(and (>= w 2) (< w u))", twin="(>= w 3)"
    )
    yield from implication(
        "stop",
        "QF_LIA",
        "n u w c",
        [*at_u, f"(not {moves})"],
        "(and (<= (* 2 c) n) (<= (* 2 (- n u)) n))",
        twin="(< (* 2 c) n)",
    )


def _depth(_: int) -> Iterator[Query]:
    # `power` is 2^j with j steps to follow. It starts at 2^⌈log n⌉ ≥ n and ends at 1.
    yield from implication(
        "step",
        "QF_LIA",
        "part piece power next_power",
        ["(<= 2 part power)", "(= power (* 2 next_power))", "(<= 0 (* 2 piece) part)"],
        "(<= piece next_power)",
        twin="(< piece next_power)",
    )


def chain(n: int, length: int, *, as_printed: bool) -> tuple[Script, list[Part]]:
    """The parts S in any chain of `length` recursion messages, each caused by the one before."""
    script = Script("QF_UF")
    tree = Tree(script, n)
    parts = [Part(tree, "S1")]
    for step in range(2, length + 1):
        last = parts[-1]
        script.note(f"Step {step} goes on above the splitting node, or at its child c.")
        script.assume(last.at_least(2))
        to = {c: script.declare(f"S{step}_at_{c}", "Bool") for c in tree.nodes}
        for c in tree.nodes:
            of_split = any_of(f"(and {last.splits_at[x]} {tree.child(x, c)})" for x in range(1, c))
            script.assume(f"(=> {to[c]} {of_split})")
        script.assume(*(f"(not (and {a} {b}))" for a, b in combinations(to.values(), 2)))
        members = {}
        for v in tree.nodes:
            cut = any_of(f"(and {last.splits_at[x]} {tree.below(x, v)})" for x in range(1, v + 1))
            under = any_of(f"(and {to[c]} {tree.below(c, v)})" for c in range(1, v + 1))
            if not as_printed:
                under = f"(and {last.has[v]} {under})"
            members[v] = f"(ite {any_of(to.values())} {under} (and {last.has[v]} (not {cut})))"
        parts.append(Part(tree, f"S{step}", members))
    return script, parts


def _halves(parts: list[Part]) -> str:
    return all_of(
        f"(=> {piece.at_least(k)} {part.at_least(2 * k)})"
        for part, piece in pairwise(parts)
        for k in part.tree.nodes
    )


def _describe_chain(parts: list[Part], model: Model) -> str:
    steps = [f"{p.nodes_in(model)} splits at {p.splitting_node(model)}" for p in parts[:-1]]
    return (
        f"in {parts[0].tree.describe(model)}, {', then '.join(steps)}, "
        f"and the next part is {parts[-1].nodes_in(model)}"
    )


def _recursion_query(n: int, steps: int, *, twin: bool = False, as_printed: bool = False) -> Query:
    script, parts = chain(n, steps, as_printed=as_printed)
    finished = f"(not {parts[-1].at_least(2)})"
    return Query(
        "twin" if twin else f"n{n}-steps{steps}",
        "twin" if twin else "goal",
        script.against(finished if twin else _halves(parts)),
        lambda model: _describe_chain(parts, model),
    )


def _recursion(size: int) -> Iterator[Query]:
    # Halving through ⌊log n⌋ + 1 steps leaves one node at most, so no longer chain exists.
    for n in range(2, size + 1):
        for steps in range(2, n.bit_length() + 1):
            yield _recursion_query(n, steps)
    if size >= 2:  # The twin claims that ⌊log n⌋ steps are enough.
        yield _recursion_query(size, size.bit_length() - 1, twin=True)


def _printed_recursion(size: int) -> Iterator[Query]:
    for n in range(4, size + 1):  # Smaller trees have no third step.
        yield _recursion_query(n, 3, as_printed=True)


CLAIMS = [
    Claim(
        "splitting",
        "Lemma 5.1",
        "The search ends at a node whose removal leaves trees of at most half the size.",
        "Every rooted tree of up to {size} nodes, however ties are broken.",
        _descent,
        Sizes("nodes", least=2, quick=8, default=20, most=64),
    ),
    Claim(
        "splitting-step",
        "Lemma 5.1",
        "The search for a splitting node keeps p(u) < n/2, never enters a leaf, and stops only "
        "at a node whose removal leaves trees of at most n/2 nodes.",
        "All n: the arithmetic of the induction's start, step and end, given that the numbers are "
        "the sizes of a subtree and of its children's subtrees.",
        _step,
    ),
    Claim(
        "splitting-depth",
        "Lemma 5.1, Lemma 5.4",
        "If each step halves the subtrees S, they are single nodes in step ⌈log n⌉ + 1.",
        "All n: the inductive step from subtrees of at most 2^j nodes to at most 2^(j−1).",
        _depth,
    ),
    Claim(
        "recursion",
        "Lemma 5.1, Lemma 5.4",
        "With erratum E2 repaired, each step halves the subtree S, so ⌈log n⌉ + 1 steps suffice.",
        "Every chain of recursion messages in every rooted tree of up to {size} nodes.",
        _recursion,
        Sizes("nodes", least=2, quick=6, default=10, most=24),
    ),
    Claim(
        "recursion-as-printed",
        "Algorithm 13",
        "As printed (erratum E2): each step halves the subtree S, although a child of the "
        "splitting node starts with L = ∅.",
        "The first three steps in every rooted tree of up to {size} nodes.",
        _printed_recursion,
        Sizes("nodes", least=5, quick=5, default=5, most=24),
        expected="refuted",
    ),
]
