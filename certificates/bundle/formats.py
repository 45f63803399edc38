"""What differs between the formats of a bundle, and today's format."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from ..claims import CLAIMS, Claim
from .documents import render
from .editions import lacking
from .evidence import Evidence, digest, digests
from .manifest import FORMAT, VERSION, Manifest
from .notes import Release
from .review_logs import LogReview
from .statuses import assess, labels

_SOURCES = (".py", ".toml", ".tex", ".jinja")


class Conclusion(NamedTuple):
    """All that follows from a bundle's evidence."""

    manifest: Manifest
    documents: dict[str, bytes]
    violated: list[str]
    undecided: list[str]
    summary: str


class Format(NamedTuple):
    first_release: Release
    """The first one that wrote this format."""
    claims: Mapping[str, Claim]
    """The built-in claims, with the words and formulas that this format stores."""
    log_review: type[LogReview]
    lacking: Callable[[Evidence], Iterable[str]]
    conclude: Callable[[Evidence, str], Conclusion]
    """It takes the evidence, and the fingerprint that the documents quote."""
    foreign_fields: Callable[[Manifest], Iterable[str]] = lambda _: ()
    """The fields in a manifest that only later formats have."""


@cache
def renderer() -> str:
    """The digest of all the code and text from which this installation makes documents and fits.

    A bundle records it. If `verify` has the same one, a document that differs was altered, and the
    bundle is rejected. With another one, a table may have changed since, so `verify` reports the
    document as not checked. A forger can name any renderer, but gains no more than this report.
    So it is safe that the digest covers more files than it needs to.
    """
    return source_digest("certificates", "checkers")


def source_digest(*packages: str) -> str:
    """A digest of the code and data in these parts of hybridsp, whatever their line ends."""
    found = []
    for package in packages:
        for path in Path(str(files(f"hybridsp.{package}"))).rglob("*"):
            if path.suffix in _SOURCES and path.is_file():
                found.append(digest(path.read_bytes().replace(b"\r\n", b"\n")))
    return digest(" ".join(sorted(found)).encode())


def conclude(evidence: Evidence, fingerprint: str) -> Conclusion:
    found = assess(evidence)
    documents = {path: text.encode() for path, text in render(evidence, found, fingerprint).items()}
    manifest = Manifest(
        format=FORMAT,
        version=VERSION,
        verdict=found.verdict,
        statuses=found.statuses,
        evidence=evidence,
        documents=digests(documents),
        variants=labels(found.variants),
        own=labels(found.own),
        accepted=tuple(evidence.caveats()),
        renderer=renderer(),
    )
    return Conclusion(manifest, documents, found.violated, found.undecided, found.summary)


CURRENT = Format((0, 3, 0), CLAIMS, LogReview, lacking, conclude)
