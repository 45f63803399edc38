"""The Coq model of the Euler tour has the sums of real runs of `tree-sssp`.

Coq numbers the nodes from 0 and the code from 1.
"""

import random

import networkx as nx

from tests.certificates.theory.test_phase_ties import MODULES, PREAMBLE, coq_graph
from tests.support import execute, weighted

SUMS = """
Definition sums G s := map (fun a => (tour_sum G s (fun _ => 1) a, tour_distance G s a)) (arcs G).
"""


def test_each_arc_has_the_position_and_the_distance_of_the_real_run(coq):
    terms, expected = [], []
    for n in range(2, 9):
        rng = random.Random(n)
        edges = nx.random_labeled_tree(n, seed=n).edges
        graph = weighted(*((u + 1, v + 1, rng.randint(1, 9)) for u, v in edges))
        source = rng.randint(1, n)
        noted = execute("tree-sssp", graph, sources=[source]).notes("jump-sums")
        position = {key: sums[0] for _, key, *sums in noted if len(sums) == 1}
        distance = {key: sums[0] - sums[1] for _, key, *sums in noted if len(sums) == 2}
        assert len(position) == 2 * n - 2
        terms.append(f"sums {coq_graph(graph)} {source - 1}")
        expected.append([(position[key], distance[key]) for key in sorted(position)])
    assert coq.evaluate(MODULES, terms, PREAMBLE + SUMS) == expected
