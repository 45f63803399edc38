"""Statements of the paper that a solver, or exact arithmetic, proves or refutes.

The built-in claims are listed in claims.toml.
"""

import tomllib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import resources
from typing import Any

from hybridsp.checkers.arguments import as_list

from . import lower_bounds, phases, skeleton, splitting, tails
from .claim import Claim, Query, Sizes, balance, implication
from .runner import ClaimResult, decide, files
from .solvers import SolverName, check_options

__all__ = ["CLAIMS", "Claim", "ClaimResult", "find", "prove", "select", "smtlib"]

_MODULES = (splitting, phases, skeleton, lower_bounds, tails)
_QUERIES = {name: queries for module in _MODULES for name, queries in module.QUERIES.items()}


def _arithmetic(balances: Any, implications: Any, _: int) -> Iterator[Query]:
    for fields in balances:
        yield from balance(**fields)
    for fields in implications:
        yield from implication(**fields)


def _built_in(name: str, sizes: Any = None, implications: Any = None, **fields: Any) -> Claim:
    balances = fields.pop("balances", ())
    queries = partial(_arithmetic, balances, implications) if implications else _QUERIES[name]
    return Claim(name, queries=queries, sizes=Sizes(**sizes) if sizes else None, **fields)


_TABLE = tomllib.loads(resources.files(__name__).joinpath("claims.toml").read_text("utf-8"))
CLAIMS = {name: _built_in(name, **fields) for name, fields in _TABLE.items()}


def prove(
    names: Sequence[str | Claim] | str | Claim = (),
    *,
    up_to: int | None = None,
    timeout: float = 300,
    solver: SolverName = "z3",
    quick: bool = False,
    progress: Callable[[str], None] | None = None,
) -> list[ClaimResult]:
    """Decide built-in claims by name and your own as they are, or else all built-in ones.

    A bounded claim covers all cases up to a size, such as a number of nodes. `up_to` sets that
    size, up to the claim's `sizes.most`. Without it, `quick` chooses small sizes. `timeout` is in
    seconds per claim. `progress` is called with one line before each claim.
    """
    claims = select(names)
    check_options(solver, timeout)
    results = []
    for number, claim in enumerate(claims, 1):
        size = _size(claim, up_to, quick)
        if progress:
            progress(f"[{number}/{len(claims)}] {claim.name} ({claim.statement})")
        results.append(decide(claim, size, solver, timeout))
    return results


def smtlib(name: str | Claim, size: int | None = None) -> dict[str, str]:
    """The files that ``prove([name], up_to=size)`` solves, by file name, the same bytes each time.

    A claim that needs no solver has none.
    """
    claim = find(name)
    queries = files(claim, _size(claim, size, quick=False))
    return {file: query.text for file, query in queries.items()}


def select(names: Sequence[str | Claim] | str | Claim) -> list[Claim]:
    """The named claims without repeats, or all built-in ones if none is named."""
    claims: dict[str, Claim] = {}
    for claim in map(find, as_list(names) or CLAIMS):
        if claims.setdefault(claim.name, claim) != claim:
            raise ValueError(f"two claims are called {claim.name}; rename one")
    return list(claims.values())


def find(name: str | Claim) -> Claim:
    if isinstance(name, Claim):
        return name
    if not isinstance(name, str) or ":" in name:
        raise ValueError(
            f"{name!r} is not a claim; pass a claim's name, or a function decorated with @claim"
        )
    if name not in CLAIMS:
        raise ValueError(f"unknown claim {name!r}; choose from {', '.join(CLAIMS)}")
    return CLAIMS[name]


def _size(claim: Claim, up_to: int | None, quick: bool) -> int | None:
    if up_to is not None and (not isinstance(up_to, int) or up_to < 1):
        raise ValueError(f"the size must be a whole number of at least 1, not {up_to!r}")
    if up_to is None or claim.sizes is None:
        return claim.quick_size if quick else claim.default_size
    return min(up_to, claim.sizes.most)
