"""Harmless changes to the butterfly's primitives."""

from hybridsp.reference.blocks import butterfly, convergecast
from tests.faults.catalog import rewrite
from tests.variants.catalog import varying

VARIANTS = []
exact = varying(VARIANTS, "exact-sssp", "cycle:11")
spanner = varying(VARIANTS, "skeleton-spanner", "cycle:11")
tokens = varying(VARIANTS, "token-dissemination", "path:11", parameters={"k": 3})


@exact
@spanner
def other_coefficients(patch):
    """Node 1 draws the hash in another way."""
    rewrite(patch, convergecast.share_randomness, "randrange(prime)", "getrandbits(40) % prime")


@exact
def other_roots(patch):
    """Roots are the hash's columns in reverse."""
    rewrite(patch, butterfly._Queues.put, "column ^ ", "column ^ (1 << levels) - 1 ^ ")


@exact
@spanner
@tokens
def idle_round_after_a_barrier(patch):
    """All nodes wait a round after each barrier and broadcast."""
    rewrite(patch, convergecast.convergecast, "    return words", "    yield\n    return words")


@exact
@tokens
def reflected_tree(patch):
    """The tree's nodes other than its root take each other's places in reverse."""
    place = convergecast._place

    def reflected(v, n, width):
        def mirror(u):
            return u if u < 2 else n + 2 - u

        parent, children, levels_below = place(mirror(v), n, width)
        return mirror(parent), tuple(map(mirror, children)), levels_below

    patch.setattr(convergecast, "_place", reflected)


@exact
def own_result_kept(patch):
    """A root that is its own target keeps the result, and does not mail it to itself."""
    send = 'node.send_global(packet[0], "result", *packet[1:])'
    box = 'node._boxes["result"][node.id]'
    keep = f"{box} = [*{box}, (node.id, packet[1:])]"
    rewrite(
        patch, butterfly.route, send, f"if packet[0] == node.id: {keep}; continue\n{' ' * 16}{send}"
    )
