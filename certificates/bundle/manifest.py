"""The manifest of a bundle: all its evidence as data, from which every document is made."""

import hashlib
import json
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from hybridsp.checkers.core.checker import Status
from hybridsp.checkers.log.records import Natural, Positive

from ..estimates import Estimate
from .recipes import Recipe

FILE = "manifest.json"
FORMAT = "hybridsp-bundle"
VERSION = 1
MOST_BYTES = 2**26

Name = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9-]{0,79}\Z")]
"""Safe in a path, a TeX label and a command."""
Digests = dict[str, str]
"""The SHA-256 of files, by their path in the bundle."""
Verdict = Literal["holds", "violated", "undecided"]


class BundleError(ValueError):
    """The folder is not a bundle, or its format is newer than this release."""


class Rejected(Exception):
    """Something in a bundle is not what it should be."""


class Item(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Defaults are not written, so a later field with a default leaves old manifests valid."""


class CheckItem(Item, frozen=True):
    name: str
    status: Status
    cases: Natural = 0
    covers: tuple[str, ...] = ()
    witness: str | None = None
    nodes: tuple[Natural, ...] = ()


class RunItem(Item, frozen=True):
    """A log and its audit."""

    name: Name
    compressed: bool
    command: str
    recipe: Recipe | None
    """None for a log that the user supplied."""
    protocol: str
    graph: str
    n: Positive
    max_weight: Positive
    gamma: Natural
    seed: Natural
    as_printed: bool
    rounds: Natural
    exercised: bool | None
    """Whether the local search alone was not enough; None if the audit does not measure that."""
    checks: tuple[CheckItem, ...]

    @property
    def file(self) -> str:
        return log_path(self.name, self.compressed)

    @property
    def verdict(self) -> str:
        statuses = {check.status for check in self.checks}
        return next((worst for worst in ("violated", "unlucky") if worst in statuses), "holds")


class ClaimItem(Item, frozen=True):
    """A claim of ``hybridsp prove`` and its outcome."""

    name: Name
    command: str
    covers: tuple[str, ...]
    summary: str
    scope: str
    size: Positive | None
    unit: str | None
    status: Literal["proved", "refuted", "undecided"]
    expected: Literal["proved", "refuted", "undecided"]
    counterexample: str | None = None
    query: str | None = None
    """The refuted goal's file, of which `model` is a solution."""
    model: dict[str, Annotated[str, Meta(pattern=r"^-?[0-9]{1,99}(/[1-9][0-9]{0,99})?\Z")]] = {}


class SearchItem(Item, frozen=True):
    """An exhaustive search. It leaves no logs, so `verify` cannot repeat it."""

    protocol: Name
    command: str
    up_to: Positive
    verdict: Verdict
    scope: str
    runs: Natural
    unlucky: Natural
    covers: tuple[str, ...]
    """The statements for which some check held."""
    finding: str | None = None


class FitItem(Item, frozen=True):
    """One series of a sweep."""

    protocol: str
    series: str
    smallest: Natural
    largest: Natural
    runs: Natural
    unlucky: Natural
    violated: Natural
    variable: str
    paper_exponent: float | None
    raw: Estimate | None
    logs: int | None
    adjusted: Estimate | None
    crossover: str


class SweepItem(Item, frozen=True):
    """The rows of a sweep and their fits."""

    name: Name
    command: str
    runs: Natural
    logged: Natural
    """The runs whose logs are in the bundle. The other rows are taken on trust."""
    fits: tuple[FitItem, ...]
    plots: tuple[Natural, ...] = ()
    """The positions in `fits` that have a plot."""

    def path(self, inner: str) -> str:
        return f"sweeps/{self.name}/{inner}"

    def plot(self, position: int) -> str:
        return self.path(f"plot-{position}.pdf")


class Evidence(Item, frozen=True):
    edition: Literal["full", "quick", "excerpt", "own"]
    """Which of our plans for the paper it holds; ``excerpt`` is a part of one, ``own`` is none."""
    versions: dict[Name, Annotated[str, Meta(pattern=r"^[0-9][0-9A-Za-z.+!_-]{0,59}\Z")]]
    runs: tuple[RunItem, ...]
    claims: tuple[ClaimItem, ...]
    searches: tuple[SearchItem, ...]
    sweeps: tuple[SweepItem, ...]
    files: Digests

    @property
    def fingerprint(self) -> str:
        """The digest of all evidence, for a paper to quote."""
        return digest(encode(self))


class Manifest(Item, frozen=True):
    format: str
    version: int
    verdict: Verdict
    statuses: dict[str, str]
    evidence: Evidence
    documents: Digests

    @property
    def files(self) -> Digests:
        return self.evidence.files | self.documents


class _Stamp(Struct):
    """The keys that a manifest has in every version."""

    format: str
    version: int


def log_path(name: str, compressed: bool) -> str:
    return f"logs/{name}.jsonl" + ".zst" * compressed


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def encode(item: Item) -> bytes:
    """The one spelling of an item."""
    return json.dumps(msgspec.to_builtins(item), indent=1).encode() + b"\n"


def decode(content: bytes) -> Manifest:
    """Raises `BundleError` for no manifest or a newer one, and `Rejected` for a damaged one."""
    try:
        stamp = msgspec.json.decode(content, type=_Stamp)
    except (ValueError, RecursionError):
        if content.startswith(f'{{\n "format": "{FORMAT}",\n "version": {VERSION},'.encode()):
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
    return manifest
