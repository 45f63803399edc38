"""The documents of formats 1 and 2, made from the manifest's evidence alone."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..escaping import latex, markdown
from ..escaping.text import Code, Plain, Table, Text, counted, whole
from ..evidence import Evidence
from . import statuses_2, tables_1, tables_2
from .data import ERRATA, TEMPLATES, Erratum
from .drawing import LEGEND, latex_table, markdown_table, tikz
from .errata import is_shown, refuting_claims, refuting_runs
from .statuses_1 import Assessment

_SECTIONS = (
    ("Statements", ("findings", "statements")),
    ("Errata", ("errata",)),
    ("Scaling", ("table-1", "fits", "baseline")),
    ("The evidence in detail", ("claims", "searches", "runs")),
    ("Plots", ("plots",)),
)
_SECTIONS_2 = (
    ("Findings and caveats", ("findings", "accepted")),
    ("Own statements", ("own", "bounds")),
    ("The paper's statements", ("statements", "premises")),
    ("Errata", ("errata",)),
    ("Variants", ("variants",)),
    ("Scaling", ("table-1", "fits", "baseline")),
    ("The evidence in detail", ("details", "claims", "searches", "runs")),
    ("Plots", ("plots",)),
)
_SAFE_KEY = re.compile(r"[A-Za-z0-9.,:()'/+=_-]+( [A-Za-z0-9.,:()'/+=_-]+)*")
_LOOK_UP = r"""\newcommand{\hybridspOwnStatus}[1]{\hybridspLookUp{own #1}}
\newcommand{\hybridspVariantStatus}[1]{\hybridspLookUp{variant #1}}
\newcommand{\hybridspLookUp}[1]{\ifcsname hybridsp #1\endcsname
  \csname hybridsp #1\endcsname\else not covered\fi}"""


class Layout(NamedTuple):
    """What a format chooses. The defaults are those of format 1."""

    tables: Mapping[str, Table]
    errata: Sequence[Erratum] = ERRATA[1]
    sections: Sequence[tuple[str, Sequence[str]]] = _SECTIONS
    remarks: Text = ""
    """What follows the verdict in the overview."""
    macros: Sequence[str] = ()
    """More lines of macros.tex."""


def _layout(evidence: Evidence, assessment: Assessment) -> Layout:
    if not isinstance(assessment, statuses_2.Assessment):
        return Layout(tables_1.tables(evidence, assessment))
    remarks = tuple((" ", sentence) for sentence in _remarks(evidence, assessment))
    macros = list(_macros_2(evidence, assessment))
    return Layout(tables_2.tables(evidence, assessment), ERRATA[2], _SECTIONS_2, remarks, macros)


def render(evidence: Evidence, assessment: Assessment, fingerprint: str) -> dict[str, str]:
    """The text of each document, by its path, in the format of the assessment."""
    layout = _layout(evidence, assessment)
    made, overview = layout.tables, (_overview(evidence, assessment), layout.remarks)
    errata = [e for e in layout.errata if evidence.edition != "own" or _concerns(e, assessment)]
    parts = {name: latex_table(t, whole=name == "table-1") for name, t in made.items()}
    pages = {name: markdown_table(table) for name, table in made.items()}
    if errata:
        parts["errata"] = "\n".join(_erratum_latex(e, evidence) for e in errata)
        pages["errata"] = "\n".join(_erratum_markdown(e, evidence) for e in errata)
    if plots := "".join(_plots(evidence)):
        parts["plots"] = plots
    figures = {
        f"latex/figures/{run.name}.tex": tikz(run.recipe, check)
        for erratum in layout.errata
        for run, check in refuting_runs(erratum, evidence)
        if run.recipe
    }
    return {
        "README.md": _readme(evidence, overview, made, fingerprint),
        "appendix.tex": TEMPLATES["APPENDIX"],
        "hybridsp.bib": TEMPLATES["BIBLIOGRAPHY"].replace(
            "VERSION", latex.text(_version(evidence))
        ),
        "latex/preamble.tex": TEMPLATES["PREAMBLE"],
        "latex/macros.tex": _macros(evidence, assessment, layout, fingerprint),
        "latex/body.tex": _body(evidence, overview, layout, set(parts)),
        **{f"latex/{name}.tex": part for name, part in parts.items()},
        **figures,
        **{f"markdown/{name}.md": page for name, page in pages.items()},
    }


def _concerns(erratum: Erratum, assessment: Assessment) -> bool:
    return any(erratum in standing.errata for standing in assessment.standings)


def _version(evidence: Evidence) -> Text:
    return Plain(evidence.versions.get("hybridsp", "unknown"))


def _overview(evidence: Evidence, assessment: Assessment) -> Text:
    holdings = [
        counted(count, noun)
        for count, noun in (
            (len(evidence.runs), "audited run"),
            (len(evidence.claims), "solver claim"),
            (sum(sweep.runs for sweep in evidence.sweeps), "sweep run"),
            (sum(search.runs for search in evidence.searches), "searched case"),
        )
        if count
    ]
    statements = counted(len(assessment.standings), "statement")
    return (
        "This evidence was built with hybridsp ",
        _version(evidence),
        ", at the small sizes of its quick plan" * (evidence.edition == "quick"),
        ", and is only an excerpt of its evidence for the paper" * (evidence.edition == "excerpt"),
        f": {', '.join(holdings)}. ",
        f"It bears on {statements}: {assessment.summary}. " * bool(assessment.standings),
        {
            "holds": "Nothing is violated or undecided, apart from any errata below.",
            "violated": "Some of it is violated; see the findings.",
            "undecided": "Some of it is undecided; see the findings.",
        }[assessment.verdict],
    )


def _macros(evidence: Evidence, assessment: Assessment, layout: Layout, fingerprint: str) -> str:
    values = {
        "Version": latex.text(_version(evidence)),
        "Fingerprint": fingerprint[:16],
        "Verdict": assessment.verdict,
        "Statements": len(assessment.standings),
        **{kind.capitalize(): count for kind, count in assessment.counts.items()},
        "Errata": sum(is_shown(erratum, evidence) for erratum in layout.errata),
        "Runs": len(evidence.runs),
        "UnluckyRuns": sum(run.verdict == "unlucky" for run in evidence.runs),
        "LargestN": max((run.n for run in evidence.runs if not run.as_printed), default=0),
        "Claims": len(evidence.claims),
        "SweepRuns": sum(sweep.runs for sweep in evidence.sweeps),
        "SearchRuns": sum(search.runs for search in evidence.searches),
    }
    lines = [
        f"\\newcommand{{\\hybridsp{name}}}{{{value if isinstance(value, str) else f'{value:,}'}}}"
        for name, value in values.items()
    ]
    lines += [
        f"\\expandafter\\def\\csname hybridsp status {name}\\endcsname{{{latex.text(label)}}}"
        for name, label in assessment.statuses.items()
    ]
    return "\n".join([*lines, *layout.macros, TEMPLATES["STATUS_MACRO"]])


def _body(evidence: Evidence, overview: Text, layout: Layout, parts: set[str]) -> str:
    lines = [TEMPLATES["OPENING"], latex.text(overview), TEMPLATES["CHECKING"]]
    for title, names in layout.sections:
        if present := [name for name in names if name in parts]:
            lines += [
                "",
                r"\clearpage" if "plots" in present else r"\hybridspRoom",
                f"\\subsection{{{title}}}",
            ]
            lines += [LEGEND] * (title == "Errata" and evidence.edition != "own")
            lines += [f"\\input{{\\hybridspDir/latex/{name}}}" for name in present]

    return "\n".join([*lines, ""])


def _witnesses(erratum: Erratum, evidence: Evidence) -> Iterator[tuple[str | None, Text, str]]:
    """Each counterexample's figure, its sentence and its command."""
    for run, check in refuting_runs(erratum, evidence):
        yield (
            run.name,
            ("The check ", Code(check.name), " fails. ", check.witness or ""),
            run.command,
        )
    for claim in refuting_claims(erratum, evidence):
        found = f" is refuted: {claim.counterexample}."
        yield None, ("The claim ", Code(claim.name), found), claim.command


def _erratum_latex(erratum: Erratum, evidence: Evidence) -> str:
    lines = [
        f"\\paragraph{{{erratum.name}: {latex.text(erratum.place)}.}}",
        latex.text(erratum.fault),
        f"\\emph{{What holds instead.}} {latex.text(erratum.instead)}",
    ]
    for figure, sentence, command in _witnesses(erratum, evidence):
        picture = f"\\input{{\\hybridspDir/latex/figures/{figure}}}" if figure else ""
        words, typed = latex.text(sentence), latex.text(Code(command))
        lines.append(f"\\hybridspExhibit{{{picture}}}\n  {{{words}}}\n  {{{typed}}}")
    lines += [TEMPLATES["NOT_SHOWN"]] * (not is_shown(erratum, evidence))
    return "\n".join([*lines, ""])


def _erratum_markdown(erratum: Erratum, evidence: Evidence) -> str:
    blocks = [
        f"## {erratum.name}: {erratum.place}",
        markdown.text(erratum.fault),
        f"**What holds instead.** {markdown.text(erratum.instead)}",
    ]
    for _, sentence, command in _witnesses(erratum, evidence):
        blocks += [markdown.text(sentence), f"```sh\n{command}\n```"]
    blocks += [TEMPLATES["NOT_SHOWN"]] * (not is_shown(erratum, evidence))
    return "\n\n".join(blocks) + "\n"


def _plots(evidence: Evidence) -> Iterator[str]:
    for sweep in evidence.sweeps:
        for position in sweep.plots:
            fit = sweep.fits[position]
            caption = latex.text(("The sweep of ", Code(fit.series), "."))
            yield (
                f"\\hybridspPlot{{{sweep.plot(position)}}}"
                f"{{{caption}\\label{{hybridsp:{sweep.name}-{position}}}}}\n"
            )


def _readme(evidence: Evidence, overview: Text, made: Mapping[str, Table], fingerprint: str) -> str:
    versions = ", ".join(f"{name} {number}" for name, number in evidence.versions.items())
    commands = [f"- {markdown.text(Code(sweep.command))}" for sweep in evidence.sweeps]
    blocks = [
        "# Certificate bundle",
        markdown.text(overview),
        f"Fingerprint: `{fingerprint}`",
        f"Versions: {markdown.text(Plain(versions))}",
        "Tables: " + ", ".join(f"[{name}](markdown/{name}.md)" for name in made),
        *["Sweeps:", "\n".join(commands)] * bool(commands),
        TEMPLATES["README"],
    ]
    return "\n\n".join(blocks)


def _remarks(evidence: Evidence, assessment: statuses_2.Assessment) -> Iterator[Text]:
    if assessment.accepted:
        yield tables_1.accepting(assessment.accepted)
    if assessment.own:
        yield f"It has rows for {counted(len(assessment.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield "Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros_2(evidence: Evidence, assessment: statuses_2.Assessment) -> Iterator[str]:
    caveats = latex.text(whole("; ".join(assessment.accepted)))
    values = {
        "Accepted": caveats,
        "Theorems": sum(theorem.status == "proved" for theorem in evidence.theorems),
        "OwnStatements": len(assessment.own),
    }
    yield from (f"\\newcommand{{\\hybridsp{name}}}{{{value}}}" for name, value in values.items())
    if caveats:
        verdict = rf"{assessment.verdict} (accepted: \hybridspAccepted)"
        yield rf"\renewcommand{{\hybridspVerdict}}{{{verdict}}}"
    keyed = [(f"variant {each.statement.name}", each.label) for each in assessment.variants]
    for number, each in enumerate(assessment.own, 1):
        keyed += [(f"own {key}", Plain(each.label)) for key in (number, each.statement.name)]
    for key, label in keyed:
        if len(key) < 200 and _SAFE_KEY.fullmatch(key):
            yield rf"\expandafter\def\csname hybridsp {key}\endcsname{{{latex.text(label)}}}"
    yield _LOOK_UP
