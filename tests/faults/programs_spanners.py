"""Faulty node programs for Sections 5.2 and 5.3."""

from functools import partial

from tests.faults.programs import believing, faulty_program

FAULTS = []
program = partial(faulty_program, FAULTS)


@program("bcc-sssp", "certificate", "uncertified")
def stop_at_a_loose_epsilon(node, real):
    """The descent stops as if ε were a hundred times larger."""
    return real(believing(node, eps=lambda eps: 100 * eps))


# Spanners


@program("baswana-sen", "clusters", "does not note `added`", "protocols.baswana_sen.choose_edges")
def add_only_the_joining_edge(real, lightest, surviving):
    """A node that joins a cluster leaves out its lighter edges to the others."""
    chosen, joined = real(lightest, surviving)
    return (chosen if joined is None else {joined: chosen[joined]}), joined


@program("skeleton-spanner", "phases", "do not call for")
def skip_every_other_stage(node, real):
    """The stages grow by η² instead of η."""
    return real(believing(node, eta=lambda eta: eta**2))


@program("recursive-sssp", "final-search", "hops in the union give")
def search_too_few_hops(node, real):
    """The final search stops after one hop, which must not pass for bad luck."""
    return real(believing(node, hops=lambda hops: 1))


@program("bcc-sssp", "equation", "Equation 4 gives")
def answer_inflated_within_the_stretch(node, real):
    """After a faithful run, nodes add 1 to their answers where 1 + ε would allow it."""
    distance = yield from real(node)
    return distance + (distance >= 30)
