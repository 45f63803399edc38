"""Graph input: files, families and backbones in, the model's `Network` out."""

from .info import GraphInfo, graph_info
from .load import GraphLike, load_graph
from .simple import to_network
from .weights import GraphOptions

__all__ = ["GraphInfo", "GraphLike", "GraphOptions", "graph_info", "load_graph", "to_network"]
