import random
from dataclasses import replace

import networkx as nx
import pytest

from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.protocols.record import Record, TreeFamily
from hybridsp.harness.protocols.records import RECORDS
from hybridsp.harness.search import Case, Interrupted, exhaust, exhaustion
from hybridsp.harness.search.outcome import examine
from hybridsp.harness.search.space import cases_of, size_of, small_graphs
from hybridsp.harness.search.trees import deep_trees, families_of, rooted_trees
from hybridsp.reference.protocols import PROTOCOLS
from tests.harness.search import declared

RARE_CHECKS = ("delays", "cluster-marks")


@pytest.fixture
def tiny(monkeypatch):
    """A default of 3 cases on up to 2 nodes, and then of 1, 5 and 19 deep trees."""
    monkeypatch.setattr(exhaustion, "_SIZES", ((2, 1),))
    monkeypatch.setitem(RECORDS, "tree-sssp", Record(deep_trees=(TreeFamily(5, 7, 4),)))


def test_the_deep_trees_are_all_those_of_that_depth():
    for n in range(1, 10):
        trees = [(tree, nx.eccentricity(Case(n, tree).graph(), 1)) for tree in rooted_trees(n)]
        for least in range(n + 1):
            wanted = [
                tuple((u, v, 1 + v % 3) for u, v, _ in tree)
                for tree, depth in trees
                if depth >= least
            ]
            assert deep_trees(n, least) == wanted


@pytest.mark.parametrize("protocol", ["multi-source", "approx-apsp"])
def test_the_families_follow_the_small_graphs_and_list_what_they_count(protocol):
    subject = Subject.of(protocol)
    small = small_graphs(subject, lambda: False, 3, 1)
    families = [small, *families_of(subject)]
    cases = list(cases_of(families, seed=0))
    assert cases[: size_of([small], 3)] == list(cases_of([small], seed=0))
    distinct = {(c.edges, c.sources, c.marked, str(c.parameters)) for c in cases}
    assert len(distinct) == len(cases) == size_of(families, 99)
    assert [case.n for case in cases] == sorted(case.n for case in cases)
    assert [case.seed for case in cases] == list(range(len(cases)))


@pytest.mark.parametrize("protocol", [name for name in PROTOCOLS if families_of(Subject.of(name))])
def test_the_families_reach_what_the_small_graphs_do_not(protocol):
    subject, checks = Subject.of(protocol), []
    for family in families_of(subject):
        smallest = family.sizes[0]
        assert smallest > max(nodes for nodes, _ in exhaustion._SIZES)
        cases = [case for case in cases_of([family], 0) if case.n <= smallest + 1]
        chosen = random.Random(0).sample(cases, 1 if smallest > 20 else 4)
        outcomes = [examine(subject, replace(case, seed=i)) for i, case in enumerate(chosen)]
        assert {each.verdict for each in outcomes} <= {"holds", "unlucky"}
        needed = [each.verdict == "holds" and each.figures["exercised"] > 0 for each in outcomes]
        assert 2 * sum(needed) >= len(needed)
        checks += [check for each in outcomes for check in each.checks if check.name in RARE_CHECKS]
    assert {check.name for check in checks} == {check.name for check in checks if check.cases}


def test_the_scope_names_the_family(tiny):
    search = exhaust("tree-sssp")
    assert (search.verdict, search.complete, search.runs) == ("holds", True, 3 + 25)
    assert (
        "every source: 3 cases. Also every rooted tree of 5 to 7 nodes and depth at least 4 "
        "(25 trees), from the root: 25 cases. Each rooted tree has one numbering"
    ) in search.scope
    assert not search.warnings


@pytest.mark.parametrize("size", [{"up_to": 2}, {"weighted_up_to": 1}])
def test_a_given_size_adds_no_family(tiny, size):
    search = exhaust("tree-sssp", **size)
    assert (search.runs, "rooted" in search.scope) == (3, False)
    assert "under a fifth" in search.warnings[0]


def test_an_own_protocol_gets_long_paths_at_its_own_defaults(tiny):
    search = exhaust(declared.eight_rounds)
    found = search.counterexample
    assert (found.check, found.n, found.case.marked) == ("high-probability", 10, None)
    assert "distances fails: " in found.witness
    assert (
        "and once as the protocol itself chooses: 13 cases. Also the paths of 6 to 9"
        in search.scope
    )


def test_a_family_is_claimed_only_for_the_sizes_that_were_finished(tiny):
    def interrupt(text):
        if text.startswith("27 of 28"):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        exhaust("tree-sssp", progress=interrupt)
    search = stop.value.search
    assert (search.verdict, search.complete) == ("undecided", False)
    assert "rooted tree of 5 to 6 nodes and depth at least 4 (6 trees)" in search.scope


@pytest.mark.parametrize(
    ("protocol", "fixed", "depths"),
    [
        ("multi-source", {"k": 2}, [11]),
        ("multi-source", {"h": 3}, []),
        ("multi-source", {"gamma": 50}, [7, 9, 11]),
        ("exact-apsp", {"xi": 1}, []),
        ("exact-sssp", {"model": "congested-clique"}, []),
    ],
)
def test_fixed_parameters_hold_in_every_family(protocol, fixed, depths):
    subject = Subject.of(protocol, parameters=fixed)
    families = families_of(subject)
    for family, depth in zip(families, depths, strict=True):
        assert f"depth at least {depth} " in family.describe(family.sizes)
        assert all(fixed.items() <= case.parameters.items() for case in family.inputs(12))
