"""Harmless variants of Baswana-Sen, the skeleton spanner and recursive SSSP."""

import networkx as nx

from hybridsp.reference.blocks import clustering, global_search
from hybridsp.reference.protocols import baswana_sen, recursive_sssp, skeleton_spanner
from tests.faults.catalog import rewrite
from tests.variants.catalog import varying

VARIANTS = []
FEW_LEVELS = {"alpha": 3, "h": 4, "k": 2, "eta": 8, "hops": 3}
clusters = varying(VARIANTS, "baswana-sen", "grid:4x4", parameters={"k": 2})
skeleton = varying(VARIANTS, "skeleton-spanner", "grid:2x4", parameters={"eta": 1.5, "x": 1.5})
recursive = varying(VARIANTS, "recursive-sssp", nx.cycle_graph(9), parameters=FEW_LEVELS)


@clusters
@recursive
def larger_neighbour_first(patch):
    """Of two equally light edges to other clusters, that to the larger neighbour comes first."""

    def mirrored(edges):
        return {cluster: (weight, -v) for cluster, (weight, v) in edges.items()}

    def choose_edges(lightest, surviving):
        chosen, joined = clustering.choose_edges(mirrored(lightest), surviving)
        return mirrored(chosen), joined

    patch.setattr(baswana_sen, "choose_edges", choose_edges)


@clusters
@recursive
def idle_phases(patch):
    """Each phase of the first level starts with an idle round."""
    rewrite(patch, baswana_sen.local_spanner, "for neighbour in", "yield\n        for neighbour in")


@clusters
@skeleton
@recursive
def other_coins(patch):
    """Lives, marks, levels and centres are drawn under other labels."""
    rewrite(patch, clustering.draw_life, '"survive"', '"life"')
    rewrite(patch, skeleton_spanner._run_stage, '"sample"', '"centre"')
    rewrite(patch, recursive_sssp.recursive_sssp, '"level")', '"height")')
    marking = "draw_mark(node, 1 / node"
    rewrite(patch, skeleton_spanner.skeleton_spanner, marking, "node.coin(1 / node")


@recursive
def repeated_cluster_messages(patch):
    """Each `cluster` message is sent twice."""
    rewrite(patch, baswana_sen.local_spanner, "sorted(live):", "2 * sorted(live):")


@skeleton
@recursive
def barrier_before_each_stage(patch):
    """One more barrier precedes each stage."""
    extra = "yield from aggregate_and_broadcast(node)\n    active = True"
    rewrite(patch, skeleton_spanner._run_stage, "active = True", extra)


@skeleton
def stale_distances(patch):
    """While a node has news, it passes on all its distances, not only the fresh ones."""
    everything = "edges, fresh and dict(known[-1]),"
    rewrite(patch, global_search.search, "edges, fresh,", everything)


@skeleton
def loops(patch):
    """A centre adds the edge to itself, as Algorithm 16 has it."""
    rewrite(patch, skeleton_spanner._run_stage, " and centre != node.id", "")


@recursive
def longer_search(patch):
    """The final search goes three hops further than it has to."""
    rewrite(patch, recursive_sssp.recursive_sssp, '["hops"]', '["hops"] + 3')


@recursive
def silent_about_edges(patch):
    """The skeleton spanners add their edges without a note."""
    rewrite(patch, skeleton_spanner._run_stage, 'node.note("added", *phase, centre, weight)', "")


@varying(VARIANTS, "recursive-sssp", "path:7", seed=1, parameters={"hops": 2})
def renamed_phase_note(patch):
    """The note `phase` has another name."""
    rewrite(patch, skeleton_spanner._run_stage, 'note("phase"', 'note("turn"')
