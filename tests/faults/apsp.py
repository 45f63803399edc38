"""Faults in the three APSP protocols."""

from functools import cache, partial

import networkx as nx

from hybridsp.reference.blocks import draw_mark
from tests.faults.catalog import Fault, breaking, doctoring, real_log, rewrite
from tests.faults.tokens import dawdle

FAULTS = []
MARKED = [1, 4, 7, 10, 13, 16, 19, 22]


def path_log(protocol, as_printed=False, **parameters):
    """A run on a path with every third node marked, so that the premise holds at h = 4."""
    graph, parameters = nx.path_graph(range(1, 25)), {"x": 3, "h": 4} | parameters
    return real_log(protocol, graph, marked=MARKED, parameters=parameters, as_printed=as_printed)


def on(protocol, **parameters):
    return doctoring(FAULTS, protocol, partial(path_log, protocol, **parameters))


exact, approximate, epsilon = on("exact-apsp"), on("approx-apsp"), on("eps-apsp", eps=1)
limited, limited_approximate = (on(p, **{"lambda": "paper"}) for p in ("exact-apsp", "approx-apsp"))


def path_token(log, a, b):
    (words,) = [words for kind, words in log.tokens if kind == "path" and words[:2] == [a, b]]
    return words


def crowd(log):
    log.round(1)["local"] += [[1, 0, "label", [1, length, 1]] for length in range(200)]


@exact("search-transcript", "wrongly says `marked`")
def claim_mark(log):
    """An unmarked node says that it is marked."""
    log.add(1, "notes", [2, "marked", []])


@exact("search-transcript", "is marked, but does not say so")
def hide_mark(log):
    """A marked node does not say so."""
    log.remove("notes", "marked", lambda note: note[0] == 4)


@approximate("schedule", "but the paper's is 6")
def misstate_radius(log):
    """The run claims a search that covers the graph, so that it would need no skeleton."""
    log.header["parameters"]["m"] = 23


@exact("local-search", "hops away, is marked")
def cut_search_short(log):
    """The last round of the local search is left out."""
    del log.round(4)["batches"]


@limited("search-transcript", "wrongly sends its neighbours the `label`")
def mislabel(log):
    """A label of Bellman-Ford is one too long."""
    log.round(2)["local"][0][3][1] += 1


@limited("local-search", "but d_4 is 4")
def cut_bellman_ford_short(log):
    """The last round of Bellman-Ford is left out."""
    del log.round(4)["local"]


@limited("search-load", "over 48")
def repeat_labels(log):
    """A node sends more labels in a round than there are origins."""
    crowd(log)


@limited("local-load", "but λ is 128")
def overload_exact(log):
    """An edge is given more messages than Lemma 4.5 allows."""
    crowd(log)


@limited_approximate("local-load", "but λ is 128")
def overload_approximate(log):
    """An edge is given more messages than Lemma 4.11 allows."""
    crowd(log)


@exact("skeleton-edges", "but d_h is 3")
def lengthen_skeleton_edge(log):
    """A skeleton edge is heavier than d_h."""
    path_token(log, 1, 4)[2] += 1


@exact("skeleton-distances", "but their distance is")
def stretch_skeleton(log):
    """The skeleton that everyone learns has wrong distances."""
    path_token(log, 10, 13)[2] += 1


@exact("token-provenance", "neither held nor could derive")
def invent_shortcut(log):
    """A marked node announces a skeleton edge that is lighter than any walk."""
    path_token(log, 1, 4)[2] -= 1


@exact("marked-distances", "put node 2 at 3 from node 4, but d_h is 2")
def misreport_distance(log):
    """An unmarked node reports a wrong distance to a marked one."""
    path_token(log, 2, 4)[2] += 1


@approximate("closest-marked", "put node 2 at 2 from its closest marked node, but d_h is 1")
def report_second_closest(log):
    """A node reports a marked node that is not its closest."""
    path_token(log, 2, 1)[1:] = [4, 2]


@approximate("detour", "w(R) is")
def report_far_marked_node(log):
    """A node reports a marked node so far behind it that R is too long."""
    path_token(log, 14, 13)[1:] = [22, 8]


@approximate("estimate", "but w(R) is")
def add_last_leg_twice(log):
    """An estimate counts d_vv′ twice, which still keeps the stretch of 3."""
    log.outputs[1]["value"][22] += 1


@approximate("equation", "but Equation 2 gives 22")
def beat_the_equation(log):
    """A node outputs the true distance where Equation 2 gives a longer one."""
    log.outputs[1]["value"][20] = 20


@exact("equation", "but Equation 1 gives 23")
def leave_out_last_leg(log):
    """A node leaves D′(v, v′) out of Equation 1."""
    log.outputs[1]["value"][23] = 21


@exact("provenance", "what it holds gives only ∞")
def answer_without_tokens(log):
    """The nodes output the right distances, although no token of the skeleton reached them."""
    for kind in ("balance", "copy", "seed"):
        log.remove("global_tokens", kind)
    log.remove("batches", "flood")


@exact("distances", "not the true distance")
def overestimate(log):
    """An exact distance is one too long."""
    log.outputs[1]["value"][23] += 1


@approximate("distances", "more than 3 times")
def exceed_three(log):
    """An estimate is just over three times the distance."""
    log.outputs[1]["value"][23] = 70


@epsilon("distances", "more than 2 times")
def exceed_epsilon(log):
    """An estimate is just over 1 + ε times the distance."""
    log.outputs[1]["value"][23] = 47


@epsilon("distances", "below the true distance")
def underestimate(log):
    """An estimate is below the distance."""
    log.outputs[1]["value"][23] = 22


@exact("bottleneck", "cannot have reached it")
def answer_at_once(log):
    """Node b gives all distances on a hard path before it has heard anything."""
    output = log.outputs[1]
    log.records.remove(output)
    log.records.insert(1, output | {"round": 1})


for _fault in (exact, approximate, epsilon):
    _fault("rounds", "but the bound is")(dawdle)

FAULTS.append(
    Fault(
        "printed-lemma-4-8",
        "approx-apsp",
        "Lemma 4.8 as printed claims w(R) for pairs that the search of radius m gets exactly.",
        "estimate-as-printed",
        "but w(R) is",
        partial(path_log, "approx-apsp", as_printed=True),
        cache(partial(path_log, "approx-apsp")),
    )
)


dense = breaking(FAULTS, "exact-apsp", "path:24", parameters={"x": 1.01, "h": 6})


@dense("marking", "4 nodes are marked")
@dense("skeleton-premise", "misses the pair")
def mark_one_end(patch):
    """Only the first nodes of a path are marked, although nearly all should be."""
    rewrite(patch, draw_mark, 'node.coin(probability, "mark")', "node.id < 5")
