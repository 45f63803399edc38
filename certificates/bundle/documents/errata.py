"""An erratum's words, from errata.toml, with the counterexamples that a bundle has for it."""

from collections.abc import Iterator

from ..errata import Erratum
from ..escaping.text import Code, Text
from ..evidence import Evidence
from .texts import entries, fill, prose


def as_latex(erratum: Erratum, evidence: Evidence) -> str:
    return _write("erratum.tex", erratum, evidence)


def as_markdown(erratum: Erratum, evidence: Evidence) -> str:
    return _write("erratum.md", erratum, evidence)


def _write(template: str, erratum: Erratum, evidence: Evidence) -> str:
    words = {key: prose(text) for key, text in entries("errata.toml")[erratum.name].items()}
    counterexamples = _counterexamples(erratum, evidence)
    return fill(template, name=erratum.name, counterexamples=counterexamples, **words)


def _counterexamples(erratum: Erratum, evidence: Evidence) -> Iterator[tuple[str, Text, str]]:
    """The name of each one's figure, if it has one, its sentence, and its command."""
    for run, check in erratum.refuting_runs(evidence):
        sentence = ("The check ", Code(check.name), " fails. ", check.witness or "")
        yield run.name, sentence, run.command
    for claim in erratum.refuted_claims(evidence):
        found = f" is refuted: {claim.counterexample}."
        yield "", ("The claim ", Code(claim.name), found), claim.command
