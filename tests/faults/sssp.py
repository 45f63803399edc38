"""Faults in real runs of Bellman-Ford, exact SSSP and multi-source."""

import copy
from functools import partial

import networkx as nx

from hybridsp.reference.blocks import flooding, recursion
from hybridsp.reference.protocols import exact_sssp
from tests.checkers.doctor import Doctored, cut, delay, first, rounds_with
from tests.checkers.handmade import graph_of
from tests.faults.catalog import Fault, breaking, doctoring, real_log, rewrite

RING = graph_of([(v, v % 9 + 1, 1 + v % 3) for v in range(1, 10)])
PATH = nx.path_graph(range(1, 13))
SEVERAL = {"sources": [1, 12], "parameters": {"h": 8}}

FAULTS = []
baseline = doctoring(FAULTS, "bellman-ford", lambda: real_log("bellman-ford", graph_of()))
exact = doctoring(FAULTS, "exact-sssp", lambda: real_log("exact-sssp", RING))
multi = doctoring(FAULTS, "multi-source", lambda: real_log("multi-source", PATH, **SEVERAL))


def last_phase(log):
    """The first round of the last phase of exact SSSP, and the round of the outputs."""
    previous = rounds_with(log, "notes", "estimate")[-2]
    after = [r for r in rounds_with(log, "global", "down") if r > previous]
    return next(r + 1 for r in after if r + 1 not in after), log.end["round"]


def repeat_last_phase(log):
    start, stop = last_phase(log)
    again = [copy.deepcopy(record) for record in log.rounds if record["round"] >= start]
    delay(log, stop, stop - start)
    for record in again:
        record["round"] += stop - start
        log.round(record["round"]).update(record)


@baseline("integrity", "gives the problem apsp, but bellman-ford solves sssp")
def lying_problem(log):
    """The header pairs a built-in protocol with another problem."""
    log.header["problem"] = "apsp"


@baseline("vocabulary", "node 1 sends the kind 'hint'")
def side_channel(log):
    """A message of an undeclared kind."""
    log.add(1, "local", [1, 2, "hint", [5]])


@baseline("announcements", "In round 2, node 2 is silent, although its estimate 2 is new")
def skipped_relaxation(log):
    """A node does not pass on its improved estimate."""
    log.remove("local", "dist", lambda entry: entry[0] == 2)


@baseline("announcements", "node 3 sends its neighbours [1, 10], but should send 9 to all")
def inflated_estimate(log):
    """A node passes on more than its estimate."""
    first(log, "local", "dist", lambda entry: entry[0] == 3)[3][1] += 1


@baseline("announcements", "In round 1, node 1 is silent")
def late_messages(log):
    """The run starts one round late."""
    delay(log, 1, 1)


@baseline("settling", "no shortest path needs more than 4 hops")
def long_silence(log):
    """The run stands still for twenty rounds."""
    delay(log, 2, 20)


@baseline("relaxation", "is ever offered is")
def relaxation_stops(log):
    """The nodes relax for two rounds only."""
    cut(log, 3, log.end["round"] + 1)


@baseline("provenance", "node 3 sends the distance 1 to node 1, but what it holds gives only 9")
def deflated_estimate(log):
    """A node passes on less than its estimate."""
    first(log, "local", "dist", lambda entry: entry[0] == 3)[3][1] = 1


@baseline("distances", "outputs the distance 7 to node 1, which is not the true distance 6")
def self_granted_stretch(log):
    """The header of an exact protocol claims a stretch that would cover a wrong output."""
    log.header["stretch"] = 2
    log.outputs[4]["value"] += 1


@exact("vocabulary", "no tokens of the kind 'path'")
def foreign_token(log):
    """A token of an undeclared kind."""
    log.define("path", [1, 1, 0])


@exact("token-provenance", "node 1 sends the edge from node 1 to node 2 of length 2")
def lying_weight(log):
    """The header has another weight than the nodes used."""
    log.header["graph"]["edges"][0][2] = 3


@exact("provenance", "does not follow from what it holds")
def weightless_edge(log):
    """A `recurse` leaves out the weight of the edge that it crosses."""
    first(log, "local", "recurse")[3][0] = 0


@exact("recursion-steps", "node 1 adds the packet [2, 0, 0, 3, 2, 9]")
@exact("provenance", "offers")
def short_packet(log):
    """A packet understates the way to its splitting node."""
    first(log, "notes", "packet", lambda note: note[0] == 1 != note[2][0])[2][2] = 0


@exact("provenance", "node 2 outputs the distance 2 to node 1, but what it holds gives only ∞")
def edges_but_no_labels(log):
    """The nodes learn the graph, and then run Dijkstra instead of the recursion."""
    for record in log.rounds:
        for key in ("local", "global", "notes"):
            record.pop(key, None)


@exact("recursion-steps", "the `recurse` [], which does not follow")
def wordless_recurse(log):
    """A `recurse` has no words."""
    first(log, "local", "recurse")[3].clear()


@exact("counts", "contributes [0], not 1, to whether phase 1 changed a label")
def change_concealed(log):
    """A node denies that its label changed."""
    first(log, "notes", "contribute", lambda note: note[2] == ["max", 1])[2][1] = 0


@exact("counts", "contributes [2], not 3, to the largest tree of phase 1")
@multi("counts", "contributes [4], not 5, to the largest tree of phase 1")
def tree_understated(log):
    """The source says that its tree has one node less."""
    first(log, "notes", "contribute", lambda note: note[2][0] == "max" and note[2][1])[2][1] -= 1


@breaking(FAULTS, "exact-sssp", PATH)("phase-invariant", "this phase must be exact up to")
def one_step_too_few(patch):
    """A phase takes one step less than its largest tree needs."""
    rewrite(patch, recursion._count_steps, "largest.bit_length() - 1", "largest.bit_length() - 2")


@exact("neighbourhood", "ends phase 2 without the edge between node 5 and node 6")
def learning_radius_off_by_one(log):
    """The second phase learns for one round instead of two."""
    del log.round(rounds_with(log, "batches", "learn")[3])["batches"]


@exact("phase-schedule", "which it has not just heard of")
def edges_sent_again(log):
    """A node sends tokens that it has sent before."""
    record, entry = log.entries("batches", "learn")[0]
    log.add(record["round"] + 1, "batches", entry)


@exact("local-load", "but the bound is 126")
def edges_sent_a_hundred_times(log):
    """A node sends its tokens a hundred times in one round."""
    record, entry = log.entries("batches", "learn")[0]
    record["batches"] += [entry] * 99


@exact("recursion-steps", "a second `recurse`")
def extra_recurse(log):
    """A splitting node informs a child twice."""
    record, entry = log.entries("local", "recurse")[0]
    record["local"].append(entry)


@exact("phase-schedule", "out of turn, at step 2 of 2 in phase 2")
def skipped_step(log):
    """A phase leaves out its last step."""
    end = rounds_with(log, "notes", "estimate")[1]
    cut(log, max(r for r in rounds_with(log, "notes", "@butterfly") if r < end), end)


@exact("phase-schedule", "sends its `recurse` out of turn")
def recurse_before_the_barrier(log):
    """A splitting node informs a child before the barrier has told it that the step is over."""
    record, entry = log.entries("local", "recurse")[0]
    record["local"].remove(entry)
    log.add(record["round"] - 1, "local", entry)


@exact("recursion", "has received the value 0, but its distance is")
def value_too_low(log):
    """A `recurse` tells a child less than its distance."""
    first(log, "local", "recurse")[3][0] = 0


@exact("recursion-steps", "does not follow from its result and the noted parts")
def missing_note(log):
    """A node does not note a recursion message that it holds."""
    log.remove("notes", "part", lambda note: note[0] == 2 and note[2][:2] == [2, 1])


@exact("recursion-steps", "sent no `recurse` to its child, node 2")
def child_not_informed(log):
    """A splitting node leaves out a child."""
    log.remove("local", "recurse", lambda entry: entry[1] == 2)


@exact("recursion-steps", "notes the estimate 99, but the best that it received is ∞")
def lying_estimate(log):
    """A node notes an estimate that it never received, though it is not too low."""
    first(log, "notes", "estimate", lambda note: note[0] == 5)[2][1] = 99


@exact("recursion-steps", "splits at node 2, which Lemma 5.1 does not choose")
def wrong_splitting_node(log):
    """A leaf is noted as the splitting node, though the packet goes elsewhere."""
    first(log, "notes", "part")[2][3] = 2


@exact("recursion-steps", "notes no node of its part as the splitting node")
def splitting_node_outside(log):
    """The splitting node is not in the part."""
    first(log, "notes", "part")[2][3] = 5


@exact("recursion-load", "node 1 has 6 parts at once, but ⌈log n⌉ + 1 is 5")
def hoarded_messages(log):
    """A node keeps one recursion message too many."""
    record, note = log.entries("notes", "part")[0]
    record["notes"] += [note] * 5


@exact("phase-invariant", "node 4 ends phase 2 with the estimate ∞, but its distance is 6")
def frontier_lost(log):
    """A node at t(i) hops is not reached in phase i."""
    first(log, "notes", "estimate", lambda note: (note[0], note[2][0]) == (4, 2))[2][1] = None


@exact("phase-invariant", "node 5 ends phase 1 with the estimate 1, but its distance is 8")
def estimate_too_low(log):
    """A far node's estimate is below its distance."""
    first(log, "notes", "estimate", lambda note: note[0] == 5)[2][1] = 1


@exact("phase-schedule", "halts out of turn")
def early_stop(log):
    """The run stops without a phase in which nothing changed."""
    cut(log, *last_phase(log))


@exact("phase-schedule", "out of turn")
def needless_phase(log):
    """The run goes on after a phase in which nothing changed."""
    repeat_last_phase(log)


@exact("termination", "phase 1 changes no label, but node 2 is not exact")
def fixed_point_too_early(log):
    """No label ever changes, because the results are lost."""
    log.remove("global", "result")
    log.remove("local", "recurse")


@exact("phase-count", "has 6 phases, but SPD = 4 allows 5")
def too_many_phases(log):
    """The run has one phase more than Lemma 5.4 allows."""
    while len(rounds_with(log, "notes", "estimate")) < 6:
        repeat_last_phase(log)


@exact("phase-rounds", "but its bound is 60")
def slow_phase(log):
    """A phase idles for 150 rounds."""
    delay(log, rounds_with(log, "notes", "estimate")[1], 150)


@exact("phase-rounds", "after its last phase")
def slow_finish(log):
    """The nodes idle before they halt."""
    delay(log, log.end["round"], 200)


@exact("distances", "node 5 outputs the distance 9 to node 1, which is not the true distance 8")
def overestimate(log):
    """A node outputs more than its distance."""
    log.outputs[5]["value"] += 1


@multi("recursion-steps", "which Lemma 5.1 does not choose")
def tree_radius_off_by_one(log):
    """The trees are one hop smaller than the header's h calls for."""
    log.header["parameters"]["h"] = 12


@multi("recursion-steps", "node 11 outputs 1000 for node 1, but its last estimate was")
def far_output_changed(log):
    """An output beyond h hops is not the node's estimate."""
    log.outputs[11]["value"][0][1] = 1000


@multi("counts", "contributes [13], not 12, to the next source")
def source_hides(log):
    """A source does not offer its id."""
    first(log, "notes", "contribute", lambda note: note[2] == ["min", 12])[2][1] = 13


@multi("phase-schedule", "out of turn")
def phases_for_a_smaller_h(log):
    """The header claims a larger h than the run had phases for."""
    log.header["parameters"]["h"] = 9


@multi("phase-count", "has 6 phases, but h = 2 and its k call for 2")
def phases_for_a_larger_h(log):
    """The run has three times the phases that the header's h calls for."""
    log.records[:] = Doctored.load(
        real_log("multi-source", PATH, sources=[1, 12], parameters={"h": 18})
    ).records
    log.header["parameters"]["h"] = 2


@multi("phase-rounds", "phase 2 has taken")
def slow_source(log):
    """A source's phase idles for 150 rounds."""
    delay(log, rounds_with(log, "notes", "estimate")[1], 150)


@multi("distances", "node 9 outputs the distance ∞ to node 1")
def unreached_within_h(log):
    """A node at exactly h hops has no distance."""
    log.outputs[9]["value"][0][1] = None


@multi("phase-schedule", "no number for the parameter h")
def parameter_missing(log):
    """The header leaves out h."""
    del log.header["parameters"]["h"]


def as_printed(name, description, check, witness, edges, protocol="exact-sssp", **options):
    """The paper's text is the fault, and the repaired run on the same graph is sound."""
    log = partial(real_log, protocol, graph_of(edges), **options)
    return Fault(name, protocol, description, check, witness, partial(log, as_printed=True), log)


bug = partial(breaking, FAULTS, "exact-sssp")
LIMITED = {"lambda": 128}
lollipop = bug(nx.lollipop_graph(12, 1), parameters=LIMITED)
dense = bug(nx.complete_multipartite_graph(9, 9, 9), parameters=LIMITED)


@dense("local-load", "over 128")
@lollipop("phase-schedule", "by 0, but the shared hash gives")
def learning_without_delays(patch):
    """The scheduled flood starts all edges at once, which on a dense graph exceeds λ."""
    rewrite(patch, flooding.delayed_flood, "% window", "% 1")


@bug(PATH)("phase-count", "has 12 phases, but SPD = 11 allows 7")
def trees_do_not_grow(patch):
    """Every phase uses the trees T(v, 1), as Bellman-Ford would."""
    rewrite(patch, exact_sssp.exact_sssp, "around.known, i)", "around.known, 1)")


FAULTS += [
    as_printed(
        "e1-ties-by-root",
        "As printed, ties go to the smallest root (E1).",
        "printed-invariant",
        "node 4 ends phase 2 with the estimate ∞, but d_3 is 3",
        [(1, 2, 1), (2, 3, 1), (3, 4, 1)],
    ),
    as_printed(
        "e2-whole-subtrees",
        "As printed, a child takes its whole subtree (E2).",
        "printed-halving",
        "but halving its",
        [(1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1)],
    ),
    as_printed(
        "e3-deep-tree",
        "As printed, the estimate is said to equal d_t(i) (E3).",
        "printed-invariant",
        "node 3 ends phase 1 with the estimate 2, but d_1 is 3",
        [(1, 2, 1), (2, 3, 1), (1, 3, 3)],
    ),
    as_printed(
        "e4-deep-tree",
        "As printed, the output is said to equal d_h (E4).",
        "printed-distances",
        "node 3 outputs the distance 2 to node 1, but d_1 is 3",
        [(1, 2, 1), (2, 3, 1), (1, 3, 3)],
        "multi-source",
        sources=[1],
        parameters={"h": 1, "k": 1},
    ),
]
