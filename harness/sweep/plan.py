"""Expanding the arguments of a sweep into its list of runs."""

import math
import re
import shlex
from collections.abc import Mapping, Sequence
from itertools import accumulate, product

from msgspec.structs import replace

from hybridsp.certificates.bundle.recipes import family_spec
from hybridsp.certificates.rows import BASELINE, Job
from hybridsp.checkers.log import limits
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, RefusedError
from hybridsp.reference.instance import ENGINE_PARAMETERS, Instance, parameters_of, prepare

from ..batches.subject import Subject
from ..graphs import GraphOptions, load_graph, to_network
from ..graphs.families import FAMILIES
from ..protocols.lookup import find_protocol

MAX_RUNS = 10**6
_ISOLATED_SHARE = 1 / 6
"""The share of a series' nodes to isolate. That can cost three times their run and audit."""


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
) -> list[Job]:
    """Every combination once, and then the baseline on each graph.

    Each series is tried out at its smallest size, each family at its largest, and every graph
    where a protocol may refuse it, so that a mistake shows before the long work.
    """
    if not (protocols and families and sizes):
        raise InputError("a sweep needs at least one protocol, one family and one size")
    if not all(type(number) is int and number >= 1 for number in (*sizes, seeds)):
        raise InputError("the sizes and the number of seeds must be whole numbers of at least 1")
    kinds = [
        replace(template, protocol=name, settings=settings)
        for name, choices in _settings(protocols, parameters).items()
        for settings in choices
    ]
    if not any(kind.protocol == BASELINE and not kind.settings for kind in kinds):
        kinds.append(Job(BASELINE, "", 1, 0, max_weight=template.max_weight))
    series = [replace(kind, family=family) for kind in kinds for family in dict.fromkeys(families)]
    if len(series) * len(sizes) * seeds > MAX_RUNS:
        raise InputError(f"that is more than {MAX_RUNS:,} runs; use fewer seeds, sizes or values")
    for family in dict.fromkeys(families):
        _require_auditable(graph_spec(family, max(sizes)), template.max_weight)
    grid = product(series, sorted(set(sizes)), range(seeds))
    jobs = [replace(job, size=size, seed=seed) for job, size, seed in grid]
    smallest = min(sizes)
    found = {BASELINE: find_protocol(BASELINE)} | {k: s.protocol for k, s in protocols.items()}
    for job in jobs:
        if (job.size, job.seed) == (smallest, 0) or found[job.protocol].refuses:
            _try_out(job, found[job.protocol])
    return jobs


def isolated_up_to(jobs: Sequence[Job]) -> int:
    """The largest size at which seed 0 is isolated. It is at least the smallest size."""
    sizes = sorted({job.size for job in jobs})
    seeds = len({job.seed for job in jobs})
    spent = zip(sizes, accumulate(sizes), strict=True)
    budget = _ISOLATED_SHARE * seeds * sum(sizes)
    return max((size for size, total in spent if total <= budget), default=sizes[0])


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


def _settings(
    protocols: Mapping[str, Subject], parameters: Mapping[str, Sequence[object]]
) -> dict[str, list[dict[str, str]]]:
    """For each protocol, all combinations of the values of those parameters that it has."""
    result: dict[str, list[dict[str, str]]] = {}
    valid: dict[str, None] = {}
    for name, subject in protocols.items():
        known = {p.name: p for p in (*parameters_of(subject.protocol), *ENGINE_PARAMETERS)}
        valid |= dict.fromkeys(known)
        values = {
            key: dict.fromkeys(str(known[key].parse(value)) for value in parameters[key])
            for key in sorted(known.keys() & parameters.keys())
        }
        result[name] = [dict(zip(values, each, strict=True)) for each in product(*values.values())]
    for key, given in parameters.items():
        if key not in valid:
            raise InputError(f"no protocol here has a parameter {key!r}; try {', '.join(valid)}")
        if not given:
            raise InputError(f"the parameter {key} needs at least one value")
    return result
