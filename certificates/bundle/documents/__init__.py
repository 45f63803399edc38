"""Today's documents of a bundle: their texts, their templates, and what they add to `layout`.

Anything here may change at any time, with no new format and no new version. `verify` then reports
which documents of a stored bundle it could not check (see `formats.renderer`).
"""

from ..catalogue import read
from ..escaping.text import Code, Table
from ..layout import Layout

_TEXTS = {name: read(f"documents/{name}") for name in ("tables", "pages", "errata")}


class Documents(Layout):
    package = __package__
    texts = _TEXTS

    def formulas(self) -> Table:
        rows = ((Code(c.name), Code(text)) for c in self.evidence.claims for text in c.formulas)
        return self.table("formulas", rows)
