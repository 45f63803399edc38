"""The documents as all formats have them: the tables, the errata, the appendix and the README.

Formats 1 and 2 store this output byte for byte, so it must never change. To change today's
documents, edit the texts and templates in `documents`, or override a method there.
"""

from collections.abc import Iterator
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..catalogue import Erratum
from ..escaping import latex, markdown
from ..escaping.text import Code, Plain, Text, counted, whole
from ..evidence import CheckItem
from ..recipes import Recipe
from .tables import Tables, prose, quote


class Layout(Tables):
    package: str
    """The one that has the format's templates."""

    def render(self, fingerprint: str) -> dict[str, str]:
        """The text of each document, by its path in the bundle."""
        found, evidence = self.found, self.evidence
        tables = [getattr(self, name.replace("-", "_"))() for name in self.texts["tables"]]
        tables = [table for table in tables if table and table.rows]
        parts = {table.name: self.fill("table.tex", table=table) for table in tables}
        pages = {table.name: self.fill("table.md", table=table) for table in tables}
        if errata := [e for e in found.catalogue.errata if any(e in s.errata for s in found.paper)]:
            parts["errata"] = "\n".join(self.erratum("erratum.tex", each) for each in errata)
            pages["errata"] = "\n".join(self.erratum("erratum.md", each) for each in errata)
        if plots := self.fill("plots.tex", sweeps=evidence.sweeps):
            parts["plots"] = plots
        figures = {
            run.name: self.figure(run.recipe, check)
            for erratum in found.catalogue.errata
            for run, check in erratum.refuting_runs(evidence)
            if run.recipe
        }
        release = Plain(evidence.versions.get("hybridsp", "unknown"))
        overview = ("This evidence was built with hybridsp ", release, *self.overview())
        sections = self.words["sections"]
        return {
            "README.md": self.fill(
                "README.md", overview=overview, fingerprint=fingerprint, pages=pages
            ),
            "appendix.tex": self.fill("appendix.tex"),
            "hybridsp.bib": self.fill("hybridsp.bib", release=release),
            "latex/preamble.tex": self.fill("preamble.tex"),
            "latex/macros.tex": self.macros(release, fingerprint),
            "latex/body.tex": self.fill(
                "body.tex", overview=overview, sections=sections, parts=parts, figures=figures
            ),
            **{f"latex/{name}.tex": part for name, part in parts.items()},
            **{f"latex/figures/{name}.tex": figure for name, figure in figures.items()},
            **{f"markdown/{name}.md": page for name, page in pages.items()},
        }

    def fill(self, template: str, **values: object) -> str:
        """Render templates/TEMPLATE.jinja, which escapes each text by a filter."""
        found = _environment(self.package).get_template(f"{template}.jinja")
        return found.render(values, evidence=self.evidence, breakable=latex.breakable)

    def overview(self) -> Iterator[Text]:
        found, evidence = self.found, self.evidence
        counts = {
            "audited run": len(evidence.runs),
            "solver claim": len(evidence.claims),
            "sweep run": sum(sweep.runs for sweep in evidence.sweeps),
            "searched case": sum(search.runs for search in evidence.searches),
        }
        contents = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        yield self.words["editions"].get(evidence.edition, ""), f": {contents}. "
        if found.paper:
            statements = counted(len(found.paper), "statement")
            yield self.words["statements"].format(statements, found.summary)
        yield self.words["verdicts"][found.verdict]
        yield quote(self.words.get("caveats"), evidence.caveats())
        if found.own:
            yield self.words["own"].format(counted(len(found.own), "statement"))
        if any(theorem.status == "unchecked" for theorem in evidence.theorems):
            yield self.words["without_coq"]

    def macros(self, release: Text, fingerprint: str) -> str:
        found, evidence = self.found, self.evidence
        numbers = {
            "Statements": len(found.paper),
            **{kind.capitalize(): count for kind, count in found.counts.items()},
            "Errata": sum(erratum.is_shown(evidence) for erratum in found.catalogue.errata),
            "Runs": len(evidence.runs),
            "UnluckyRuns": sum(run.verdict == "unlucky" for run in evidence.runs),
            "LargestN": max((run.n for run in evidence.runs if not run.as_printed), default=0),
            "Claims": len(evidence.claims),
            "SweepRuns": sum(sweep.runs for sweep in evidence.sweeps),
            "SearchRuns": sum(search.runs for search in evidence.searches),
        }
        others = [(f"variant {each.name}", each.label) for each in found.variants]
        for number, each in enumerate(found.own, 1):
            others += [(f"own {key}", Plain(each.label)) for key in (number, each.name)]
        return self.fill(
            "macros.tex",
            found=found,
            release=release,
            fingerprint=fingerprint,
            numbers=numbers,
            caveats=whole("; ".join(evidence.caveats())),
            theorems=sum(theorem.status == "proved" for theorem in evidence.theorems),
            of_paper=[(f"status {each.name}", each.label) for each in found.paper],
            others=[(key, label) for key, label in others if latex.fits_in_macro_name(key)],
        )

    def erratum(self, template: str, erratum: Erratum) -> str:
        counterexamples: list[tuple[str, Text, str]] = []  # a figure's name, a sentence, a command
        for run, check in erratum.refuting_runs(self.evidence):
            sentence: Text = ("The check ", Code(check.name), " fails. ", check.witness or "")
            counterexamples.append((run.name, sentence, run.command))
        for claim in erratum.refuted_claims(self.evidence):
            sentence = ("The claim ", Code(claim.name), f" is refuted: {claim.counterexample}.")
            counterexamples.append(("", sentence, claim.command))
        for name in erratum.proved_theorems(self.evidence):
            sentence = ("Coq proves the counterexample ", Code(name), ".")
            counterexamples.append(("", sentence, f"hybridsp prove --coq {name}"))
        words = {key: prose(text) for key, text in self.texts["errata"][erratum.name].items()}
        return self.fill(template, name=erratum.name, counterexamples=counterexamples, **words)

    def figure(self, recipe: Recipe, check: CheckItem) -> str:
        n = max(v for _, v, _ in recipe.edges)
        has_cycle = len(recipe.edges) >= n
        line = [(0.95 * i, 0) for i in range(n)]
        positions = self.words["positions"][str(n)] if has_cycle else line
        return self.fill("figure.tex", recipe=recipe, check=check, positions=positions)


@cache
def _environment(package: str) -> Environment:
    """Its tags have angle brackets, since TeX has braces."""
    environment = Environment(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        loader=PackageLoader(package),
    )
    environment.filters.update(latex=latex.text, markdown=markdown.text, code=Code, plain=Plain)
    return environment
