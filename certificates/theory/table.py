"""The table of theorems, read without Coq from their comments in Statements.v.

A comment is ``(** SUBJECT: sentence.  Premise: words [check NAME]  Omits: words *)``. Its subject
is ``Helper``, ``Variant PROTOCOL``, or the paper's statements with semicolons between them.
A premise names the check that audits it, or as ``[theorem NAME]`` the theorem that discharges it.
A theorem that bounds the rounds of a row of Table 1 gives that bound after ``Bound:``.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

Sources = Mapping[str, bytes]

_THEOREM = re.compile(r"(?:\(\*\*((?:(?!\*\)).)*)\*\)\s*)?^Theorem\s+([\w']+)", re.M | re.S)
_PREMISE = re.compile(r"(.+) \[(check|theorem) (\S+)\]")


@dataclass(frozen=True)
class Premise:
    """What a theorem assumes, with the check that tests it or the theorem that proves it."""

    words: str
    check: str | None = None
    theorem: str | None = None


@dataclass(frozen=True)
class Theorem:
    name: str
    statements: tuple[str, ...]
    """The paper's statements that it proves, in whole or in part."""
    variant: str | None
    """The protocol beyond the paper that it is about."""
    says: str
    premises: tuple[Premise, ...]
    omits: tuple[str, ...]
    bound: str | None = field(default=None, kw_only=True)


def theorems(sources: Sources) -> list[Theorem]:
    """Every theorem of Statements.v, in its order."""
    found = _THEOREM.findall(text_of(sources, "Statements"))
    if not found:
        raise ValueError("the Coq sources state no theorem in Statements.v")
    return [_theorem(name, " ".join(comment.split())) for comment, name in found]


def text_of(sources: Sources, module: str) -> str:
    return sources.get(f"{module}.v", b"").decode(errors="replace")


def _theorem(name: str, comment: str) -> Theorem:
    heading, *parts = re.split(r" (Premise|Omits|Bound): ", comment)
    subject, _, says = heading.partition(": ")
    if not says:
        raise ValueError(f"Statements.v: {name} needs a comment like (** Lemma 4.3: ... *)")
    entries = list(zip(parts[::2], parts[1::2], strict=True))
    variant = subject.removeprefix("Variant ") if subject.startswith("Variant ") else None
    return Theorem(
        name=name,
        statements=() if variant or subject == "Helper" else tuple(subject.split("; ")),
        variant=variant,
        says=says,
        premises=tuple(_premise(name, words) for key, words in entries if key == "Premise"),
        omits=tuple(words.removesuffix(".") for key, words in entries if key == "Omits"),
        bound=next((words.removesuffix(".") for key, words in entries if key == "Bound"), None),
    )


def _premise(theorem: str, text: str) -> Premise:
    match = _PREMISE.fullmatch(text)
    if not match:
        raise ValueError(f"Statements.v: a premise of {theorem} names no check or theorem: {text}")
    return Premise(match[1], **{match[2]: match[3]})
