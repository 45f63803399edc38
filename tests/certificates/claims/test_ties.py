"""The encodings say what the real code does: z3's models give the same values in both."""

import random
from functools import partial
from itertools import combinations

import networkx as nx
import pytest

from hybridsp.certificates.claims import lower_bounds, splitting
from hybridsp.certificates.claims import skeleton as equations
from hybridsp.certificates.claims.graphs import Graph
from hybridsp.certificates.claims.script import Script, all_of
from hybridsp.certificates.claims.skeleton import Skeleton
from hybridsp.certificates.claims.solvers import solve
from hybridsp.certificates.claims.splitting import Part, Tree
from hybridsp.checkers.protocols.lower_bound_formula import broom_family, path_family
from hybridsp.harness.graphs.families import hard_broom, hard_path
from hybridsp.harness.runs.audited import run
from hybridsp.reference.blocks import trees as real
from hybridsp.reference.blocks.paths import equation_4


def model_of(script, *conditions):
    """A model of the script that meets the conditions, or None."""
    answer, model = solve(script.against(f"(not {all_of(conditions)})"))
    assert answer != "unknown"
    return model if answer == "sat" else None


def literals(names, model):
    return [name if model[name] else f"(not {name})" for name in names]


def every_model(script, names):
    """One model for each way to set the named Booleans."""
    while model := model_of(script):
        yield model
        script.assume(f"(not {all_of(literals(names, model))})")


def shape(tree):
    return [tree.below(u, v) for u, v in combinations(tree.nodes, 2)]


@pytest.mark.parametrize(("n", "catalan"), [(2, 1), (5, 14), (6, 42)])
def test_the_descent_is_the_real_one_on_every_ordered_tree(n, catalan):
    script = Script("QF_UF")
    tree = Tree(script, n)
    whole = Part(tree, "S")
    models = list(every_model(script, [*shape(tree), *whole.splits_at.values()]))
    assert len({tuple(tree.parents(model).items()) for model in models}) == len(models) == catalan
    for model in models:
        found = real.Tree(1, tree.parents(model)).splitting_node(real.Part(1))
        assert found == whole.splitting_node(model)


def successors(tree, part, as_printed):
    x = tree.splitting_node(part)
    below = [real.Part(c) if as_printed else tree.below(part, c) for c in tree.children(x)]
    return [tree.above(part, x), *below]


def members(tree, part, n):
    below = [v for v in range(1, n + 1) if tree.is_below(v, part.top)]
    return tuple(v for v in below if not any(tree.is_below(v, gone) for gone in part.cut))


@pytest.mark.parametrize("as_printed", [False, True])
def test_the_chains_of_parts_are_exactly_the_real_ones(as_printed):
    script, parts = splitting.chain(5, 3, as_printed=as_printed)
    tree, chains = parts[0].tree, {}
    names = [*shape(tree), *parts[1].has.values(), *parts[2].has.values()]
    for model in every_model(script, names):
        seen = chains.setdefault(tuple(tree.parents(model).items()), set())
        seen.add(tuple(tuple(part.nodes_in(model)) for part in parts[1:]))
    assert len(chains) > 10
    for parents, seen in chains.items():
        actual = real.Tree(1, dict(parents))
        assert seen == {
            (members(actual, second, 5), members(actual, third, 5))
            for second in successors(actual, real.Part(1), as_printed)
            if actual.size(second) > 1
            for third in successors(actual, second, as_printed)
        }


def weighted(graph, model):
    result = nx.Graph()
    result.add_weighted_edges_from(graph.edges(model))
    return result


@pytest.mark.parametrize("seed", range(5))
def test_symbolic_distances_are_the_least_weights_of_real_paths(seed):
    script, draw = Script("QF_LRA"), random.Random(seed)
    graph = Graph(script, 5)
    terms = {
        (h, u, v): graph.limited(h, u, v)
        for h in (1, 2, 3, 4)
        for u, v in combinations(graph.nodes, 2)
    }
    pins = [
        f"(= {graph.weight(*e)} {3 ** draw.randrange(5)})" for e in combinations(graph.nodes, 2)
    ]
    model = model_of(script, *pins)
    actual = weighted(graph, model)
    for (h, u, v), term in terms.items():
        paths = nx.all_simple_paths(actual, u, v, cutoff=h)
        assert model[term] == min(nx.path_weight(actual, path, "weight") for path in paths)
    same = all_of(f"(= {term} {model[term]})" for term in terms.values())
    assert model_of(script, *pins, f"(not {same})") is None


def telling_models(skeleton, *conditions):
    """For several markings, a model in which the local search alone is wrong."""
    needed = f"(> {skeleton.near(1, 2)} estimate)"
    skeleton.script.assume(needed, *conditions)
    models = every_model(skeleton.script, list(skeleton.marked.values()))
    found = [model for model, _ in zip(models, range(8), strict=False)]
    assert len(found) >= 4
    return found


@pytest.mark.parametrize(
    ("protocol", "equation", "as_printed", "condition"),
    [
        ("exact-apsp", equations.equation_1, False, "true"),
        ("exact-apsp", partial(equations.equation_1, as_printed=True), True, "(< estimate d_1_2)"),
        (
            "approx-apsp",
            equations.equation_2,
            False,
            "(and (= local d3_1_2) (< d_1_2 estimate local))",
        ),
    ],
)
def test_equations_1_and_2_give_what_the_real_protocols_output(
    protocol, equation, as_printed, condition
):
    skeleton = Skeleton(6, 2)
    equation(skeleton)
    skeleton.graph.limited(3, 1, 2)  # m = n/h
    no_ties = f"(distinct {' '.join(skeleton.near(2, v) for v in skeleton.nodes)})"
    for model in telling_models(skeleton, condition, no_ties):
        result = run(
            protocol,
            weighted(skeleton.graph, model),
            marked=skeleton.marks(model),
            parameters={"h": 2},
            as_printed=as_printed,
        )
        assert result.distances[1, 2] == model["estimate"] * skeleton.graph.scale(model)


def test_equation_4_is_the_real_one():
    skeleton = Skeleton(6, 2)
    equations.equation_4(skeleton)
    for model in telling_models(skeleton, "(> estimate d_1_2)"):
        marks = skeleton.marks(model)
        to_marked = {u: 0 if u == 2 else model[skeleton.near(u, 2)] for u in marks}
        from_source = {u: 0 if u == 1 else model[f"rough_{u}"] for u in marks}
        assert equation_4(to_marked, from_source) == model["estimate"]


@pytest.mark.parametrize(
    ("generate", "family"), [(hard_path, path_family(12)), (hard_broom, broom_family(21))]
)
def test_a_generated_member_is_a_model_in_which_only_its_own_distances_are_right(generate, family):
    own, other = (nx.shortest_path_length(generate(family.n, seed), 1) for seed in (1, 2))
    script = Script("QF_LIA")
    places = lower_bounds.declare_member(script, family, 0)
    for u, place in places.items():
        value = own[u] if family.name == "path" else str(own[u] < family.fixed).lower()
        script.assume(f"(= {place} {value})")
    for hops in own, other:
        right = [lower_bounds.is_right(family, place, str(hops[u])) for u, place in places.items()]
        assert (model_of(script, *right) is not None) == (hops is own)


@pytest.mark.parametrize(
    ("layout", "sizes"), [(path_family, [7, 12, 18]), (broom_family, [21, 854])]
)
def test_the_families_are_examined_at_the_documented_sizes(layout, sizes):
    assert [lower_bounds.smallest_hard(layout, r + 1).n for r in range(len(sizes))] == sizes
