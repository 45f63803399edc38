"""Expanding the arguments of a sweep into its list of runs."""

import hashlib
import math
import re
import secrets
import shlex
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from hybridsp.certificates.bundle.recipes import family_spec
from hybridsp.certificates.rows import BASELINE, Job
from hybridsp.checkers.log import limits
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, RefusedError
from hybridsp.reference.instance import ENGINE_PARAMETERS, Instance, parameters_of, prepare

from ..batches.subject import RunMode, Subject
from ..graphs import GraphOptions, load_graph, to_network
from ..graphs.families import FAMILIES
from .code import code_of

MAX_RUNS = 10**6
_ISOLATED_SHARE = 1 / 6
"""The share of a series' nodes to isolate. That can cost three times their run and audit."""


class Task(NamedTuple):
    """A job, and the digest of the code that must run it."""

    job: Job
    code: str
    keep_log: bool
    isolation: RunMode = "skip"
    local: Subject | None = None
    """The protocol and its checkers, if no other process can import them."""

    @property
    def key(self) -> str:
        """Equal only for tasks that have the same result."""
        facts = self.job, self.code, self.isolation
        return hashlib.sha256(msgspec.json.encode(facts)).hexdigest()[:24]


def graph_spec(family: str, size: int) -> str:
    """`family_spec`, for a family that a user typed."""
    name, _, arguments = family.partition(":")
    if name not in FAMILIES:
        raise InputError(f"there is no family {name!r}; choose from {', '.join(FAMILIES)}")
    if arguments and "N" not in arguments:
        raise InputError(f"put N for the size in {family}, as in grid:4xN or gnp:N:0.1")
    return family_spec(family, size)


def describe(job: Job) -> str:
    """The arguments with which ``hybridsp run`` repeats the job."""
    words = [shlex.quote(job.protocol), graph_spec(job.family, job.size), f"--seed {job.seed}"]
    words += ["--set " + shlex.quote(f"{key}={value}") for key, value in job.settings.items()]
    if job.max_weight is not None:
        words.append(f"--max-weight {job.max_weight}")
    if job.as_printed:
        words.append("--as-printed")
    if job.constants == "proof":
        words.append("--constants proof")
    words += [f"--checker {shlex.quote(spec)}" for spec in job.checkers]
    return " ".join(words)


def instance_of(job: Job, protocol: Protocol) -> Instance:
    """The seed fixes the graph as well as the protocol's draws."""
    graph = load_graph(graph_spec(job.family, job.size), max_weight=job.max_weight, seed=job.seed)
    return prepare(
        protocol,
        to_network(graph, GraphOptions()),
        seed=job.seed,
        parameters=job.settings,
        as_printed=job.as_printed,
        constants=job.constants,
    )


def expand(
    template: Job,
    protocols: Mapping[str, Subject],
    families: Sequence[str],
    sizes: Sequence[int],
    seeds: int,
    parameters: Mapping[str, Sequence[object]],
    keep_logs: bool,
) -> Iterator[Task]:
    """Every combination once, and then the baseline on each graph.

    Each series is tried out at its smallest size, each family at its largest, and every graph
    where a protocol may refuse it, so that a mistake shows before the long work.
    """
    if not (protocols and families and sizes):
        raise InputError("a sweep needs at least one protocol, one family and one size")
    if not all(type(number) is int and number >= 1 for number in (*sizes, seeds)):
        raise InputError("the sizes and the number of seeds must be whole numbers of at least 1")
    kinds = _kinds(template, protocols, parameters)
    if not any(kind.protocol == BASELINE and not kind.settings for kind, _ in kinds):
        baseline = Job(BASELINE, "", 1, 0, max_weight=template.max_weight)
        is_asked_for = BASELINE in protocols and not template.checkers
        kinds.append((baseline, protocols[BASELINE] if is_asked_for else Subject.of(BASELINE)))
    families = list(dict.fromkeys(families))
    sizes = sorted(set(sizes))
    if len(kinds) * len(families) * len(sizes) * seeds > MAX_RUNS:
        raise InputError(f"that is more than {MAX_RUNS:,} runs; use fewer seeds, sizes or values")
    for family in families:
        _require_auditable(graph_spec(family, sizes[-1]), template.max_weight)
    budget = _ISOLATED_SHARE * seeds * sum(sizes)
    isolated_sizes = sizes[: max(1, sum(total <= budget for total in accumulate(sizes)))]
    for kind, subject in kinds:
        code = code_of(subject)
        local = None if code else subject
        code = code or secrets.token_hex()  # so that no stored run is reused
        for family, size, seed in product(families, sizes, range(seeds)):
            job = replace(kind, family=family, size=size, seed=seed)
            if (size, seed) == (sizes[0], 0) or subject.protocol.refuses:
                _try_out(job, subject.protocol)
            mode = subject.mode(sampled=seed == 0 and size in isolated_sizes)
            yield Task(job, code, keep_logs, mode, local)


def _try_out(job: Job, protocol: Protocol) -> None:
    try:
        instance_of(job, protocol)
    except RefusedError as error:
        raise InputError(
            f"the family {job.family} is refused at {graph_spec(job.family, job.size)} with seed "
            f"{job.seed}: {error}. Choose another --family, --sizes or --max-weight"
        ) from None


def _require_auditable(spec: str, max_weight: int | None) -> None:
    """The nodes are counted from the spec, since a graph with too many takes long to build."""
    n = math.prod(map(int, re.findall(r"[0-9]{1,30}", spec.split(":")[1])))
    if n > limits.NODES:
        raise InputError(f"{spec} has {n:,} nodes; the limit for a run is {limits.NODES:,}")
    to_network(load_graph(spec, max_weight=max_weight), GraphOptions())


def _kinds(
    template: Job, protocols: Mapping[str, Subject], parameters: Mapping[str, Sequence[object]]
) -> list[tuple[Job, Subject]]:
    """For each protocol, all combinations of the values of those parameters that it has."""
    kinds = []
    valid: dict[str, None] = {}
    for name, subject in protocols.items():
        known = {p.name: p for p in (*parameters_of(subject.protocol), *ENGINE_PARAMETERS)}
        valid |= dict.fromkeys(known)
        values = {
            key: dict.fromkeys(str(known[key].parse(value)) for value in parameters[key])
            for key in sorted(known.keys() & parameters.keys())
        }
        for each in product(*values.values()):
            settings = dict(zip(values, each, strict=True))
            kinds.append((replace(template, protocol=name, settings=settings), subject))
    for key, given in parameters.items():
        if key not in valid:
            raise InputError(f"no protocol here has a parameter {key!r}; try {', '.join(valid)}")
        if not given:
            raise InputError(f"the parameter {key} needs at least one value")
    return kinds
