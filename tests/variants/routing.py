"""Harmless variants of `routing-apsp` and `oracle-sssp`."""

from hybridsp.reference.blocks import ruling_set, token_routing
from hybridsp.reference.protocols.oracle_sssp import oracle_sssp
from tests.faults.catalog import rewrite
from tests.faults.programs import LADDER
from tests.variants.catalog import varying
from tests.variants.tokens import other_generator

VARIANTS = []
PARAMETERS = {"h": 5, "x": 1.5, "mu": 2}
apsp = varying(VARIANTS, "routing-apsp", LADDER, parameters=PARAMETERS)
sssp = varying(VARIANTS, "oracle-sssp", "cycle:23", parameters=PARAMETERS)

apsp(other_generator)


@sssp
def largest_ruler(patch):
    """Of two closest rulers, a node joins the larger, and the bits go from the highest."""
    rewrite(patch, ruling_set._join, "else min(", "else max(")
    bits = "range((node.n - 1).bit_length())"
    rewrite(patch, ruling_set._elect, bits, f"reversed({bits})")


@apsp
@sssp
def idle_in_the_routing(patch):
    """All nodes wait a round before each flood in the clusters, and before they ask."""
    rewrite(patch, ruling_set.flood_cluster, "    end =", "    yield\n    end =")
    rewrite(patch, token_routing._fetch, "    stored =", "    yield\n    stored =")


@apsp
def extra_barrier(patch):
    """A barrier follows the ruling set, and another the hash."""
    barrier = "yield from aggregate_and_broadcast(node)"
    rewrite(patch, ruling_set.form_clusters, 'node.step("clusters")', barrier)
    rewrite(patch, token_routing.route_tokens, "if deal:", f"{barrier}\n        if deal:")


@sssp
def deal_backwards(patch):
    """The labels are dealt to the members in falling order."""
    rewrite(patch, token_routing.route_tokens, "members.index(", "members[::-1].index(")


@sssp
def ask_twice(patch):
    """Every `get` is sent twice."""
    ask = 'node.send_global(target, "get", *label)'
    rewrite(patch, token_routing._fetch, ask, f"{ask}; {ask}")


@sssp
def smallest_oracle(patch):
    """Of the nodes with the largest degree, the one with the smallest id answers."""
    old = "+ me if marked else 0\n    (best,) = yield from aggregate_and_broadcast(node, ("
    old += '"max", bid))\n    oracle = best % (node.n + 1)'
    new = old.replace("+ me", "+ node.n + 1 - me").replace("= best %", "= node.n + 1 - best %")
    rewrite(patch, oracle_sssp, old, new)


@sssp
def flood_further(patch):
    """The distances are flooded two hops further than needed."""
    rewrite(patch, oracle_sssp, "own, h)", "own, h + 2)")


@apsp
def rename_put(patch):
    """The kind `put` has another name."""
    for function in (token_routing.route_tokens, token_routing._fetch):
        rewrite(patch, function, '"put"', '"store"')


@sssp
def answers_to_all(patch):
    """The oracle disseminates the distances, and nobody routes or floods them."""
    told = "paths = yield from disseminate(node, [('path', 1, v, d) for v, d in solved.items()])"
    done = "return min(d + near[v] for _, v, d in _words(paths) if v in near)"
    rewrite(patch, oracle_sssp, "    answers = [", f"    {told}\n    {done}\n    answers = [")
