"""Format 2: Coq's theorems, our variants, the user's own statements, and what was accepted.

It builds on format 1, and its output too must never change once it is released.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from .. import v1
from ..evidence import Evidence
from ..manifest import Manifest
from .documents import layout
from .errata import ERRATA
from .statuses import Assessment, assess, labels
from .subjects import own_checks

__all__ = ["conclude", "lacking", "own_checks"]


def conclude(evidence: Evidence) -> tuple[Assessment, Manifest, dict[str, bytes]]:
    """All that follows from the evidence: its assessment, its manifest, and documents by path."""
    assessment = assess(evidence)
    manifest, documents = v1.publish(2, evidence, assessment, layout(evidence, assessment))
    manifest = replace(
        manifest,
        variants=labels(assessment.variants),
        own=labels(assessment.own),
        accepted=tuple(assessment.accepted),
    )
    return assessment, manifest, documents


def lacking(evidence: Evidence) -> Iterator[str]:
    """What its edition promises, and it does not have."""
    ours = tuple(claim for claim in evidence.claims if not claim.own)
    yield from v1.lacking(replace(evidence, claims=ours), ERRATA)
    if evidence.edition in ("quick", "full") and not evidence.theorems:
        yield "the Coq sources"
