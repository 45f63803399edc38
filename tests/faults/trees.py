"""Faults in `tree-sssp`, and in pointer jumping along a user's own list."""

import networkx as nx

from hybridsp.reference import protocol
from hybridsp.reference.blocks import jump_pointers
from hybridsp.reference.protocols import tree_sssp as tree
from tests.faults.catalog import breaking, doctoring, real_log, rewrite
from tests.faults.programs import RING, faulty_program, on_the_side, weighted

FAULTS = []
SPIDER = weighted(nx.Graph([(0, 1), *((1, v) for v in range(2, 7)), (6, 7), (7, 8), (0, 9)]))


@protocol()
def running_total(node):
    """Twice along the ids: upwards, and then downwards."""
    up = (node.id + 1, 0) if node.id < node.n else None
    first = yield from jump_pointers(node, {0: (up, [node.id])})
    down = (node.id - 1, 5) if node.id > 1 else None
    second = yield from jump_pointers(node, {5: (down, [1, *first[0]])})
    return second[5]


own = doctoring(FAULTS, "custom", lambda: real_log(running_total, RING))
own_bug = breaking(FAULTS, running_total, RING)
doctored = doctoring(FAULTS, "tree-sssp", lambda: real_log("tree-sssp", SPIDER))
bug, ring_bug = (breaking(FAULTS, "tree-sssp", graph) for graph in (SPIDER, RING))


# Pointer jumping


@own_bug("prefix-sums", "cell 0 of node 2 ends with [2], not [3]")
def largest_instead_of_sum(patch):
    """A cell keeps the larger of two sums."""
    rewrite(patch, jump_pointers, "map(add,", "map(max,")


@own("jump-doubling", "in doubling 4 node 13 never sends cell 5 of node 5")
def results_without_the_last_jump(log):
    """A cell has its result in the second call, although its last jump never came."""
    log.remove("global", "jump", lambda entry: entry[:2] == [13, 5])


@own("pointer-jumping", "node 2 does not send node 1 the `jump-back` [0, 3, 0]")
def silent_successor(log):
    """A cell does not tell its predecessor its successor."""
    log.remove("global", "jump-back", lambda entry: entry[:2] == [2, 1])


@own("pointer-jumping", "do not call `jump_pointers` in the same round with the same parameters")
def another_length(log):
    """One node calls the block with a length of its own."""
    log.entries("notes", "@pointer_jumping")[3][1][2][1] += 1


@doctored("pointer-jumping", "the cells do not form lists")
def two_cells_with_one_successor(log):
    """Two arcs claim the same successor."""
    first, second = (entry[2] for _, entry in log.entries("notes", "jump-cell")[:2])
    second[1:3] = first[1:3]


# The protocol


@bug("hosts", "node 2 hosts 5 edges")
def everyone_retires_at_once(patch):
    """A node retires whatever its degree."""
    rewrite(patch, tree._find_hosts, "len(active) > 3", "False")


@bug("euler-tour", "the tour is at node 1, but goes on with the arc from node 2")
def tour_from_another_node(patch):
    """Node 2 opens the tour in the source's place."""
    rewrite(patch, tree._link_tour, "node.input.source", "node.id == 2")
    rewrite(patch, tree._depth, "else depths[node.id]", "else depths.get(node.id, 0)")


@bug("cancellation", "but its path from the source has the length")
def upward_arcs_weigh_nothing(patch):
    """The way back out of a subtree does not cancel the way in."""
    rewrite(patch, tree._depth, "(0, weight)", "(0, 0)")


@ring_bug("distances", "which is not the true distance")
def one_way_round(patch):
    """A node of a cycle forgets the way over the cut edge."""
    rewrite(patch, tree.tree_sssp, "min(depth, weight_sum // 2 - depth)", "depth")


@bug("tree-rounds", "but the bound is 22")
def slow_retirement(patch):
    """The search for hosts is given n² rounds."""
    rewrite(patch, tree._find_hosts, "max(1, (node.n - 1).bit_length())", "node.n**2")


@ring_bug("tree-steps", "has an unexpected `cut` [] for node 2")
def cut_on_the_other_side(patch):
    """The source cuts the edge to its smaller neighbour."""
    rewrite(patch, tree.tree_sssp, "max(neighbours)", "min(neighbours)")


@doctored("tree-steps", "neither a tree nor a cycle")
def log_of_another_graph(log):
    """The header has an edge more than the tree."""
    log.header["graph"]["edges"].append([9, 10, 7])


@doctored("provenance", "but what it holds gives only")
def distances_without_jumps(log):
    """The hosts tell the right offsets, although no sums reached them."""
    log.remove("global", "jump", lambda entry: len(entry[3]) == 5)


@faulty_program(FAULTS, "tree-sssp", "provenance", "but what it holds gives only")
def dijkstra_after_empty_sums(node, real):
    """The program sums zeros along the tour, and prints the right distance."""
    node.edges = dict.fromkeys(node.edges, 0)
    yield from real(node)
    return on_the_side(node)


@ring_bug("provenance", "but what it holds gives only")
def dijkstra_into_the_cells(patch):
    """The hosts pass off true distances as the sums of their arcs."""
    true = nx.single_source_dijkstra_path_length(RING, 1)
    real = tree._sum_along

    def smuggling(node, tour, values):
        if any(len(value) == 1 for value in values.values()):
            return (yield from real(node, tour, values))
        known = {(u, v): (true[v], 0) for u, v in tour}
        yield from real(node, tour, known)
        return known

    patch.setattr(tree, "_sum_along", smuggling)
