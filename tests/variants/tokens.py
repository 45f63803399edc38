"""Harmless variants of token dissemination."""

from hybridsp.reference.blocks import dissemination, flooding
from hybridsp.reference.node import Node
from tests.faults.catalog import rewrite
from tests.variants.catalog import varying

VARIANTS = []
NAME = "token-dissemination"
variant = varying(VARIANTS, NAME, "path:32", parameters={"k": 6})
delayed = varying(VARIANTS, NAME, "path:12", parameters={"k": 80, "lambda": "paper"})


def other_generator(patch):
    """The draws come from another generator."""
    rewrite(patch, Node.draws, "shake_128", "shake_256")


def batch_per_neighbour(patch):
    """A batch is sent to each neighbour on its own."""
    each = "[node.send_batch(v, kind, fresh) for v in node.edges]"
    rewrite(patch, flooding._relay, "node.broadcast_batch(kind, fresh)", each)


def extra_barrier(patch):
    """A barrier follows the balancing."""
    step = "yield node.sleep(end)"
    rewrite(patch, dissemination.balance, step, f"{step}; yield from barrier(node)")


for _change in (other_generator, batch_per_neighbour, extra_barrier):
    variant(_change)


@varying(VARIANTS, NAME, "path:48", parameters={"k": 48})
def larger_x(patch):
    """Seeds are a quarter as dense, and the flood goes as much further as that needs."""
    rewrite(patch, dissemination.make_plan, "x = max(2,", "x = 4 * max(2,")


@varying(VARIANTS, NAME, "path:48", parameters={"k": 6})
def denser_seeds(patch):
    """Every node is seeded with every token."""
    rewrite(patch, dissemination.make_plan, "reach / n / x", "reach / n")


@variant
def generous_count(patch):
    """The nodes use twice the true k."""
    rewrite(patch, dissemination.disseminate, '"sum", len', '"sum", 2 * len')


@variant
def reverse_order(patch):
    """Tokens are balanced and copied in falling order."""
    rewrite(patch, dissemination._scatter, "zip(targets, tokens,", "zip(targets, tokens[::-1],")


@variant
def idle_before_each_step(patch):
    """All nodes wait a round before each step."""
    rewrite(patch, dissemination.spread, "held = yield from", "yield; held = yield from")


@variant
def one_node_seeds_late(patch):
    """One node joins the last barrier twenty rounds late."""
    late = "yield from [None] * 20 * (node.id == 32); yield from barrier"
    rewrite(patch, dissemination.seed, "yield from barrier", late)


@variant
def balance_twice(patch):
    """Each token is balanced to two nodes."""
    rewrite(patch, dissemination.balance, '"balance", own,', '"balance", [*own, *own],')


@variant
def flood_everything(patch):
    """In each round a node floods all that it knows."""
    rewrite(patch, flooding._relay, "batch(kind, fresh)", "batch(kind, known)")


@variant
def rename_copies(patch):
    """The kind `copy` has another name."""
    rewrite(patch, dissemination.multiply, '"copy"', '"twin"')


@delayed
def other_delays(patch):
    """Tokens are hashed to their delays by another checksum."""
    rewrite(patch, flooding.delayed_flood, "crc32", "adler32")


@delayed
def flood_further(patch):
    """The flood goes on for five more rounds, after an idle one."""
    rewrite(patch, flooding.delayed_flood, "radius + window - 1", "radius + window + 4")
    rewrite(patch, flooding.flood_step, "shared = yield", "yield; shared = yield")


@variant
def only_a_flood(patch):
    """The tokens are flooded from where they start, through the whole graph."""
    flooded = "return (yield from flood_step(node, 'flood', node.tokens(tokens), node.n - 1, k))"
    rewrite(patch, dissemination.spread, "held = yield from balance(node, tokens, plan)", flooded)
