"""Expanding the arguments of a sweep into its list of runs."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product
from os import PathLike
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from hybridsp.certificates.bundle.evidence import digest
from hybridsp.certificates.bundle.recipes import family_spec
from hybridsp.certificates.rows import BASELINE, COMPARED, Job
from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log import limits
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, RefusedError
from hybridsp.reference.instance import ENGINE_PARAMETERS, Instance, parameters_of, prepare
from hybridsp.reference.network import Network

from ..batches.subject import RunMode, Subject
from ..graphs import GraphOptions, load_graph, to_network
from ..graphs.families import FAMILIES, parse_family
from ..messages.pointers import for_shell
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
    network: Network | None = None
    """A given graph travels with the task, so workers need no file."""

    @property
    def key(self) -> str:
        """Equal only for tasks that have the same result."""
        facts = self.job, self.code, self.isolation
        return digest(msgspec.json.encode(facts))[:24]


def describe(job: Job) -> str:
    """The arguments with which ``hybridsp run`` repeats the job."""
    graph = job.family if job.graph else family_spec(job.family, job.size)
    words = [for_shell(job.protocol, graph), f"--seed {job.seed}"]
    words += ["--set " + for_shell(f"{key}={value}") for key, value in job.settings.items()]
    if job.max_weight is not None:
        words.append(f"--max-weight {job.max_weight}")
    if job.as_printed:
        words.append("--as-printed")
    if job.constants == "proof":
        words.append("--constants proof")
    words += [f"--checker {for_shell(spec)}" for spec in job.checkers]
    return " ".join(words)


def instance_of(job: Job, protocol: Protocol, given: Network | None = None) -> Instance:
    """The seed fixes a generated graph as well as the protocol's draws."""
    return prepare(
        protocol,
        given or _generated(job),
        seed=job.seed,
        parameters=job.settings,
        as_printed=job.as_printed,
        constants=job.constants,
    )


def networks(graphs: object, options: GraphOptions, max_weight: int | None) -> dict[str, Network]:
    """The given graphs by name, as the model has them."""
    named = graphs if isinstance(graphs, Mapping) else {each: each for each in as_list(graphs)}
    if not named and options != GraphOptions():
        raise InputError("the options on weights and components are for --graph, not for a family")
    for name in named:
        if not isinstance(name, str | PathLike):
            raise InputError("graphs takes names of files and backbones, or {name: graph, ...}")
        if str(name).startswith(tuple(f"{family}:" for family in FAMILIES)):
            raise InputError(f"{name} is generated; sweep it with --family and --sizes")
    loaded = {str(name): load_graph(each, max_weight=max_weight) for name, each in named.items()}
    return {name: to_network(graph, options) for name, graph in loaded.items()}


def expand(
    template: Job,
    protocols: Mapping[str, Subject],
    families: Sequence[str],
    sizes: Sequence[int],
    given: Mapping[str, Network],
    seeds: int,
    parameters: Mapping[str, Sequence[object]],
    keep_logs: bool,
) -> Iterator[Task]:
    """Every combination once, and then the baseline on each graph, if any problem gets it.

    Each series is tried out at its smallest size, each family at its largest, and every graph
    where a protocol may refuse it, so that a mistake shows before the long work.
    """
    if not (protocols and families and sizes):
        raise InputError("a sweep needs at least one protocol, one family and one size")
    if not all(type(number) is int and number >= 1 for number in (*sizes, seeds)):
        raise InputError("the sizes and the number of seeds must be whole numbers of at least 1")
    kinds = _kinds(template, protocols, parameters)
    compares = any(subject.protocol.problem in COMPARED for subject in protocols.values())
    if compares and not any(kind.protocol == BASELINE and not kind.settings for kind, _ in kinds):
        baseline = Job(BASELINE, "", 1, 0, max_weight=template.max_weight)
        is_asked_for = BASELINE in protocols and not template.checkers
        kinds.append((baseline, protocols[BASELINE] if is_asked_for else Subject.of(BASELINE)))
    graphs = [(name, network.n) for name, network in given.items()]
    graphs = graphs or list(product(dict.fromkeys(families), sorted(set(sizes))))
    digests = {name: digest(repr(network).encode()) for name, network in given.items()}
    sizes = sorted({size for _, size in graphs})
    if len(kinds) * len(graphs) * seeds > MAX_RUNS:
        raise InputError(f"that is more than {MAX_RUNS:,} runs; use fewer seeds, sizes or values")
    for family, size in graphs:
        if size == sizes[-1] and not given:
            _generated(replace(template, family=family, size=size))
    budget = _ISOLATED_SHARE * seeds * sum(sizes)
    isolated_sizes = sizes[: max(1, sum(total <= budget for total in accumulate(sizes)))]
    for kind, subject in kinds:
        code = code_of(subject)
        local = None if code else subject
        code = code or secrets.token_hex()  # so that no stored run is reused
        for (family, size), seed in product(graphs, range(seeds)):
            job = replace(kind, family=family, size=size, seed=seed, graph=digests.get(family))
            if (size, seed) == (sizes[0], 0) or subject.protocol.refuses:
                _try_out(job, subject.protocol, given.get(family))
            mode = subject.mode(sampled=seed == 0 and size in isolated_sizes)
            yield Task(job, code, keep_logs, mode, local, given.get(family))


def _try_out(job: Job, protocol: Protocol, given: Network | None) -> None:
    try:
        instance_of(job, protocol, given)
    except RefusedError as error:
        if given:
            raise InputError(f"{job.family} is refused: {error}") from None
        raise InputError(
            f"the family {job.family} is refused at {family_spec(job.family, job.size)} with seed "
            f"{job.seed}: {error}. Choose another --family, --sizes or --max-weight"
        ) from None


def _generated(job: Job) -> Network:
    """The nodes are counted from the spec, since a graph with too many takes long to build."""
    name, _, arguments = job.family.partition(":")
    if name not in FAMILIES:
        raise InputError(f"there is no family {name!r}; use --graph, or {', '.join(FAMILIES)}")
    if arguments and "N" not in arguments:
        raise InputError(f"put N for the size in {job.family}, as in grid:4xN or gnp:N:0.1")
    spec = family_spec(job.family, job.size)
    _, n, _ = parse_family(spec)
    if n > limits.NODES:
        raise InputError(f"{spec} has {n:,} nodes; the limit for a run is {limits.NODES:,}")
    return to_network(load_graph(spec, max_weight=job.max_weight, seed=job.seed), GraphOptions())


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
