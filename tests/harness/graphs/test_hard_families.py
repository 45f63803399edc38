import networkx as nx
import pytest

from hybridsp.checkers.protocols.lower_bound_formula import broom_family, path_family
from hybridsp.harness.graphs.families import hard_broom, hard_path
from hybridsp.reference.errors import InputError

FAMILIES = [(hard_path, path_family), (hard_broom, broom_family)]


@pytest.mark.parametrize(("generate", "layout"), FAMILIES)
@pytest.mark.parametrize("n", [9, 10, 11, 12, 64, 257, 1024])
def test_members_have_the_layout_that_the_checkers_assume(generate, layout, n):
    graph, family = generate(n, 1), layout(n)
    assert list(graph) == list(range(1, n + 1))
    assert nx.is_tree(graph)
    assert nx.is_path(graph, range(1, family.fixed + 1))
    assert [graph.degree[v] for v in range(1, family.common + 1)] == [1] + [2] * (family.common - 1)


def test_half_of_the_brooms_leaves_are_near_and_half_are_far():
    hops = nx.shortest_path_length(hard_broom(1024, 3), 1)
    leaves = sorted(hops[v] for v in range(517, 1025))
    assert leaves == [4] * 254 + [516] * 254
    assert broom_family(1024).gap == 129


@pytest.mark.parametrize(
    ("generate", "layout", "n"), [(hard_path, path_family, 7), (hard_broom, broom_family, 17)]
)
def test_entropy_counts_the_distance_tables_that_seeds_give_b(generate, layout, n):
    tables = {frozenset(nx.shortest_path_length(generate(n, s), 1).items()) for s in range(400)}
    assert len(tables) == pytest.approx(2 ** layout(n).entropy)


@pytest.mark.parametrize("generate", [hard_path, hard_broom])
def test_the_seed_decides_the_member(generate):
    assert list(generate(40, 5).edges) == list(generate(40, 5).edges)
    assert list(generate(40, 5).edges) != list(generate(40, 6).edges)


@pytest.mark.parametrize(("generate", "n"), [(hard_path, 4), (hard_broom, 8), (hard_broom, -1)])
def test_too_few_nodes_are_refused(generate, n):
    with pytest.raises(InputError, match="needs at least"):
        generate(n, 0)
