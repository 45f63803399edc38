"""Format 1: how evidence becomes statuses and documents.

`verify` makes every document again and compares bytes, so the output of this package must never
change for evidence of format 1. Format 2 builds on it, and has its own wording and layout.
"""

from ..evidence import Evidence, digest
from ..manifest import FORMAT, Manifest
from . import tables
from .documents import Layout, render
from .editions import lacking
from .statuses import Assessment, assess

__all__ = ["Assessment", "conclude", "lacking", "publish"]


def conclude(evidence: Evidence) -> tuple[Assessment, Manifest, dict[str, bytes]]:
    """All that follows from the evidence: its assessment, its manifest, and documents by path."""
    assessment = assess(evidence)
    return assessment, *publish(
        1, evidence, assessment, Layout(tables.tables(evidence, assessment))
    )


def publish(
    version: int, evidence: Evidence, assessment: Assessment, layout: Layout
) -> tuple[Manifest, dict[str, bytes]]:
    documents = {path: text.encode() for path, text in render(evidence, assessment, layout).items()}
    digests = {path: digest(content) for path, content in documents.items()}
    verdict, statuses = assessment.verdict, assessment.statuses
    return Manifest(FORMAT, version, verdict, statuses, evidence, digests), documents
