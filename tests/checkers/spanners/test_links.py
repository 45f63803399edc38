"""The audit finds the links greedily; here they are taken from their definition."""

import io
import random

import networkx as nx
import pytest

from hybridsp.checkers import read_log
from hybridsp.checkers.core.checker import Observer
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.protocols.spanners.built import Links
from hybridsp.checkers.protocols.spanners.plan import Plan
from tests.checkers.handmade import log_of


def views(seed, h):
    """The plan and the links of a header on a long, thin tree. No run is needed."""
    rng = random.Random(seed)
    edges = [(rng.randint(max(1, v - 2), v - 1), v, rng.randint(1, 5)) for v in range(2, 61)]
    parameters = {"k": 2, "h": h, "alpha": 2.5, "hops": 9}
    log = log_of(
        "sssp", [], edges=edges, protocol="recursive-sssp", parameters=parameters, seed=seed
    )
    with read_log(io.BytesIO(log.to_bytes())) as opened:
        observer = Observer(Run(opened.header, [], None))
    plan = observer.view(Plan)
    return nx.DiGraph(edge[:2] for edge in edges), plan, Links(plan, plan.base, plan.skeletons)


@pytest.mark.parametrize("h", [1, 2, 3, 5, 8])
@pytest.mark.parametrize("seed", range(3))
def test_links_and_costs_are_those_of_the_definition(seed, h):
    below, plan, links = views(seed, h)
    nx.set_edge_attributes(below, 1, "weight")
    chains = nx.MultiDiGraph(below)
    assert len(plan.skeletons) >= 3
    for level, marked in plan.skeletons.items():
        reach = dict(nx.all_pairs_dijkstra_path_length(below, cutoff=h))
        expected = {(u, v) for u in marked for v in reach[u] if v in marked and v != u}
        assert {(u, v) for v, ends in links.above[level].items() for u in ends} == expected
        below = nx.empty_graph(marked, nx.DiGraph)
        below.add_edges_from(expected, weight=2)
        chains.add_edges_from(expected, weight=2)
    assert links.costs == nx.single_source_dijkstra_path_length(chains, 1)
