"""The diameter of an unweighted graph within 1 + ε, in Õ(√(n/ε)) rounds.

This is our own variant, reconstructed after Kuhn and Schneider (PODC 2020). Their algorithm
differs, and reaches 3/2 + ε in Õ(n^(1/3)/ε) rounds. note.tex has Lemma 1 and Theorem 1.
"""

import math

import networkx as nx
import z3

from hybridsp.certificates import Implication, claim
from hybridsp.checkers import Checker, Premise
from hybridsp.reference import Parameter, protocol
from hybridsp.reference.blocks import (
    SKELETON_PARAMETERS,
    aggregate_and_broadcast,
    disseminate,
    draw_mark,
    explore,
    follow_paths,
    require_unlimited_lambda,
    skeleton_defaults,
)


def radius(values):
    """m: the local search finds a diameter D ≤ m, and for D > m an error of 2h is at most εD."""
    return math.ceil(2 * values["h"] / values["eps"])


def most_marks(n, values):
    """By Chernoff's bound, more nodes are marked with probability below e⁻⁷ < 0.1%."""
    return min(n, 2 * n / values["x"] + 7)


class FewMarks(Premise):
    """The round bound needs few marked nodes. `explore` brings its own premise on long paths."""

    name = "few-marks"
    statement = "Premise: at most 2n/x + 7 nodes are marked"

    def start(self):
        header = self.run.header
        x = header.parameters["x"]
        marked = header.inputs.marked
        if marked is None:  # The user did not choose them, so recompute each node's draw.
            marked = [v for v in self.run.graph if self.run.draws(v, 1, "mark")[0] < 1 / x]
        if not self.within(len(marked), most_marks(self.run.n, header.parameters)):
            self.fail(f"{len(marked)} nodes are marked")


class Sandwich(Checker):
    """Compares the S and r that each node notes with the graph's true diameter D."""

    name = "sandwich"
    statement = "Lemma 1: S ≤ D ≤ S + 2r and r ≤ h"

    def start(self):
        self.d = nx.diameter(self.run.graph, usebounds=True)

    def on_round(self, record):
        for node, _, (s, r) in record.notes_of("sandwich"):
            self.run.figures["mark_distance"] = r
            h = self.run.header.parameters["h"]
            if not (self.within(self.d, s + 2 * r) and s <= self.d and r <= h):
                found = f"{self.run.name(node)} has S = {s} and r = {r}"
                self.fail(f"{found}, but D = {self.d} and h = {h}", node)


@claim("Theorem 1", sizes="all", given="Lemma 1 holds and D > m")
def stretch():
    """The output S + 2r lies between D and (1 + ε)D."""
    d, s, r, h, m, eps = z3.Reals("d s r h m eps")
    premises = [s <= d, d <= s + 2 * r, r <= h, eps > 0, eps * m >= 2 * h, d > m]
    output = s + 2 * r
    conclusion = z3.And(d <= output, output <= (1 + eps) * d)
    return Implication(premises, conclusion, twin=output <= (1 + eps / 2) * d)


def defaults(setting):
    """h is √(εn) or more, and x such that the marks miss a path for at most 0.9% of seeds."""
    require_unlimited_lambda(setting)
    n = len(setting.graph)
    root = math.sqrt(setting.values["eps"] * n)
    return skeleton_defaults(setting, polynomial=root, proof_x=root, starts=n)


def round_bound(setting):
    """The local search, plus Õ(√k) for k skeleton edges. The constants are measured, not proved."""
    graph = setting.graph
    values = setting.values
    n = len(graph)
    log = math.log2(2 * n)
    marks = most_marks(n, values)
    ball = max(len(nx.single_source_shortest_path_length(graph, v, values["h"])) for v in graph)
    edges = marks * min(marks, ball) / 2
    return min(n, radius(values) + 1) + (math.sqrt(edges) + 3 * log) * log


def weighted(graph):
    if any(weight != 1 for _, _, weight in graph.edges(data="weight")):
        return "it counts hops, so every weight must be 1"
    return None


@protocol(
    problem="diameter",
    stretch=lambda setting: 1 + setting.values["eps"],
    parameters=[
        Parameter("eps", float, "the stretch is 1 + eps", default=0.5, low=0.01, high=2),
        *SKELETON_PARAMETERS,
    ],
    defaults=defaults,
    refuses=weighted,
    marks=True,
    checkers=[FewMarks, Sandwich],
    claims=[stretch],
    round_bound=round_bound,
    covers="Theorem 1",
    figures=["mark_distance"],
)
def approximate(node):
    """Every node outputs D if that is at most m, and else the skeleton's diameter S plus 2r."""
    # Search m + 1 hops. If no node sees a distance above m, the largest one is the diameter.
    m = radius(node.parameters)
    marked = draw_mark(node, 1 / node.parameters["x"])
    vicinity = yield from explore(node, marked, node.parameters["h"], m + 1)
    node.step("radii")
    farthest, r = yield from aggregate_and_broadcast(
        node,
        ("max", max(vicinity.near.values())),
        ("max", min(vicinity.to_marked.values(), default=node.n)),
    )
    if farthest <= m:
        return farthest

    # All nodes learn the skeleton. S is the largest distance in it, and r is the largest
    # distance from any node to its nearest marked node.
    skeleton = yield from disseminate(node, vicinity.skeleton_edges())
    node.step("skeleton's diameter")
    distances = follow_paths(node, {node.id: 0}, skeleton) if marked else [0]
    eccentricity = max(int(d) for d in distances if d < math.inf)
    (s,) = yield from aggregate_and_broadcast(node, ("max", eccentricity))
    node.note("sandwich", s, r)
    return s + 2 * r
