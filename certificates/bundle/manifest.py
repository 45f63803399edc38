"""The manifest of a bundle: its evidence, and what follows from that."""

from collections.abc import Iterator

import msgspec
from msgspec import Struct, field

from .evidence import Digests, Evidence, Item, Verdict, encode

FILE = "manifest.json"
FORMAT = "hybridsp-bundle"
VERSION = 2
MOST_BYTES = 2**26
SINCE_2 = {
    *("accepted", "kind", "own", "statement", "round_bound"),
    *("roles", "bounds", "theorems", "variants"),
}
"""The fields that no item has in format 1."""


class BundleError(ValueError):
    """The folder is not a bundle, or its format is newer than this release."""


class Rejected(Exception):
    """Something in a bundle is not what it should be."""


class Manifest(Item, frozen=True):
    format: str
    version: int
    verdict: Verdict
    statuses: dict[str, str]
    evidence: Evidence
    documents: Digests
    variants: dict[str, str] = field(default_factory=dict)
    own: dict[str, str] = field(default_factory=dict)
    accepted: tuple[str, ...] = ()

    @property
    def files(self) -> Digests:
        return self.evidence.files | self.documents


class _Stamp(Struct):
    """The keys that a manifest has in every version."""

    format: str
    version: int


def decode(content: bytes) -> Manifest:
    """Raises `BundleError` for no manifest or a newer one, and `Rejected` for a damaged one."""
    try:
        stamp = msgspec.json.decode(content, type=_Stamp)
    except (ValueError, RecursionError):
        if content.startswith(f'{{\n "format": "{FORMAT}",\n "version": '.encode()):
            raise Rejected(f"{FILE} is cut short or damaged") from None
        stamp = _Stamp("", 0)
    if stamp.format != FORMAT or stamp.version < 1:
        raise BundleError(f"{FILE} is not the manifest of a bundle from 'hybridsp certify'")
    if stamp.version > VERSION:
        raise BundleError(
            f"the bundle has format version {stamp.version}, newer than version {VERSION} "
            "that this hybridsp reads; upgrade hybridsp"
        )
    try:
        manifest = msgspec.json.decode(content, type=Manifest)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"{FILE} is ill-formed: {str(error)[:200]}") from None
    if encode(manifest) != content:  # also refuses a key given twice, which readers resolve apart
        raise Rejected(f"{FILE} was changed: it is not spelled as certify writes it")
    if manifest.version == 1 and (later := next(_later_fields(manifest), None)):
        raise Rejected(f"{FILE} is ill-formed: format 1 has no field {later}")
    return manifest


def _later_fields(value: object) -> Iterator[str]:
    if isinstance(value, Item):
        for name in value.__struct_fields__:
            if name in SINCE_2 and getattr(value, name) not in (None, False, (), {}):
                yield name
            yield from _later_fields(getattr(value, name))
    elif isinstance(value, tuple):
        for each in value:
            yield from _later_fields(each)
