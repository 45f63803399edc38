"""From a graph and the user's choices to what a cost formula takes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NoReturn, cast

from hybridsp.checkers.costs.cost import Cost, Given
from hybridsp.checkers.costs.shape import Shape
from hybridsp.checkers.log.records import Model
from hybridsp.checkers.suites import find_suite
from hybridsp.reference import instance
from hybridsp.reference.declaration import Constants, Protocol, Setting
from hybridsp.reference.errors import InputError
from hybridsp.reference.inputs import count_inputs
from hybridsp.reference.model import Model as Limits
from hybridsp.reference.network import Network
from hybridsp.reference.parameters import parse_all
from hybridsp.reference.protocols import is_built_in

from .outlines import Family, Outline

_TYPICAL = "The rounds are those of a typical sample, and the bound is that of the worst graph."


class UnbuiltError(InputError):
    """A protocol's declaration asked for more than an outline knows."""


class Unbuilt:
    """Stands for the `Network` and for its networkx graph, as far as an outline can."""

    def __init__(self, family: Family) -> None:
        shape = family.outline()
        self.n = shape.n
        self.edge_count = shape.edges
        self.min_weight = shape.min_weight
        self.max_weight = shape.max_weight
        self.spd = max(shape.depth, family.outline(source=2).depth)  # a star's node 1 is central
        self.notices = [_TYPICAL] if shape.is_typical else []
        if family.name == "any":
            self.notices = [f"Weights go up to {shape.max_weight:,}; --max-weight changes that."]

    def as_graph(self) -> "Unbuilt":
        return self

    def __len__(self) -> int:
        return self.n

    number_of_nodes = __len__

    def number_of_edges(self) -> int:
        return self.edge_count

    def id_of(self, node: object) -> int:
        if not (str(node).isdecimal() and 1 <= int(str(node)) <= self.n):
            raise InputError(f"the graph has no node {node!r}; its nodes are 1 to {self.n:,}")
        return int(str(node))

    def __getattr__(self, name: object) -> NoReturn:
        raise UnbuiltError(
            "the protocol's declaration reads the graph, which is too large to build; "
            "only len(setting.graph) and its number_of_edges() are known"
        )

    __getitem__ = __getattr__


def given_of(shape: Shape, limits: Limits, values: Mapping[str, Any], marked: int | None) -> Given:
    """What the audit would take from the header of this run's log."""
    logged: dict[str, Any] = limits.as_logged(shape.n)
    return Given(shape, Model(lambda_=logged.pop("lambda"), **logged), values, marked)


@dataclass(frozen=True)
class Scenario:
    """A protocol with the user's choices, on a graph that is built or only outlined."""

    protocol: Protocol
    shape: Shape
    network: Network
    parameters: Mapping[str, object]
    constants: Constants = "practical"
    sources: int = 0
    """How many the user named."""

    def on(self, family: Family) -> "Scenario":
        return replace(self, shape=family.outline(), network=cast(Network, Unbuilt(family)))

    def setting(self) -> Setting:
        """With the defaults that a run takes. Counts may be as large as the graph."""
        own = [
            replace(each, high=1e30) if each.high >= 10**6 else each
            for each in instance.parameters_of(self.protocol)
        ]
        values: dict[str, Any] = {p.name: p.default for p in own if p.default is not None}
        known = (*own, *instance.ENGINE_PARAMETERS)
        values |= parse_all(self.protocol.name, known, self.parameters)
        count_inputs(self.protocol, self.shape.n, values, self.sources)
        return instance.with_defaults(self.protocol, Setting(self.network, self.constants, values))

    def cost(self) -> Cost:
        """By the protocol's formula, or by its own `round_bound`."""
        name = self.protocol.name
        setting = self.setting()
        suite = find_suite(name) if is_built_in(self.protocol) else None
        if not (suite and suite.cost):
            bound = instance.round_bound_of(self.protocol, setting)
            if bound is None:
                raise InputError(f"{name} declares no round_bound, so nothing predicts its rounds")
            premise = "the protocol keeps to its round_bound, and its own steps never go wrong"
            declared: Cost = Cost(premises=(premise,)) + bound
            return declared.under("declared")
        limits = instance.model_of(self.protocol, setting)
        given = given_of(self.shape, limits, instance.own_values(setting), None)
        cost = suite.cost(given)
        if not (isinstance(self.shape, Outline) and self.shape.is_typical):
            return cost
        worst_graph = Family("any", given.n, max_weight=self.shape.max_weight).outline()
        worst = suite.cost(replace(given, shape=worst_graph))
        return worst.repeated(0, 1) + cost.repeated(1, 0)
