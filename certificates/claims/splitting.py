"""Lemma 5.1 on a symbolic tree, the depth of the recursion that rests on it, and erratum E2.

Nodes are numbered 1..n in preorder, so the subtree of u is an interval that starts at u. One
Boolean per pair says how far the interval reaches, and each ordered tree has exactly one model.
Sizes are Booleans too ("at least k"). With no arithmetic, the solver reaches dozens of nodes.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

from .claim import Query
from .script import Script, all_of, any_of
from .solvers import Model


class Tree:
    """Any rooted tree on exactly n nodes."""

    def __init__(self, script: Script, n: int) -> None:
        self.script = script
        self.n = n
        self.nodes = range(1, n + 1)
        script.note("Nodes are in preorder. below_u_v: v is in the subtree of u.")
        for u, v in combinations(self.nodes, 2):
            script.declare(self.below(u, v), "Bool")
        script.assume(self.below(1, n))
        for u, v in combinations(self.nodes, 2):
            script.assume(f"(=> {self.below(u, v)} {self.below(u, v - 1)})")
        for u, v, w in combinations(self.nodes, 3):
            script.assume(f"(=> (and {self.below(u, v)} {self.below(v, w)}) {self.below(u, w)})")
        script.note("child_u_v: u is the last node before v that has v below it.")
        for u, v in combinations(self.nodes, 2):
            between = any_of(self.below(w, v) for w in range(u + 1, v))
            script.let(self.child(u, v), "Bool", f"(and {self.below(u, v)} (not {between}))")

    def below(self, u: int, v: int) -> str:
        """The node v is in the subtree of u."""
        if u == v:
            return "true"
        return f"below_{u}_{v}" if u < v <= self.n else "false"

    def child(self, u: int, v: int) -> str:
        return f"child_{u}_{v}" if u < v else "false"

    def parents(self, model: Model) -> dict[int, int]:
        return {v: u for u, v in combinations(self.nodes, 2) if model[self.child(u, v)]}

    def describe(self, model: Model) -> str:
        edges = " ".join(f"{u}-{v}" for v, u in sorted(self.parents(model).items()))
        return f"the tree {edges} with root 1"


class Part:
    """A connected set of a tree's nodes, the paper's S, and its splitting node."""

    def __init__(self, tree: Tree, name: str, members: Mapping[int, str] | None = None) -> None:
        """`members` gives each node's condition for being in the part; None is the whole tree."""
        self.tree = tree
        self.name = name
        self._whole = members is None
        self.has = dict.fromkeys(tree.nodes, "true")
        if members is not None:
            self.has = {v: tree.script.let(f"{name}_has_{v}", "Bool", members[v]) for v in members}
            self._count()
        self.splits_at = self._descend()

    def subtree_at_least(self, u: int, k: int) -> str:
        """s(u) ≥ k, where s counts the part's nodes in the subtree of u."""
        if self._whole:
            return self.tree.below(u, u + k - 1)
        return self._among(u, self.tree.n, k)

    def at_least(self, k: int) -> str:
        return self.subtree_at_least(1, k)

    def _among(self, u: int, last: int, k: int) -> str:
        """At least k of the nodes u..last are in the part and below u."""
        if k == 0:
            return "true"
        return f"{self.name}_count_{u}_{last}_{k}" if u + k - 1 <= last else "false"

    def _count(self) -> None:
        for u in self.tree.nodes:
            for last in range(u, self.tree.n + 1):
                counts = f"(and {self.has[last]} {self.tree.below(u, last)})"
                for k in range(1, last - u + 2):
                    before = self._among(u, last - 1, k)
                    one_less = self._among(u, last - 1, k - 1)
                    term = f"(or {before} (and {one_less} {counts}))"
                    self.tree.script.let(self._among(u, last, k), "Bool", term)

    def _descend(self) -> dict[int, str]:
        """Move from u to its largest child w while p(w) = |S| − s(w) < |S|/2."""
        tree = self.tree
        script = tree.script
        name = self.name
        script.note(f"The descent in {name}. Ties between largest children may fall either way.")
        visits = {v: script.declare(f"{name}_visits_{v}", "Bool") for v in tree.nodes}
        largest = {v: script.declare(f"{name}_largest_{v}", "Bool") for v in tree.nodes}
        splits = {}
        for u in tree.nodes:
            later = range(u + 1, tree.n + 1)
            chosen = any_of(f"(and {tree.child(u, w)} {largest[w]})" for w in later)
            script.assume(f"(=> {tree.below(u, u + 1)} {chosen})")
            onward = any_of(f"(and {tree.child(u, w)} {visits[w]})" for w in later)
            splits[u] = script.let(f"{name}_split_{u}", "Bool", f"(and {visits[u]} (not {onward}))")
        # The descent visits the part's root, and each largest child that it moves on to.
        for w in tree.nodes:
            earlier = range(1, w)
            is_root = f"(and {self.has[w]} (not {any_of(self.has[u] for u in earlier)}))"
            from_parent = any_of(f"(and {tree.child(u, w)} {visits[u]})" for u in earlier)
            moves = f"(and {from_parent} {largest[w]} {self._above_half(w)})"
            script.assume(f"(= {visits[w]} (or {is_root} {moves}))")
        # Among siblings only one is chosen as the largest, and no other is larger.
        for v, w in combinations(tree.nodes[1:], 2):
            siblings = any_of(f"(and {tree.child(u, v)} {tree.child(u, w)})" for u in range(1, v))
            for big, small in (v, w), (w, v):
                wins = f"(and (not {largest[small]}) {self._no_larger(small, big)})"
                script.assume(f"(=> (and {siblings} {largest[big]}) {wins})")
        return splits

    def _above_half(self, w: int) -> str:
        """|S| < 2 s(w), which is p(w) < |S|/2."""
        return any_of(
            f"(and {self.subtree_at_least(w, k)} (not {self.at_least(2 * k)}))"
            for k in range(1, self.tree.n - w + 2)
        )

    def _no_larger(self, v: int, w: int) -> str:
        """s(v) ≤ s(w)."""
        return all_of(
            f"(=> {self.subtree_at_least(v, k)} {self.subtree_at_least(w, k)})"
            for k in range(1, self.tree.n - v + 2)
        )

    def nodes_in(self, model: Model) -> list[int]:
        return [v for v in self.tree.nodes if self._whole or model[self.has[v]]]

    def splitting_node(self, model: Model) -> int:
        return next(v for v, splits in self.splits_at.items() if model[splits])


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
