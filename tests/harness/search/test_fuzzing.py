import json

import networkx as nx
import pytest

from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.search import Case, Interrupted, fuzz
from hybridsp.harness.search.outcome import examine
from hybridsp.harness.search.shrinking import shrink
from hybridsp.reference import Parameter, protocol
from tests.harness.search import own
from tests.support import hybridsp


@pytest.mark.parametrize("seed", range(3))
def test_printed_exact_sssp_ends_with_at_most_five_nodes(cli, seed):
    done = cli("fuzz", "exact-sssp", "--as-printed", "--seed", seed, "--max-nodes", 12, "--json")
    result = json.loads(done.out)
    assert (done.status, result["verdict"], result["seed"]) == (1, "violated", seed)
    assert result["counterexample"]["n"] <= 5
    assert len(result["counterexample"]["edges"]) >= result["counterexample"]["n"] - 1


def test_the_printed_seed_repeats_the_search(cli):
    first = cli("fuzz", "bellman-ford", "--examples", 20, "--json")
    seed = json.loads(first.out)["seed"]
    assert f"seed {seed}" in first.err
    assert cli("fuzz", "bellman-ford", "--examples", 20, "--json", "--seed", seed).out == first.out
    assert (first.status, json.loads(first.out)["runs"]) == (0, 20)


def test_another_process_repeats_the_search_and_leaves_nothing_behind(tmp_path):
    command = "fuzz bellman-ford --examples 60 --max-nodes 9 --seed 5 --json"
    done = hybridsp(*command.split(), cwd=tmp_path, PYTHONHASHSEED="1")
    here = fuzz("bellman-ford", examples=60, max_nodes=9, seed=5)
    assert json.loads(done.stdout) == here.to_json()
    assert list(tmp_path.iterdir()) == []


def test_another_seed_gives_other_cases():
    one, other = (fuzz(own.correct, examples=5, max_nodes=9, seed=seed) for seed in (1, 2))
    assert one.checks != other.checks


def test_a_search_by_seconds_is_repeated_by_examples():
    timed = fuzz(own.correct, seconds=0.3, max_nodes=9, seed=1)
    assert timed == fuzz(own.correct, examples=timed.runs, max_nodes=9, seed=1)


def test_shrinking_reaches_the_plain_path():
    ring = [(v, v + 1, 1000 + v) for v in range(1, 14)]
    case = Case(14, tuple(sorted([*ring, (1, 14, 2**32), (3, 9, 77)])), (6,), seed=99)
    subject = Subject.of(own.three_rounds)
    *_, (smallest, outcome) = shrink(subject, case, examine(subject, case))
    assert smallest == Case(5, ((1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1)), (1,))
    assert outcome.fault[0] == "distances"


def test_shrinking_keeps_the_fault():
    """At λ = 0, or in no rounds, any protocol fails; and a single node crashes at another line."""

    @protocol(problem="sssp", parameters=[Parameter("rounds", int, default=9)])
    def program(node):
        min(node.edges)
        return (yield from own.relax(node, node.parameters["rounds"])) // (len(node.edges) < 3)

    def smallest(graph, parameters):
        case = Case(8, tuple((u + 1, v + 1, 1) for u, v in graph.edges), (1,), None, parameters)
        subject = Subject.of(program)
        *_, (case, outcome) = shrink(subject, case, examine(subject, case))
        return case.n, case.parameters, outcome.fault[0]

    assert smallest(nx.path_graph(8), {"lambda": 9, "rounds": 3}) == (5, {"rounds": 3}, "distances")
    assert smallest(nx.star_graph(7), {}) == (4, {}, "program")


def test_shrinking_keeps_what_the_user_set():
    found = fuzz(own.three_rounds, parameters={"gamma": "7"}, seed=0).counterexample
    assert found.case.parameters == {"gamma": 7}


def test_only_unlucky_runs_decide_nothing(cli):
    options = "--examples=3", "--set=k=5", "--max-nodes=9", f"--checker={own.HERE}:NeverLucky"
    done = cli("fuzz", "baswana-sen", *options)
    assert done.status == 3
    assert "3 runs, 0 held, 3 unlucky" in done.out


def test_an_interrupted_search_is_undecided():
    def interrupt(text):
        if text == "4 runs":
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        fuzz(own.correct, seed=0, progress=interrupt)
    search = stop.value.search
    assert (search.verdict, search.complete, search.runs) == ("undecided", False, 4)


def test_cases_that_do_not_fit_the_settings_are_counted_apart():
    search = fuzz("multi-source", examples=8, max_nodes=4, parameters={"k": 2}, seed=0)
    assert search.refused > 0
    assert search.runs + search.refused == 8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("exact-ssp", "Did you mean exact-sssp?"),
        ("bellman-ford --examples 0", "--examples takes"),
        ("bellman-ford --seconds nan", "--seconds must"),
        ("bellman-ford --seed -1", "the seed must"),
        ("bellman-ford --max-nodes 100", "--max-nodes takes"),
        ("bellman-ford --max-weight 0", "--max-weight takes"),
        ("bellman-ford --set h=2", "no parameter 'h'"),
        ("bellman-ford --checker math:pi", "not a subclass of Checker"),
        ("bellman-ford --out taken/below", "is not a directory"),
        ("multi-source --set k=50 --examples 3", "no case could be run: k=50"),
    ],
)
def test_bad_input_is_named(cli, tmp_path, arguments, cause):
    (tmp_path / "taken").touch()
    done = cli("fuzz", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert cause in done.err.splitlines()[-1]
