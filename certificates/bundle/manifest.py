"""The manifest of a bundle: its evidence, and what follows from that."""

import msgspec
from msgspec import Struct, field

from .evidence import Digests, Evidence, Item, Verdict, encode

FILE = "manifest.json"
FORMAT = "hybridsp-bundle"
VERSION = 3
MOST_BYTES = 2**26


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
    """The caveats of all items."""
    renderer: str | None = None
    """The `formats.renderer` that made the documents and the fits. Formats 1 and 2 have none."""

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
    # This also refuses a key that is given twice, which two JSON readers could read differently.
    if encode(manifest) != content:
        raise Rejected(f"{FILE} was changed: it is not spelled as certify writes it")
    return manifest
