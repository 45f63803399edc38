"""The command ``info``, and the notices about a graph."""

import os
from collections.abc import Iterable
from dataclasses import asdict

from . import options as o
from .terminal import readable, say, show, show_json

_SIZES_SHOWN = 8


def info(
    graph: o.GraphSpec,
    json: o.Json = False,
    seed: o.Seed = 0,
    max_weight: o.MaxWeight = None,
    weight: o.Weight = None,
    unweighted: o.Unweighted = False,
    largest_component: o.LargestComponent = False,
    round_weights: o.RoundWeights = None,
    min_weight: o.MinWeight = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    ends: o.Ends = None,
) -> None:
    """Describe a graph as a run would read it."""
    from ..graphs import GraphOptions, graph_info, load_graph
    from ..graphs.values import first_few

    loaded = load_graph(
        graph, max_weight=max_weight, seed=seed, format=format, encoding=encoding, ends=ends
    )
    options = GraphOptions(weight, unweighted, largest_component, round_weights, min_weight)
    found = graph_info(loaded, options)
    say_notices(graph, found.notices)
    if json:
        show_json(asdict(found))
        return
    sizes = f" ({first_few(found.component_sizes, _SIZES_SHOWN)})" if found.components > 1 else ""
    weights = "ambiguous" if found.weighted else "none"
    if found.weight and found.weight_range:
        low, high = found.weight_range
        weights = f"{found.weight}, from {low:.15g} to {high:.15g}"
    show(f"graph         {found.origin}")
    show(f"nodes         {found.nodes:,}")
    show(f"edges         {found.edges:,}")
    show(f"components    {found.components:,}{sizes}")
    show(f"weights       {weights}")
    show(f"hop diameter  {readable(found.hop_diameter) or 'unknown'}")
    show(f"SPD           {readable(found.spd) or 'unknown'}")
    for fault in found.odd_weights:
        show(f"bad weights   {fault}")


def say_notices(graph: str, notices: Iterable[str]) -> None:
    """Print how the graph was read. The plain choice of weight is mentioned only for a file."""
    from ..graphs.weights import PLAIN_CHOICES

    for notice in notices:
        if notice not in PLAIN_CHOICES or os.path.exists(graph):
            say(f"notice: {notice}")
