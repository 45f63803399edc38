"""How the documents of formats 1 and 2 differ from the common layout, besides their texts."""

from ..escaping.text import Code, Plain, Strong, Table, Text, lines
from ..evidence import CheckItem, ClaimItem, FitItem
from ..layout import Layout
from ..recipes import Recipe
from ..statuses import Standing, reach
from .data import DATA, STARS


class Documents2(Layout):
    package = __package__
    texts = DATA[2]

    def sizes(self, fit: FitItem) -> Text:
        return Plain(f"{fit.smallest:,}–{fit.largest:,}")

    def figure(self, recipe: Recipe, check: CheckItem) -> str:
        return self.fill("stars.tex") if recipe.edges == STARS else super().figure(recipe, check)


class Documents1(Documents2):
    texts = DATA[1]

    def statements(self) -> Table:
        paper = self.found.paper
        rows: list[tuple[Text, Text, Text]] = []
        if see := self.see_findings():
            rows.append((Strong("All evidence"), Strong(self.found.verdict), see))
        for s in paper:
            status = Strong(s.label) if s.is_unsupported else s.label
            rows.append((lines([Strong(s.name), s.says]), status, lines(self.evidence_for(s))))
        return self.table("statements", rows, searches=any(each.searches for each in paper))

    def outcome(self, claim: ClaimItem) -> Text:
        is_proved = claim.status == claim.expected == "proved"
        return f"proved {reach(claim)}" if is_proved else super().outcome(claim)

    def claim_line(self, claim: ClaimItem, standing: Standing) -> Text:
        if claim.status != "proved":
            return "The claim ", Code(claim.name), f" is {claim.status}."
        verb = "proved" if claim.size is None else "checked"
        opening = verb.capitalize() if claim.name == standing.statement.whole else f"A part {verb}"
        return f"{opening} {reach(claim)} (", Code(claim.name), "): ", claim.summary
