"""The caveats of the kernel appear when they are true, and only then."""

import math

import networkx as nx
import pytest

from hybridsp.checkers.model.causality import BLOCK_KINDS
from hybridsp.checkers.suites import BLOCKS
from hybridsp.harness import run
from hybridsp.reference import blocks, protocol
from tests.checkers.handmade import flooded
from tests.faults.programs import RING, on_the_side

UNTRACED = (
    "not checked: how the nodes obtained {}, since these do not follow from 'dist' messages and "
    "'edge', 'path' and 'token' tokens alone, and the audit traces nothing else through a block"
)


def caveats(program, problem="sssp", **parameters):
    declared = protocol(problem=problem)(program)
    result = run(declared, RING, parameters=parameters, isolation="off").audit
    assert result.verdict == "holds"
    return [text for text in result.accepted if "isolation" not in text]


def bellman_ford(node, kind="dist"):
    best = 0 if node.input.source else math.inf
    for _ in range(node.n):
        if best < math.inf:
            node.broadcast(kind, 1, best)
        yield
        best = min([best, *(d + node.edges[v] for v, (_, d) in node.receive(kind))])
    return best


def own_edges(node):
    return node.tokens(("edge", node.id, v, w) for v, w in node.edges.items() if v > node.id)


def with_butterfly(then):
    def call(node):
        yield from then(node, (yield from blocks.build_butterfly(node)))

    return call


def with_trees(then):
    def call(node, fly):
        yield from then(node, (yield from blocks.set_up_trees(node, fly, node.edges)))

    return with_butterfly(call)


def draw_mark(node):
    blocks.draw_mark(node, 0.5)
    yield


def form_clique(node):
    clique = yield from blocks.form_clique(node, node.id < 4)
    yield from clique.round(last=True)


def route_tokens(node):
    cluster = yield from blocks.form_clusters(node, 2)
    own = [("path", node.id, node.id, 0)]
    yield from blocks.route_tokens(node, cluster, node.tokens(own), lambda v: [v])


def jump_pointers(node):
    successor = (node.id + 1, 0) if node.id < node.n else None
    yield from blocks.jump_pointers(node, {0: (successor, (1,))})


CALLS = {
    "aggregate": with_butterfly(lambda node, fly: blocks.aggregate(node, fly, [(1, 0, node.id)])),
    "aggregate_and_broadcast": lambda node: blocks.aggregate_and_broadcast(node, ("sum", 1)),
    "barrier": blocks.barrier,
    "build_butterfly": blocks.build_butterfly,
    "disseminate": lambda node: blocks.disseminate(node, own_edges(node)),
    "draw_mark": draw_mark,
    "explore": lambda node: blocks.explore(node, blocks.draw_mark(node, 1), 3),
    "flood": lambda node: blocks.flood(node, "mine", own_edges(node), 2),
    "form_clique": form_clique,
    "form_clusters": lambda node: blocks.form_clusters(node, 2),
    "jump_pointers": jump_pointers,
    "multi_aggregate": with_trees(
        lambda node, trees: blocks.multi_aggregate(node, trees, node.edges, {0: node.id})
    ),
    "multicast": with_trees(lambda node, trees: blocks.multicast(node, trees, [(node.id,)])),
    "route_tokens": route_tokens,
    "set_up_trees": with_butterfly(lambda node, fly: blocks.set_up_trees(node, fly, node.edges)),
}


def test_every_public_block_is_tried():
    silent = {
        "FAILURE",
        "SKELETON_PARAMETERS",
        "follow_paths",
        "require_unlimited_lambda",
        "skeleton_defaults",
    }
    assert set(CALLS) == set(blocks.__all__) - silent
    assert set(BLOCK_KINDS) <= set(BLOCKS)


@pytest.mark.parametrize("block", CALLS)
def test_a_block_alone_brings_no_caveat(block):
    def program(node):
        yield from CALLS[block](node)
        return (yield from bellman_ford(node))

    assert caveats(program) == []


@pytest.mark.parametrize("block", CALLS)
def test_no_block_hides_an_untraced_distance(block):
    """A program that reads the graph on the side is violated, or else the caveat says so."""

    def program(node):
        yield from CALLS[block](node)
        return on_the_side(node)

    result = run(protocol(problem="sssp")(program), RING, isolation="off")
    if block == "disseminate":  # every node does hold every edge
        assert caveats(program) == []
    elif result.checks["provenance"].status != "violated":
        assert caveats(program) == [UNTRACED.format("the distances that they output")]


def through_the_skeleton(node):
    vicinity = yield from blocks.explore(node, blocks.draw_mark(node, 1), 2)
    edges = yield from blocks.disseminate(node, vicinity.skeleton_edges())
    return blocks.follow_paths(node, vicinity.to_marked, edges)


def test_a_search_is_traced_only_if_it_sends_edges():
    assert caveats(through_the_skeleton, "apsp") == []
    assert caveats(through_the_skeleton, "apsp", **{"lambda": 200}) == [
        UNTRACED.format("the distances that they send")
    ]


def test_all_pairs_on_the_side_are_untraced():
    def program(node):
        yield from blocks.barrier(node)
        distance = nx.single_source_dijkstra_path_length(RING, node.id)
        return [distance[v] for v in sorted(distance)]

    assert caveats(program, "apsp") == [UNTRACED.format("the distances that they output")]


def test_a_token_that_never_came_is_untraced():
    def program(node):
        yield from blocks.barrier(node)
        return node.tokens(("token", word) for word in range(1, node.n + 1))

    what = "the edges or input tokens that they pass on"
    assert caveats(program, "tokens") == [UNTRACED.format(what)]


def test_own_kinds_are_named_and_those_of_blocks_are_not():
    def program(node):
        node.broadcast("flag")
        node.send_global(node.id, "again", 1)
        yield from blocks.disseminate(node, node.tokens([("degree", node.id, len(node.edges))]))
        return (yield from bellman_ford(node))

    assert caveats(program) == [
        "not checked: what your messages 'again' and 'flag' and your tokens 'degree' contain"
    ]


@pytest.mark.parametrize("kind", ["estimate", "up"])
def test_without_a_block_every_kind_is_the_users(kind):
    found = caveats(lambda node: bellman_ford(node, kind))
    assert found == [f"not checked: what your messages {kind!r} contain"]


def test_many_kinds_are_cut_short():
    def program(node):
        for letter in "abcdefghij":
            node.broadcast(letter)
        return (yield from bellman_ford(node))

    assert caveats(program)[0].endswith("'g', 'h' and 2 more contain")


@pytest.mark.parametrize(
    ("parameters", "ends"),
    [
        ({"gamma": 5000}, ["the default γ (gamma) of 0, since it was given γ = 5,000"]),
        ({"lambda": "inf"}, ["the λ (lambda) of 2 that congest has, since it was given λ = ∞"]),
        ({"words": 7}, ["of 120 bits, since it was given words = 7 and word_bits = 20"]),
        ({"model": "local"}, ["own model, congest, since it was given model = local"]),
        ({"model": "congested-clique"}, []),
        ({"model": "hybrid", "gamma": 0, "lambda": 2}, []),
        ({"words": 2, "word_bits": 60}, []),
    ],
)
def test_only_a_wider_limit_is_named(parameters, ends):
    found = run("bellman-ford", "complete:4", parameters=parameters).audit.accepted
    for caveat, end in zip(found, ends, strict=True):
        assert caveat.startswith("not checked: that the run keeps to ")
        assert caveat.endswith(end)


def test_a_spanner_between_all_nodes_needs_no_caveat():
    def accepted(marked):
        log = flooded("spanner")
        log.header["inputs"]["marked"] = marked
        return log.audit().accepted

    assert accepted([1, 2, 3, 4, 5]) == ()
    assert accepted([1, 2]) == (
        "not checked: the stretch at unmarked nodes, since --marked gave 2 of the 5 nodes",
    )


def test_a_notebook_shows_a_caveat_as_it_is():
    html = flooded("sssp", stretch=2).audit()._repr_html_()
    assert (
        ">not checked: that the outputs are exact, since the protocol declares stretch = 2<" in html
    )
