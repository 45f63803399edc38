import networkx as nx

from hybridsp.harness.graphs import GraphOptions, to_network


def edges(graph, **options):
    """The network's edges in the input's own names and units, as in {"1-2": 0.5}."""
    network = to_network(graph, GraphOptions(**options))
    return {
        "-".join(sorted([network.names[u - 1], network.names[v - 1]])): weight / network.scale
        for u, v, weight in network.edges
    }


def distance(graph, source, target):
    network = to_network(graph)
    simple = nx.Graph()
    simple.add_weighted_edges_from(network.edges)
    ids = network.id_of(source), network.id_of(target)
    return nx.dijkstra_path_length(simple, *ids) / network.scale


def notices(graph, **options):
    return " ".join(to_network(graph, GraphOptions(**options)).notices)


def graphml(keys, body):
    return (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}\n<graph edgedefault="undirected">\n'
        f'<node id="a"/><node id="b"/><node id="c"/>\n{body}\n</graph></graphml>'
    )
