"""How often the descent of `bcc-sssp` certifies within its cap.

`python -m tests.benchmarks.descent` prints the table of docs/findings/descent.md. The protocol runs
as it is, except that a clique round is a shared list and not a dissemination. No log is audited.
"""

import io
import sys
from collections import defaultdict
from itertools import product
from math import isqrt
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.reference.blocks import clique
from hybridsp.reference.engine import simulate
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import bcc_sssp, built_in

FAMILIES = ("path", "cycle", "tree", "ladder", "grid", "geometric", "gnp")
WEIGHTS = (1, 100, 10_000)
EPSILONS = (1, 0.5, 0.1, 0.02)
CASES = [  # n, family, largest weight, ε, seed
    *product([64], FAMILIES, WEIGHTS, EPSILONS, range(3)),
    *product([256], FAMILIES[:4], WEIGHTS, EPSILONS, range(1)),
    *product([256], FAMILIES[4:], WEIGHTS[:2], EPSILONS[:3], range(1)),
    *product([1024], FAMILIES[:5], WEIGHTS[:2], EPSILONS[:2], range(1)),
]


class Outcome(NamedTuple):
    certified: bool
    share_of_cap: float
    steps: int


def measure(graph, max_weight, eps, seed):
    network = to_network(load_graph(graph, max_weight=max_weight, seed=seed))
    instance = prepare(built_in("bcc-sssp"), network, seed=seed, parameters={"eps": eps})
    said = defaultdict(list)  # by round
    heard = {}

    def broadcast(node, message, formed=None, last=False):
        round = node.round
        if message is not None:
            said[round].append((message[0], node.id, *message[1:]))
        yield
        if round not in heard:
            heard[round] = node.tokens(said[round])
        return heard[round], formed or round

    results = []

    def descend(*arguments):
        results.append((yield from real(*arguments)))
        return results[-1]._replace(certified=True)  # which spares the fallback

    real = bcc_sssp.descend
    with patch.object(clique, "_broadcast", broadcast), patch.object(bcc_sssp, "descend", descend):
        simulate(instance, io.BytesIO())
    used = sum(tokens[0][0] in ("probe", "step") for tokens in said.values() if tokens)
    return Outcome(results[0].certified, used / instance.parameters["cap"], results[0].steps)


def spec(family, n):
    grids = {"ladder": f"grid:4x{n // 4}", "grid": f"grid:{isqrt(n)}x{isqrt(n)}"}
    return grids.get(family, f"{family}:{n}")


def cell(outcomes):
    return f"{sum(each.certified for each in outcomes)}/{len(outcomes)}" if outcomes else "–"


def main():
    rows = defaultdict(lambda: defaultdict(list))
    for n, family, weight, eps, seed in CASES:
        outcome = measure(spec(family, n), weight, eps, seed)
        print(spec(family, n), weight, eps, seed, outcome, file=sys.stderr)
        for row in ((0, family), (1, f"n = {n:,}"), (2, f"W = {weight:,}"), (3, "all")):
            rows[row][eps].append(outcome)
    print("| Runs |", " | ".join(f"ε = {eps}" for eps in EPSILONS), "|")
    for row in sorted(rows, key=lambda row: row[0]):
        print(f"| {row[1]} |", " | ".join(cell(rows[row][eps]) for eps in EPSILONS), "|")
    shares = [[each.share_of_cap for each in found] for found in rows[3, "all"].values()]
    for name, summary in (("median", median), ("largest", max)):
        print(f"| {name} share of the cap |", " | ".join(f"{summary(s):.0%}" for s in shares), "|")


if __name__ == "__main__":
    main()
