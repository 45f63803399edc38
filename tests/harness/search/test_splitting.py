import json

import networkx as nx
import pytest

from hybridsp.harness.search import Case, exhaust
from hybridsp.harness.search.splitting import _tests
from hybridsp.harness.search.trees import count_rooted, rooted_trees
from hybridsp.reference.blocks.trees import Part, Tree


def test_each_rooted_tree_is_listed_once():
    assert sum(map(count_rooted, range(1, 15))) == 53_272
    for n, count in enumerate([1, 1, 2, 4, 9, 20, 48, 115], 1):
        shapes = [
            nx.to_nested_tuple(Case(n, t).graph(), 1, canonical_form=True) for t in rooted_trees(n)
        ]
        assert len(set(shapes)) == len(shapes) == count_rooted(n) == count


def test_the_splitting_code_holds_on_small_trees():
    search = exhaust("splitting", up_to=10)
    assert (search.verdict, search.runs) == ("holds", 1205)
    assert all(check["nonvacuous"] >= 1204 for check in search.checks)


def test_the_printed_recursion_fails_on_a_path_of_five(cli):
    done = cli("exhaust", "splitting", "--as-printed", "--json")
    found = json.loads(done.out)["counterexample"]
    assert (done.status, found["check"]) == (1, "halving")
    assert found["edges"] == [[1, 2, 1], [2, 3, 1], [3, 4, 1], [4, 5, 1]]
    assert found["witness"] in cli(*found["command"].split()[1:]).out


@pytest.mark.parametrize(
    ("method", "faulty", "check"),
    [
        ("splitting_node", lambda tree, part: part.top, "splitting"),
        ("below", lambda tree, part, child: Part(child), "halving"),
        ("part_of", lambda tree, v, step: Part(v), "pieces"),
    ],
)
def test_a_fault_in_the_splitting_code_is_found(monkeypatch, method, faulty, check):
    monkeypatch.setattr(Tree, method, faulty)
    assert exhaust("splitting", up_to=8).counterexample.check == check


def test_a_recursion_that_is_too_deep_is_found(monkeypatch):
    monkeypatch.setattr(Tree, "splitting_node", lambda tree, part: part.top)
    tests = _tests(Case(4, next(rooted_trees(4))), as_printed=True)
    assert ("depth", False, "In step 4, the part [4] remains after 3 steps.") in tests
