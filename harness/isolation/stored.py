"""Isolation for a log that was written earlier."""

import io
from collections.abc import Callable
from pathlib import Path

from hybridsp.checkers import Audit
from hybridsp.checkers.log.records import Header
from hybridsp.reference.adversary import ADVERSARIES
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError
from hybridsp.reference.inputs import Inputs
from hybridsp.reference.instance import Instance
from hybridsp.reference.model import Model
from hybridsp.reference.network import Network

from .check import ALL_UP_TO, Mode, isolating

_SECONDS_OF_THE_RUN = 10
"""A log does not record how long its run took, so the time limit for a node assumes this."""


def isolate(
    audit: Audit,
    log: Path | io.BytesIO,
    protocol: Protocol,
    mode: Mode | None = None,
    progress: Callable[[str], None] | None = None,
) -> Audit:
    """Add the check ``isolation`` to a log's audit, by replaying the nodes of this protocol."""
    mode = mode or ("all" if audit.n <= ALL_UP_TO else "sample")
    with isolating(instance_of(audit.header, protocol), mode) as alone:
        alone.begin(log, _SECONDS_OF_THE_RUN)
        return alone.conclude(audit, progress)


def network_of(header: Header) -> Network:
    graph = header.graph
    return Network(tuple(graph.names or range(1, graph.n + 1)), tuple(graph.edges), graph.scale)


def instance_of(header: Header, protocol: Protocol) -> Instance:
    """The instance in a log's header. The round limit and the adversary do not affect a replay."""
    model = header.model
    given = header.inputs
    if protocol.problem != header.problem:
        raise InputError(
            f"the log is a run of {header.protocol} on the problem {header.problem}, "
            f"but {protocol.name} declares {protocol.problem}"
        )
    if any(len(token) != 2 for token in given.tokens):
        raise InputError("the log's input tokens do not have one word each, as a program's must")
    inputs = Inputs(
        tuple(given.sources),
        tuple((holder, word) for holder, word in given.tokens),
        None if given.marked is None else tuple(given.marked),
        None if given.oriented is None else tuple(given.oriented),
        tuple(given.values),
    )
    return Instance(
        protocol,
        network_of(header),
        Model(model.name, model.lambda_, model.gamma, model.words, model.word_bits),
        {name: value for name, value in header.parameters.items() if value is not None},
        inputs,
        header.seed,
        header.as_printed,
        max_rounds=0,
        adversary=ADVERSARIES["random"],
    )
