"""Harmless changes to `tree-sssp` and to pointer jumping."""

from hybridsp.reference.blocks import jump_pointers
from hybridsp.reference.protocols import tree_sssp as tree
from tests.faults.catalog import rewrite
from tests.faults.programs import RING
from tests.faults.trees import SPIDER, cut_on_the_other_side
from tests.variants.catalog import varying

VARIANTS = []
variant = varying(VARIANTS, "tree-sssp", SPIDER)
varying(VARIANTS, "tree-sssp", RING)(cut_on_the_other_side)


@variant
def larger_id_hosts(patch):
    """Of two ends that retire together, the larger hosts."""
    rewrite(patch, tree._find_hosts, "min(u, node.id)", "max(u, node.id)")


@variant
def tour_the_other_way(patch):
    """Nodes order their neighbours by falling id."""
    rewrite(patch, tree._link_tour, "sorted(hosts)", "sorted(hosts, reverse=True)")


@variant
def idle_round_in_each_jump(patch):
    """All nodes wait a round after each jump."""
    rewrite(patch, jump_pointers, "yield None", "yield None; yield None")


@variant
def each_jump_twice(patch):
    """A cell sends each `jump` twice."""
    send = 'node.send_global(target, "jump",'
    rewrite(patch, jump_pointers, send, f"for _ in range(2): {send}")


@variant
def longer_lists_allowed(patch):
    """Pointer jumping goes on for two rounds more than it needs."""
    rewrite(patch, tree._sum_along, "2 * node.n - 2", "8 * node.n")


@variant
def renamed_offset(patch):
    """The kind `offset` has another name."""
    rewrite(patch, tree._depth, '"offset"', '"depth"')
