"""One step idles for n rounds, which the protocol's cost formula does not allow."""

from hybridsp.reference.blocks import dissemination, skeleton
from hybridsp.reference.protocols.bellman_ford import bellman_ford
from tests.faults.catalog import breaking, rewrite

FAULTS = []
GRAPH = "path:32"
IDLE = "yield node.sleep(node.round + node.n)"


def idle_in_the_search(patch):
    """The nodes wait n rounds at the end of the local search."""
    rewrite(patch, skeleton.explore, "return Vicinity", f"{IDLE}; return Vicinity")


for name in ("exact-apsp", "approx-apsp", "eps-apsp", "routing-apsp", "oracle-sssp", "bcc-sssp"):
    breaking(FAULTS, name, GRAPH)("rounds", "he step 'local search' takes")(idle_in_the_search)


@breaking(FAULTS, "token-dissemination", GRAPH)("rounds", "he step 'balancing' takes 33 rounds")
def idle_in_the_balancing(patch):
    """The nodes wait n rounds at the end of the balancing."""
    rewrite(patch, dissemination.balance, "return _collect", f"{IDLE}; return _collect")


def idle_in_the_seeding(patch):
    """The nodes wait n rounds before they seed, which the step's bound would allow."""
    rewrite(patch, dissemination.seed, "has_sent = False", f"{IDLE}; has_sent = False")


def idle_in_the_multiplication(patch):
    """The nodes wait n rounds at the end of the multiplication."""
    rewrite(patch, dissemination.multiply, "return held", f"{IDLE}; return held")


for name, idle in (
    ("token-dissemination", idle_in_the_seeding),
    ("exact-apsp", idle_in_the_seeding),
    ("bcc-sssp", idle_in_the_multiplication),
):
    breaking(FAULTS, name, "path:40")("rounds", "have paused for")(idle)


@breaking(FAULTS, "bellman-ford", GRAPH)("rounds", "takes 63 rounds, but the bound is 32")
def idle_before_halting(patch):
    """The nodes wait n rounds before they halt."""
    rewrite(patch, bellman_ford, "return best", f"{IDLE}; return best")
