"""A description of a graph, also of one that a run would refuse."""

from dataclasses import dataclass

from .load import GraphLike, load_graph
from .options import DEFAULT_OPTIONS, GraphOptions
from .simple import Shape, shape_of
from .weights import AmbiguousWeightError, choose_weight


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
    graph = load_graph(graph)
    shape = shape_of(graph)
    name = None
    ambiguity = []
    try:
        name, choice = choose_weight([data for _, _, data in shape.edges], options)
    except AmbiguousWeightError as error:
        choice = "The weight is ambiguous."
        ambiguity = [str(error)]
    components = shape.components()
    largest = shape.restricted(components[0]) if len(components) > 1 else shape
    if options.largest_component:
        shape = largest
        components = components[:1]
    weights = shape.weights(name, options)
    weights.scaled(len(shape.nodes))
    hops, spd, skipped = _diameters(largest, name, options, ambiguous=bool(ambiguity))
    return GraphInfo(
        origin=str(graph.graph.get("origin", "")),
        nodes=len(shape.nodes),
        edges=len(shape.pairs()),
        components=len(components),
        component_sizes=tuple(map(len, components)),
        weighted=name is not None or bool(ambiguity),
        weight=name,
        weight_range=weights.extremes(),
        odd_weights=(*ambiguity, *weights.faults),
        hop_diameter=hops,
        spd=spd,
        notices=(*shape.notices, choice, *weights.notices, *skipped),
    )


def _diameters(
    shape: Shape, name: str | None, options: GraphOptions, *, ambiguous: bool
) -> tuple[int | None, int | None, list[str]]:
    """The hop diameter and the SPD of a connected shape, and a notice for each one skipped."""
    from hybridsp.reference import diameters  # imports scipy

    n = len(shape.nodes)
    too_large = f"is skipped: it takes more than the limit of {diameters.MAX_STEPS:,} steps."
    hops = diameters.hop_diameter(n, shape.pairs())
    skipped = [f"The hop diameter {too_large}"] if hops is None else []
    weights = shape.weights(name, options)
    whole, _ = weights.scaled(n)
    if ambiguous or weights.faults:
        return hops, None, [*skipped, "The SPD is skipped: the weights are outside the model."]
    uniform = len(set(whole.values())) <= 1
    spd = hops if uniform else diameters.shortest_path_diameter(n, whole)
    return hops, spd, [*skipped, f"The SPD {too_large}"] if spd is None else skipped
