"""Today's documents of a bundle: their texts, their templates, and what they add to `layout`.

Anything here may change at any time, with no new format and no new version. `verify` then reports
which documents of a stored bundle it could not check (see `formats.renderer`).
"""

from ..catalogue import read
from ..escaping.text import Code, Plain, Table, Text, lines
from ..layout import Layout
from ..statuses import Standing

_TEXTS = {name: read(f"documents/{name}") for name in ("tables", "pages", "errata")}


class Documents(Layout):
    package = __package__
    texts = _TEXTS

    def formulas(self) -> Table:
        rows = ((Code(c.name), Code(text)) for c in self.evidence.claims for text in c.formulas)
        return self.table("formulas", rows)

    def as_printed(self, standing: Standing) -> Text:
        if not standing.is_weakened:
            return super().as_printed(standing)
        words = self.texts["tables"]["statements"]["weakened"][standing.as_printed or "repaired"]
        return Plain(f"{words} ({standing.erratum_names})")

    def table_1_bounds(self) -> Table:
        entry = self.texts["tables"]["table-1-bounds"]
        paper = {each.name: each for each in self.found.paper}
        rows = []
        for problem, rounds, name in entry["paper"]:
            if each := paper.get(name):
                bounds = [theorem.bound for theorem in each.theorems if theorem.bound]
                bound = lines(bounds) if bounds and each.is_proved else entry["none"]
                runs = f"{self.runs_within_bound(each):,}" if each.statement.protocol else "–"
                rows.append((lines([problem, name]), rounds, bound, self._status(each), runs))
        return self.table("table-1-bounds", rows)

    def runs_within_bound(self, standing: Standing) -> int:
        checks = (check for run in standing.runs for check in run.checks)
        return sum(check.name == "rounds" and check.status == "holds" for check in checks)
