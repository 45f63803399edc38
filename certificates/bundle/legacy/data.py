"""The statements, errata and fixed texts of each old format, read from its JSON file."""

import json
from importlib.resources import files

from ..catalogue import errata_of

_FIRST = json.loads((files(__package__) / "format-1.json").read_bytes())
_CHANGES = json.loads((files(__package__) / "format-2.json").read_bytes())
DATA = {1: _FIRST, 2: {name: entries | _CHANGES.get(name, {}) for name, entries in _FIRST.items()}}
FIELDS = {version: set(data["manifest"]["fields"]) for version, data in DATA.items()}
EXHIBITS = [each for erratum in errata_of(_FIRST["counterexamples"]) for each in erratum.exhibits]
"""Format 2 dropped one, but still did not count it as a violation."""
[STARS] = [each.recipe.edges for each in EXHIBITS if each.check == "centres"]
"""That one: eleven far-apart stars of 80 nodes, with too many edges to list or to draw."""
