"""All that only bundles of formats 1 and 2 need. What it puts into a bundle must never change.

`verify` renders every document of such a bundle again and compares the bytes. Only the verifier
imports this package, and only `FORMATS`. Its templates repeat today's, so that those can change.
"""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from ..evidence import Evidence, Item, digests
from ..formats import Conclusion, Format
from ..manifest import FORMAT, Manifest
from .claims import claims_of
from .data import FILES
from .documents import render
from .errata import lacking
from .review_logs import Format1Review, Format2Review
from .statuses import Assessment


def _conclude(version: int, evidence: Evidence, fingerprint: str) -> Conclusion:
    found = Assessment(version, evidence)
    documents = {path: text.encode() for path, text in render(found, fingerprint).items()}
    paper, variants, own = (
        {each.name: each.label for each in standings}
        for standings in (found.paper, found.variants, found.own)
    )
    manifest = Manifest(FORMAT, version, found.verdict, paper, evidence, digests(documents))
    if version == 2:
        manifest = replace(manifest, variants=variants, own=own, accepted=tuple(evidence.caveats()))
    return Conclusion(manifest, documents, found.violated, found.undecided, found.summary)


def _foreign_fields(known: set[str], value: object) -> Iterator[str]:
    """A field at its default is not written, so any other value shows that it is there."""
    if isinstance(value, Item):
        for name in value.__struct_fields__:
            inner = getattr(value, name)
            if name not in known and inner is not None and inner not in (False, (), {}):
                yield name
            yield from _foreign_fields(known, inner)
    elif isinstance(value, tuple | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _foreign_fields(known, each)


FORMATS = {
    version: Format(
        first_release=(0, version, 0),
        claims=claims_of(version),
        log_review=review,
        lacking=partial(lacking, version),
        conclude=partial(_conclude, version),
        foreign_fields=partial(_foreign_fields, {*FILES[1]["fields"], *FILES[version]["fields"]}),
    )
    for version, review in {1: Format1Review, 2: Format2Review}.items()
}
