"""Harmless variants of the three APSP protocols."""

from hybridsp.reference.blocks import skeleton
from hybridsp.reference.protocols import approx_apsp, exact_apsp
from tests.faults.catalog import rewrite
from tests.faults.programs import LADDER
from tests.variants.catalog import varying
from tests.variants.tokens import batch_per_neighbour, extra_barrier, other_generator

VARIANTS = []
SKELETON = {"h": 5, "x": 1.5}
exact = varying(VARIANTS, "exact-apsp", LADDER, parameters=SKELETON)
approximate = varying(VARIANTS, "approx-apsp", "path:24", parameters=SKELETON)
epsilon = varying(VARIANTS, "eps-apsp", "cycle:24", parameters=SKELETON | {"eps": 1.5})
labelled = varying(VARIANTS, "approx-apsp", LADDER, parameters=SKELETON | {"lambda": "paper"})

exact(other_generator)
labelled(other_generator)
exact(batch_per_neighbour)
epsilon(extra_barrier)


@approximate
@epsilon
def other_nearest_mark(patch):
    """Of two closest marked nodes, the one with the larger id is reported."""
    old = "(d, u) for u, d in vicinity.to_marked.items()"
    rewrite(patch, approx_apsp.approximate_apsp, old, f"({old}), key=lambda p: (p[0], -p[1])")


@exact
@labelled
def search_late(patch):
    """All nodes wait a round before the search."""
    rewrite(patch, skeleton.explore, "    h, m = (", "    yield\n    h, m = (")


@exact
@epsilon
@labelled
def search_further(patch):
    """The search goes two hops further than needed."""
    rewrite(patch, skeleton.explore, "min(hops,", "min(hops + 2,")


@exact
def edges_from_both_ends(patch):
    """Both ends of a skeleton edge hand it in."""
    rewrite(patch, skeleton.Vicinity.skeleton_edges, "v > self.me", "v != self.me")


@exact
def one_node_counts_late(patch):
    """One node waits two rounds between the disseminations."""
    step = 'node.step("transmit distances")'
    rewrite(patch, exact_apsp.exact_apsp, step, "yield from [None] * 2 * (node.id == 24)")


@labelled
def label_per_neighbour(patch):
    """A label is sent to each neighbour on its own."""
    each = '[node.send(v, "label", source, d, marks[source]) for v in node.edges]'
    rewrite(
        patch, skeleton._bellman_ford, 'node.broadcast("label", source, d, marks[source])', each
    )


@approximate
def rename_search(patch):
    """The kind `learn` has another name."""
    rewrite(patch, skeleton.explore, '"learn"', '"survey"')


@approximate
def search_by_labels(patch):
    """The nodes search by Bellman-Ford, although λ is unlimited."""
    rewrite(patch, skeleton.explore, "node.model.local_capacity is None", "False")
