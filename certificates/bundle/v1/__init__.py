"""Format 1: how evidence becomes statuses and documents.

`verify` makes every document again and compares bytes, so the output of this package must never
change. New wording or layout goes into a package for the next format version.
"""

from ..manifest import FORMAT, Evidence, Manifest, digest
from .documents import render
from .editions import lacking
from .statuses import Assessment, assess

__all__ = ["Assessment", "conclude", "lacking"]


def conclude(evidence: Evidence) -> tuple[Assessment, Manifest, dict[str, bytes]]:
    """All that follows from the evidence: its assessment, its manifest, and documents by path."""
    assessment = assess(evidence)
    documents = {path: text.encode() for path, text in render(evidence, assessment).items()}
    digests = {path: digest(content) for path, content in documents.items()}
    manifest = Manifest(FORMAT, 1, assessment.verdict, assessment.statuses, evidence, digests)
    return assessment, manifest, documents
