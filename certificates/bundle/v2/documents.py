"""How format 2 arranges its tables, and the macros that it adds."""

import re
from collections.abc import Iterator

from ..evidence import Evidence
from ..v1 import latex
from ..v1.documents import Layout
from ..v1.statuses import counted
from ..v1.text import Plain, Text, accepting, whole
from .errata import ERRATA
from .statuses import Assessment
from .tables import tables

_SECTIONS = (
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


def layout(evidence: Evidence, assessment: Assessment) -> Layout:
    remarks = tuple((" ", sentence) for sentence in _remarks(evidence, assessment))
    macros = list(_macros(evidence, assessment))
    return Layout(tables(evidence, assessment), ERRATA, _SECTIONS, remarks, macros)


def _remarks(evidence: Evidence, assessment: Assessment) -> Iterator[Text]:
    if assessment.accepted:
        yield accepting(assessment.accepted)
    if assessment.own:
        yield f"It has rows for {counted(len(assessment.own), 'statement')} of its authors' own."
    if any(theorem.status == "unchecked" for theorem in evidence.theorems):
        yield "Its Coq sources were not compiled when it was built, so no status rests on them."


def _macros(evidence: Evidence, assessment: Assessment) -> Iterator[str]:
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
