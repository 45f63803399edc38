"""Faults in the clusters, the token routing, and the two protocols that use them."""

from functools import cache, partial

import networkx as nx

from hybridsp.reference import protocol
from hybridsp.reference.blocks import (
    draw_mark,
    explore,
    form_clusters,
    route_tokens,
    ruling_set,
    token_routing,
)
from hybridsp.reference.protocols import oracle_sssp, routing_apsp
from tests.faults.catalog import breaking, doctoring, real_log, rewriting
from tests.faults.programs import LADDER, faulty_program
from tests.faults.tokens import dawdle

FAULTS = []
APSP, SSSP = routing_apsp.routing_apsp, oracle_sssp.oracle_sssp
SETTING = {"parameters": {"h": 4, "x": 1.5, "mu": 2}, "marked": range(1, 25, 3)}
SPARSE = {"parameters": {"h": 23, "x": 100, "mu": 6}}


@protocol("own:reverse")
def reverse(node):
    """Node 1 sends every node a token, and each sends one to its mirror image."""
    cluster = yield from form_clusters(node, 2)
    targets = range(1, node.n + 1) if node.id == 1 else [node.n + 1 - node.id]
    own = [("note", node.id, v, 7 * node.id) for v in targets]
    mail = yield from route_tokens(node, cluster, own, lambda v: sorted({1, node.n + 1 - v}))
    return sorted(token[3] for token in mail)


@cache
def on(program, sparse):
    options = {} if program is reverse else SPARSE if sparse else SETTING
    return breaking(FAULTS, program, LADDER, **options)


def bug(name, program, check, witness, *edit, sparse=False):
    on(program, sparse)(check, witness)(rewriting(name, *edit))


# fmt: off
CLUSTERS, ROUTING = ruling_set.form_clusters, token_routing.route_tokens
for each in (APSP, reverse):
    bug("signal-half-as-far", each, "ruling-set", "hops apart, but 2μ is 4",
        CLUSTERS, "2 * mu,", "mu // 2,", "The candidates' signal goes too few hops.")
    bug("members-flooded-short", each, "clusters", "never hears that",
        CLUSTERS, "peers, radius))", "peers, 1))", "The members' ids go only two hops.")
    bug("lose-a-token", each, "routing-delivery", "are put",
        ROUTING, '"put", puts)', '"put", [*puts][1:])',
        "Each member leaves out its first `put`.")
    bug("forget-to-ask", each, "routing-delivery", "never gets",
        ROUTING, "shared, wanted, most", "shared, wanted[1:], most",
        "Each member leaves out its first `get`.")
bug("signal-everywhere", reverse, "ruling-set", "has no ruler within 0 hops",
    CLUSTERS, '"form_clusters", mu,', '"form_clusters", 0,', "The signal goes farther than 2μ.")
bug("own-cluster", reverse, "clusters", "nodes, under 3",
    ruling_set._join, "if is_ruler else", "if is_ruler or node.id == 24 else",
    "A node that is no ruler founds a cluster.")
bug("idle-between-bits", SSSP, "cluster-transcript", "`signal`",
    ruling_set._elect, "        if has_one and", "        yield\n        if has_one and",
    "The nodes wait a round after each bit.")
bug("overstate-depth", SSSP, "cluster-transcript", "do not aggregate their depths",
    ruling_set._join, "node.round - start", "node.round - start + 1",
    "R is one too large, which only costs rounds.")
bug("receiver-asks-alone", APSP, "routing-shares", "labels as `get`, over",
    ROUTING, "_share_of(expected, rank, size)", "_share_of(expected, 0, 1) if rank == 0 else []",
    "One member asks for all the labels of its cluster.")
bug("sender-puts-alone", reverse, "routing-shares", "labels as `put`, over",
    ROUTING, "tokens = sorted(pool, key=_label)[rank::size]", "pass", "The tokens are not dealt.")
bug("one-intermediate", APSP, "routing-load", "but ρ is",
    token_routing._intermediates, "values % node.n", "values * 0",
    "Every label has the same intermediate.")
bug("short-hash", SSSP, "routing-transcript", "the `put` of the label",
    token_routing._intermediates, "shared(points)",
    "SharedHash(shared.coefficients[:2], shared.prime)(points)",
    "The hash uses only two coefficients.")
bug("stale-hash", SSSP, "routing-transcript", "the seed's coefficients",
    token_routing._share_hash, '"hash", start,', '"hash", 0,', "Both routings use the same hash.")
bug("overstate-share", SSSP, "routing-transcript", "does not aggregate its share",
    ROUTING, '("max", len(wanted))', '("max", len(wanted) + 9)',
    "The largest share is overstated, which only costs rounds.")
bug("collect-from-all", APSP, "routing-transcript", "just what is new to it",
    token_routing._flood, "cluster.peers", "tuple(node.edges)", "The floods leave the cluster.")

bug("mark-everyone", APSP, "cluster-marks", "marked nodes of",
    APSP, '1 / node.parameters["x"]', "1", "Every node is marked.", sparse=True)
bug("withhold-edge", APSP, "skeleton-edges", "hands in the skeleton edge",
    APSP, "skeleton_edges()", "skeleton_edges()[1:]", "Each marked node keeps an edge to itself.")
bug("route-too-much", APSP, "routed-distances", "was sent puts it at",
    APSP, "int(d))", "int(d) + 1)", "The routed distances are one too long.")
bug("route-too-little", APSP, "token-provenance", "neither held nor could derive",
    APSP, "int(d))", "int(d) // 2)", "The routed distances are halved.")
bug("route-only-near", APSP, "schedule", "routed paths lack",
    APSP, "if d < math.inf", "if s in vicinity.to_marked", "Only nearby marks are told.")
bug("flood-too-far", APSP, "schedule", "is flooded 5 hops, not 4",
    APSP, "column, h)", "column, h + 1)", "The last flood goes a hop too far.")
for check, witness in (("distances", "not the true distance"), ("equation", "∞")):
    bug("ignore-flood", APSP, check, witness,
        APSP, "columns, once", "column, once", "The nodes ignore what the last flood brought.")

bug("smallest-oracle", SSSP, "oracle", "has degree",
    SSSP, "(len(near) - 1) * (node.n + 1) + me", "me",
    "The marked node with the largest id answers.")
bug("relays-keep-links", SSSP, "oracle", "is never sent the skeleton edge",
    SSSP, "relayed, h)", "relayed, 0)", "The oracle's neighbours do not pass the edges on.")
bug("answer-too-much", SSSP, "oracle-answers", "is told the distance",
    SSSP, "me, v, d) for", "me, v, d + 1) for", "The oracle's answers are one too long.")
bug("answer-too-little", SSSP, "token-provenance", "'answer'",
    SSSP, "me, v, d) for", "me, v, d // 2) for", "The oracle's answers are halved.")
bug("shorten-link", SSSP, "token-provenance", "'link'",
    SSSP, "v, near[v])", "v, near[v] - 1)", "The skeleton's edges are sent one too short.")
bug("shorten-answer", SSSP, "token-provenance", "the path from",
    SSSP, "s, me, d)", "s, me, d // 2)", "A marked node floods half of what it was told.")
bug("no-dealing", SSSP, "schedule", "the tokens are not dealt",
    SSSP, "links, senders)", "links, senders, deal=False)", "The senders put their own edges.")
bug("farthest-mark", SSSP, "distances", "not the true distance",
    SSSP, "return min(", "return max(", "The nodes output the longest way.")
# fmt: on

for each in (APSP, SSSP):
    doctored = doctoring(FAULTS, each, partial(real_log, each, LADDER, **SETTING))
    doctored("rounds", "but the bound is")(dawdle)


@faulty_program(FAULTS, APSP, "provenance", "what it holds gives only")
def dijkstra_after_the_search(node, real):
    """The program searches h hops, and then prints distances from the side."""
    yield from explore(node, draw_mark(node, 1 / node.parameters["x"]), node.parameters["h"])
    return [nx.dijkstra_path_length(LADDER, node.id, v) for v in LADDER]


@faulty_program(FAULTS, SSSP, "provenance", "what it holds gives only")
def dijkstra_in_place_of_the_answers(node, real):
    """The program runs to the end, but floods nothing and prints a distance from the side."""
    send = node.broadcast_batch
    node.broadcast_batch = lambda kind, tokens: kind == "distances" or send(kind, tokens)
    yield from real(node)
    return nx.dijkstra_path_length(LADDER, 1, node.id)
