"""A description of a graph, also of one that a run would refuse."""

from dataclasses import dataclass

from .load import GraphLike, load_graph
from .simple import Simplified
from .weights import DEFAULT_OPTIONS, GraphOptions


@dataclass(frozen=True)
class GraphInfo:
    """Facts about the simple undirected graph. `dataclasses.asdict` makes them ready for JSON."""

    origin: str
    nodes: int
    edges: int
    components: int
    component_sizes: tuple[int, ...]
    """Largest first."""
    weighted: bool
    weight: str | None
    """The attribute that holds the weight; None if there is none, or more than one candidate."""
    weight_range: tuple[float, float] | None
    """The lightest and the heaviest edge, in the input's units."""
    odd_weights: tuple[str, ...]
    """What a run would refuse about the weights, each with its fix."""
    hop_diameter: int | None
    """Of the largest component. None, with a notice, if that is too large."""
    spd: int | None
    """The shortest-path diameter of the largest component. None, with a notice, if unknown."""
    notices: tuple[str, ...]


def graph_info(graph: GraphLike, options: GraphOptions = DEFAULT_OPTIONS) -> GraphInfo:
    """Describe a graph. Several components and invalid weights are reported, not refused."""
    from hybridsp.reference import diameters  # imports scipy

    simple = Simplified(load_graph(graph), options)
    parts = simple.components
    largest = simple.weighted(parts[0])
    weighted = simple.weighted(simple.graph) if len(parts) > 1 else largest
    notices = [*simple.notices, *weighted.notices]
    too_large = f"it takes more than the limit of {diameters.MAX_STEPS:,} steps"
    hops = spd = diameters.hop_diameter(len(largest.nodes), largest.pairs)
    if hops is None:
        notices.append(f"The hop diameter is skipped: {too_large}.")
    if largest.faults:
        spd = None
    elif len(set(largest.whole.values())) > 1:
        spd = diameters.shortest_path_diameter(len(largest.nodes), largest.whole)
    if spd is None:
        why = "the weights are outside the model" if largest.faults else too_large
        notices.append(f"The SPD is skipped: {why}.")
    return GraphInfo(
        origin=str(simple.graph.graph.get("origin", "")),
        nodes=len(weighted.nodes),
        edges=len(weighted.pairs),
        components=len(parts),
        component_sizes=tuple(map(len, parts)),
        weighted=bool(simple.candidates),
        weight=weighted.name,
        weight_range=weighted.extremes(),
        odd_weights=tuple(weighted.faults),
        hop_diameter=hops,
        spd=spd,
        notices=tuple(notices),
    )
