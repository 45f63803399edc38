"""Replay a stored log with a user's program: first its declaration, and then each of its nodes."""

import io
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from msgspec.structs import asdict

from hybridsp import certificates
from hybridsp.certificates.bundle.programs import Replay
from hybridsp.certificates.bundle.recipes import Recipe, logged_settings
from hybridsp.checkers import Audit, read_log
from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.records import Header
from hybridsp.reference.declaration import Constants
from hybridsp.reference.errors import InputError
from hybridsp.reference.inputs import INPUT_PARAMETERS
from hybridsp.reference.instance import Instance, parameters_of, prepare
from hybridsp.reference.log import LogWriter
from hybridsp.reference.model import preset
from hybridsp.reference.tokens import TokenTable

from ..batches.subject import Subject
from ..isolation import isolate
from ..isolation.stored import instance_of
from ..protocols.lookup import ProtocolLike
from ..runs.audited import run_instance
from ..sweep.code import source_of


def verify(
    directory: str | os.PathLike[str], *, protocols: Sequence[ProtocolLike] = (), **options: Any
) -> certificates.Verification:
    """``hybridsp.certificates.verify`` with its options. The protocols must replay their logs."""
    programs = map(OwnProgram, as_list(protocols))  # each is imported only when it is asked for
    return certificates.verify(directory, programs=programs, **options)


def without_folder(spec: str) -> str:
    """No bundle names a path of its author's machine."""
    return re.split(r"[/\\]", spec)[-1]


class OwnProgram:
    """A protocol that was named with ``--protocol``. It is the verifier's `Program`."""

    def __init__(self, spec: ProtocolLike) -> None:
        from hybridsp.certificates.claims.guard import guarded

        with guarded():  # a user's file may build a claim's terms while it is imported
            self._subject = Subject.of(spec)
        self.protocol = self._subject.protocol
        self.name = self.protocol.name
        if not self._subject.is_own:
            raise InputError(f"{self.name} is built in; --protocol is for a program of your own")
        self.source = source_of(self._subject)
        self.spec = re.sub(r"[^:]*<locals>\.", "", without_folder(self._subject.spec))
        """Its name in a command, which the protocols from one factory share."""

    def replay(self, audit: Audit, log: Path | io.BytesIO, recipe: Recipe | None) -> Replay:
        logged = instance_of(audit.header, self.protocol)
        settings = recipe.settings if recipe else _settings(audit.header, logged)
        instance = _prepared(audit.header, logged, settings)
        _require_same_header(audit.header, instance)
        result = isolate(audit, log, self.protocol, "all")
        check = result.checks[-1]
        # Either the program breaks isolation, or the log is another's. A new run tells which.
        if check.status == "violated":
            with self._subject.afresh():
                again = run_instance(instance, isolation="all").checks[check.name]
            if again.status == "holds":
                raise InputError(str(check.witness).replace("but alone", "but in this program"))
        return Replay(result, settings)


def _settings(header: Header, logged: Instance) -> dict[str, object]:
    """What ``--set`` was given, for a log without a command: all that is not at its default."""
    protocol, network = logged.protocol, logged.network
    model = preset(logged.model.name, network.n, network.max_weight)
    defaults = {parameter.name: parameter.default for parameter in parameters_of(protocol)} | {
        "model": protocol.model,
        "lambda": "inf" if model.local_capacity is None else model.local_capacity,
        "gamma": model.global_capacity,
        "words": model.words,
        "word_bits": model.word_bits,
    }
    if header.problem in INPUT_PARAMETERS:
        defaults["k"] = len(header.inputs.sources) or network.n
    if _has_holders(header):
        del defaults["k"], defaults["placement"]
    return {
        key: value
        for key, value in logged_settings(header).items()
        if defaults.get(key, value) != value and key not in header.derived
    }


def _has_holders(header: Header) -> bool:
    return header.problem == "tokens" and header.parameters.get("placement") == "given"


def _prepared(header: Header, logged: Instance, settings: Mapping[str, object]) -> Instance:
    """The user's choices come from the log, and all else from the declaration."""
    nodes = logged.network.nodes
    given = header.inputs
    holders = [nodes[holder - 1] for holder, _ in given.tokens]
    return prepare(
        logged.protocol,
        logged.network,
        sources=[nodes[v - 1] for v in given.sources] or holders[:1],
        seed=header.seed,
        parameters=settings,
        as_printed=header.as_printed,
        constants=cast(Constants, header.parameters.get("constants", "practical")),
        marked=None if given.marked is None else [nodes[v - 1] for v in given.marked],
        holders=holders if _has_holders(header) else None,
    )


def _require_same_header(logged: Header, instance: Instance) -> None:
    """Write the header that the program would write, and compare what its declaration decides."""
    buffer = io.BytesIO()
    writer = LogWriter(buffer, TokenTable())
    writer.header(instance)
    writer.end(0, "stalled", "")
    with read_log(io.BytesIO(buffer.getvalue())) as written:
        own = _facts(written.header, logged.version)
    found = _facts(logged, logged.version)
    for key in found | own:
        if found.get(key) != own.get(key):
            raise InputError(
                f"{key} is {found.get(key)!r:.100} in the log, "
                f"but {own.get(key)!r:.100} by the program's declaration"
            )


def _facts(header: Header, version: int) -> dict[str, object]:
    return {
        "the stretch": header.stretch,
        **{f"the declared {key}": value for key, value in asdict(header.declared).items()},
        **{f"the parameter {key}": value for key, value in logged_settings(header).items()},
        **{f"the input {key!r}": value for key, value in asdict(header.inputs).items()},
        "what the defaults function sets": header.derived if version > 1 else None,
    }
