"""Harmless changes to Bellman-Ford, exact SSSP and multi-source."""

import inspect

from hybridsp.reference.blocks import convergecast, learning, recursion, trees
from hybridsp.reference.protocols import bellman_ford, exact_sssp, multi_source
from tests.faults.catalog import rewrite
from tests.support import parents_in
from tests.variants.catalog import varying

VARIANTS = []
baseline = varying(VARIANTS, "bellman-ford", "grid:3x4")
exact = varying(VARIANTS, "exact-sssp", "grid:3x4")
multi = varying(VARIANTS, "multi-source", "grid:3x4", sources=[2, 7, 12], parameters={"h": 5})

BY_RISING_ID = """node.id > source
        candidate = node.id if is_waiting else node.n + 1
        (source,) = yield from aggregate_and_broadcast(node, ("min", candidate))"""
BY_FALLING_ID = """node.id not in dict(distances)
        (source,) = yield from aggregate_and_broadcast(node, ("max", node.id * is_waiting))"""


@baseline
def one_send_per_neighbour(patch):
    """A broadcast is written as one send to each neighbour."""
    sends = '[node.send(u, "dist", origin, int(best)) for u in node.edges]'
    rewrite(patch, bellman_ford.bellman_ford, 'node.broadcast("dist", origin, int(best))', sends)


@baseline
def late_start(patch):
    """The source waits a round."""
    rewrite(patch, bellman_ford.bellman_ford, "best = 0", "best = 0; yield")


@baseline
def estimate_repeated(patch):
    """A node answers every offer with its estimate, also if that has not fallen."""
    old = "if offer"
    new = f"origin, before = source, math.inf\n            {old}"
    rewrite(patch, bellman_ford.bellman_ford, old, new)


@exact
@multi
def other_centroid(patch):
    """Of two centroids, the lower one is the splitting node."""
    rewrite(patch, trees.Tree.splitting_node, ">= total", "> total")


@exact
@multi
def other_parent(patch):
    """Of two parents on shortest paths, the one with the larger id wins."""
    real = trees._shortest_path_tree

    def mirrored(ball, root, hop):
        tree = real({-u: [(-v, w) for v, w in ball[u]] for u in ball}, -root, hop)
        parents = {-v: -u for v, u in parents_in(tree).items()}
        paths = {v: tree.path(-root, -v) for v in (root, *parents)}
        costs = {v: length * trees._UNIT + hops for v, (length, hops) in paths.items()}
        return trees.Tree(root, parents, costs)

    patch.setattr(trees, "_shortest_path_tree", mirrored)


@exact
@multi
def larger_trees(patch):
    """The nodes learn twice as far, and their trees reach one hop further."""
    rewrite(patch, recursion.Repaired.tree, "self.radius", "self.radius + 1")
    rewrite(
        patch, learning.Neighbourhood.learn, "node = self._node", "node = self._node; radius *= 2"
    )


@exact
def larger_root_wins(patch):
    """Of two offers that differ only in their roots, a child takes the one of the larger root."""
    key = "min((words for _, words in mail), key=lambda w: (w[:3], -w[3]))"
    rewrite(patch, recursion.run_phase, "min(words for _, words in mail)", key)


@exact
@multi
def idle_before_the_packets(patch):
    """All nodes idle between noting their parts and sending their packets."""
    old = "for offer in (yield from aggregate"
    rewrite(patch, recursion.run_phase, old, f"yield None\n        {old}")


@exact
def late_estimate(patch):
    """One node notes its estimate a round after the others."""
    old = 'node.note("estimate"'
    rewrite(patch, recursion.run_phase, old, f"if node.id == 7: yield None\n    {old}")


@exact
@multi
def extra_barrier(patch):
    """A second barrier ends each step."""
    patch.setattr(recursion, "barrier", convergecast.barrier, raising=False)
    rewrite(patch, recursion.run_phase, "yield None", "yield from barrier(node)")


@exact
def recurse_twice(patch):
    """Each `recurse` is sent twice."""
    old = "tree.children(node.id, rules.part(tree, step))"
    rewrite(patch, recursion.run_phase, old, f"2 * [*{old}]")


@exact
def one_phase_more(patch):
    """The run stops after the second phase that changes nothing."""
    rewrite(patch, exact_sssp.exact_sssp, "if not changed:", "if not changed and i > 4:")


@multi
def sources_in_falling_order(patch):
    """The largest source goes first."""
    source = inspect.getsource(multi_source.multi_source.program)
    old = source[source.index(BY_RISING_ID) :]
    new = old.replace(BY_RISING_ID, BY_FALLING_ID).replace("append(", "insert(0, ")
    rewrite(patch, multi_source.multi_source, old, new)


@varying(VARIANTS, "multi-source", "path:8", parameters={"k": 2})
def steps_from_zero(patch):
    """The notes count a phase's steps from 0."""
    rewrite(patch, recursion.run_phase, '"part", phase, step,', '"part", phase, step - 1,')
