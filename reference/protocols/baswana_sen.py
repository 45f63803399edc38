"""The first level of Section 5.3.2: the spanner of Baswana and Sen, over local edges."""

from ..blocks.clustering import choose_edges, draw_life, lightest_edges
from ..declaration import protocol
from ..node import Node, Program
from ..parameters import Parameter

MAX_K = 64


def local_spanner(node: Node, k: int) -> Program[dict[int, int]]:
    """The node's edges in a (2k − 1)-spanner, after k rounds of one message each way per edge.

    A centre tosses the coins of all phases at once, so a cluster's name can travel with its
    ``life``, the number of phases that it survives. An edge dies when either end falls silent.
    """
    centre, life = node.id, draw_life(node, node.n, k)
    live, added = set(node.edges), {}
    for phase in range(1, k + 1):
        for neighbour in sorted(live):
            node.send(neighbour, "cluster", centre, life)
        yield None
        heard = [
            (v, c, age) for v, (c, age) in node.receive("cluster") if v in live and c != centre
        ]
        live = {v for v, _, _ in heard}
        if life >= phase:
            continue
        lightest = lightest_edges((cluster, (node.edges[v], v)) for v, cluster, _ in heard)
        surviving = {cluster: age for _, cluster, age in heard if age >= phase}
        chosen, joined = choose_edges(lightest, surviving)
        for weight, v in sorted(chosen.values()):
            node.note("added", 1, 0, phase, v, weight)  # level 1, which has no stages
            added[v] = weight
        live -= {v for v, cluster, _ in heard if cluster in chosen}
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
