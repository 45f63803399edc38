"""Today's documents of a bundle: its tables, its errata, the appendix and the README.

Anything here may change at any time, with no new format and no new version. `verify` then reports
which documents of a stored bundle it could not check (see `formats.renderer`).
"""

import re
from collections.abc import Collection, Iterator

from ..errata import ERRATA
from ..escaping import latex, markdown
from ..escaping.text import Code, Plain, Text, counted, whole
from ..evidence import Evidence
from ..statuses import Assessment
from . import errata, item_tables, status_tables
from .drawing import LEGEND, latex_table, markdown_table, tikz
from .texts import template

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
_SAFE_KEY = re.compile(r"[A-Za-z0-9.,:()'/+=_-]+( [A-Za-z0-9.,:()'/+=_-]+)*")
"""A name that TeX can take as part of a macro's name."""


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
    if plots := "".join(_plots(evidence)):
        parts["plots"] = plots
    figures = {
        run.name: tikz(run.recipe, check)
        for erratum in ERRATA
        for run, check in erratum.refuting_runs(evidence)
        if run.recipe
    }
    overview = tuple(_overview(evidence, assessment))
    return {
        "README.md": _readme(evidence, overview, fingerprint, pages),
        "appendix.tex": template("appendix.tex"),
        "hybridsp.bib": template("hybridsp.bib").replace("VERSION", latex.text(_version(evidence))),
        "latex/preamble.tex": template("preamble.tex"),
        "latex/macros.tex": "\n".join(_macros(evidence, assessment, fingerprint)),
        "latex/body.tex": _body(overview, parts, has_figures=bool(figures)),
        **{f"latex/{name}.tex": part for name, part in parts.items()},
        **{f"latex/figures/{name}.tex": figure for name, figure in figures.items()},
        **{f"markdown/{name}.md": page for name, page in pages.items()},
    }


def _version(evidence: Evidence) -> Text:
    return Plain(evidence.versions.get("hybridsp", "unknown"))


def _overview(evidence: Evidence, assessment: Assessment) -> Iterator[Text]:
    counts = {
        "audited run": len(evidence.runs),
        "solver claim": len(evidence.claims),
        "sweep run": sum(sweep.runs for sweep in evidence.sweeps),
        "searched case": sum(search.runs for search in evidence.searches),
    }
    contents = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    yield "This evidence was built with hybridsp ", _version(evidence)
    yield _EDITIONS.get(evidence.edition, ""), f": {contents}. "
    if assessment.paper:
        statements = counted(len(assessment.paper), "statement")
        yield f"It concerns {statements} of the paper: {assessment.summary}. "
    yield _VERDICTS[assessment.verdict]
    if caveats := evidence.caveats():
        yield (
            f" The verdict has {counted(len(caveats), 'caveat')} (",
            whole("; ".join(caveats)),
            ").",
        )
    if assessment.own:
        yield f" It has rows for {counted(len(assessment.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield " Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros(evidence: Evidence, assessment: Assessment, fingerprint: str) -> Iterator[str]:
    """The lines of macros.tex. Users' papers rely on the macros' names."""
    caveats = latex.text(whole("; ".join(evidence.caveats())))
    texts = {
        "Version": latex.text(_version(evidence)),
        "Fingerprint": fingerprint[:16],
        "Verdict": rf"{assessment.verdict} (\hybridspAccepted)" if caveats else assessment.verdict,
        "Accepted": caveats,
    }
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
    for name, value in (texts | {name: f"{n:,}" for name, n in numbers.items()}).items():
        yield rf"\newcommand{{\hybridsp{name}}}{{{value}}}"
    statuses = [(f"status {each.statement.name}", each.label) for each in assessment.paper]
    statuses += [(f"variant {each.statement.name}", each.label) for each in assessment.variants]
    for number, each in enumerate(assessment.own, 1):
        statuses += [(f"own {key}", Plain(each.label)) for key in (number, each.statement.name)]
    for key, label in statuses:
        if len(key) < 200 and _SAFE_KEY.fullmatch(key):
            yield rf"\expandafter\def\csname hybridsp {key}\endcsname{{{latex.text(label)}}}"
    yield template("look-up.tex")


def _body(overview: Text, parts: Collection[str], has_figures: bool) -> str:
    lines = [template("opening.tex").replace("OVERVIEW", latex.text(overview))]
    for title, names in _SECTIONS.items():
        if present := [name for name in names if name in parts]:
            lines.append(r"\clearpage" if "plots" in present else r"\hybridspRoom")
            lines.append(rf"\subsection{{{title}}}")
            if "errata" in present and has_figures:
                lines.append(LEGEND)
            lines += [rf"\input{{\hybridspDir/latex/{name}}}" for name in present]
            lines.append("")
    return "\n".join(lines)


def _plots(evidence: Evidence) -> Iterator[str]:
    for sweep in evidence.sweeps:
        for position in sweep.plots:
            caption = latex.text(("The sweep of ", Code(sweep.fits[position].series), "."))
            label = rf"\label{{hybridsp:{sweep.name}-{position}}}"
            yield f"\\hybridspPlot{{{sweep.plot(position)}}}{{{caption}{label}}}\n"


def _readme(evidence: Evidence, overview: Text, fingerprint: str, pages: Collection[str]) -> str:
    versions = ", ".join(f"{name} {number}" for name, number in evidence.versions.items())
    blocks = [
        "# Certificate bundle",
        markdown.text(overview),
        f"Fingerprint: `{fingerprint}`",
        f"Versions: {markdown.text(Plain(versions))}",
        "Pages: " + ", ".join(f"[{name}](markdown/{name}.md)" for name in pages),
    ]
    if commands := [f"- {markdown.text(Code(sweep.command))}" for sweep in evidence.sweeps]:
        blocks += ["Sweeps:", "\n".join(commands)]
    return "\n\n".join([*blocks, template("how-to-check.txt")])
