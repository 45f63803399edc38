import pytest

from hybridsp.harness import run
from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.search import Case, fuzz
from hybridsp.harness.search.outcome import examine
from hybridsp.harness.search.random_cases import RandomCases
from tests.harness.search import declared, own


@pytest.mark.parametrize("seed", range(2))
def test_a_stretch_that_five_nodes_refute_is_found(seed):
    search = fuzz(declared.by_nearest_mark(2.5), seed=seed, max_nodes=8)
    found = search.counterexample
    assert (found.check, found.n) == ("distances", 5)
    assert "more than 2.5 times" in found.witness
    assert 2.5 < search.worst["stretch"] <= 3
    assert (
        run(declared.by_nearest_mark(3), found.case.graph(), **found.case.choices()).verdict
        == "holds"
    )


def test_the_worst_case_is_reported_and_can_be_run_again():
    protocol = declared.by_nearest_mark(3)
    search = fuzz(protocol, seed=0, examples=50, max_nodes=8)
    worst = search.to_json()["worst"]
    graph = Case(worst["n"], worst["edges"]).graph()
    again = run(protocol, graph, **{key: worst[key] for key in Case(1, ()).choices()})
    assert (search.verdict, again.audit.figures["stretch"]) == ("holds", worst["stretch"])
    margins = {row["name"]: row["margin"] for row in search.rows()}
    assert margins["distances"] == pytest.approx(3 - worst["stretch"], abs=1e-3)


def test_the_summary_gives_the_worst_stretch(cli):
    done = cli("exhaust", f"{own.HERE}:doubled", "--up-to=2", "--jobs=1")
    assert "The worst stretch was 2, on 2 nodes, where 2 is allowed." in done.out
    assert "least margin" in done.out


def test_a_margin_is_climbed_until_its_bound_breaks():
    class Within(own.Near):
        def on_output(self, output):
            if not self.within(output.value, 1000):
                self.fail("too far")

    subject = Subject.of("bellman-ford", checkers=[Within])
    climb = RandomCases(subject, seed=0, max_nodes=6, max_weight=400)
    case = Case(5, tuple((1, v, 1) for v in range(2, 6)), (1,))
    for _ in range(400):
        outcome = examine(subject, case)
        if outcome.verdict == "violated":
            break
        climb.see(case, outcome)
        case = climb.climbed() or case
    assert outcome.fault[0] == "near"
    assert case.n <= 6
    assert max(case.weights.values()) <= 400
