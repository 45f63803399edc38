"""Faults in real runs of Baswana-Sen, the skeleton spanner and recursive SSSP."""

from functools import partial

import networkx as nx

from hybridsp.reference.blocks.global_search import search
from hybridsp.reference.protocols.baswana_sen import local_spanner
from hybridsp.reference.protocols.skeleton_spanner import _run_stage
from tests.checkers.doctor import cut, delay, first, rounds_with
from tests.checkers.handmade import graph_of
from tests.faults.catalog import Fault, breaking, doctoring, real_log, rewrite

TRIANGLE = graph_of([(1, 2, 1), (1, 3, 1), (2, 3, 6)])
E6 = {"marked": [1, 2, 3], "parameters": {"h": 1, "k": 2}}
SKELETON = {"marked": [1, 3, 4, 5], "parameters": {"h": 2, "eta": 5}}
PATH = nx.path_graph(range(1, 9))
LEVELS = {"parameters": {"alpha": 2, "h": 4, "k": 2, "eta": 8, "hops": 7}}
SHORT_LEVELS = {"parameters": LEVELS["parameters"] | {"hops": 5}}
STAR = nx.star_graph(range(1, 61))
MANY_PHASES = {"k": 7, "h": 1, "x": 1, "eta": 1000}

FAULTS = []
clusters = doctoring(FAULTS, "baswana-sen", lambda: real_log("baswana-sen", graph_of()))
skeleton = doctoring(
    FAULTS, "skeleton-spanner", lambda: real_log("skeleton-spanner", graph_of(), **SKELETON)
)
recursive = doctoring(FAULTS, "recursive-sssp", lambda: real_log("recursive-sssp", PATH, **LEVELS))


star = doctoring(FAULTS, "baswana-sen", lambda: real_log("baswana-sen", STAR, parameters={"k": 6}))
skeleton_code = breaking(FAULTS, "skeleton-spanner", graph_of(), **SKELETON)
star_code = breaking(FAULTS, "skeleton-spanner", STAR, parameters=MANY_PHASES)
recursive_code = breaking(FAULTS, "recursive-sssp", PATH, **SHORT_LEVELS)


def stretch_level(log, level, factor):
    for _, (_, _, values) in log.entries("notes", "added"):
        if values[0] == level:
            values[4] *= factor


def isolate(log, node):
    """Take a node's spanner edges out of all outputs."""
    for other, output in log.outputs.items():
        output["value"] = [edge for edge in output["value"] if node not in (other, edge[0])]


@clusters("clusters", "node 1 sends node 2 the centre and life")
def loaded_coin(log):
    """A centre claims a longer life than its coins give."""
    first(log, "local", "cluster")[3][1] += 1


@clusters("clusters", "does not send")
def silent_edge(log):
    """A node is silent on a live edge."""
    log.remove("local", "cluster", lambda entry: entry[:2] == [1, 2])


@clusters("clusters", "does not note `added`")
def unreported_cluster_edge(log):
    """A node does not report the edges that it adds."""
    node = first(log, "notes", "added")[0]
    log.remove("notes", "added", lambda entry: entry[0] == node)


@star("cluster-edges", "Node 1 has 59 new edges in phase 1, but the bound is 55")
def too_many_cluster_edges(log):
    """A node adds all its edges in one phase, which its coins do not excuse."""
    log.round(2).setdefault("notes", []).extend([1, "added", [1, 0, 1, v, 1]] for v in STAR[1])
    log.outputs[1]["value"] = [[v, 1] for v in STAR[1]]


@clusters("first-stretch", "Node 4 and node 5 have an edge of length 4, but the spanner has no")
def lost_bridge(log):
    """The spanner lacks a bridge."""
    isolate(log, 5)


@clusters("real-paths", "which is no edge of the graph")
def invented_edge(log):
    """A node adds an edge that the graph does not have."""
    log.add(2, "notes", [1, "added", [1, 0, 1, 5, 10]])
    log.outputs[1]["value"].append([5, 10])


@clusters("output-edges", "Node 1 outputs an edge of length 10 to node 5")
def edge_never_added(log):
    """A node outputs an edge that it never added."""
    log.outputs[1]["value"].append([5, 10])


@clusters("clusters", "node 1 sends node 2 the centre and life")
def generous_edges(log):
    """An edge carries a third message, which the header allows."""
    log.header["model"]["lambda"] = 10
    log.add(1, "local", first(log, "local", "cluster"))


@clusters("clusters", "takes 4 rounds, but k is 3")
def slow_clustering(log):
    """The nodes wait a round before they output."""
    delay(log, 4, 1)


@clusters("rounds", "takes 53 rounds, but the bound is 3")
def very_slow_clustering(log):
    """The nodes wait fifty rounds before they output."""
    delay(log, 4, 50)


@skeleton("marking", "Node 2 notes `marked` [2]")
def self_appointed_mark(log):
    """A node that the input does not mark says that it is marked."""
    log.add(rounds_with(log, "notes", "marked")[0], "notes", [2, "marked", [2]])


@skeleton("provenance", "multicasts the distance 0 to node 5, but what it holds gives only ∞")
def guessed_distance(log):
    """A node multicasts a distance that nothing told it."""
    first(log, "global", "cast-in", lambda entry: entry[0] <= 3)[3][1] = 5


@skeleton("provenance", "bases a packet on the distance")
def weightless_packet(log):
    """A packet leaves out part of its edge's weight."""
    first(log, "notes", "packet")[2][2] -= 1


@skeleton("provenance", "node 1 adds an edge with the distance 10 to node 5")
def edge_from_nowhere(log):
    """A node adds an edge of the true length before any message could tell it that."""
    log.add(1, "notes", [1, "added", [2, 1, 0, 5, 10]])


@skeleton("multi-aggregation", "does not note `packet`")
def skipped_edge(log):
    """A node does not pass its distances over its own edges."""
    node = first(log, "notes", "packet")[0]
    log.remove("notes", "packet", lambda entry: entry[0] == node)


@skeleton("phases", "node 2 notes `sampled` [2, 1, 0]")
def self_appointed_centre(log):
    """A node says that it is a centre, although its coins do not make it one."""
    log.add(rounds_with(log, "notes", "phase")[0], "notes", [2, "sampled", [2, 1, 0]])


@skeleton("phases", "does not note `deactivated`")
def stays_active(log):
    """Nodes of the inner balls do not say that they leave."""
    log.remove("notes", "deactivated")


@skeleton("phases", "the run halts before the start of level 2, stage 2")
def missing_stage(log):
    """The run leaves out its last stage."""
    starts = (record for record, note in log.entries("notes", "phase") if note[2] == [2, 2, 0])
    cut(log, next(starts)["round"], log.end["round"])


@recursive("real-paths", "which is below their distance")
def shortcut(log):
    """A spanner edge is shorter than every path between its ends."""
    first(log, "notes", "added", lambda entry: entry[2][4] > 1)[2][4] = 1


@recursive("real-paths", "which no walk has")
def padded_edge(log):
    """A spanner edge is one longer than its path, in a graph without odd cycles."""
    first(log, "notes", "added", lambda entry: entry[2][0] == 2)[2][4] += 1


@skeleton("real-paths", "which has an end that is not marked")
def edge_to_unmarked_node(log):
    """A node outputs an edge to a neighbour that is not marked."""
    log.outputs[1]["value"].append([2, 2])


@skeleton_code("stage-stretch", "Stage 1 of level 2 must join")
def empty_stage(patch):
    """One stage adds no edge, although a later one keeps the overall stretch."""
    rewrite(patch, _run_stage, "centre != node.id", "centre != node.id and stage > 1")


@star_code("centres", "60 centres in level 2, stage 1, phase 0, but the bound is 52")
def crowded_node(patch):
    """Every marked node is a centre in the first phase."""
    rewrite(patch, _run_stage, "sampled = candidate and", "sampled = candidate or candidate and")


@skeleton("skeleton-stretch", "and node 5 have d_h = 5, but two edges of level 2 give ∞")
def forgotten_node(log):
    """The outputs have no edge at one marked node."""
    isolate(log, 5)


@skeleton("responsibility", "edges in level 2, but the bound is")
def overburdened_node(log):
    """A node outputs more edges than the bound: ever longer walks to one far end."""
    log.outputs[4]["value"] += [[5, 4 + 8 * turns] for turns in range(200)]


@skeleton("load", "messages are sent globally at node 1, but the bound is 56")
def generous_gamma(log):
    """A node sends far more than the algorithm needs, which the header allows."""
    log.header["model"]["gamma"] = 100
    log.round(1)["global"] += [[1, 2, "cast-end", []]] * 60


@skeleton("multicast-transcript", "does not send")
def slow_hop(log):
    """One hop pauses for a hundred rounds."""
    delay(log, rounds_with(log, "notes", "hop")[0] + 1, 100)


@skeleton("schedule", "the broadcast at the count of level 2 takes over")
def slow_broadcast(log):
    """The first broadcast pauses for a round before its result goes down."""
    delay(log, rounds_with(log, "global", "down")[0], 1)


@skeleton_code("schedule", "hop 1 of level 2, stage 1, phase 0 starts late")
def dawdling_search(patch):
    """The nodes wait two rounds before each hop."""
    rewrite(patch, search, "(news,) =", "yield; yield; (news,) =")


@skeleton("rounds", "have paused for 100000 rounds")
@recursive("rounds", "have paused for 100000 rounds")
def endless_hop(log):
    """One hop pauses for longer than the whole run may take."""
    delay(log, rounds_with(log, "notes", "hop")[0], 10**5)


@skeleton("schedule", "the count of level 2 starts late")
def late_start(log):
    """The run starts ten rounds late."""
    delay(log, 1, 10)


FAULTS.append(
    Fault(
        "printed-lower-bound",
        "skeleton-spanner",
        "Definition 5.11 as printed: two light edges undercut the heavy one, which is d_1.",
        "printed-lower-bound",
        "joins node 2 and node 3 at 2, below d_1 = 6",
        partial(real_log, "skeleton-spanner", TRIANGLE, as_printed=True, **E6),
        partial(real_log, "skeleton-spanner", TRIANGLE, **E6),
    )
)


@recursive("global-only", "In round 3, node 1 sends a local message, but level 1 has 2")
def local_message_after_level_1(log):
    """A node uses a local edge in the round after the first level."""
    log.add(3, "local", [1, 2, "cluster", [1, 0]])


@recursive_code("first-stretch", "Node 1 and node 2 have an edge of length 1")
@recursive_code("distances", "outputs the distance ∞ to node 1")
def broken_first_level(patch):
    """The first level lacks a bridge."""
    kept = "(edge for edge in chosen.values() if node.id + edge[1] > 3)"
    rewrite(patch, local_spanner, "(chosen.values())", kept)


@recursive("nested-levels", "is marked in level 3, but not in the one before")
def skipped_level(log):
    """A node is in M_3 without being in M_2."""
    node = first(log, "notes", "marked", lambda entry: entry[2] == [3])[0]
    log.remove("notes", "marked", lambda entry: entry == [node, "marked", [2]])


@recursive("marking", "does not note `marked` [3]")
def feigned_bad_luck(log):
    """The notes hide a level, as if the sample had been bad."""
    log.remove("notes", "marked", lambda entry: entry[2] != [2])


@recursive("short-paths", "2-linked at distance")
def long_links(log):
    """The edges of level 2 are far too long."""
    stretch_level(log, 2, 40)


@recursive_code("skeleton-stretch", "but two edges of level 2 give ∞")
@recursive_code("premise", "but no 5 edges of the union do")
@recursive_code("union-paths", "edges of the union join the source to")
def union_of_one_level(patch):
    """Only the first level has edges, so far nodes need too many hops."""
    rewrite(patch, _run_stage, "centre != node.id", "False")


@recursive("final-search", "Node 8 outputs 8, but 7 hops in the union give 7")
def slightly_long_output(log):
    """An output is within the stretch, but not what the search found."""
    log.outputs[8]["value"] += 1


@recursive("distances", "node 8 outputs the distance ∞ to node 1, which is more than")
def unreached_node(log):
    """A node has no distance, although the premise holds."""
    log.outputs[8]["value"] = None


@recursive("provenance", "node 8 outputs the distance 6 to node 1")
def underived_output(log):
    """A node outputs less than what reached it."""
    log.outputs[8]["value"] -= 1
