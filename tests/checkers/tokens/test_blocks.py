"""`flood`, `disseminate`, `draw_mark` and `explore` bring their checks into an own protocol."""

import math

import networkx as nx
import pytest

from hybridsp.harness import assert_holds, run
from hybridsp.reference import ProgramError, protocol
from hybridsp.reference.blocks import (
    aggregate_and_broadcast,
    disseminate,
    draw_mark,
    explore,
    flood,
)

SECTION_3 = ["token-counting", "receive-load", "balancing", "seeding", "flooding", "dissemination"]


def over_a_skeleton(mark, h, problem="sssp"):
    """Exact distances from the sources, if the marks hit their shortest paths."""

    @protocol(problem=problem, marks=True)
    def program(node):
        vicinity = yield from explore(node, mark(node) or node.input.source, h)
        own = vicinity.skeleton_edges() + [("source", node.id)] * node.input.source
        known = yield from disseminate(node, own)
        graph = nx.Graph((u, v, {"weight": d}) for _, u, v, d in (t for t in known if len(t) == 4))
        graph.add_weighted_edges_from((0, w, d) for w, d in vicinity.to_marked.items())
        far = nx.single_source_dijkstra_path_length(graph, 0) if 0 in graph else {}
        found = sorted((t[1], far.get(t[1], math.inf)) for t in known if t[0] == "source")
        return found[0][1] if problem == "sssp" else found

    return program


def test_a_skeleton_protocol_gets_the_lemmas_of_its_blocks():
    result = run(over_a_skeleton(lambda node: draw_mark(node, 0.5), 12), "path:40")
    assert_holds(result, exercised=[*SECTION_3, "marking", "local-search", "skeleton-premise"])
    assert result.audit.figures["exercised"] == 27 / 39


@pytest.mark.parametrize(
    ("mark", "options", "verdict"),
    [
        (lambda node: draw_mark(node, 0.1), {}, "unlucky"),
        (lambda node: draw_mark(node, 0.1 / len(node.edges)), {}, "unlucky"),
        (lambda node: node.input.source or draw_mark(node, 0.1) or node.id == 9, {}, "unlucky"),
        (lambda node: draw_mark(node, 0.9), {"marked": [3]}, "unlucky"),
        (lambda node: node.id % 10 == 0, {}, "violated"),
        (lambda node: False, {"marked": []}, "violated"),
        (lambda node: draw_mark(node, 0), {}, "violated"),
        (lambda node: draw_mark(node, 0.5) and node.id < 9, {}, "violated"),
        (lambda node: node.id < 9 and draw_mark(node, 0.5), {}, "violated"),
        (lambda node: draw_mark(node, 0.5) and node.id != 3, {"marked": [3]}, "violated"),
    ],
)
def test_only_chance_excuses_a_missed_path(mark, options, verdict):
    result = run(over_a_skeleton(mark, 2), "path:24", **options)
    assert result.checks["distances"].status == verdict


def test_the_premise_of_several_sources_concerns_their_paths():
    program = over_a_skeleton(lambda node: draw_mark(node, 0.1), 2, "multi-source")
    result = run(program, "path:24", parameters={"k": 2})
    assert result.checks["distances"].status == "unlucky"
    assert result.checks["skeleton-premise"].nodes[1] in result.audit.header.inputs.sources


@pytest.mark.parametrize(("marked", "verdict"), [([1], "unlucky"), ([2, 3, 4, 5], "violated")])
def test_the_premise_counts_where_the_wider_search_reaches_everyone(marked, verdict):
    @protocol(problem="diameter", marks=True)
    def wrong(node):
        yield from explore(node, draw_mark(node, 0.5), 1, m=node.n)
        return 0

    result = run(wrong, "path:6", marked=marked)
    assert (result.verdict, result.audit.figures["exercised"]) == (verdict, 0)


def test_a_good_sample_excuses_no_wrong_answer():
    right = over_a_skeleton(lambda node: draw_mark(node, 0.9), 6)

    @protocol(problem="sssp")
    def wrong(node):
        return 1 + (yield from right.program(node))

    assert run(wrong, "path:24").checks["distances"].status == "violated"


@protocol()
def medley(node):
    yield node.sleep(3)
    node.note("marked", "mine")
    for h, m, chance in ((2, 4, 0.8), (0, None, 0.5), (5, None, 0.3)):
        yield from explore(node, draw_mark(node, chance), h, m, only_marked=h == 5)
        node.broadcast("hello", h)
    for radius, kind in ((0, "mine"), (2, "learn"), (3, "flood")):
        own = node.tokens(("word", node.id, index) for index in range(6))
        yield from flood(node, kind, own, radius, total=6 * node.n)
    for count, options in ((1, {"x": 3}), (0, {}), (6, {"radius": 99}), (node.id == 1, {})):
        yield from aggregate_and_broadcast(node, ("sum", 7), ("max", 2))
        yield from [None] * (node.id % 3)
        node.send_global(1 + node.id % node.n, "ping")
        yield from disseminate(node, [("item", node.id, i) for i in range(count)], **options)
    yield from flood(node, "flood", node.tokens([("word", node.id, 0)]), 1)


@pytest.mark.parametrize("capacity", [{}, {"lambda": 128}])
@pytest.mark.parametrize("n", [1, 2, 14])
def test_each_call_is_audited_on_its_own(n, capacity):
    result = run(medley, f"path:{n}", parameters=capacity)
    delayed = ["delays", "flood-delays", "search-load"] if capacity and n == 14 else []
    assert_holds(result, exercised=["dissemination", "flood-reach", *delayed])
    assert result.checks["token-counting"].cases == 4 * n
    assert result.checks["dissemination"].cases == n * (7 * n + 1)


def test_a_radius_that_the_user_cut_is_named():
    @protocol(problem="tokens")
    def hasty(node):
        return (yield from disseminate(node, node.input.tokens, x=20, radius=1))

    result = run(hasty, "path:24")
    assert result.checks["tokens"].status == "unlucky"
    assert result.checks["high-probability"].status == "violated"
    assert "radius = 1 is too small" in result.audit.figures["accepted"]
    assert result.audit.figures["exercised"] == 1 - 70 / 24**2


def test_nodes_that_flood_apart_refute_no_lemma():
    def apart(node):
        yield from [None] * (node.id == 3)
        yield from flood(node, "mine", node.tokens([("word", node.id)]), 2)

    result = run(apart, "path:6")
    assert result.audit.departs_only
    assert "in the same round" in result.checks["flood-transcript"].witness


def test_a_senseless_x_is_refused():
    def program(node):
        yield from disseminate(node, [("word", node.id)], x=1)

    with pytest.raises(ProgramError, match="must be above 1"):
        run(program, "path:3")
