"""The command ``predict``."""

from typing import Annotated

from typer import Option

from . import options as o
from .graphs import say_notices
from .terminal import readable, show, show_json, show_prose, show_table


def predict(
    protocol: o.ProtocolName,
    graph: o.GraphSpec,
    source: o.Sources = None,
    settings: o.Settings = None,
    constants: o.Constants = "practical",
    best: Annotated[
        bool, Option("--best", help="Choose the x and h that give the fewest rounds.")
    ] = False,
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
    """Predict a run's rounds from a formula, without simulating.

    A family may have up to 10^15 nodes, as in path:1e9, and any:N is the worst graph.
    """
    from .. import prediction
    from ..graphs import GraphLike, GraphOptions, load_graph

    loaded: GraphLike = graph
    if format or encoding or ends:
        loaded = load_graph(graph, format=format, encoding=encoding, ends=ends)
    found = prediction.predict(
        protocol,
        loaded,
        sources=list(map(o.as_typed, source or ())),
        seed=seed,
        parameters=o.parse_settings(settings),
        constants=constants,
        max_weight=max_weight,
        options=GraphOptions(weight, unweighted, largest_component, round_weights, min_weight),
        best=best,
    )
    say_notices(graph, found.notices)
    if json:
        show_json(found.to_json())
        return
    values = (f"{key}={'inf' if v is None else v}" for key, v in found.parameters.items())
    show(f"A prediction for {found.protocol} on {found.n:,} nodes. Nothing was run or audited.")
    show_prose(f"parameters  {' '.join(values)}", 12)
    show(f"rounds      about {found.rounds:,}")
    show(f"bound       {found.bound:,}")
    show(f"failure     {readable(found.failure)} at most, for more rounds or a wrong answer")
    for premise in found.premises:
        show_prose(f"given that  {premise}", 12)
    if found.crossover:
        n = found.crossover["n"]
        when = f"from about {n:,} nodes on" if n else "not even at 10^15 nodes"
        family = found.crossover["family"].replace("any", "the worst")
        show_prose(f"crossover   on {family} graphs, it beats Bellman-Ford {when}", 12)
    show()
    show_table(("step", "rounds", "bound"), (list(step.values()) for step in found.steps))
