"""An argument that takes several things takes any iterable, or one thing alone."""

import networkx as nx
import numpy as np
import pytest

from hybridsp.certificates import verify
from hybridsp.checkers import Checker, audit
from hybridsp.harness import assert_holds, certify, exhaust, fuzz, run, run_sweep, write_report
from hybridsp.reference import InputError, Parameter, protocol


class Counts(Checker):
    name = "counts"
    statement = "Counts: every node outputs"

    def on_output(self, output):
        self.count()


def idle(node):
    yield None


def sources_of(graph, given):
    return {source for source, _ in run("multi-source", graph, sources=given).distances}


@pytest.mark.parametrize("given", [12, "12", [12], iter([12]), np.array([12])])
def test_one_source_is_not_split_into_digits(given):
    assert sources_of("path:20", given) == {12}


def test_a_number_that_is_no_node_is_not_split_either():
    with pytest.raises(InputError, match="no node '25'"):
        sources_of("path:20", "25")


def test_letters_are_several_nodes_unless_they_spell_one():
    assert sources_of(nx.path_graph("abc"), "ac") == {"a", "c"}
    assert sources_of(nx.path_graph(["a", "c", "ac"]), "ac") == {"ac"}
    with pytest.raises(InputError, match="no node 'acd'"):
        sources_of(nx.path_graph("abc"), "acd")


def test_one_marked_node_and_one_holder():
    assert run("exact-apsp", "path:20", marked="12").audit.header.inputs.marked == [12]
    assert run("token-dissemination", "path:20", holders=12).audit.header.inputs.tokens == [(12, 1)]


@pytest.mark.parametrize("given", [Counts, f"{__name__}:Counts"])
def test_one_checker_in_a_run_or_a_search(given):
    assert run("bellman-ford", "path:4", checkers=given).checks["counts"].cases == 4
    small = exhaust("bellman-ford", up_to=2, checkers=given, jobs=1)
    for search in small, fuzz("bellman-ford", examples=2, checkers=given):
        assert "counts" in [check["name"] for check in search.checks]


def test_one_checker_for_a_stored_log(tmp_path):
    log, out = tmp_path / "log", tmp_path / "out"
    run("bellman-ford", "path:4", log=log)
    for result in audit(log, checkers=Counts), write_report(log, checkers=Counts, rounds=2):
        assert result.checks[-1].name == "counts"
    certify(out, logs=log, checkers=Counts, coq=False, jobs=1)
    assert verify(out, checkers=Counts).to_json() == verify(out, checkers=[Counts]).to_json()


def test_one_check_that_must_be_exercised():
    result = run("bellman-ford", "path:4")
    assert_holds(result, exercised="distances")
    with pytest.raises(AssertionError, match=r"^token-provenance examined no case$"):
        assert_holds(result, exercised="token-provenance")


def test_a_sweep_takes_an_array_a_set_or_one_size(tmp_path):
    def swept(out, **choices):
        rows = run_sweep("multi-source", tmp_path / out, seeds=1, plots=False, **choices).rows
        jobs = [row.job for row in rows if row.job.protocol == "multi-source"]
        return sorted((job.size, int(job.settings["k"])) for job in jobs)

    assert swept("a", sizes=2 ** np.arange(2, 4), parameters={"k": 2}) == [(4, 2), (8, 2)]
    assert swept("b", sizes=4, parameters={"k": {1, 2}}) == [(4, 1), (4, 2)]


def test_a_declaration_takes_one_of_each():
    mode = Parameter("mode", int, choices="auto")
    declared = protocol(parameters=mode, checkers=Counts, figures="depth")(idle)
    assert (declared.checkers, declared.figures) == ((Counts,), ("depth",))
    assert run(declared, "path:2", parameters={"mode": 3}).verdict == "holds"
    with pytest.raises(InputError, match="mode=a is out of range"):
        run(declared, "path:2", parameters={"mode": "a"})


def test_a_dict_of_defaults_is_no_list_of_parameters():
    with pytest.raises(InputError, match="'k' is not a Parameter"):
        protocol(parameters={"k": 3})(idle)
