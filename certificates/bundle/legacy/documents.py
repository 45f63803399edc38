"""The documents of formats 1 and 2."""

from collections.abc import Iterator
from functools import partial

from ..escaping.latex import fits_in_macro_name
from ..escaping.templates import fill_template
from ..escaping.text import Code, Plain, Text, counted, whole
from ..evidence import CheckItem, Evidence
from ..recipes import Recipe
from .data import ERRATA, FILES, STARS, TEXTS, Erratum
from .errata import is_shown, refuting_claims, refuting_runs
from .statuses import Assessment
from .tables import accepting, tables

_fill = partial(fill_template, __package__)


def render(found: Assessment, fingerprint: str) -> dict[str, str]:
    """The text of each document, by its path."""
    evidence = found.evidence
    made = tables(found)
    release = Plain(evidence.versions.get("hybridsp", "unknown"))
    overview = ("This evidence was built with hybridsp ", release, *_overview(found))
    parts = {name: _fill("table.tex", table=table) for name, table in made.items()}
    pages = {name: _fill("table.md", table=table) for name, table in made.items()}
    if errata := [e for e in ERRATA[found.version] if any(e in s.errata for s in found.paper)]:
        parts["errata"] = "\n".join(_erratum("erratum.tex", each, evidence) for each in errata)
        pages["errata"] = "\n".join(_erratum("erratum.md", each, evidence) for each in errata)
    if plots := _fill("plots.tex", sweeps=evidence.sweeps):
        parts["plots"] = plots
    exhibits = [pair for e in ERRATA[found.version] for pair in refuting_runs(e, evidence)]
    return {
        "README.md": _fill(
            "README.md", evidence=evidence, overview=overview, fingerprint=fingerprint, tables=made
        ),
        "appendix.tex": _fill("appendix.tex"),
        "hybridsp.bib": _fill("hybridsp.bib", release=release),
        "latex/preamble.tex": _fill("preamble.tex"),
        "latex/macros.tex": _macros(found, release, fingerprint),
        "latex/body.tex": _fill(
            "body.tex",
            overview=overview,
            sections=FILES[found.version]["sections"],
            parts=parts,
            has_legend=evidence.edition != "own",
        ),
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
    yield TEXTS.get(evidence.edition, "")
    yield f": {', '.join(counted(count, noun) for noun, count in counts.items() if count)}. "
    if found.paper:
        yield f"It bears on {counted(len(found.paper), 'statement')}: {found.summary}. "
    yield TEXTS[found.verdict]
    if found.version == 2 and evidence.caveats():
        yield " ", accepting(evidence.caveats())
    if found.own:
        yield f" It has rows for {counted(len(found.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield " Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros(found: Assessment, release: Text, fingerprint: str) -> str:
    evidence = found.evidence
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
    others = [(f"variant {each.name}", each.label) for each in found.variants]
    for number, each in enumerate(found.own, 1):
        others += [(f"own {key}", Plain(each.label)) for key in (number, each.name)]
    return _fill(
        "macros.tex",
        found=found,
        release=release,
        fingerprint=fingerprint,
        numbers=numbers,
        caveats=whole("; ".join(evidence.caveats())),
        theorems=sum(each.status == "proved" for each in evidence.theorems),
        of_paper=[(f"status {each.name}", each.label) for each in found.paper],
        others=[(key, label) for key, label in others if fits_in_macro_name(key)],
    )


def _erratum(template: str, erratum: Erratum, evidence: Evidence) -> str:
    counterexamples: list[tuple[str, Text, str]] = []  # a figure's name, a sentence, a command
    for run, check in refuting_runs(erratum, evidence):
        sentence: Text = ("The check ", Code(check.name), " fails. ", check.witness or "")
        counterexamples.append((run.name, sentence, run.command))
    for claim in refuting_claims(erratum, evidence):
        sentence = ("The claim ", Code(claim.name), f" is refuted: {claim.counterexample}.")
        counterexamples.append(("", sentence, claim.command))
    return _fill(template, erratum=erratum, counterexamples=counterexamples)


def _tikz(recipe: Recipe, check: CheckItem) -> str:
    if recipe.edges == STARS:
        return _fill("stars.tex")
    n = max(v for _, v, _ in recipe.edges)
    has_cycle = len(recipe.edges) >= n
    positions = FILES[1]["places"][str(n)] if has_cycle else [(0.95 * i, 0) for i in range(n)]
    return _fill("figure.tex", recipe=recipe, check=check, positions=positions)
