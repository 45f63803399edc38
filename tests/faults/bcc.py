"""Faults in `bcc-sssp`."""

from functools import partial

import networkx as nx

from hybridsp.reference import protocol
from hybridsp.reference.blocks import descent, descent_probe, disseminate, form_clique
from hybridsp.reference.protocols import bcc_sssp
from hybridsp.reference.protocols.bcc_sssp import clique_bellman_ford
from tests.faults.catalog import breaking, doctoring, real_log, rewrite, rewriting
from tests.faults.tokens import dawdle

FAULTS = []
NAME = "bcc-sssp"
MARKED = range(1, 13)
WEIGHTS = (7, 9, 13, 1, 7, 8, 13, 24, 19, 1, 21, 26, 9, 22, 12, 23, 6, 27)


def grid():
    """A 3 × 4 grid on which the descent has to take steps, and the leaf 13 at its far corner."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4), 1)
    graph.add_edge(12, 13)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, WEIGHTS, strict=True)), "weight")
    return graph


def grid_log(**parameters):
    """All nodes but the leaf are marked and h is 1, so the skeleton is the grid."""
    return real_log(NAME, grid(), marked=MARKED, parameters={"h": 1, "eps": 0.05} | parameters)


def on(**parameters):
    return doctoring(FAULTS, NAME, partial(grid_log, **parameters))


fault, fallback = on(), on(cap=0)
baseline = on(method="bellman-ford", **{"lambda": "paper"})
STEPS = {"marked": MARKED, "parameters": {"h": 1, "eps": 0.05, "cap": 12}}
code = breaking(FAULTS, NAME, grid(), **STEPS)
long_path = breaking(FAULTS, NAME, "path:40", parameters={"h": 2, "x": 1, "method": "bellman-ford"})


@protocol()
def two_cliques(node):
    """The odd and the even nodes form a clique each, and take turns with a dissemination."""
    odd = yield from form_clique(node, node.id % 2 == 1)
    even = yield from form_clique(node, node.id % 2 == 0)
    yield from disseminate(node, [("own", 9, node.id), ("own", 8, node.id)])
    yield from odd.round(None)
    for clique in (odd, even):
        heard = yield from clique.round(("vote", 7) if node.id in clique.members else None)
    return len(heard)


cliques = doctoring(FAULTS, "custom", lambda: real_log(two_cliques, "path:6", isolation="off"))


def tokens(log, kind):
    """The words of all tokens of a kind, in the order of their first use."""
    return [words for found, words in log.tokens if found == kind]


def estimate(log, node):
    """The words of a member's last estimate."""
    return [words for words in tokens(log, "path") if words[:2] == [node, 1]][-1]


def potentials(log, node):
    return [note[2] for _, note in log.entries("notes", "potential") if note[0] == node]


def first_broadcast(log):
    return log.entries("global_tokens", "balance")[0]


fault("rounds", "but the bound is")(dawdle)


@baseline("search-transcript", "is marked, but does not say so")
def leave_source_unmarked(log):
    """The source does not take itself for marked."""
    log.remove("notes", "marked", lambda note: note[0] == 1)


@long_path("marking", "0 nodes are marked, not between")
def mark_nobody(patch):
    """Only the source is marked."""
    patch.setattr(bcc_sssp, "draw_mark", lambda node, chance: False)


@baseline("local-search", "The search leaves node 2 with the distance 2 to node 1, but d is 9")
def forge_label(log):
    """A label makes a node believe in a path that is too short."""
    log.add(1, "local", [3, 2, "label", [1, 1, 1]])


@baseline("search-transcript", "wrongly sends its neighbours the `label`")
def search_from_unmarked_node(log):
    """An unmarked node starts a label of its own."""
    log.add(1, "local", [13, 0, "label", [13, 0, 0]])


@baseline("search-transcript", "no number for the parameter h")
def hide_h(log):
    """The header does not say how far the skeleton's edges reach."""
    del log.header["parameters"]["h"]


@baseline("clique-broadcasts", "broadcasts 2 messages in one clique round")
def broadcast_twice(log):
    """A member hands in two tokens in one clique round."""
    record, entry = first_broadcast(log)
    record["global_tokens"].append([*entry[:3], entry[3] + 1])


@baseline("clique-broadcasts", "node 13 broadcasts, but did not answer the roll call")
def broadcast_unmarked(log):
    """An unmarked node speaks in the clique."""
    log.entries("global_tokens", "balance")[-1][1][0] = 13


@cliques("clique-broadcasts", "node 1 broadcasts, but did not answer the roll call")
def speak_in_the_other_clique(log):
    """A member of one clique speaks in a round of another."""
    log.entries("global_tokens", "balance")[-1][1][0] = 1


@cliques("roll-call", "wrongly hands in the `member` [2, 1]")
def pose_as_source(log):
    """A member answers the roll call as a source, although the problem has none."""
    next(words for words in tokens(log, "member") if words[0] == 2)[1] = 1


@baseline("clique-broadcasts", "does not start with its id")
def impersonate(log):
    """A member broadcasts under another name."""
    tokens(log, "member")[1][0] = 13


@baseline("schedule", "should follow a counting")
def aggregate_on_the_side(log):
    """The nodes use an aggregation of their own in place of the clique."""
    for _, note in log.entries("notes", "contribute"):
        note[2][2] = "min"


@baseline("clique-reach", "ends a clique round without")
def skip_floods(log):
    """The broadcasts are seeded, but never flooded."""
    log.remove("batches", "flood")


@baseline("roll-call", "wrongly hands in the `member` [2, 1]")
def claim_to_be_source(log):
    """A second member answers the roll call as the source."""
    tokens(log, "member")[1][1] = 1


@fallback("clique-spanner-rule", "does not hand in the `coins`")
def rig_coins(log):
    """A member claims a longer lifetime than it drew."""
    tokens(log, "coins")[0][1] += 1


@fallback("clique-spanner-rule", "does not hand in the `path`")
def add_wrong_edge(log):
    """A member adds an edge that the rule does not give it."""
    tokens(log, "path")[0][1] = 12


@fallback("clique-spanner-rule", "wrongly hands in the `path`")
def inflate_spanner_edge(log):
    """A spanner edge is heavier than in the skeleton."""
    tokens(log, "path")[0][2] += 100


@fallback("clique-spanner", "more than 7 times their skeleton edge")
def cut_off_member(log):
    """The spanner lacks all edges of one member."""
    ends = [words[:2] if kind == "path" else [] for kind, words in log.tokens]
    for kind in ("balance", "copy", "seed"):
        log.remove("global_tokens", kind, lambda entry: 12 in ends[entry[3]])


@fallback("clique-spanner", "below their distance")
def shorten_spanner_edge(log):
    """A spanner edge is shorter than every path between its ends."""
    tokens(log, "path")[0][2] = 0


@fallback("token-provenance", "neither held nor could derive")
def invent_spanner_edge(log):
    """A member broadcasts a lighter edge than its search found."""
    tokens(log, "path")[0][2] -= 1


@fault("token-provenance", "the token 'step'")
def invent_arc(log):
    """A member reports a lighter arc than its search found."""
    tokens(log, "step")[0][2] -= 1


@baseline("token-provenance", "neither held nor could derive")
def foresee_estimate(log):
    """A member broadcasts an estimate that no neighbour's broadcast supports."""
    estimate(log, 12)[2] -= 1


@baseline("provenance", "but what it holds gives only ∞")
def answer_without_hearing(log):
    """The leaf outputs its true distance, although no broadcast was delivered to it."""
    for kind in ("balance", "copy", "seed"):
        for _, entry in log.entries("global_tokens", kind):
            entry[:2] = [min(node, 12) for node in entry[:2]]
    log.remove("batches", "flood", lambda entry: entry[0] >= 12)


@fault("probes", "does not start by probing")
def start_elsewhere(log):
    """The descent starts from another potential than the spanner's distances."""
    potentials(log, 5)[0][0] += 1


@fault("steering", "should `probe` the last potential")
def hide_step(log):
    """A probe moves the potential, and so takes a step that is not counted."""
    potentials(log, 5)[1][0] += 1


# Bugs in the descent that leave its certificate, and so the answer, intact.
for name, witness, *edit in (
    ("uphill", "a fall of -", descent._move, "old - round", "old + round", "A step climbs."),
    ("on_the_spot", "a fall of 0·T", descent._move, "(length *", "(0 *", "A step does not move."),
    ("drifting", "a fall of", descent._move, " - drift * old", "", "A step rescales π."),
    ("timid", "a fall of", descent._advance, "* 1.25", "* 1", "The stride never grows."),
    ("hasty", "take a `step`", descent._move, "< 3 *", "< 3000 *", "The sharpness grows too soon."),
    (
        "contrary",
        "a fall of",
        descent._advance,
        "e < state",
        "e > state",
        "Only bad steps are kept.",
    ),
    ("unsigned", "its edges give", descent_probe.answer, "pull < 0", "0", "A pull loses its sign."),
):
    code("steering", witness)(rewriting(name, *edit))


@code("steering", "not in a direction that the oracle may give")
def step_aside(patch):
    """A step also moves two members at a right angle to the gradient."""
    shift = "round(2**56 * base.gradient[u]) * (v - u)"
    aside = f"{{v: moved[v] + {shift} for v, u in ((9, 10), (10, 9))}}"
    rewrite(patch, descent._move, "moved | {source: 0}", f"moved | {{source: 0}} | {aside}")


@fault("steepest-arcs", "as its steepest arc, but should send")
def report_flatter_arc(log):
    """A member hides its steepest arc, which would make the lower bounds too high."""
    words = next(words for words in tokens(log, "probe") if words[0] == 12)
    words[1:3] = [11, 6] if words[1] == 8 else [8, 22]


@fault("certificate", "does not note the potential 0")
def lift_source(log):
    """The source has a potential, so that π/T bounds no distance."""
    potentials(log, 1)[-1][0] = 1


@fault("certificate", "descent ends uncertified")
def stop_early(log):
    """The descent stops on a looser test than the header's ε."""
    log.header["parameters"]["eps"] = 0.001


@fault("certificate", "descent ends uncertified")
def spoil_last_potential(log):
    """The potential on which the descent stops certifies nothing."""
    potentials(log, 6)[-1][0] = 1


@fault("certificate", "and no Bellman-Ford follows")
def skip_fallback(log):
    """The descent reaches its cap uncertified, and its estimates are used all the same."""
    log.header["parameters"] |= {"eps": 0.001, "cap": len(potentials(log, 1))}


@fault("certificate", "goes on although its stopping test holds")
def descend_past_certificate(log):
    """The descent does not stop at the first certificate."""
    log.header["parameters"]["eps"] = 6


@fallback("certificate", "before the cap of 5")
def fall_back_early(log):
    """Bellman-Ford takes over before the cap."""
    log.header["parameters"]["cap"] = 5


@fallback("certificate", "Bellman-Ford runs although")
def fall_back_needlessly(log):
    """Bellman-Ford runs after the spanner alone has certified the estimates."""
    log.header["parameters"]["eps"] = 6


@baseline("clique-bellman-ford", "does not hand in the `path` [2, 1, 9]")
def relax_wrongly(log):
    """A member's estimate is not the least that it heard plus the edge."""
    estimate(log, 2)[2] += 1


@fallback("finished-note", "should note `finished` ['bellman-ford', 0]")
def hide_fallback(log):
    """The source credits the descent with what Bellman-Ford did."""
    log.entries("notes", "finished")[0][1][2][0] = "descent"


@fault("estimates", "does not hand in the `path` [12, 1,")
def transmit_other_estimate(log):
    """A member's last broadcast is not its upper bound U."""
    estimate(log, 12)[2] += 1


@fault("skeleton-stretch", "more than 1.05 times its skeleton distance")
def overestimate_member(log):
    """A member's estimate is twice its distance."""
    estimate(log, 12)[2] *= 2


@baseline("clique-bellman-ford", "does not hand in the `path` [12, 1,")
def end_bellman_ford_inexactly(log):
    """Bellman-Ford leaves an estimate that is within 1 + ε, but not exact."""
    estimate(log, 12)[2] += 1


@baseline("skeleton-stretch", "below its distance")
def underestimate_member(log):
    """A member's estimate is less than its distance."""
    estimate(log, 12)[2] -= 1


@baseline("equation", "but Equation 4 gives")
def miscombine(log):
    """An output is within 1 + ε, but not what the estimates give."""
    log.outputs[13]["value"] += 1


@baseline("distances", "more than 1.05 times the true distance")
def overestimate(log):
    """A node outputs twice its distance."""
    log.outputs[13]["value"] *= 2


@baseline("distances", "below the true distance")
def underestimate(log):
    """A node outputs less than its distance."""
    log.outputs[13]["value"] -= 1


@breaking(FAULTS, NAME, "path:2", parameters={"x": 1, "method": "bellman-ford"})(
    "clique-rounds", "Bellman-Ford takes 33 clique rounds, but its bound is 22"
)
def linger(patch):
    """Thirty more silent rounds follow Bellman-Ford."""
    silence = "for _ in range(30):\n        yield from clique.round()\n    return estimate"
    rewrite(patch, clique_bellman_ford, "return estimate", silence)


@fault("certificate", "goes on although its cap is 3")
def overrun_cap(log):
    """The descent takes more clique rounds than the cap."""
    log.header["parameters"]["cap"] = 3


@baseline("local-load", "but 2|M| is 24")
def crowd_search(log):
    """An edge carries more labels than twice the marked nodes, though fewer than λ."""
    log.round(1)["local"] += [[1, 0, "label", [1, length, 1]] for length in range(25)]


@fallback("dissemination-transcript", "node")
def crowd_flood(log):
    """With unlimited λ, a flood sends the same batch again and again."""
    record, entry = log.entries("batches", "flood")[0]
    record["batches"] += [entry] * 25


@fallback("search-transcript", "node")
def crowd_learning(log):
    """With unlimited λ, the local search sends the same batch again and again."""
    record, entry = log.entries("batches", "learn")[0]
    record["batches"] += [entry] * 61
