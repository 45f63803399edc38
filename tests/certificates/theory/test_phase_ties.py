"""The Coq model of Section 5.1 computes what the real trees and the real runs do.

Coq numbers the nodes from 0 and the code from 1.
"""

import math
import random

import networkx as nx

from hybridsp.reference.blocks.trees import Part, Tree, fewest_hops_tree
from tests.support import execute, weighted

MODULES = "DefinitionsTrees"
PREAMBLE = """
Definition of_rows (rows : list (list nat)) := {| size := length rows;
  weight u v := match nth v (nth u rows []) 0 with 0 => ∞ | w => Fin w end |}.
Fixpoint parents T := match T with Root _ => [] | Attach T p v _ => (v, p) :: parents T end.
Definition splits T v j := let P := part_of T v j in
  if is_in v (members P) then [(top P, part_size P, splitting_node T P)] else [].
Definition sent G T old := flat_map (fun j =>
  flat_map (fun o => map (fun m => (place o, place m, rank m)) (recurse T j o))
           (results (size G) T (held (size G) T old j))) (seq 0 (Nat.log2_up (size G) + 1)).
Fixpoint trace G old radii := match radii with [] => [] | i :: rest =>
  let new := phase G i old in
  (map (fun v => value (new v)) (nodes G), sent G (path_trees G i) old) :: trace G new rest end.
"""

# An estimate of this graph ends phase 2 at ∞ although d_3 is finite (E3): offers compete.
PUSHED_OUT = weighted((2, 4, 7), (2, 5, 9), (3, 5, 6), (3, 6, 5), (3, 4, 49), (1, 6, 1), (5, 6, 3))


def thin_graph(seed):
    """A deep tree with a few chords and light weights, so that phases are many and paths tie."""
    rng = random.Random(seed)
    ids = rng.sample(range(1, 12), 11)
    edges = [(v, rng.choice(ids[max(0, i - 2) : i])) for i, v in enumerate(ids) if i]
    edges += [(ids[i], ids[i + 3]) for i in rng.sample(range(8), 3)]
    return weighted(*((u, v, rng.choice([1, 1, 2, 5])) for u, v in edges))


def coq_list(values):
    return str(values).replace(",", ";")


def coq_graph(graph):
    return f"(of_rows {coq_list(nx.to_numpy_array(graph, sorted(graph), dtype=int).tolist())})"


def real_splits(tree, v):
    """(top, size, splitting node) of the parts of v, up to the one that v splits."""
    found = []
    while not found or found[-1][2] != v:
        part = tree.part_of(v, len(found) + 1)
        found.append((part.top, tree.size(part), tree.splitting_node(part)))
    return found


def test_the_parts_and_splitting_nodes_are_those_of_the_real_trees(coq):
    terms, expected = [], []
    for seed in range(25):
        rng = random.Random(seed)
        n = rng.randint(1, 20)
        ids = rng.sample(range(n), n)
        reach = rng.choice([1, 3, n])
        parents = {v: rng.choice(ids[max(0, i - reach) : i]) for i, v in enumerate(ids) if i}
        term = f"Root {ids[0]}"
        for v, parent in parents.items():
            term = f"Attach ({term}) {parent} {v} 1"
        terms.append(f"map (fun v => flat_map (splits ({term}) v) (seq 0 7)) (seq 0 {n})")
        tree = Tree(ids[0], parents)
        expected.append([real_splits(tree, v) for v in range(n)])
    assert max(len(splits) for tree in expected for splits in tree) >= 5
    assert coq.evaluate(MODULES, terms, PREAMBLE) == expected


def test_the_shortest_path_trees_are_the_real_ones(coq):
    terms, expected = [], []
    for seed in range(20):
        graph, root, radius = thin_graph(seed), seed % 11 + 1, seed % 4 + 1
        near = nx.ego_graph(graph, root, radius)
        ball = {u: [(v, edge["weight"]) for v, edge in graph[u].items()] for u in near}
        tree = fewest_hops_tree(ball, root)
        assert tree.size(Part(root)) == len(near)
        expected.append({(v - 1, u - 1) for u in near for v in tree.children(u)})
        terms.append(f"parents (path_tree {coq_graph(graph)} {radius} {root - 1})")
    assert list(map(set, coq.evaluate(MODULES, terms, PREAMBLE))) == expected


def test_phases_have_the_estimates_and_the_messages_of_real_runs(coq):
    runs = [("exact-sssp", PUSHED_OUT, 4, {})]
    runs += [("exact-sssp", thin_graph(seed), seed + 1, {}) for seed in range(5)]
    runs += [("multi-source", thin_graph(h), 1, {"h": h}) for h in (3, 7)]
    terms, expected = [], []
    for protocol, graph, source, parameters in runs:
        execution = execute(protocol, graph, sources=[source], parameters=parameters)
        estimates = {}
        for _, phase, distance in sorted(execution.notes("estimate")):
            estimates.setdefault(phase, []).append(distance)
        messages = [
            (sender - 1, receiver - 1, [*words[:-1], words[-1] - 1])
            for sender, receiver, kind, words in execution.entries("local")
            if kind == "recurse"
        ]
        expected.append((list(estimates.values()), sorted(messages)))
        radii = [math.ceil(math.sqrt(parameters["h"])) if parameters else i for i in estimates]
        start = f"(sssp_labels G {source - 1} 0)"
        terms.append(f"let G := {coq_graph(graph)} in trace G {start} {coq_list(radii)}")
    found = [
        ([values for values, _ in phases], sorted(m for _, sent in phases for m in sent))
        for phases in coq.evaluate(MODULES, terms, PREAMBLE)
    ]
    assert found == expected
    assert found[0][0][1][0] is None, "an offer was pushed out"
