"""Graph input: files, families and backbones in, the model's `Network` out."""

from .families import FAMILIES
from .formats import FORMATS
from .info import GraphInfo, graph_info
from .load import GraphLike, load_graph
from .options import GraphOptions
from .simple import to_network

__all__ = [
    "FAMILIES",
    "FORMATS",
    "GraphInfo",
    "GraphLike",
    "GraphOptions",
    "graph_info",
    "load_graph",
    "to_network",
]
