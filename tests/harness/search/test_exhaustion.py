import json
import re
from pathlib import Path

import networkx as nx
import pytest

from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.search import Interrupted, exhaust
from hybridsp.harness.search.space import (
    cases_of,
    connected_graphs,
    count_connected,
    size_of,
    small_graphs,
)
from hybridsp.reference.protocols import PROTOCOLS
from tests.harness.search import own


def test_there_are_771_connected_graphs_of_two_to_five_nodes():
    listed = [len(set(connected_graphs(n, (1,)))) for n in range(2, 6)]
    assert listed == [count_connected(n, 1) for n in range(2, 6)] == [1, 4, 38, 728]
    assert len(set(connected_graphs(4, (1, 2, 3)))) == count_connected(4, 3) == 3834


@pytest.mark.parametrize(
    ("protocol", "per_graph"),
    [
        ("exact-sssp", 4),
        ("multi-source", 15),
        ("token-dissemination", 3 * 5),
        ("exact-apsp", 16),
        ("bcc-sssp", 4 * 16),
        ("baswana-sen", 1),
    ],
)
def test_the_space_lists_what_it_counts_from_small_to_large(protocol, per_graph):
    space = [small_graphs(Subject.of(protocol), lambda: False, 4, 2)]
    cases = list(cases_of(space, seed=0))
    inputs = {(c.edges, c.sources, c.marked, str(c.parameters)) for c in cases}
    assert len(inputs) == len(cases) == size_of(space, 4) == size_of(space, 3) + 38 * per_graph
    sizes = [(case.n, len(case.edges)) for case in cases]
    assert sizes == sorted(sizes)
    assert all(nx.is_connected(case.graph()) for case in cases)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_repaired_protocol_fails_on_three_nodes(protocol):
    search = exhaust(protocol, up_to=3, weighted_up_to=1)
    assert (search.verdict, search.complete, search.refused) == ("holds", True, 0)
    assert search.held + search.unlucky == search.runs
    assert search.scope.startswith("Exhausted every connected labelled graph of up to 3 nodes")
    assert "drawn once for each case" in search.scope


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_manual_gives_the_default_size(protocol):
    page = (Path(__file__).parents[3] / "docs" / "reference" / "searching.md").read_text("utf-8")
    (cases,) = re.findall(rf"^\|[^|]*`{protocol}`[^|]*\| \d \| \d \|.*\| ([\d,]+) \|$", page, re.M)
    reports = []
    search = exhaust(protocol, seconds=1e-9, progress=reports.append)
    assert "rooted tree" not in search.scope
    assert reports == [f"1 of {cases} cases, now at n = 1"]


def test_the_skeleton_is_needed_and_the_counts_add_up():
    search = exhaust("exact-apsp", up_to=3, weighted_up_to=1)
    # Only the 3 paths reach past h = 1, and the premise holds iff their middle is marked.
    assert (search.runs, search.exercised, search.unlucky) == (2 + 4 + 4 * 8, 3 * 4, 3 * 4)
    assert "every marking, at h = 1" in search.scope
    for check in search.checks:
        assert check["holds"] + check["unlucky"] + check["vacuous"] == search.runs
        assert check["holds"] <= check["nonvacuous"] <= search.runs - check["vacuous"]


def test_printed_exact_sssp_has_a_smallest_counterexample(cli):
    done = cli("exhaust", "exact-sssp", "--as-printed", "--jobs", 1, "--json")
    result = json.loads(done.out)
    assert (done.status, result["verdict"], result["complete"]) == (1, "violated", False)
    assert (result["counterexample"]["n"], len(result["counterexample"]["edges"])) == (3, 3)
    assert "Exhausted every connected labelled graph of up to 2 nodes" in result["scope"]


def test_processes_do_not_change_the_result():
    alone, together = (exhaust(own.two_hops, weighted_up_to=2, jobs=jobs) for jobs in (1, 2))
    assert alone == together
    assert (alone.counterexample.n, len(alone.counterexample.edges)) == (4, 3)


def test_a_program_without_an_importable_name_still_runs():
    def idle(node):
        yield

    assert exhaust(idle, up_to=2, jobs=2).runs == 7


def test_a_search_out_of_time_claims_only_what_it_finished(cli):
    done = cli("exhaust", "bellman-ford", "--seconds", 1e-9, "--jobs", 1, "--json")
    result = json.loads(done.out)
    assert (done.status, result["verdict"], result["complete"]) == (3, "undecided", False)
    assert result["scope"].startswith("Stopped early, after 1 of 19,145 cases.")
    assert "up to 1 node," in result["scope"]


def test_an_interrupted_search_claims_only_what_it_finished():
    def interrupt(text):
        if text.startswith("168 of 169"):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        exhaust(own.correct, up_to=3, progress=interrupt)
    search = stop.value.search
    assert (search.verdict, search.complete, search.runs) == ("undecided", False, 168)
    assert "graph of up to 2 nodes" in search.scope


def test_the_congested_clique_gets_complete_graphs():
    search = exhaust(own.greets_all, up_to=4, weighted_up_to=2)
    assert (search.verdict, search.runs) == ("holds", 1 + 3 * 2 + 3 + 4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("bellman-ford --up-to 0", "--up-to takes"),
        ("bellman-ford --up-to 14", "--up-to takes an integer from 1 to 7"),
        ("bellman-ford --weighted-up-to 0", "--weighted-up-to takes"),
        ("bellman-ford --jobs 0", "--jobs takes"),
        ("bellman-ford --jobs 2 --checker math:pi", "not a subclass of Checker"),
        ("multi-source --up-to 2 --set k=3", "raise --up-to"),
        ("splitting --set h=1", "splitting takes no --set"),
    ],
)
def test_bad_input_is_named(cli, arguments, cause):
    done = cli("exhaust", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
