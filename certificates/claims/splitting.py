"""Lemma 5.1, the depth of the recursion that rests on it, and erratum E2."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from .claim import Query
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


QUERIES = {
    "splitting": _descent,
    "recursion": _recursion,
    "recursion-as-printed": _printed_recursion,
}
