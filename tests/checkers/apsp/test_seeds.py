"""How often a seed is unlucky, against its probability (docs/reference/constants.md).

HYBRIDSP_SEEDS=200 runs the full experiment, and `pytest -s` shows its figures.
"""

import os
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

from hybridsp.harness import run

SEEDS = int(os.environ.get("HYBRIDSP_SEEDS", "8"))
N = 48


def weighted_ladder():
    graph = nx.ladder_graph(N // 2)
    for index, (u, v) in enumerate(graph.edges):
        graph.edges[u, v]["weight"] = 1 + index**2 % 7
    return graph


FAMILIES = {"path": nx.path_graph(N), "cycle": nx.cycle_graph(N), "ladder": weighted_ladder()}


def union_bound(graph, x, h):
    """Over the distinct sets of h nodes after the start of a fixed fewest-hop shortest path."""
    paths = nx.all_pairs_dijkstra_path(graph, weight=lambda u, v, e: N * e.get("weight", 1) + 1)
    windows = {
        frozenset(p[1 : h + 1]) for _, ends in paths for p in ends.values() if len(p) > h + 1
    }
    return len(windows) * (1 - 1 / x) ** h


def exact_chance(family, x, h):
    """The premise fails if and only if h nodes in a row, none an end of the path, are unmarked."""
    step = np.eye(h, k=1) * (1 - 1 / x)  # the state is the length of the unmarked run
    step[:, 0] = 1 / x
    if family == "path":
        return 1 - np.linalg.matrix_power(step, N - 2)[0].sum()
    return 1 - np.linalg.matrix_power(step, N).trace() if family == "cycle" else None


@pytest.mark.parametrize("parameters", [{}, {"x": 2, "h": 7}], ids=["defaults", "sparse"])
@pytest.mark.parametrize(("offset", "family"), list(enumerate(FAMILIES)))
def test_the_unlucky_share_agrees_with_the_computed_probability(offset, family, parameters):
    protocol, graph = "exact-apsp" if family == "path" else "approx-apsp", FAMILIES[family]
    verdicts = Counter()
    for seed in range(1000 * offset, 1000 * offset + SEEDS):
        audit = run(protocol, graph, seed=seed, parameters=parameters).audit
        verdicts[audit.verdict] += 1
    x, h, exercised = *map(audit.header.parameters.get, "xh"), audit.figures["exercised"]
    bound, exact = union_bound(graph, x, h), exact_chance(family, x, h)
    print(f"\n{family} {protocol} {x=} {h=} {exercised=:.2f} {bound=:.2g} {exact=} {verdicts}")
    assert exercised > 0
    assert not verdicts["violated"]
    assert parameters or bound <= 0.01
    assert binom.sf(verdicts["unlucky"] - 1, SEEDS, exact or min(1, bound)) > 1e-3
    if exact:
        assert exact <= bound
        assert binom.cdf(verdicts["unlucky"], SEEDS, exact) > 1e-3
