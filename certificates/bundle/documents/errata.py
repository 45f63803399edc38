"""An erratum's words, from errata.toml, with the counterexamples that a bundle has for it."""

from collections.abc import Iterator

from ..errata import Erratum
from ..escaping import latex, markdown
from ..escaping.text import Code, Text
from ..evidence import Evidence
from .texts import entries, prose

_NOT_SHOWN = "This bundle holds no counterexample for it."


def as_latex(erratum: Erratum, evidence: Evidence) -> str:
    place, fault, instead = map(latex.text, _words(erratum))
    lines = [rf"\paragraph{{{erratum.name}: {place}.}}", fault]
    lines.append(rf"\emph{{What holds instead.}} {instead}")
    for figure, sentence, command in _counterexamples(erratum, evidence):
        picture = rf"\input{{\hybridspDir/latex/figures/{figure}}}" if figure else ""
        arguments = (picture, latex.text(sentence), latex.text(Code(command)))
        lines.append(r"\hybridspExhibit" + "\n  ".join(f"{{{each}}}" for each in arguments))
    if not erratum.is_shown(evidence):
        lines.append(_NOT_SHOWN)
    return "\n".join(lines) + "\n"


def as_markdown(erratum: Erratum, evidence: Evidence) -> str:
    place, fault, instead = map(markdown.text, _words(erratum))
    blocks = [f"## {erratum.name}: {place}", fault, f"**What holds instead.** {instead}"]
    for _, sentence, command in _counterexamples(erratum, evidence):
        blocks += [markdown.text(sentence), f"```sh\n{command}\n```"]
    if not erratum.is_shown(evidence):
        blocks.append(_NOT_SHOWN)
    return "\n\n".join(blocks) + "\n"


def _words(erratum: Erratum) -> list[str]:
    """Where the paper fails, how it fails, and what holds instead."""
    entry = entries("errata.toml")[erratum.name]
    return [prose(entry[key]) for key in ("place", "fault", "instead")]


def _counterexamples(erratum: Erratum, evidence: Evidence) -> Iterator[tuple[str, Text, str]]:
    """The name of each one's figure, if it has one, its sentence, and its command."""
    for run, check in erratum.refuting_runs(evidence):
        sentence = ("The check ", Code(check.name), " fails. ", check.witness or "")
        yield run.name, sentence, run.command
    for claim in erratum.refuted_claims(evidence):
        found = f" is refuted: {claim.counterexample}."
        yield "", ("The claim ", Code(claim.name), found), claim.command
