"""Today's documents of a bundle: its tables, its errata, the appendix and the README.

Anything here may change at any time, with no new format and no new version. `verify` then reports
which documents of a stored bundle it could not check (see `formats.renderer`).
"""

from collections.abc import Iterator

from ..errata import ERRATA
from ..escaping.latex import fits_in_macro_name
from ..escaping.text import Plain, Text, counted, whole
from ..evidence import Evidence
from ..statuses import Assessment
from . import errata, item_tables, status_tables
from .drawing import latex_table, markdown_table, tikz
from .texts import fill

_SECTIONS = {
    "Findings and caveats": ("findings", "accepted"),
    "Own statements": ("own", "formulas", "bounds"),
    "The paper's statements": ("statements", "premises"),
    "Errata": ("errata",),
    "Variants": ("variants",),
    "Scaling": ("table-1", "fits", "baseline"),
    "The evidence in detail": ("details", "claims", "searches", "runs"),
    "Plots": ("plots",),
}
"""The parts of the appendix, under their headings."""
_EDITIONS = {
    "quick": ", at the small sizes of its quick plan",
    "excerpt": ", and is only an excerpt of its evidence for the paper",
}
_VERDICTS = {
    "holds": "Nothing is violated or undecided, apart from any errata below.",
    "violated": "Some of it is violated; see the findings.",
    "undecided": "Some of it is undecided; see the findings.",
}


def render(evidence: Evidence, assessment: Assessment, fingerprint: str) -> dict[str, str]:
    """The text of each document, by its path in the bundle."""
    tables = [*status_tables.tables(evidence, assessment), *item_tables.tables(evidence)]
    tables = [table for table in tables if table.rows]
    parts = {table.name: latex_table(table) for table in tables}
    pages = {table.name: markdown_table(table) for table in tables}
    relevant = {erratum.name for each in assessment.paper for erratum in each.errata}
    if printed := [erratum for erratum in ERRATA if erratum.name in relevant]:
        parts["errata"] = "\n".join(errata.as_latex(each, evidence) for each in printed)
        pages["errata"] = "\n".join(errata.as_markdown(each, evidence) for each in printed)
    if plots := fill("plots.tex", sweeps=evidence.sweeps):
        parts["plots"] = plots
    figures = {
        run.name: tikz(run.recipe, check)
        for erratum in ERRATA
        for run, check in erratum.refuting_runs(evidence)
        if run.recipe
    }
    release = Plain(evidence.versions.get("hybridsp", "unknown"))
    overview = ("This evidence was built with hybridsp ", release, *_overview(evidence, assessment))
    return {
        "README.md": fill(
            "README.md", evidence=evidence, overview=overview, fingerprint=fingerprint, pages=pages
        ),
        "appendix.tex": fill("appendix.tex"),
        "hybridsp.bib": fill("hybridsp.bib", release=release),
        "latex/preamble.tex": fill("preamble.tex"),
        "latex/macros.tex": _macros(evidence, assessment, release, fingerprint),
        "latex/body.tex": fill(
            "body.tex", overview=overview, sections=_SECTIONS, parts=parts, has_legend=bool(figures)
        ),
        **{f"latex/{name}.tex": part for name, part in parts.items()},
        **{f"latex/figures/{name}.tex": figure for name, figure in figures.items()},
        **{f"markdown/{name}.md": page for name, page in pages.items()},
    }


def _overview(evidence: Evidence, assessment: Assessment) -> Iterator[Text]:
    counts = {
        "audited run": len(evidence.runs),
        "solver claim": len(evidence.claims),
        "sweep run": sum(sweep.runs for sweep in evidence.sweeps),
        "searched case": sum(search.runs for search in evidence.searches),
    }
    contents = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    yield _EDITIONS.get(evidence.edition, ""), f": {contents}. "
    if assessment.paper:
        statements = counted(len(assessment.paper), "statement")
        yield f"It concerns {statements} of the paper: {assessment.summary}. "
    yield _VERDICTS[assessment.verdict]
    if caveats := evidence.caveats():
        joined = whole("; ".join(caveats))
        yield f" The verdict has {counted(len(caveats), 'caveat')} (", joined, ")."
    if assessment.own:
        yield f" It has rows for {counted(len(assessment.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield " Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros(evidence: Evidence, assessment: Assessment, release: Text, fingerprint: str) -> str:
    numbers = {
        "Statements": len(assessment.paper),
        **{kind.capitalize(): count for kind, count in assessment.counts.items()},
        "OwnStatements": len(assessment.own),
        "Errata": sum(erratum.is_shown(evidence) for erratum in ERRATA),
        "Theorems": sum(theorem.status == "proved" for theorem in evidence.theorems),
        "Runs": len(evidence.runs),
        "UnluckyRuns": sum(run.verdict == "unlucky" for run in evidence.runs),
        "LargestN": max((run.n for run in evidence.runs if not run.as_printed), default=0),
        "Claims": len(evidence.claims),
        "SweepRuns": sum(sweep.runs for sweep in evidence.sweeps),
        "SearchRuns": sum(search.runs for search in evidence.searches),
    }
    statuses = [(f"status {each.statement.name}", each.label) for each in assessment.paper]
    statuses += [(f"variant {each.statement.name}", each.label) for each in assessment.variants]
    for number, each in enumerate(assessment.own, 1):
        statuses += [(f"own {key}", Plain(each.label)) for key in (number, each.statement.name)]
    return fill(
        "macros.tex",
        release=release,
        fingerprint=fingerprint,
        verdict=assessment.verdict,
        caveats=whole("; ".join(evidence.caveats())),
        numbers=numbers,
        statuses=[(key, label) for key, label in statuses if fits_in_macro_name(key)],
    )
