"""The statements, errata and fixed texts of each old format, read from its JSON file."""

import json
from importlib.resources import files
from typing import Any

from msgspec import Struct, convert

from ..recipes import Recipe


def _star_edge(v: int) -> tuple[int, int, int]:
    """A leaf's edge to its centre, or a centre's to the centre before it."""
    offset = (v - 1) % 80
    return (v - offset, v, 1) if offset else (v - 80, v, 20000)


def _with_stars(entry: dict[str, Any]) -> dict[str, Any]:
    return entry | {"edges": STARS} if entry.get("edges") == "stars" else entry


STARS = tuple(map(_star_edge, range(2, 881)))
"""Eleven far-apart stars of 80 nodes, a counterexample of format 1 with too many edges to list."""
FILES: dict[int, dict[str, Any]] = {
    v: json.loads((files(__package__) / f"format-{v}.json").read_bytes(), object_hook=_with_stars)
    for v in (1, 2)
}
TEXTS: dict[str, str] = FILES[1]["texts"]


class Statement(Struct, frozen=True):
    name: str
    says: str
    protocol: str | None = None
    whole: str | None = None
    caveat: str | None = None
    unweighted: bool = False


class Exhibit(Struct, frozen=True):
    check: str
    recipe: Recipe
    shows: str | None = None
    """The only statement that it counts against, if there is just one."""


class Erratum(Struct, frozen=True):
    name: str
    place: str
    fault: str
    instead: str
    exhibits: tuple[Exhibit, ...] = ()
    claims: tuple[str, ...] = ()
    refutes: tuple[str, ...] = ()
    breaks: tuple[str, ...] = ()


def entries(section: str, version: int) -> list[dict[str, Any]]:
    """The file of format 2 has only the entries that replace those of format 1."""
    found = {entry["name"]: entry for v in range(1, version + 1) for entry in FILES[v][section]}
    return list(found.values())


STATEMENTS = {v: convert(entries("statements", v), list[Statement]) for v in FILES}
ERRATA = {v: convert(entries("errata", v), list[Erratum]) for v in FILES}
