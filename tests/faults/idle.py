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


@breaking(FAULTS, "bellman-ford", GRAPH)("rounds", "takes 63 rounds, but the bound is 32")
def idle_before_halting(patch):
    """The nodes wait n rounds before they halt."""
    rewrite(patch, bellman_ford, "return best", f"{IDLE}; return best")
