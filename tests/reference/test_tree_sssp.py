"""`tree-sssp`, and pointer jumping in a protocol of one's own."""

import ast
import inspect
import random
from itertools import accumulate, pairwise

import networkx as nx
import pytest

from hybridsp import reference
from hybridsp.harness import assert_holds, run
from hybridsp.reference import InputError, ProgramError, blocks
from hybridsp.reference.blocks import jump_pointers
from hybridsp.reference.protocols import tree_sssp

BLOCK_CHECKS = ["jump-doubling", "prefix-sums", "pointer-jumping"]


def shuffled(graph, rng, top):
    """The graph with random ids and weights."""
    ids = rng.sample(range(1, len(graph) + 1), len(graph))
    result = nx.empty_graph(sorted(ids))
    result.add_weighted_edges_from((ids[u], ids[v], rng.randint(1, top)) for u, v in graph.edges)
    return result


@pytest.mark.parametrize("n", [*range(1, 10), 16, 17, 33])
def test_every_shape_is_exact_from_any_source_within_the_capacities(n):
    rng = random.Random(n)
    shapes = [nx.path_graph(n), nx.star_graph(n - 1), nx.full_rary_tree(4, n)]
    shapes += [nx.random_labeled_tree(n, seed=n), *[nx.cycle_graph(n)] * (n > 2)]
    for shape in shapes:
        graph, source = shuffled(shape, rng, rng.choice([1, 9, 2**44 // n])), rng.randint(1, n)
        result = run("tree-sssp", graph, source=source, parameters={"lambda": "paper"})
        assert_holds(result)
        assert result.outputs == nx.single_source_dijkstra_path_length(graph, source)
        figures = result.audit.figures
        assert result.audit.rounds == figures["round_bound"] <= 5 * max(1, (n - 1).bit_length()) + 7
        assert figures["peak_global_load"] <= 12


def test_a_long_cycle_takes_few_rounds_and_needs_every_step():
    result = run("tree-sssp", "cycle:300")
    assert_holds(result, exercised=[*BLOCK_CHECKS, "hosts", "euler-tour", "cancellation"])
    assert result.audit.rounds == 6 + 1 + 9 + 1 + 2 * 11 + 1
    assert result.audit.figures["exercised"] == (300 - 9) / 300


@pytest.mark.parametrize("graph", ["grid:2x3", "complete:4", nx.lollipop_graph(3, 2)])
def test_other_graphs_are_refused_and_the_nodes_notice_them_too(graph):
    with pytest.raises(InputError, match="neither a tree nor a cycle"):
        run("tree-sssp", graph)
    with pytest.raises(ProgramError, match="neither a tree nor a cycle"):
        run(lambda node: (yield from tree_sssp.tree_sssp(node)), graph, isolation="off")


@pytest.mark.parametrize(
    "parameters", [{"gamma": 3}, {"gamma": 5}, {"lambda": 0}, {"lambda": 1}, {"max_rounds": 20}]
)
def test_a_starved_run_blames_no_lemma(parameters):
    checks = run("tree-sssp", "tree:20", parameters=parameters).audit.checks
    violated = {check.kind for check in checks if check.status == "violated"}
    assert "model" in violated
    assert "lemma" not in violated


def test_the_protocol_imports_public_names_only():
    public = {(2, None): reference.__all__, (2, "blocks"): blocks.__all__}
    for line in ast.walk(ast.parse(inspect.getsource(tree_sssp))):
        if isinstance(line, ast.ImportFrom):
            assert {alias.name for alias in line.names} <= {*public[line.level, line.module]}


def test_lists_of_ones_own_get_their_sums_and_checks_in_each_call():
    cells = [(v, key) for v in range(2, 10) for key in (0, 7, 8)]
    random.Random(1).shuffle(cells)
    lists = [cells[:1], cells[1:17], cells[17:]]
    after = dict(pair for each in lists for pair in pairwise(each))

    def program(node):
        node.send_global(1, "hello")
        own = {key: (after.get((v, key)), (1, v, key)) for v, key in cells if v == node.id}
        yield from jump_pointers(node, {}, length=1)
        yield from jump_pointers(node, {0: (None, [node.id])})
        return sorted((yield from jump_pointers(node, own, length=16)).items())

    result = run(program, "path:9")
    assert_holds(result, exercised=[*BLOCK_CHECKS, "isolation"])
    assert (result.audit.rounds, result.checks["prefix-sums"].cases) == (1 + 5 + 5, 9 + 24)
    for each in lists:
        owed = zip(*map(accumulate, zip(*((1, *cell) for cell in each), strict=True)), strict=True)
        assert [tuple(dict(result.outputs[v])[key]) for v, key in each] == list(owed)


@pytest.mark.parametrize(
    ("cell", "length", "reason"),
    [
        (lambda v: ((v % 5 + 1, 0), [1]), 5, "is on a circle"),
        (lambda v: ((v + 1, 0) if v < 5 else None, [1]), 4, "more than 4 cells"),
        (lambda v: ((v + 1, 0) if v < 5 else None, [1]), 3, "more than 3 cells"),
        (lambda v: ((1, 0) if v > 1 else None, [1]), 5, "follows both"),
        (lambda v: ((1, 9), [1]), 5, "which is no cell"),
        (lambda v: ((2, 0) if v == 1 else None, [1] * min(v, 2)), 5, "differ in their width"),
        (lambda v: (None, [1, 2, 3, 4]), 5, "at most 3 values"),
        (lambda v: (None, [-1]), 5, "integers ≥ 0"),
        (lambda v: (None, [1]), 0, "at least 1"),
    ],
)
def test_cells_that_form_no_list_are_an_error_at_the_callers_line(cell, length, reason):
    def program(node):
        yield from jump_pointers(node, {0: cell(node.id)}, length)

    with pytest.raises(ProgramError, match=reason) as caught:
        run(program, "path:5", isolation="off")
    assert "test_tree_sssp.py" in str(caught.value)
