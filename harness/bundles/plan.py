"""What a bundle for the paper runs. Seeds count from 0, and none is picked for its outcome."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Literal

from hybridsp.certificates.bundle.legacy import ERRATA
from hybridsp.certificates.bundle.legacy.subjects import VARIANTS
from hybridsp.certificates.bundle.legacy.tables_1 import PAPER_SWEEP
from hybridsp.certificates.bundle.recipes import Recipe, family_spec
from hybridsp.certificates.claims import CLAIMS
from hybridsp.reference.declaration import Protocol, Setting
from hybridsp.reference.errors import InputError
from hybridsp.reference.protocols import PROTOCOLS

from ..graphs import GraphOptions, load_graph, to_network
from ..search.exhaustion import SPLITTING

WEIGHT = 8
_PAPER_LAMBDA = {"lambda": "paper"}
_TABLE_1 = ("exact-apsp", "approx-apsp", "exact-sssp", "bcc-sssp", "recursive-sssp")
_UNWEIGHTED = "eps-apsp"
"""Table 1 has it on unit weights, and Theorem 4.10 on small ones."""
_SLOW = ("recursive-sssp", "skeleton-spanner")


@dataclass(frozen=True)
class Plan:
    """The items of a bundle, each by its name."""

    edition: Literal["full", "quick", "own"] = "own"
    runs: Mapping[str, Recipe] = field(default_factory=dict)
    claims: Mapping[str, int | None] = field(default_factory=dict)
    """The size of each."""
    searches: Mapping[str, tuple[int, int | None]] = field(default_factory=dict)
    """The most nodes, and the most with weights."""
    sweeps: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The arguments of ``run_sweep``."""
    plots: bool = True
    isolated: Collection[str] = ()
    """The runs whose nodes each run again, alone."""
    theory: bool = False
    """Whether it carries the Coq sources."""
    quick: bool = False
    """Whether the user's own work gets small sizes."""


def paper_plan(quick: bool) -> Plan:
    runs: dict[str, Recipe] = {}
    for recipe in _recipes(quick):
        number = 1 + sum(other.protocol == recipe.protocol for other in runs.values())
        runs[f"{recipe.protocol}-{number}"] = recipe
    return Plan(
        "quick" if quick else "full",
        runs | exhibits(),
        {name: c.quick_size if quick else c.default_size for name, c in CLAIMS.items()},
        _searches(quick),
        _sweeps(quick),
        isolated=[
            name
            for name, recipe in runs.items()
            if (name == f"{recipe.protocol}-1" if quick else recipe.seed == 0)
        ],
        theory=True,
        quick=quick,
    )


def own_recipes(spec: str, protocol: Protocol, quick: bool) -> list[Recipe]:
    """Runs of a user's protocol, on those of a few graphs that it takes."""
    n, recipes, refusal = 24 if quick else 64, [], None
    graphs = (f"path:{n}", f"grid:2x{n // 2}", f"tree:{n}", f"cycle:{n}")
    for seed, graph, weight in product(range(1 if quick else 2), graphs, (None, WEIGHT)):
        network = to_network(load_graph(graph, max_weight=weight, seed=seed), GraphOptions())
        refusal = protocol.refuses and protocol.refuses(Setting(network, "practical", {}).graph)
        recipes += [] if refusal else [Recipe(spec, graph, seed=seed, max_weight=weight)]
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
    """Long thin graphs, where the local search is not enough, at Table 1's λ and with none."""
    seeds = range(1 if quick else 3)
    for protocol, seed in product(PROTOCOLS, seeds):
        n = (48 if quick else 96) // (2 if protocol in _SLOW else 1)
        weight = None if protocol == _UNWEIGHTED else WEIGHT
        graphs = [family_spec("path", n), family_spec("grid:2xN", n // 2)]
        graphs += [] if quick else [family_spec(family, n) for family in ("tree", "geometric")]
        if protocol == "tree-sssp":
            graphs = [family_spec(family, n) for family in ("path", "tree", "cycle")]
        for number, graph in enumerate(graphs):
            settings = {} if number % 2 or protocol in VARIANTS else _PAPER_LAMBDA
            yield Recipe(protocol, graph, seed=seed, settings=settings, max_weight=weight)
    for seed in seeds:
        yield from _special_recipes(seed, 48 if quick else 128)


def _special_recipes(seed: int, n: int) -> Iterator[Recipe]:
    """Runs for the checks that the ordinary ones leave without a case."""

    def recipe(protocol: str, family: str, weight: int | None = None, **settings: object) -> Recipe:
        given = {key: str(value) for key, value in settings.items()}
        return Recipe(protocol, f"{family}:{n}", seed=seed, settings=given, max_weight=weight)

    yield recipe("token-dissemination", "path", k=3, placement="one")
    yield recipe("token-dissemination", "path", None, k=8 * n, placement="random", **_PAPER_LAMBDA)
    yield recipe("eps-apsp", "path", eps=2)
    yield recipe("eps-apsp", "path", 2, eps=2)
    yield recipe("bcc-sssp", "path", WEIGHT, method="bellman-ford")
    yield recipe("exact-sssp", "wheel")
    yield recipe("multi-source", "lollipop", WEIGHT, k=2, h=2, **_PAPER_LAMBDA)  # λ < 2|E|
    yield recipe("exact-apsp", "hard-path")
    yield recipe("exact-apsp", "hard-broom")
    yield recipe("approx-apsp", "hard-broom")


def _searches(quick: bool) -> dict[str, tuple[int, int | None]]:
    if quick:
        return {SPLITTING: (9, None), **dict.fromkeys(PROTOCOLS, (3, 2))}
    larger = dict.fromkeys(("bellman-ford", "exact-sssp", "baswana-sen"), (5, 4))
    larger |= dict.fromkeys(("token-dissemination", "approx-apsp", "recursive-sssp"), (5, 3))
    return {SPLITTING: (14, None), **dict.fromkeys(PROTOCOLS, (4, 3)), **larger}


def _sweeps(quick: bool) -> dict[str, dict[str, Any]]:
    """One family and one setting, so that each protocol has one line in Table 1."""
    protocols = list(_TABLE_1) if quick else [p for p in PROTOCOLS if p not in VARIANTS]
    sizes, slow_sizes = (
        ((8, 16, 32), (4, 8, 16)) if quick else ((32, 64, 128, 256, 512), (16, 32, 64, 128))
    )
    groups = {
        "weighted": ([p for p in protocols if p not in (_UNWEIGHTED, *_SLOW)], sizes, WEIGHT),
        "unweighted": ([_UNWEIGHTED], sizes, None),
        "spanners": ([p for p in protocols if p in _SLOW], slow_sizes, WEIGHT),
    }
    sweeps: dict[str, dict[str, Any]] = {
        PAPER_SWEEP + name: {
            "protocols": [protocol for protocol in chosen if protocol != "bellman-ford"],
            "sizes": ns,
            "seeds": 1 if quick else 2,
            "max_weight": weight,
            "parameters": _PAPER_LAMBDA,
        }
        for name, (chosen, ns, weight) in groups.items()
    }
    if not quick and (variants := [p for p in PROTOCOLS if p in VARIANTS]):
        sweeps["variants"] = {"protocols": variants, "sizes": sizes, "seeds": 2}
        sweeps["variants"]["max_weight"] = WEIGHT
    return sweeps
