"""Measured runs against their predictions, for the page on scaling.

``python -m tests.docs.accuracy`` prints the errors. With ``--measure`` it first simulates the runs
on grids and real graphs again, which takes some minutes.
"""

import csv
import io
import json
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from statistics import median

from hybridsp.harness import load_graph, predict
from hybridsp.harness.graphs import to_network
from hybridsp.harness.protocols.lookup import find_protocol
from hybridsp.harness.protocols.records import RECORDS
from hybridsp.reference.engine import simulate
from hybridsp.reference.errors import RefusedError
from hybridsp.reference.instance import prepare

IMAGES = Path(__file__).parents[2] / "docs" / "images"
ON_PATHS, ON_OTHERS = IMAGES / "rounds.csv", IMAGES / "rounds-elsewhere.csv"
GRIDS = "4x8 6x6 2x32 4x16 8x8 10x10 4x32 12x12 2x96 4x64 16x16 4x128 24x24"
REAL = {
    "topozoo": "Abilene Surfnet Forthnet Uninett2010 VtlWavenet2011 TataNld",
    "sndlib": "germany50 ta2 brain",
    "backbone": "south_america_nosc north_america africa europe_nosc",
}
GRAPHS = [
    *(f"grid:{size}" for size in GRIDS.split()),
    *(f"topohub:{group}/{name}" for group, names in REAL.items() for name in names.split()),
    "path:100",  # for the protocols that rounds.csv lacks
    "path:300",
]
SLOW_UP_TO = 150


def rounds_of(instance):
    log = io.BytesIO()
    simulate(instance, log)
    return (
        json.loads(log.getvalue().splitlines()[-2])["round"] - 1
    )  # the end comes before the footer


def instance_of(protocol, graph, seed):
    return prepare(find_protocol(protocol), to_network(load_graph(graph)), seed=seed)


def measure():
    """Every protocol at its defaults on every graph that it takes, with a seed for each graph."""
    rows = [("protocol", "graph", "seed", "rounds")]
    for protocol, record in RECORDS.items():
        for seed, graph in enumerate(GRAPHS):
            try:
                instance = instance_of(protocol, graph, seed)
            except RefusedError:
                continue
            if not record.slow or instance.network.n <= SLOW_UP_TO:
                rows.append((protocol, graph, seed, rounds_of(instance)))
                print(*rows[-1], file=sys.stderr)
    with ON_OTHERS.open("w", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def stored_runs():
    """For each protocol, its runs as (graph, seed, rounds)."""
    runs = defaultdict(list)
    for table in (ON_PATHS, ON_OTHERS):
        for row in csv.DictReader(table.read_text("utf-8").splitlines()):
            graph = row.get("graph") or f"path:{row['n']}"
            runs[row["protocol"]].append((graph, int(row["seed"]), int(row["rounds"])))
    return runs


@cache
def loaded(graph):
    """A backbone is read once. A family stays a name, so that a large one is not built."""
    return load_graph(graph) if graph.startswith("topohub:") else graph


def compare(protocol, runs):
    """The relative error of each run's prediction, and its bound over its rounds."""
    graphs = {graph for graph, _, _ in runs}
    found = {graph: predict(protocol, loaded(graph), crossover=False) for graph in graphs}
    errors = [abs(found[graph].rounds / rounds - 1) for graph, _, rounds in runs]
    return errors, [found[graph].bound / rounds for graph, _, rounds in runs]


def table_row(protocol, errors):
    return f"| `{protocol}` | {len(errors)} | {median(errors):.1%} | {max(errors):.1%} |"


if __name__ == "__main__":
    if "--measure" in sys.argv:
        measure()
    for name in RECORDS:
        print(table_row(name, compare(name, stored_runs()[name])[0]))
