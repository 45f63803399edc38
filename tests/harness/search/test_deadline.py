"""``--seconds`` also holds while graphs are listed that lead to no run."""

from contextlib import closing
from itertools import chain, islice, repeat
from types import SimpleNamespace

import pytest

from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.search import Case, exhaust, fuzz, outcome, result, space
from tests.harness.search import declared

SECONDS = 100


@pytest.fixture
def asked(monkeypatch):
    """The graphs that `refuses` was asked about. Each takes one second on the search's clock."""
    graphs = []
    clock = SimpleNamespace(monotonic=lambda: len(graphs))
    monkeypatch.setattr(result, "time", clock)
    return graphs


def slow(asked, takes):
    def refuses(graph):
        asked.append(graph)
        if len(asked) > 10 * SECONDS:
            pytest.fail("the search ignores its deadline")
        return None if takes(graph) else "it is not wanted"

    return declared.choosy(refuses)


@pytest.mark.parametrize("sizes", [{}, {"up_to": 7}, {"up_to": 7, "weighted_up_to": 1}])
def test_exhaust_stops_while_graphs_are_refused(asked, sizes):
    search = exhaust(slow(asked, lambda graph: False), seconds=SECONDS, **sizes)
    assert (search.verdict, search.complete) == ("undecided", False)
    assert search.scope == "Stopped early, after 0 cases. No size was exhausted."
    assert len(asked) <= SECONDS + 2


def test_a_size_is_claimed_only_once_all_its_graphs_were_asked_about(asked):
    protocol = slow(asked, lambda graph: len(graph) < 3)
    search = exhaust(protocol, up_to=7, weighted_up_to=1, seconds=SECONDS, isolation="off")
    assert (search.verdict, search.runs) == ("undecided", 3)
    assert search.scope.startswith(
        "Stopped early, after 3 cases. Exhausted every connected labelled graph of up to 4 nodes "
        "that the protocol takes, with unit weights (2 graphs)"
    )


def test_workers_get_their_cases_while_graphs_are_refused():
    case = Case(1, (), (1,))
    tasks = chain([(case, False)], repeat(None))
    with closing(outcome.examine_all(Subject.of("bellman-ford"), tasks, jobs=2)) as steps:
        assert next(steps)[0] == case
        assert list(islice(steps, 100)) == [None] * 100


def test_fuzz_stops_while_graphs_are_refused(asked):
    search = fuzz(slow(asked, lambda graph: False), seconds=SECONDS, seed=0, max_nodes=5)
    assert (search.verdict, search.runs, len(asked)) == ("undecided", 0, SECONDS)


def test_our_own_refusals_do_not_delay_the_first_run():
    search = exhaust("tree-sssp", up_to=7, seconds=1e-9, jobs=2)
    assert search.scope.startswith("Stopped early, after 1 case. Exhausted every connected")


def test_a_size_without_room_for_the_sources_is_not_listed(monkeypatch):
    listed, graphs = [], space.connected_graphs
    monkeypatch.setattr(
        space, "connected_graphs", lambda n, *rest: listed.append(n) or graphs(n, *rest)
    )
    search = exhaust("multi-source", up_to=5, parameters={"k": 5}, seconds=1e-9)
    assert (search.runs, listed) == (1, [5])
