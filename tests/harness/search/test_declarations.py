import json
import shlex

import networkx as nx
import pytest

from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.messages.wording import caveat_lines
from hybridsp.harness.search import exhaust, fuzz
from hybridsp.harness.search.outcome import examine
from hybridsp.harness.search.random_cases import RandomCases
from tests.harness.search import declared, own

LEAKY = f"{declared.HERE}:leaky"
SMALL = {"up_to": 3, "weighted_up_to": 1}


@pytest.mark.parametrize(
    "search", ["fuzz --seed 0 --max-nodes 9", "exhaust --jobs 1", "exhaust --jobs 2"]
)
def test_a_leak_is_found_small_and_replays(cli, tmp_path, search):
    result = json.loads(cli(*search.split(), LEAKY, "--json").out)
    found = result["counterexample"]
    assert (result["verdict"], found["check"], found["n"]) == ("violated", "isolation", 2)
    assert cli(*shlex.split(found["command"])[1:]).status == 1
    caveats = (tmp_path / found["folder"] / "accepted.txt").read_text("utf-8").splitlines()
    assert "; ".join(caveats) == found["accepted"] != ""


def test_what_was_not_isolated_is_accepted():
    off, some, every = (exhaust(own.correct, **SMALL, isolation=i) for i in ("off", None, "all"))
    assert "not checked: that the nodes share no state, since --isolation is off" in off.accepted
    (isolated,) = (row["holds"] for row in some.rows() if row["name"] == "isolation")
    assert f"a sample of {isolated} of the 15 runs" in some.to_json()["accepted"]
    assert "isolation" not in every.to_json()["accepted"]
    assert exhaust(own.correct, **SMALL, jobs=2) == some
    assert exhaust(LEAKY, **SMALL, isolation="off").verdict == "holds"
    assert exhaust("bellman-ford", **SMALL).accepted == ()
    assert exhaust("bellman-ford", **SMALL, isolation="sample").rows()[-1]["name"] == "isolation"
    with pytest.raises(ValueError, match="'all', 'sample' or 'off', not 'no'"):
        fuzz(own.correct, isolation="no")


def test_a_fault_that_only_earlier_runs_cause_is_named_as_such():
    found = exhaust(declared.forgetful, **SMALL).counterexample
    assert "did not recur from a fresh state" in found.witness


@pytest.mark.parametrize("protocol", [declared.lucky, declared.crashes, declared.stalls])
def test_bad_luck_refutes_nothing(protocol):
    search = exhaust(protocol, **SMALL)
    # 3 paths, 2 ends as the source, which the marking may list or not; no other node is marked.
    assert (search.verdict, search.unlucky) == ("holds", 3 * 2 * 2)
    rate = search.unlucky_rate
    assert rate["low"] < rate["value"] == round(12 / search.runs, 6) < rate["high"]
    assert ("crashed or stalled" in str(search.warnings)) == (protocol is not declared.lucky)
    assert "search-load" in search.unexamined
    assert "search-load" not in str(search.warnings)


def test_bad_luck_hides_no_bug():
    assert exhaust(declared.wrong, **SMALL).counterexample.check == "distances"
    assert fuzz(declared.wrong, seed=0, max_nodes=6).counterexample.n <= 3
    assert exhaust(declared.always_crashes, **SMALL).counterexample.check == "program"


def test_a_search_that_is_mostly_unlucky_says_so(cli):
    done = cli("exhaust", f"{declared.HERE}:guesses", "--up-to=2", "--jobs=1", "--set=c=1")
    assert "Unlucky rate, with 95% interval: 75.0% [19.4%, 99.4%]" in done.out
    assert "warning: 75% of the runs were unlucky, so little was tested" in done.out
    assert "not checked: how the nodes obtained the diameter" in done.out


def test_a_search_that_reaches_too_little_says_so():
    result = exhaust("token-dissemination", up_to=2).to_json()
    assert "delays" in result["unexamined"]
    assert "under a fifth" in result["warnings"][0]
    assert ", ".join(result["unexamined"]) in result["warnings"][0]


@pytest.mark.parametrize("name", ["exact-sssp", "token-dissemination", "approx-apsp", "eps-apsp"])
def test_aimed_cases_get_past_the_local_search(name):
    subject = Subject.of(name)
    cases = RandomCases(subject, 0, 33, 2**32)
    outcomes = [examine(subject, cases.aimed()) for _ in range(4)]
    assert "violated" not in {each.verdict for each in outcomes}
    assert sum(each.verdict == "holds" and each.figures["exercised"] > 0 for each in outcomes) >= 2
    lemmas = [check for each in outcomes for check in each.checks if check.kind == "lemma"]
    assert {check.name for check in lemmas} == {check.name for check in lemmas if check.cases}


@pytest.mark.parametrize(
    ("refuses", "graphs"),
    [(declared.only_trees_and_cycles, 1 + 3 + 4 + 19), (declared.only_unweighted, 1 + 1 + 4 + 38)],
)
def test_a_protocol_gets_only_graphs_that_it_takes(refuses, graphs):
    protocol = declared.choosy(refuses)
    search = fuzz(protocol, examples=20, max_nodes=9, seed=0)
    assert (search.verdict, search.runs, search.refused) == ("holds", 20, 0)
    is_unweighted = refuses is declared.only_unweighted
    assert search.scope.endswith("weights of at most 1.") == is_unweighted
    search = exhaust(protocol, up_to=4, weighted_up_to=2)
    assert ("takes, with unit weights" in search.scope) == is_unweighted
    assert (search.verdict, search.refused) == ("holds", 0)
    assert "that the protocol takes" in search.scope
    assert f"({graphs} graphs)" in search.scope


def test_a_protocol_that_takes_only_cycles_gets_long_ones():
    sizes = set()

    def refuses(graph):
        if nx.is_isomorphic(graph, nx.cycle_graph(len(graph))):
            return sizes.add(len(graph))
        return "it is no cycle"

    assert fuzz(declared.choosy(refuses), examples=6, max_nodes=12, seed=0).runs == 6
    assert max(sizes) >= 8


def test_a_protocol_that_takes_nothing_is_bad_input():
    protocol = declared.choosy(lambda graph: "it is too small")
    with pytest.raises(ValueError, match=r"takes none of the graphs.*it is too small"):
        fuzz(protocol, seed=0, max_nodes=2)
    with pytest.raises(ValueError, match="takes no graph of up to 3 nodes"):
        exhaust(protocol, **SMALL)


def test_an_own_problem_is_searched_and_shown_as_text():
    search = exhaust(declared.adds, **SMALL)
    held = {row["name"]: row["holds"] for row in search.rows()}
    assert held["total"] == held["round-bound"] == search.runs
    assert repr(search) == "<Search of <adds>: holds, 15 runs, see .accepted>"
    assert "&lt;adds&gt;" in search._repr_html_()
    assert "the problem &#x27;sum&#x27; is defined correctly" in search._repr_html_()


def test_only_caveats_that_differ_in_their_numbers_are_shortened():
    lines = caveat_lines([*(f"h = {h} is large" for h in range(5)), "γ = 1", "γ = 2"])
    assert lines == ["h = 4 is large (and 4 more with other numbers)", "γ = 1", "γ = 2"]
