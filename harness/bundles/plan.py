"""What a bundle for the paper runs. Seeds count from 0, and none is picked for its outcome."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Literal

from hybridsp.certificates.bundle.catalogue import ERRATA, PAPER_SWEEP, variants
from hybridsp.certificates.bundle.recipes import Recipe, family_spec
from hybridsp.certificates.claims import CLAIMS
from hybridsp.certificates.rows import BASELINE
from hybridsp.reference.declaration import Protocol, Setting
from hybridsp.reference.errors import InputError, guarded

from ..graphs import GraphOptions, load_graph, to_network
from ..protocols.record import values_at
from ..protocols.records import BUNDLE_WEIGHT, RECORDS
from ..search.exhaustion import SPLITTING

_PAPER_LAMBDA = {"lambda": "paper"}


@dataclass(frozen=True)
class Plan:
    """The items of a bundle, each by its name."""

    edition: Literal["full", "quick", "own"] = "own"
    runs: Mapping[str, Recipe] = field(default_factory=dict)
    claims: Mapping[str, int | None] = field(default_factory=dict)
    """The size up to which each claim is proved."""
    searches: Mapping[str, tuple[int, int | None]] = field(default_factory=dict)
    """For each exhaustive search, ``up_to`` and ``weighted_up_to``."""
    sweeps: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The arguments of ``run_sweep``."""
    plots: bool = True
    isolated: Collection[str] = ()
    """The runs that get the isolation check for every node."""
    theory: bool = False
    """Whether it carries the Coq sources."""
    quick: bool = False
    """Whether the user's own work gets small sizes."""


def paper_plan(quick: bool) -> Plan:
    runs: dict[str, Recipe] = {}
    for recipe in _recipes(quick):
        number = 1 + sum(other.protocol == recipe.protocol for other in runs.values())
        runs[f"{recipe.protocol}-{number}"] = recipe
    if quick:
        isolated = [name for name, recipe in runs.items() if name == f"{recipe.protocol}-1"]
    else:
        isolated = [name for name, recipe in runs.items() if recipe.seed == 0]
    return Plan(
        "quick" if quick else "full",
        runs | exhibits(),
        {name: c.quick_size if quick else c.default_size for name, c in CLAIMS.items()},
        _searches(quick),
        _sweeps(quick),
        isolated=isolated,
        theory=True,
        quick=quick,
    )


def own_recipes(spec: str, protocol: Protocol, quick: bool) -> list[Recipe]:
    """Runs of a user's protocol, on those of a few graphs that it takes."""
    n = 24 if quick else 64
    recipes = []
    refusal = None
    graphs = (f"path:{n}", f"grid:2x{n // 2}", f"tree:{n}", f"cycle:{n}")
    for seed, graph, weight in product(range(1 if quick else 2), graphs, (None, BUNDLE_WEIGHT)):
        network = to_network(load_graph(graph, max_weight=weight, seed=seed), GraphOptions())
        offered = Setting(network, "practical", {}).graph
        refusal = protocol.refuses and guarded("in the declaration", protocol.refuses, offered)
        if not refusal:
            recipes.append(Recipe(spec, graph, seed=seed, max_weight=weight))
    if not recipes:
        raise InputError(f"{spec} takes none of certify's graphs ({refusal}); give it --log")
    return recipes


def exhibits() -> dict[str, Recipe]:
    """The runs that refute the printed text."""
    return {
        f"{erratum.name.lower()}-{number}": exhibit.recipe
        for erratum in ERRATA
        for number, exhibit in enumerate(erratum.exhibits, 1)
    }


def _recipes(quick: bool) -> Iterator[Recipe]:
    """Runs on long thin graphs, where the local search is not enough, and then the extra runs."""
    seeds = range(1 if quick else 3)
    for (protocol, record), seed in product(RECORDS.items(), seeds):
        n = 48 if quick else 96
        if record.slow:
            n //= 2
        weight = None if record.unweighted else BUNDLE_WEIGHT
        graphs = [family_spec(family, n) for family in record.bundle_families]
        if not graphs:
            graphs = [f"path:{n}", f"grid:2x{n // 2}"]
            if not quick:
                graphs += [f"tree:{n}", f"geometric:{n}"]
        for number, graph in enumerate(graphs):
            # Every other run of a protocol of the paper has the λ of Table 1.
            settings = _PAPER_LAMBDA if number % 2 == 0 and protocol not in variants() else {}
            yield Recipe(protocol, graph, seed=seed, settings=settings, max_weight=weight)
    n = 48 if quick else 128
    for seed, (protocol, record) in product(seeds, RECORDS.items()):
        for run in record.extra_runs:
            settings = {key: str(value) for key, value in values_at(run.parameters, n).items()}
            graph = family_spec(run.family, n)
            yield Recipe(protocol, graph, seed=seed, settings=settings, max_weight=run.max_weight)


def _searches(quick: bool) -> dict[str, tuple[int, int | None]]:
    if quick:
        return {SPLITTING: (9, None), **dict.fromkeys(RECORDS, (3, 2))}
    return {SPLITTING: (14, None), **{name: each.bundle_exhaust for name, each in RECORDS.items()}}


def _sweeps(quick: bool) -> dict[str, dict[str, Any]]:
    """One family and one setting, so that each protocol has one line in Table 1."""
    if quick:
        protocols = [name for name, record in RECORDS.items() if record.in_table_1]
    else:  # every sweep runs the baseline anyway
        protocols = [name for name in RECORDS if name not in (BASELINE, *variants())]
    unweighted = [name for name in protocols if RECORDS[name].unweighted]
    slow = [name for name in protocols if RECORDS[name].slow and name not in unweighted]
    weighted = [name for name in protocols if name not in unweighted + slow]
    sizes = (8, 16, 32) if quick else (32, 64, 128, 256, 512)
    slow_sizes = (4, 8, 16) if quick else (16, 32, 64, 128)
    seeds = 1 if quick else 2

    def sweep(names: list[str], sizes: tuple[int, ...], weight: int | None) -> dict[str, Any]:
        return {"protocols": names, "sizes": sizes, "seeds": seeds, "max_weight": weight}

    at_paper_lambda = {"parameters": _PAPER_LAMBDA}
    sweeps = {
        PAPER_SWEEP + "weighted": sweep(weighted, sizes, BUNDLE_WEIGHT) | at_paper_lambda,
        PAPER_SWEEP + "unweighted": sweep(unweighted, sizes, None) | at_paper_lambda,
        PAPER_SWEEP + "spanners": sweep(slow, slow_sizes, BUNDLE_WEIGHT) | at_paper_lambda,
    }
    if not quick:
        sweeps["variants"] = sweep([p for p in RECORDS if p in variants()], sizes, BUNDLE_WEIGHT)
    return sweeps
