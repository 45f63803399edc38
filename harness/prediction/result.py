"""`predict`, and what it returns."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import accumulate, pairwise
from typing import Any, cast

from hybridsp.checkers.costs.cost import Cost
from hybridsp.checkers.costs.shape import SampledShape, Shape
from hybridsp.reference.declaration import Constants
from hybridsp.reference.instance import model_of, own_values, require_taken
from hybridsp.reference.network import Network
from hybridsp.reference.protocols import is_built_in

from ..graphs import GraphLike, GraphOptions, load_graph, to_network
from ..protocols.capacities import capacity_notices
from ..protocols.lookup import ProtocolLike, find_protocol
from . import searches
from .outlines import Family
from .scenario import Scenario, Unbuilt, UnbuiltError

_BUILT_UP_TO = 5_000
"""Nodes and edges. Up to so many a family is built, so that the bound is that of its audit."""
_OWN_BUILT_UP_TO = 200_000
"""The same for a user's protocol, whose `round_bound` may read the graph."""


@dataclass(frozen=True)
class Prediction:
    """The outcome of ``predict``. docs/reference/predictions.md explains the fields."""

    protocol: str
    n: int
    rounds: int
    bound: int
    failure: float
    steps: list[dict[str, Any]]
    parameters: dict[str, Any]
    premises: list[str]
    crossover: dict[str, Any] | None
    notices: list[str]

    def to_json(self) -> dict[str, Any]:
        """What ``hybridsp predict --json`` prints."""
        return asdict(self)


def predict(
    protocol: ProtocolLike,
    graph: GraphLike,
    *,
    source: Hashable | None = None,
    sources: Iterable[Hashable] = (),
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    constants: Constants = "practical",
    max_weight: int | None = None,
    options: GraphOptions | None = None,
    best: bool = False,
    crossover: bool = True,
) -> Prediction:
    """The rounds that ``run`` would take with these arguments, from a formula.

    ``graph`` may also be a family of up to 10^15 nodes, or ``any:N`` for the worst graph. ``seed``
    and ``max_weight`` are those of ``load_graph``. ``best`` chooses x and h for the fewest rounds.
    Without ``crossover`` there is no comparison with Bellman-Ford, which takes most of the time.
    """
    found = find_protocol(protocol)
    options = options or GraphOptions()
    named = [] if source is None else [source]
    family = Family.named_by(graph, 1 if options.unweighted else max_weight)
    limit = _BUILT_UP_TO if is_built_in(found) else _OWN_BUILT_UP_TO
    if family and (family.name == "any" or family.is_larger_than(limit)):
        network = cast(Network, Unbuilt(family))
        ids = {network.id_of(node) for node in (*named, *sources)}
        shape: Shape = family.outline(source=min(ids, default=1))
    else:
        network = to_network(load_graph(graph, max_weight=max_weight, seed=seed), options)
        ids = {network.id_of(node) for node in (*named, *network.meant_by(sources))}
        shape = SampledShape(network.n, network.edges, min(ids, default=network.first))
    scenario = Scenario(found, shape, network, parameters or {}, constants, len(ids))
    premises = _unchecked_refusal(scenario, family)
    chosen = searches.tuned(scenario) if best else scenario
    cost = chosen.cost()
    setting = chosen.setting()
    model = model_of(found, setting)
    drops = list(capacity_notices(found, setting, model))
    if drops:
        premises.append("no message is dropped")
    compared = None
    if crossover and found.problem in ("sssp", "multi-source", "apsp"):
        family = family or Family("path", shape.n)
        with suppress(UnbuiltError):
            compared = {"family": family.name, "n": searches.crossover(scenario, family)}
    return Prediction(
        found.name,
        shape.n,
        cost.rounds,
        cost.bound,
        cost.failure,
        _whole_steps(cost),
        {**own_values(setting), "gamma": model.global_capacity, "lambda": model.local_capacity},
        [*premises, *cost.premises],
        compared,
        [*network.notices, *drops],
    )


def _unchecked_refusal(scenario: Scenario, family: Family | None) -> list[str]:
    """Refuse the graphs that a run refuses. If an outline cannot tell, that is a premise."""
    with suppress(UnbuiltError):
        if not (scenario.protocol.refuses and family and family.name == "any"):
            require_taken(scenario.protocol, scenario.network)
            return []
    return ["the protocol takes this graph"]


def _whole_steps(cost: Cost) -> list[dict[str, Any]]:
    """The steps, rounded so that they add up to the rounds."""
    ends = [0, *map(round, accumulate(step.rounds for step in cost.steps))]
    ends[-1] = cost.rounds
    return [
        {"name": step.name, "rounds": end - start, "bound": step.bound}
        for step, (start, end) in zip(cost.steps, pairwise(ends), strict=True)
    ]
