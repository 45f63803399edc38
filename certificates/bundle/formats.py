"""What differs between the formats of a bundle, and today's format."""

from collections.abc import Collection, Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from .catalogue import TODAY, Catalogue
from .documents import Documents
from .evidence import Evidence, Item, digest, digests
from .layout import Layout
from .manifest import FORMAT, VERSION, Manifest
from .notes import Release
from .review_logs import LogReview
from .statuses import Assessment, labels

_SOURCES = (".py", ".toml", ".tex", ".jinja")


class Conclusion(NamedTuple):
    """All that follows from a bundle's evidence."""

    manifest: Manifest
    documents: dict[str, bytes]
    assessment: Assessment


class Format(NamedTuple):
    first_release: Release
    """The first one that wrote this format."""
    catalogue: Catalogue
    log_review: type[LogReview]
    assessment: type[Assessment]
    layout: type[Layout]
    fields: Collection[str] = ()
    """All those of its manifest, if later formats have more."""

    def conclude(self, evidence: Evidence, fingerprint: str) -> Conclusion:
        """The documents quote the `fingerprint`."""
        version = self.catalogue.version
        found = self.assessment(evidence, self.catalogue)
        texts = self.layout(found).render(fingerprint)
        documents = {path: text.encode() for path, text in texts.items()}
        manifest = Manifest(
            format=FORMAT,
            version=version,
            verdict=found.verdict,
            statuses=found.statuses,
            evidence=evidence,
            documents=digests(documents),
            variants=labels(found.variants),
            own=labels(found.own),
            accepted=tuple(evidence.caveats()),
            renderer=renderer() if version == VERSION else None,
        )
        return Conclusion(manifest, documents, found)

    def foreign_fields(self, value: object) -> Iterator[str]:
        """Those of later formats. A default is not written, so any other value shows one."""
        if isinstance(value, Item) and self.fields:
            for name in value.__struct_fields__:
                inner = getattr(value, name)
                if name not in self.fields and inner not in (None, False, (), {}):
                    yield name
                yield from self.foreign_fields(inner)
        elif isinstance(value, tuple | dict):
            for each in value.values() if isinstance(value, dict) else value:
                yield from self.foreign_fields(each)


CURRENT = Format((0, 3, 0), TODAY, LogReview, Assessment, Documents)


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
