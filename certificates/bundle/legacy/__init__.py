"""All that only bundles of formats 1 and 2 need. What it puts into a bundle must never change."""

from ..evidence import Evidence, digest
from ..manifest import FORMAT, Manifest
from . import data, statuses_1, statuses_2
from .claims import claims_of
from .documents import render
from .errata import lacking
from .statuses_1 import Assessment
from .subjects import own_checks

__all__ = ["ERRATA", "Assessment", "claims_of", "conclude", "lacking", "own_checks"]
ERRATA = data.ERRATA[2]


def conclude(version: int, evidence: Evidence) -> tuple[Assessment, Manifest, dict[str, bytes]]:
    found = (statuses_1 if version == 1 else statuses_2).assess(evidence)
    documents = {path: text.encode() for path, text in render(evidence, found).items()}
    digests = {path: digest(content) for path, content in documents.items()}
    common = (FORMAT, version, found.verdict, found.statuses, evidence, digests)
    if not isinstance(found, statuses_2.Assessment):
        return found, Manifest(*common), documents
    variants, own = statuses_2.labels(found.variants), statuses_2.labels(found.own)
    return found, Manifest(*common, variants, own, tuple(found.accepted)), documents
