"""Faulty node programs for Sections 3 and 4."""

import dataclasses
from functools import partial

from tests.faults.programs import believing, faulty_program

FAULTS = []
program = partial(faulty_program, FAULTS)
STEPS = "dissemination-transcript"


# Token dissemination


@program("token-dissemination", STEPS, "before the `flood` step is over")
def flood_one_hop_less(node, real):
    """The seeds are flooded one hop short of the radius."""
    return real(believing(node, radius=lambda radius: radius - 1))


@program("token-dissemination", STEPS, "`seed` outside that step", "blocks.dissemination.multiply")
def never_multiply(real, node, held, plan):
    """Algorithm 3 is left out."""
    return held
    yield


@program("token-dissemination", STEPS, "draws call for", "blocks.dissemination.seed")
def seed_at_half_the_rate(real, node, held, plan):
    """Tokens are seeded with half the probability."""
    return real(node, held, dataclasses.replace(plan, seeding_rate=plan.seeding_rate / 2))


@program("token-dissemination", STEPS, "rounds late", "blocks.dissemination.barrier")
def dawdle_at_barriers(real, node):
    """The nodes wait a round before each barrier."""
    yield
    yield from real(node)


@program("token-dissemination", "schedule", "a counting that ends in round")
@program("exact-apsp", "schedule", "a counting that ends in round")
@program("bcc-sssp", "schedule", "a counting that ends in round")
def start_late(node, real):
    """The nodes wait a round before they begin."""
    yield
    return (yield from real(node))


# The skeleton


@program("exact-apsp", "search-transcript", "does not say so")
@program("bcc-sssp", "search-transcript", "does not say so")
def mark_too_rarely(node, real):
    """Nodes are marked with probability 1/(4x), so that the skeleton misses paths."""
    return real(believing(node, x=lambda x: 4 * x))


@program("exact-apsp", "local-search", "hops away, is marked")
def search_one_hop_less(node, real):
    """The local search goes h − 1 hops."""
    return real(believing(node, h=lambda h: h - 1))


@program("eps-apsp", "local-search", "but d_")
def search_only_h_hops(node, real):
    """The local search goes h hops instead of m = 2hW/ε."""
    return real(believing(node, m=lambda m: node.parameters["h"]))


@program("approx-apsp", "equation", "Equation 2 gives", "protocols.approx_apsp.equation_2")
def enter_at_the_nearest_mark_only(real, vicinity, *tokens):
    """Equation 2 tries only the closest marked node as the way into the skeleton."""
    nearest = min(vicinity.to_marked.items(), key=lambda pair: pair[::-1])
    return real(dataclasses.replace(vicinity, to_marked=dict([nearest])), *tokens)
