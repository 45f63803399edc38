"""Harmless variants of `bcc-sssp`."""

from hybridsp.reference.blocks import clique, clique_spanner, clustering, descent, descent_probe
from hybridsp.reference.protocols import bcc_sssp as module
from hybridsp.reference.protocols.bcc_sssp import bcc_sssp, clique_bellman_ford
from tests.faults.catalog import rewrite
from tests.variants.catalog import varying

VARIANTS = []
FALLING_BACK = {"h": 2, "x": 1.3, "eps": 0.01, "cap": 1}
BASELINE = FALLING_BACK | {"lambda": "paper", "method": "bellman-ford"}
variant = varying(VARIANTS, "bcc-sssp", "grid:2x6", parameters=FALLING_BACK)
limited = varying(VARIANTS, "bcc-sssp", "grid:2x6", parameters=BASELINE)


@variant
def larger_tail_first(patch):
    """Of equally steep arcs the one from the larger id is sent, and the cap is one higher."""
    rewrite(patch, descent_probe.answer, "max(slopes, key", "max(reversed(slopes), key")
    rewrite(patch, descent.descend, "rounds < cap", "rounds <= cap")


@variant
def other_coins(patch):
    """Marks and lives are drawn under other labels."""
    patch.setattr(module, "draw_mark", lambda node, chance: node.coin(chance, "member"))
    rewrite(patch, clustering.draw_life, '"survive"', '"life"')


@variant
def silent_rounds(patch):
    """A silent clique round precedes the roll call, and each phase of the spanner."""
    rewrite(patch, clique.form_clique, "answer =", "yield from _broadcast(node, None, 0); answer =")
    silence = "yield from clique.round(); queue ="
    rewrite(patch, clique_spanner.broadcast_spanner, "queue =", silence)


@variant
def idle_rounds(patch):
    """The nodes wait a round before each clique round."""
    rewrite(patch, clique._broadcast, "k, most =", "yield; k, most =")


@variant
def longer_search_by_flooding(patch):
    """The flood of edges goes one hop further, so the spanner has edges outside S."""
    longer_search(patch)


@limited
def longer_search(patch):
    """The local search goes one hop further, so some skeleton edges are new."""
    rewrite(patch, bcc_sssp, 'parameters["h"],', 'parameters["h"] + 1,')


@limited
def repeated_estimates(patch):
    """Bellman-Ford's first estimates are broadcast twice."""
    first = "yield from clique.round(message)\n    while"
    rewrite(patch, clique_bellman_ford, "while", first)
