"""The run under audit, as all checkers see it."""

import hashlib
import math
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..log.records import Header, Model, Problem, Token
from .barrier_tree import BarrierTree

if TYPE_CHECKING:
    import networkx as nx

Kind = Literal["model", "answer", "lemma", "transcript"]
"""The kind of a check. It has nothing to do with the kind of a message."""
Gap = Literal["run", "declaration"]
"""Who left the answers or the model's limits open: this run, or the protocol's declaration."""
Kinds = Mapping[str, Collection[str]]
"""Kinds of message, under the keys local, batches, global, global_tokens and tokens."""


def ceil_log(size: int) -> int:
    """max(1, ⌈log₂ size⌉)."""
    return max(1, (size - 1).bit_length())


def with_and(words: Sequence[str]) -> str:
    """Some words as "a, b and c"."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


class Violation(Exception):
    """What a checker found, with its nodes and its round. `fail` raises it."""

    kind: Kind | None = None
    """None if it comes from `fail`, and then it violates the check that raised it. Otherwise the
    only kind of check that it can violate; any other check that it stops cannot tell."""

    def __init__(self, text: str, nodes: Sequence[int] = (), round: int | None = None) -> None:
        super().__init__(text)
        self.nodes = tuple(nodes)
        self.round = round


class Departure(Violation):
    """The log is not what the reference would write, which is no evidence against a statement."""

    kind = "transcript"


class Setup:
    """The size, the model and the parameters: what a run and a cost formula both start from."""

    def __init__(self, n: int, model: Model, parameters: Mapping[str, Any]) -> None:
        self.n = n
        self.model = model
        self.parameters = parameters
        self.log_n = ceil_log(n)
        """L = max(1, ⌈log₂ n⌉)."""
        self.sigma = model.sigma or self.log_n
        """σ: how many messages a node sends in a round of a dissemination or a routing."""

    def number(self, name: str, least: str | None = None) -> Fraction:
        """A parameter, exactly as written: 0.1 is 1/10. A missing one is a departure."""
        value = self.parameters.get(name)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise Departure(f"the header has no number for the parameter {name}")
        if least is not None and Fraction(repr(value)) < Fraction(least):
            raise Departure(f"the parameter {name} is {float(value)}, but must be {least} or more")
        return Fraction(repr(value))

    @property
    def eps(self) -> Fraction:
        """ε."""
        return self.number("eps", least="0")

    @property
    def failure(self) -> float:
        """The chance that the defaults allow. In a log without σ, the name was free for users."""
        value = self.parameters.get("failure") if self.model.sigma else None
        return value if isinstance(value, float) and 0 < value < 1 else 0.01

    def integer(self, name: str, least: int = 1) -> int:
        """A parameter that must be a whole number, `least` or more."""
        value = self.number(name)
        if value.denominator != 1 or value < least:
            raise Departure(f"the parameter {name} is {value}, not a whole number ≥ {least}")
        return int(value)


class Run(Setup):
    """The facts of the header, the tokens so far, and the figures and caveats being collected.

    Lists with one entry per node are indexed by node id; their entry 0 is unused.
    """

    def __init__(
        self,
        header: Header,
        tokens: Sequence[Token],
        vocabulary: Kinds | None = None,
        problem: Problem | None = None,
    ) -> None:
        super().__init__(header.graph.n, header.model, header.parameters)
        self.header = header
        self.tokens = tokens
        self.vocabulary = vocabulary
        """The kinds that a built-in protocol may send; None for a user's protocol."""
        self.built_in = vocabulary is not None
        self.problem = problem if self.built_in else header.problem
        self.nodes = range(1, self.n + 1)
        self.round: int | None = None
        """The round of the record at hand; None before the first record and at the end."""
        self.rounds = 0
        """How many rounds the run has taken so far."""
        self.records = 0
        """How many records have been shown, the one at hand included."""
        self.figures: dict[str, int | float | str] = {}
        self.unknown_kind: Violation | None = None
        """The first message of a built-in protocol whose kind is not in its vocabulary."""
        self.risks: list[float] = []
        """A bound on the chance of each event that can spoil an answer. `failure` is their sum."""
        self.replaced_step: Violation | None = None
        """A step that a built-in protocol left out whole, or did by other means."""
        self.views: dict[type, Any] = {}
        self.accepted: dict[str, Gap | None] = {}

    def accept(self, text: str, gap: Gap | None = None) -> None:
        """Add a caveat: a sentence that starts with "not checked: ". `--strict` fails on a gap."""
        self.accepted[text] = gap
        self.figures["accepted"] = "; ".join(sorted(self.accepted))

    @cached_property
    def neighbours(self) -> Sequence[Mapping[int, int]]:
        """For each node, its neighbours with the weights of the edges to them."""
        table: list[dict[int, int]] = [{} for _ in range(self.n + 1)]
        for u, v, weight in self.header.graph.edges:
            table[u][v] = table[v][u] = weight
        return table

    @cached_property
    def barrier_tree(self) -> BarrierTree:
        """The tree that the header's σ gives."""
        return BarrierTree(self.n, self.log_n, self.header.model.sigma)

    @cached_property
    def graph(self) -> "nx.Graph[int]":
        """The graph on the ids 1..n, with the edge attribute `weight`."""
        import networkx as nx  # slow to import, and only users' checkers ask

        graph: nx.Graph[int] = nx.empty_graph(self.nodes)
        graph.add_weighted_edges_from(self.header.graph.edges)
        return graph

    @cached_property
    def inputs(self) -> Mapping[int, Any]:
        """Each node's input to a user's own problem, if it has one."""
        return dict(self.header.inputs.values)

    def draws(self, node: int, count: int, *label: str | int) -> NDArray[np.float64]:
        """What `node.draws(count, *label)` gave at a node, recomputed from the seed."""
        return self.draws_of([node], count, *label).ravel()

    def draws_of(self, nodes: Sequence[int], count: int, *label: str | int) -> NDArray[np.float64]:
        """The same for several nodes, one row for each."""
        texts = ("/".join(map(str, (self.header.seed, node, *label))) for node in nodes)
        stream = b"".join(hashlib.shake_128(text.encode()).digest(4 * count) for text in texts)
        draws: NDArray[np.float64] = np.frombuffer(stream, "<u4") * np.float64(2**-32)
        return draws.reshape(len(nodes), count)

    @cached_property
    def own_edges(self) -> Sequence[Mapping[int, int]]:
        """Like `neighbours`, but only the edges that a node knows at the start."""
        if self.header.inputs.oriented is None:
            return self.neighbours
        table: list[dict[int, int]] = [{} for _ in range(self.n + 1)]
        for u, v in self.header.inputs.oriented:
            table[u][v] = self.neighbours[u][v]
        return table

    @cached_property
    def max_weight(self) -> int:
        """W, which is 1 without edges."""
        return max((weight for _, _, weight in self.header.graph.edges), default=1)

    @cached_property
    def source(self) -> int:
        """The only source. Any other number of them is a departure."""
        sources = self.header.inputs.sources
        if len(sources) != 1:
            raise Departure(f"the header names {len(sources)} sources, but SSSP has exactly one")
        return sources[0]

    def name(self, node: int) -> str:
        """For witnesses: "node" and the input's own name of it."""
        names = self.header.graph.names
        if node not in self.nodes:
            return f"{node!r} (which is no node)"
        name = str(names[node - 1]) if names else str(node)
        return f"node {name if name.isprintable() else repr(name)}"

    def names(self, nodes: Sequence[int], shown: int = 5) -> str:
        """For witnesses: the first few of some nodes."""
        text = ", ".join(map(self.name, nodes[:shown]))
        return f"{text} and {len(nodes) - shown} more" if len(nodes) > shown else text

    def length(self, distance: float | None) -> str:
        """For witnesses: a distance in the input's own units."""
        if distance is None or distance == math.inf:
            return "∞"
        return f"{Decimal(int(distance)) / self.header.graph.scale:f}"

    def token(self, number: int) -> str:
        """For witnesses: a token."""
        kind, words = self.tokens[number]
        if kind in ("edge", "path") and len(words) == 3:
            a, b, length = words
            return (
                f"the {kind} from {self.name(a)} to {self.name(b)} of length {self.length(length)}"
            )
        label = "" if kind == "token" else f"{kind!r} "
        return f"the token {label}{list(words)}"
