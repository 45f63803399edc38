"""The documents of formats 1 and 2."""

import re
from collections.abc import Collection, Iterator, Sequence

from ..escaping import latex, markdown
from ..escaping.text import Code, Plain, Table, Text, counted, whole
from ..evidence import CheckItem, Evidence
from ..recipes import Recipe
from .data import ERRATA, FILES, STARS, TEMPLATES, Erratum
from .errata import is_shown, refuting_claims, refuting_runs
from .statuses import Assessment
from .tables import accepting, tables

_SAFE_KEY = re.compile(r"[A-Za-z0-9.,:()'/+=_-]+( [A-Za-z0-9.,:()'/+=_-]+)*")


def render(found: Assessment, fingerprint: str) -> dict[str, str]:
    """The text of each document, by its path."""
    evidence, made = found.evidence, tables(found)
    release = Plain(evidence.versions.get("hybridsp", "unknown"))
    overview = ("This evidence was built with hybridsp ", release, *_overview(found))
    parts = {name: _latex_table(table) for name, table in made.items()}
    pages = {name: _markdown_table(table) for name, table in made.items()}
    relevant = [e for e in ERRATA[found.version] if any(e in s.errata for s in found.paper)]
    if errata := [_erratum(erratum, evidence) for erratum in relevant]:
        parts["errata"], pages["errata"] = map("\n".join, zip(*errata, strict=True))
    if plots := "".join(_plots(evidence)):
        parts["plots"] = plots
    exhibits = [pair for e in ERRATA[found.version] for pair in refuting_runs(e, evidence)]
    return {
        "README.md": "\n\n".join(_readme(evidence, overview, made, fingerprint)),
        "appendix.tex": TEMPLATES["APPENDIX"],
        "hybridsp.bib": TEMPLATES["BIBLIOGRAPHY"].replace("VERSION", latex.text(release)),
        "latex/preamble.tex": TEMPLATES["PREAMBLE"],
        "latex/macros.tex": "\n".join(_macros(found, latex.text(release), fingerprint)),
        "latex/body.tex": "\n".join(_body(found, overview, parts)) + "\n",
        **{f"latex/{name}.tex": part for name, part in parts.items()},
        **{f"latex/figures/{r.name}.tex": _tikz(r.recipe, c) for r, c in exhibits if r.recipe},
        **{f"markdown/{name}.md": page for name, page in pages.items()},
    }


def _overview(found: Assessment) -> Iterator[Text]:
    evidence = found.evidence
    counts = {
        "audited run": len(evidence.runs),
        "solver claim": len(evidence.claims),
        "sweep run": sum(sweep.runs for sweep in evidence.sweeps),
        "searched case": sum(search.runs for search in evidence.searches),
    }
    yield TEMPLATES.get(evidence.edition, "")
    yield f": {', '.join(counted(count, noun) for noun, count in counts.items() if count)}. "
    if found.paper:
        yield f"It bears on {counted(len(found.paper), 'statement')}: {found.summary}. "
    yield TEMPLATES[found.verdict]
    if found.version == 2 and evidence.caveats():
        yield " ", accepting(evidence.caveats())
    if found.own:
        yield f" It has rows for {counted(len(found.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield " Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros(found: Assessment, release: str, fingerprint: str) -> Iterator[str]:
    def command(name: str, value: str) -> str:
        return rf"\newcommand{{\hybridsp{name}}}{{{value}}}"

    def status(key: str, label: Text) -> str:
        return rf"\expandafter\def\csname hybridsp {key}\endcsname{{{latex.text(label)}}}"

    evidence = found.evidence
    texts = {"Version": release, "Fingerprint": fingerprint[:16], "Verdict": found.verdict}
    numbers = {
        "Statements": len(found.paper),
        **{kind.capitalize(): count for kind, count in found.counts.items()},
        "Errata": sum(is_shown(erratum, evidence) for erratum in ERRATA[found.version]),
        "Runs": len(evidence.runs),
        "UnluckyRuns": sum(run.verdict == "unlucky" for run in evidence.runs),
        "LargestN": max((run.n for run in evidence.runs if not run.as_printed), default=0),
        "Claims": len(evidence.claims),
        "SweepRuns": sum(sweep.runs for sweep in evidence.sweeps),
        "SearchRuns": sum(search.runs for search in evidence.searches),
    }
    yield from (command(name, text) for name, text in texts.items())
    yield from (command(name, f"{number:,}") for name, number in numbers.items())
    yield from (status(f"status {each.name}", each.label) for each in found.paper)
    if found.version == 2:
        caveats = latex.text(whole("; ".join(evidence.caveats())))
        yield command("Accepted", caveats)
        yield command("Theorems", str(sum(each.status == "proved" for each in evidence.theorems)))
        yield command("OwnStatements", str(len(found.own)))
        if caveats:
            verdict = rf"{found.verdict} (accepted: \hybridspAccepted)"
            yield rf"\renewcommand{{\hybridspVerdict}}{{{verdict}}}"
        yield from (status(f"variant {each.name}", each.label) for each in found.variants)
        for number, each in enumerate(found.own, 1):
            for key in (f"own {number}", f"own {each.name}"):
                if len(key) < 200 and _SAFE_KEY.fullmatch(key):
                    yield status(key, Plain(each.label))
        yield TEMPLATES["LOOK_UP"]
    yield TEMPLATES["STATUS_MACRO"]


def _body(found: Assessment, overview: Text, parts: Collection[str]) -> Iterator[str]:
    yield from (TEMPLATES["OPENING"], latex.text(overview), TEMPLATES["CHECKING"])
    for title, names in FILES[found.version]["sections"].items():
        if present := [name for name in names if name in parts]:
            yield "\n\\clearpage" if "plots" in present else "\n\\hybridspRoom"
            yield rf"\subsection{{{title}}}"
            if title == "Errata" and found.evidence.edition != "own":
                yield TEMPLATES["LEGEND"]
            yield from (rf"\input{{\hybridspDir/latex/{name}}}" for name in present)


def _erratum(erratum: Erratum, evidence: Evidence) -> tuple[str, str]:
    """As LaTeX, and as Markdown."""
    words = (erratum.place, erratum.fault, erratum.instead)
    place, fault, instead = map(latex.text, words)
    tex = [
        rf"\paragraph{{{erratum.name}: {place}.}}",
        fault,
        rf"\emph{{What holds instead.}} {instead}",
    ]
    fault, instead = map(markdown.text, words[1:])
    page = [f"## {erratum.name}: {erratum.place}", fault, f"**What holds instead.** {instead}"]

    def add(picture: str, sentence: Text, command: str) -> None:
        arguments = (picture, latex.text(sentence), latex.text(Code(command)))
        tex.append(r"\hybridspExhibit" + "\n  ".join(f"{{{each}}}" for each in arguments))
        page.extend([markdown.text(sentence), f"```sh\n{command}\n```"])

    for run, check in refuting_runs(erratum, evidence):
        picture = rf"\input{{\hybridspDir/latex/figures/{run.name}}}"
        add(picture, ("The check ", Code(check.name), " fails. ", check.witness or ""), run.command)
    for c in refuting_claims(erratum, evidence):
        add("", ("The claim ", Code(c.name), f" is refuted: {c.counterexample}."), c.command)
    ending = [] if is_shown(erratum, evidence) else [TEMPLATES["NOT_SHOWN"]]
    return "\n".join(tex + ending) + "\n", "\n\n".join(page + ending) + "\n"


def _plots(evidence: Evidence) -> Iterator[str]:
    for sweep in evidence.sweeps:
        for position in sweep.plots:
            caption = latex.text(("The sweep of ", Code(sweep.fits[position].series), "."))
            label = rf"\label{{hybridsp:{sweep.name}-{position}}}"
            yield f"\\hybridspPlot{{{sweep.plot(position)}}}{{{caption}{label}}}\n"


def _readme(
    evidence: Evidence, overview: Text, made: Collection[str], digest: str
) -> Iterator[str]:
    versions = ", ".join(f"{name} {number}" for name, number in evidence.versions.items())
    yield from ("# Certificate bundle", markdown.text(overview), f"Fingerprint: `{digest}`")
    yield f"Versions: {markdown.text(Plain(versions))}"
    yield "Tables: " + ", ".join(f"[{name}](markdown/{name}.md)" for name in made)
    if evidence.sweeps:
        yield "Sweeps:"
        yield "\n".join(f"- {markdown.text(Code(sweep.command))}" for sweep in evidence.sweeps)
    yield TEMPLATES["README"]


def _tikz(recipe: Recipe, check: CheckItem) -> str:
    if recipe.edges == STARS:
        return TEMPLATES["STARS_FIGURE"]
    n = max(v for _, v, _ in recipe.edges)
    on_a_line = [(0.95 * i, 0) for i in range(n)]
    source = [recipe.source or 1] if recipe.marked is None else []
    styled = {"double": source, "fill=black!20": check.nodes, "rectangle": recipe.marked or ()}
    lines = [TEMPLATES["TIKZ"]]
    for v, (x, y) in enumerate(
        FILES[1]["places"][str(n)] if len(recipe.edges) >= n else on_a_line, 1
    ):
        styles = "".join(f", {style}" for style, nodes in styled.items() if v in nodes)
        lines.append(rf"\node[vertex{styles}] (v{v}) at ({x:g}, {y:g}) {{{v}}};")
    lines += [rf"\draw (v{u}) -- node[weight] {{{w}}} (v{v});" for u, v, w in recipe.edges]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _markdown_table(table: Table) -> str:
    rows = [
        [markdown.text(column.title) for column in table.columns],
        ["---:" if column.align == "r" else "---" for column in table.columns],
        *(map(markdown.text, row) for row in table.rows),
    ]
    return f"{markdown.text(table.caption)}\n\n" + "".join(f"| {' | '.join(r)} |\n" for r in rows)


def _latex_table(table: Table) -> str:
    def row(cells: Sequence[Text]) -> str:
        return " & ".join(map(latex.text, cells)) + " \\\\\n"

    wrapping = r">{\raggedright\arraybackslash}p{\dimexpr%s\linewidth-8pt}"
    return TEMPLATES["TABLE" if table.name == "table-1" else "LONG_TABLE"].format(
        layout="".join(c.align if c.width is None else wrapping % c.width for c in table.columns),
        caption=rf"\caption{{{latex.text(table.caption)}}}\label{{hybridsp:{table.name}}}",
        head=f"\\toprule\n{row([column.title for column in table.columns])}\\midrule\n",
        body="\\addlinespace[5pt]\n".join(map(row, table.rows)),
    )
