"""Everything that determines a run, assembled from a protocol, a graph and the user's choices."""

import dataclasses
import math
import random
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np

from .adversary import ADVERSARIES, Adversary
from .declaration import Constants, Protocol, Setting, require_stretch
from .errors import InputError, RefusedError, guarded
from .inputs import INPUT_PARAMETERS, Inputs, choose_inputs, own_inputs
from .model import MAX_WORD_BITS, PRESETS, Model, preset
from .network import Network
from .parameters import Parameter, Value, parse_all
from .protocols import PROTOCOLS

ENGINE_PARAMETERS = (
    Parameter("model", str, "the preset (the protocol's own)", choices=tuple(PRESETS)),
    Parameter("gamma", int, "global capacity γ (the preset's)"),
    Parameter(
        "lambda",
        int,
        "local capacity λ; `paper` is that of Table 1 (the preset's)",
        choices=("inf", "paper"),
    ),
    Parameter("words", int, "words per message (6)", low=1, high=64),
    Parameter("word_bits", int, "bits per word (the preset's)", low=1, high=MAX_WORD_BITS),
    Parameter(
        "adversary", str, "what is delivered past a capacity (random)", choices=tuple(ADVERSARIES)
    ),
    Parameter("max_rounds", int, "the round limit (20,000 + 100n; 10⁹ for the paper's protocols)"),
)
_ask = partial(guarded, "in the declaration")


@dataclass(frozen=True)
class Instance:
    """Equal instances give the same log, byte for byte."""

    protocol: Protocol
    network: Network
    model: Model
    parameters: Mapping[str, Value]
    inputs: Inputs
    seed: int
    as_printed: bool
    max_rounds: int
    adversary: Adversary
    derived: tuple[str, ...] = ()
    """The parameters that a user's ``defaults`` function set. It sees the whole graph."""
    stretch: float = 1
    round_bound: int | None = None
    """The most rounds that the protocol claims to take in this setting."""
    is_at_defaults: bool = False
    """Whether the protocol chose its parameters and marks itself, and so answers for its luck."""

    @property
    def public_parameters(self) -> dict[str, Value]:
        """What the nodes are told. Facts about the input, such as k, they must learn by message."""
        private = {p.name for p in INPUT_PARAMETERS.get(self.protocol.problem, ())}
        return {name: value for name, value in self.parameters.items() if name not in private}


def parameters_of(protocol: Protocol) -> tuple[Parameter, ...]:
    """What ``--set`` takes for this protocol, beside the engine's parameters."""
    return (*INPUT_PARAMETERS.get(protocol.problem, ()), *protocol.parameters)


def prepare(
    protocol: Protocol,
    network: Network,
    *,
    sources: Iterable[Hashable] = (),
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    as_printed: bool = False,
    constants: Constants = "practical",
    marked: Iterable[Hashable] | None = None,
    holders: Iterable[Hashable] | None = None,
    adversary: Adversary | None = None,
) -> Instance:
    """Check the user's choices and fill in the defaults. Nodes go by the input's own names."""
    if type(seed) is not int or not 0 <= seed < 2**63:
        raise InputError(f"the seed must be an integer from 0 to 2^63 − 1, not {seed!r}")
    if marked is not None and not protocol.marks:
        raise InputError(f"{protocol.name} marks no nodes, so it takes no marking")
    if holders is not None and protocol.problem != "tokens":
        raise InputError(f"{protocol.name} does not disseminate input tokens")
    require_taken(protocol, network)
    own = parameters_of(protocol)
    given = parse_all(protocol.name, (*own, *ENGINE_PARAMETERS), parameters or {})
    values: dict[str, Any] = {p.name: p.default for p in own if p.default is not None} | given
    inputs = choose_inputs(protocol, network, values, seed, sources, marked, holders)
    setting = with_defaults(protocol, Setting(network, constants, values, inputs.marked))
    is_ours = getattr(protocol.defaults, "__module__", "").startswith("hybridsp.")
    derived = [] if is_ours else sorted(setting.values.keys() - values.keys())
    model = model_of(protocol, setting)
    stretch = protocol.stretch
    round_bound = round_bound_of(protocol, setting)
    if protocol.own_problem and protocol.own_problem.inputs:
        made = _ask(protocol.own_problem.inputs, setting, random.Random(f"{seed}/inputs"))
        inputs = dataclasses.replace(inputs, values=own_inputs(made, network.n))
    # A program of one's own may never end. The built-in ones do, and their audit bounds when.
    round_limit = 10**9 if protocol.name in PROTOCOLS else 20_000 + 100 * network.n
    return Instance(
        protocol,
        network,
        model,
        own_values(setting),
        inputs,
        seed,
        as_printed,
        setting.values.get("max_rounds", round_limit),
        adversary or ADVERSARIES[setting.values.get("adversary", "random")],
        tuple(derived),
        require_stretch(_ask(stretch, setting) if callable(stretch) else stretch),
        getattr(round_bound, "bound", round_bound),
        marked is None and all(given.get(p.name) in (None, p.default) for p in protocol.parameters),
    )


def require_taken(protocol: Protocol, network: Network) -> None:
    if protocol.refuses and (reason := _ask(protocol.refuses, network.as_graph())):
        raise RefusedError(f"{protocol.name} does not take this graph: {reason}")


def with_defaults(protocol: Protocol, setting: Setting) -> Setting:
    """The setting with the protocol's defaults for the values that it lacks."""
    if setting.constants not in get_args(Constants):
        raise InputError(f"the constants are 'practical' or 'proof', not {setting.constants!r}")
    defaults = _ask(protocol.defaults, setting) if protocol.defaults else {}
    if not isinstance(defaults, Mapping) or any(
        not isinstance(value, Value | np.generic | None) for value in defaults.values()
    ):
        raise InputError(f"defaults must return a dict of numbers and texts, not {defaults!r}")
    return dataclasses.replace(setting, values={**defaults, **setting.values})


def own_values(setting: Setting) -> dict[str, Value]:
    """The parameters as a log's header has them: the constants, but not those of the engine."""
    engine_names = {parameter.name for parameter in ENGINE_PARAMETERS}
    values = {name: value for name, value in setting.values.items() if name not in engine_names}
    return values | {"constants": setting.constants}


def round_bound_of(protocol: Protocol, setting: Setting) -> Any:
    """A whole number, None, or a sum of cost formulas, which has the number as its ``bound``."""
    if protocol.round_bound is None:
        return None
    limits = model_of(protocol, setting).as_logged(setting.network.n)
    bound = _ask(protocol.round_bound, dataclasses.replace(setting, limits=limits))
    if type(getattr(bound, "bound", None)) is int:
        return bound
    if not (isinstance(bound, Real) and 0 <= float(bound) < 2**62):
        raise InputError(f"a round bound is a finite number of at least 0, not {bound!r}")
    return math.floor(float(bound))


def model_of(protocol: Protocol, setting: Setting) -> Model:
    network, values = setting.network, setting.values
    model = preset(values.get("model", protocol.model), network.n, network.max_weight)
    if model.name == "congested-clique" and 2 * network.edge_count != network.n * (network.n - 1):
        raise InputError("the congested clique needs a complete graph, such as complete:8")
    capacity = values.get("lambda", model.local_capacity)
    if capacity == "paper":
        if protocol.paper_lambda is None:
            raise InputError(f"the paper gives no λ for {protocol.name}; set lambda to a number")
        capacity = _ask(protocol.paper_lambda, setting)
        if not isinstance(capacity, Integral | None) and capacity != "inf":
            raise InputError(f"paper_lambda must return an integer, not {capacity!r}")
    return Model(
        model.name,
        None if capacity == "inf" else capacity,
        values.get("gamma", model.global_capacity),
        values.get("words", model.words),
        values.get("word_bits", model.word_bits),
    )
