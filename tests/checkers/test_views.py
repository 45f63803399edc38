"""The shared views agree with slow, plain computations."""

import hashlib
import io
import random
from itertools import islice
from math import inf

import networkx as nx
import pytest

from hybridsp.checkers import read_log
from hybridsp.checkers.blocks.draws import Draws
from hybridsp.checkers.blocks.hops import Hops
from hybridsp.checkers.blocks.relaxation import fallen
from hybridsp.checkers.blocks.trees import Part, Tree
from hybridsp.checkers.core.checker import Observer
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.bitsets import bitset, lowest, members
from tests.checkers.handmade import graph_of, log_of


def random_edges(seed, n, unit=1):
    rng = random.Random(seed)
    pairs = {(rng.randrange(max(1, v - 3), v), v) for v in range(2, n + 1)}
    pairs |= {tuple(sorted(rng.sample(range(1, n + 1), 2))) for _ in range(n // 2)}
    return [[u, v, unit * rng.choice([1, 1, 2, 9])] for u, v in sorted(pairs)]


def view_of(kind, edges, **header):
    with read_log(io.BytesIO(log_of(None, [], edges=edges, **header).to_bytes())) as log:
        return Observer(Run(log.header, log.tokens, None)).view(kind)


def limited(graph, source, hops):
    best = dict.fromkeys(graph, inf) | {source: 0}
    for _ in range(hops):
        best = {
            v: min([best[v], *(best[u] + graph[u][v]["weight"] for u in graph[v])]) for v in best
        }
    return best


@pytest.mark.parametrize(("n", "unit"), [(1, 1), (2, 1), (7, 1), (14, 1), (14, 2**36)])
def test_truth(n, unit):
    edges = random_edges(n, n, unit)
    graph, truth, depths = graph_of(edges), view_of(Hops, edges), []
    for source in graph:
        table = [limited(graph, source, hops) for hops in range(n)]
        fewest = [next(h for h in range(n) if table[h][v] == table[-1][v]) for v in sorted(graph)]
        assert truth.fewest_hops(source)[1:] == fewest
        assert dict(enumerate(truth.distances(source)[1:], 1)) == table[-1]
        assert dict(enumerate(truth.limited([source], n // 4)[0, 1:], 1)) == table[n // 4]
        assert dict(enumerate(truth.hops([source])[0, 1:], 1)) == nx.shortest_path_length(
            graph, source
        )
        layers = islice(fallen(truth.run.neighbours, {source: 0}), n // 4 + 1)
        found = {node: distance for layer in layers for node, distance in layer.items()}
        assert {node: found.get(node, inf) for node in graph} == table[n // 4]
        depths += fewest
    assert truth.spd == max(depths)


@pytest.mark.parametrize("seed", range(4))
def test_parts_cover_the_tree_and_halve(seed):
    edges = random_edges(seed, 40)
    ball = nx.ego_graph(graph_of(edges), 1, 4)
    tree = Tree(view_of(Hops, edges).run.neighbours, 1, 4, by_hops=True)
    distances = {node: tree.leg(0, position)[0] for position, node in enumerate(tree.node)}
    assert distances == nx.single_source_dijkstra_path_length(ball, 1)
    parts, reached = [Part(tree)], []
    while parts:
        part = parts.pop()
        inside = [p for node in ball if (p := part.find(node)) is not None]
        (position,) = [p for p in inside if part.split(p)[2]] or inside
        reached.append(tree.node[position])
        pieces = [part.below(child) for child in part.children(position)]
        pieces += [part.without(position)] * (position != part.top)
        sizes = [sum(piece.find(node) is not None for node in ball) for piece in pieces]
        assert sum(sizes) == part.size() - 1
        assert max(sizes, default=0) == part.split(position)[1] <= part.size() / 2
        parts += pieces
    assert sorted(reached) == sorted(ball)


def test_draws_follow_the_format():
    draws = view_of(Draws, random_edges(0, 5), seed=7)
    data = hashlib.shake_128(b"7/3/mark/2").digest(8)
    expected = [int.from_bytes(data[i : i + 4], "little") / 2**32 for i in (0, 4)]
    assert draws.of(3, "mark", 2, count=2).tolist() == expected
    assert draws.first("mark", 2)[3] == expected[0]


@pytest.mark.parametrize("numbers", [[3], [0, 9, 64], list(range(5, 500, 7))])
def test_bitsets(numbers):
    bits = bitset(numbers)
    assert bits == sum(1 << number for number in numbers)
    assert (members(bits).tolist(), lowest(bits)) == (numbers, numbers[0])
