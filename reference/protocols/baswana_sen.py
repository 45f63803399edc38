"""The first level of Section 5.3.2: the spanner of Baswana and Sen, over local edges."""

from ..blocks.clustering import choose_edges, draw_life, lightest_edges
from ..declaration import protocol
from ..node import Node, Program
from ..parameters import Parameter

MAX_K = 64


def local_spanner(node: Node, k: int) -> Program[dict[int, int]]:
    """The node's edges in a (2k − 1)-spanner, after k rounds of one message each way per edge.

    Each node starts as the centre of its own cluster. It draws at once how many phases that cluster
    survives, its ``life``, so that no coin has to be passed down the cluster later.
    """
    centre = node.id
    life = draw_life(node, node.n, k)
    live = {v: v for v in node.edges}  # the live edges: each neighbour with its cluster
    added = {}
    for phase in range(1, k + 1):
        for neighbour in sorted(live):
            node.send(neighbour, "cluster", centre, life)
        yield None
        # An edge stays live if both ends have sent over it, and they are in different clusters.
        heard = node.receive("cluster")
        live = {v: c for v, (c, _) in heard if v in live and c != centre}
        if life >= phase:
            continue
        # The cluster does not survive. The node joins one that does, if it is next to any.
        lightest = lightest_edges((cluster, (node.edges[v], v)) for v, cluster in live.items())
        surviving = {cluster: phases for _, (cluster, phases) in heard if phases >= phase}
        chosen, joined = choose_edges(lightest, surviving)
        for weight, v in sorted(chosen.values()):
            node.note("added", 1, 0, phase, v, weight)  # level 1, which has no stages
            added[v] = weight
        live = {v: cluster for v, cluster in live.items() if cluster not in chosen}
        if joined is not None:
            centre, life = joined, surviving[joined]
    return added


@protocol(
    "baswana-sen",
    problem="spanner",
    model="congest",
    parameters=(Parameter("k", int, "the stretch is 2k − 1", default=3, low=1, high=MAX_K),),
    paper_lambda=lambda setting: 2,
)
def baswana_sen(node: Node) -> Program[list[tuple[int, int]]]:
    """A (2k − 1)-spanner in oriented form, over local edges in k rounds (Section 5.3.2)."""
    node.step("clustering")
    edges = yield from local_spanner(node, node.parameters["k"])
    return sorted(edges.items())
