"""Faulty node programs for Section 5.1."""

from functools import partial

from tests.faults.programs import believing, faulty_program

FAULTS = []
program = partial(faulty_program, FAULTS)


@program("exact-sssp", "splitting", "leaves a tree of", "blocks.trees.Tree.splitting_node")
def split_at_the_top(real, tree, part):
    """A part is split at its top instead of at its centre."""
    return part.top


@program("exact-sssp", "neighbourhood", "without the edge", "blocks.learning.Neighbourhood.learn")
def learn_one_hop_less(real, around, radius):
    """The nodes learn the graph to radius 2i − 1."""
    return real(around, radius - 1)


@program("multi-source", "phase-schedule", "out of turn")
def too_few_phases(node, real):
    """The nodes take the phases of half the hop limit."""
    return real(believing(node, h=lambda h: h // 2))
