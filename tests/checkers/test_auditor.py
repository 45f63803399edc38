"""The framework: verdicts, witnesses, summaries and users' own checkers."""

import gc
import io
import json
import weakref
from fractions import Fraction

import pytest

from hybridsp.checkers import Checker, audit
from hybridsp.checkers.core.checker import View
from hybridsp.checkers.problems.answers import PROBLEMS, AllPairs
from hybridsp.checkers.suites import BUILT_IN, checkers_for, find_suite
from tests.checkers.doctor import check_named
from tests.checkers.handmade import chattered, flooded, log_of


class Own(Checker):
    name = "own"
    statement = "Mine: something"


def own_check(checker, log=None):
    return check_named((log or flooded("sssp")).audit(checkers=[checker]), "own")


def test_the_summary():
    log = flooded("sssp")
    log.add(1, "global", [1, 5, "dist", [1, 0]])
    summary = json.loads(json.dumps(log.audit().to_json()))
    batches = [entry for _, entry in log.entries("batches", "flood")]
    degree = {1: 2, 2: 2, 3: 3, 4: 2, 5: 1}
    local = sum(degree[sender] * len(batch) for sender, _, _, batch in batches)
    assert summary["messages"] == {"local": local, "global": 1}
    assert (summary["verdict"], summary["rounds"], summary["drops"]) == ("holds", 4, 0)
    assert (summary["peak_local_load"], summary["peak_global_load"]) == (10, 1)
    assert summary["model"]["gamma_per_log_n"] == 0.86
    assert summary["model"]["message_bits_per_log_n"] == 10.34


def test_an_audit_frees_what_it_held_without_a_collection():
    runs = []

    class Watching(Own):
        def start(self):
            runs.append(weakref.ref(self.run))

    gc.disable()
    try:
        own_check(Watching)
        assert [run() for run in runs] == [None]
    finally:
        gc.enable()


def test_a_check_without_cases_is_named_as_vacuous():
    summary = log_of(None, []).audit().to_json()
    assert summary["vacuous"] == ["capacity", "token-provenance", "provenance"]
    assert (summary["verdict"], summary["rounds"]) == ("holds", 0)


def test_a_witness_uses_the_names_and_units_of_the_input():
    log = flooded("sssp")
    log.header["graph"] |= {"names": ["Oslo", "Bonn", "Bern", "Rome", "Bari"], "scale": 10}
    log.outputs[5]["value"] = 25
    check = check_named(log.audit(), "distances")
    assert check.witness == (
        "In round 5, node Bari outputs the distance 2.5 to node Oslo, "
        "which is not the true distance 1."
    )
    assert (check.round, check.nodes) == (5, (5, 1))


def test_an_own_checker_counts_cases_margins_and_figures():
    class Small(Own):
        def on_output(self, output):
            assert self.within(output.value, 12)
            self.run.figures["last"] = output.node

    seen = []
    result = flooded("sssp").audit(checkers=[Small], progress=seen.append)
    check = check_named(result, "own")
    assert (check.status, check.cases, check.margin) == ("holds", 5, 2)
    assert (result.to_json()["last"], seen) == (5, [1, 2, 3, 4])


def test_a_checker_is_shown_only_the_rounds_that_it_reads():
    class Reader(Own):
        reads = ("dist",)

        def on_round(self, record):
            self.count(record.round)

    log = flooded("sssp")
    log.add(3, "local", [1, 0, "dist", [1, 0]])
    assert own_check(Reader, log).cases == 3


def test_an_exception_in_a_checker_or_its_view_is_a_violation():
    class Broken(View):
        def on_round(self, record):
            record.local[0]

    class User(Own):
        def start(self):
            self.count()
            self.view(Broken)

    check = own_check(User)
    assert (check.status, check.round) == ("violated", 1)
    assert "IndexError" in check.witness


@pytest.mark.parametrize(
    ("value", "status"), [(10, "unlucky"), (99, "unlucky"), (None, "unlucky"), (9, "violated")]
)
def test_a_failed_premise_excuses_only_the_upper_bound(value, status):
    class Excused(Own, AllPairs):
        def excuse(self):
            return "no node is marked"

    log = flooded("apsp", stretch=10)
    log.outputs[1]["value"][4] = value
    assert own_check(Excused, log).status == status


def test_the_verdict_is_unlucky_unless_something_is_violated():
    class Unlucky(Own):
        def start(self):
            self.unlucky("the coins were against it")

    log = flooded("sssp")
    assert log.audit(checkers=[Unlucky]).verdict == "unlucky"
    log.outputs[2]["value"] = 3
    assert log.audit(checkers=[Unlucky]).verdict == "violated"


@pytest.mark.parametrize(("extra", "status"), [(0, "holds"), (1, "violated")])
def test_the_stretch_is_compared_exactly(extra, status):
    weight = 10**12

    class Tight(Own, AllPairs):
        def stretch(self):
            return Fraction(11, 10) + Fraction(1, weight) - Fraction(extra, 10**30)

    log = flooded("apsp", edges=[[1, 2, weight]])
    log.outputs[1]["value"][1] = weight + weight // 10 + 1
    assert own_check(Tight, log).status == status


def test_the_measured_stretch_stands_beside_the_bound():
    log = flooded("apsp", stretch=1.1)
    log.outputs[1]["value"][4] = 11
    result = log.audit()
    assert (result.verdict, check_named(result, "distances").margin) == ("holds", 0)
    assert (result.figures["stretch"], result.figures["stretch_bound"]) == (1.1, 1.1)


def test_provenance_says_which_rule_it_applied():
    assert "causality" not in check_named(flooded("sssp").audit(), "provenance").statement
    for problem in ("sssp", "multi-source", "apsp"):
        check = check_named(chattered(problem).audit(), "provenance")
        assert (check.status, "causality" in check.statement) == ("holds", True)


def test_walks_are_joined_from_edges_paths_and_distances():
    rounds = [
        {"local": [[2, 3, "dist", [1, 2]]], "global": [[4, 1, "dist", [5, 4]]]},
        {"global_tokens": [[3, 1, "pass", 0]]},
        {"local": [[1, 0, "dist", [5, 10]]]},
    ]
    log = log_of(None, rounds, [["path", [1, 4, 6]]])
    assert log.audit().verdict == "holds"
    log.round(3)["local"][0][3][1] = 9
    assert "gives only 10" in check_named(log.audit(), "provenance").witness


@pytest.mark.parametrize(
    ("checker", "reason"),
    [
        (type("Twin", (Own,), {"name": "capacity"}), "already"),
        (type("Nameless", (Checker,), {}), "needs a name"),
        (print, "not a subclass"),
    ],
)
def test_a_checker_that_cannot_be_added(checker, reason):
    with pytest.raises(ValueError, match=reason):
        audit(io.BytesIO(flooded("sssp").to_bytes()), checkers=[checker])


@pytest.mark.parametrize("protocol", BUILT_IN)
def test_built_in_checkers_describe_themselves(protocol):
    for checker in [*checkers_for(find_suite(protocol), None), *PROBLEMS.values()]:
        assert checker.__doc__, checker
        assert ": " in checker.statement, checker
        assert isinstance(checker.covers, tuple), checker
