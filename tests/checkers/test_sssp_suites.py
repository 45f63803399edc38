"""Real runs of the Section 5.1 protocols pass their suites, and no check is idle."""

import io

import networkx as nx
import pytest

from hybridsp.checkers import audit
from tests.checkers.doctor import Doctored, check_named
from tests.checkers.handmade import graph_of
from tests.faults.catalog import real_log
from tests.variants.sssp import VARIANTS

OPTIONS = {
    "bellman-ford": {},
    "exact-sssp": {},
    "multi-source": {"sources": [1], "parameters": {"h": 9, "k": 1}},
}


def audited(protocol, graph, **options):
    return audit(io.BytesIO(real_log(protocol, graph, **options)))


@pytest.mark.parametrize("n", [1, 2, 3, 17])
@pytest.mark.parametrize("protocol", OPTIONS)
def test_paths_hold(protocol, n):
    result = audited(protocol, nx.path_graph(range(1, n + 1)), **OPTIONS[protocol])
    assert result.verdict == "holds"
    if n == 17 and protocol != "bellman-ford":
        assert result.to_json()["vacuous"] == []
        assert result.figures["exercised"] == {"exact-sssp": 2, "multi-source": 3}[protocol] / 17
        assert result.rounds <= result.figures["round_bound"]


def test_the_scheduled_flood_is_allowed_its_rounds():
    graph = nx.lollipop_graph(12, 8)
    result = audited("exact-sssp", graph, source=19, parameters={"lambda": 128})
    assert result.header.model.lambda_ < 2 * graph.number_of_edges()
    assert result.verdict == "holds"


@pytest.mark.parametrize(
    ("name", "untold"),
    [
        ("one-send-per-neighbour", []),
        ("other-centroid", []),
        ("larger-root-wins", []),
        ("sources-in-falling-order", []),
        ("other-parent", ["splitting"]),
        ("late-start", ["relaxation"]),
    ],
)
def test_the_lemma_checks_follow_the_choices_of_a_run(name, untold):
    result = audit(io.BytesIO(next(each for each in VARIANTS if each.name == name).log()))
    assert result.departs_only
    assert [c.name for c in result.checks if c.kind == "lemma" and c.status != "holds"] == untold


def test_h_is_half_of_n_by_default_and_a_larger_one_is_named():
    default, larger = (audited("multi-source", "path:7", parameters=p) for p in ({}, {"h": 6}))
    assert (default.header.parameters["h"], default.accepted) == (4, ())
    assert larger.accepted == (
        "not checked: that the run keeps to the lower round bound of the default h = 4, "
        "since it ran with h = 6",
    )


@pytest.mark.parametrize("sources", [[1], [1, 5, 9]])
def test_h_has_a_caveat_exactly_if_it_widens_the_bound(sources):
    default = audited("multi-source", "path:9", sources=sources).figures["round_bound"]
    for h in range(3, 12):
        result = audited("multi-source", "path:9", sources=sources, parameters={"h": h})
        assert bool(result.accepted) == (result.figures["round_bound"] > default)


def test_a_printed_run_is_also_held_to_the_printed_statements():
    repaired, printed = (
        audited("exact-sssp", graph_of([(1, 2, 1)]), as_printed=flag) for flag in (False, True)
    )
    added = {check.name for check in printed.checks} - {check.name for check in repaired.checks}
    assert (added, printed.verdict) == ({"printed-invariant", "printed-halving"}, "holds")


def test_e3_from_above():
    edges = [(2, 4, 7), (2, 5, 9), (3, 5, 6), (3, 6, 5), (3, 4, 49), (1, 6, 1), (5, 6, 3)]
    log = Doctored.load(real_log("exact-sssp", graph_of(edges), source=4))
    assert log.audit().verdict == "holds"
    log.header["as_printed"] = True  # hold even the repaired estimates to the printed equality
    witness = check_named(log.audit(), "printed-invariant").witness
    assert "node 1 ends phase 2 with the estimate ∞, but d_3 is 55" in witness


@pytest.mark.parametrize("h", [10**18, 1e308, 0, -1, 2.5, "far", None])
def test_an_absurd_parameter_is_violated(h):
    log = Doctored.load(real_log("multi-source", graph_of(), **OPTIONS["multi-source"]))
    log.header["parameters"]["h"] = h
    assert log.audit().verdict == "violated"
