"""The statements, errata and fixed texts of each old format, read from its JSON file."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import msgspec

from ..recipes import Recipe

STARS = tuple((v - r, v, 1) if (r := (v - 1) % 80) else (v - 80, v, 20000) for v in range(2, 881))
"""Eleven far-apart stars of 80 nodes, a counterexample of format 1 with too many edges to list."""
FILES: dict[int, dict[str, Any]] = {
    version: json.loads((files(__package__) / f"format-{version}.json").read_bytes())
    for version in (1, 2)
}
TEMPLATES: dict[str, str] = FILES[1]["templates"]


class Statement(NamedTuple):
    name: str
    says: str
    protocol: str | None = None
    whole: str | None = None
    caveat: str | None = None
    unweighted: bool = False


class Exhibit(NamedTuple):
    check: str
    recipe: Recipe
    shows: str | None


class Erratum(NamedTuple):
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


def _exhibit(check: str, recipe: dict[str, Any], shows: str | None = None) -> Exhibit:
    edges = STARS if recipe["edges"] == "stars" else recipe["edges"]
    return Exhibit(check, msgspec.convert(recipe | {"edges": edges}, Recipe), shows)


def _erratum(entry: dict[str, Any]) -> Erratum:
    fields: dict[str, Any] = {k: tuple(entry.get(k, ())) for k in ("claims", "refutes", "breaks")}
    fields["exhibits"] = tuple(_exhibit(**each) for each in entry.get("exhibits", ()))
    return Erratum(**entry | fields)


STATEMENTS = {v: [Statement(**entry) for entry in entries("statements", v)] for v in FILES}
ERRATA = {v: [_erratum(entry) for entry in entries("errata", v)] for v in FILES}
