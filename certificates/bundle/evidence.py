"""The evidence of a bundle as data, from which every status and document is made."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from hybridsp.checkers.core.checker import Status
from hybridsp.checkers.core.run import Kind
from hybridsp.checkers.log.records import Natural, Positive

from ..estimates import Estimate
from .recipes import Recipe

Name = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9-]{0,79}\Z")]
"""Safe in a path, a TeX label and a command."""
Digests = dict[str, str]
"""The SHA-256 of files, by their path in the bundle."""
Verdict = Literal["holds", "violated", "undecided"]
ISOLATION = "isolation"
"""The one built-in check that needs more than the log."""
ROUND_BOUND = "round-bound"


class Item(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Defaults are not written, so a later field with a default leaves old manifests valid."""


class CheckItem(Item, frozen=True):
    name: str
    status: Status
    cases: Natural = 0
    covers: tuple[str, ...] = ()
    witness: str | None = None
    nodes: tuple[Natural, ...] = ()
    kind: Kind | None = None
    own: bool = False
    """The user's, or the user's round bound. Its `covers` are never the paper's statements."""
    statement: str | None = None
    """Only of an own check, and of the check of a problem that a user's protocol declares."""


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
    accepted: tuple[str, ...] = ()
    round_bound: Natural | None = None
    """What a user's protocol declares."""
    own_statement: str | None = None
    """Its declared `covers`: the row of its answers and its round bound. Never the paper's."""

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
    own: bool = False
    roles: tuple[Literal["goal", "twin"], ...] = ()
    """Of each formula of an own claim."""
    formulas: tuple[str, ...] = ()
    """An own claim's files in words, as far as they are shown."""
    accepted: tuple[str, ...] = ()

    @property
    def own_files(self) -> list[str]:
        return [own_formula_path(self.name, at, role) for at, role in enumerate(self.roles)]


class PremiseItem(Item, frozen=True):
    words: str
    check: str | None = None
    """The check that audits it on each log."""
    theorem: str | None = None
    """The theorem that proves it."""


class TheoremItem(Item, frozen=True):
    """A theorem of Statements.v."""

    name: str
    says: str
    status: Literal["proved", "unchecked", "undecided"]
    """Unchecked if `certify` did not run Coq, and undecided if Coq did not accept it."""
    statements: tuple[str, ...] = ()
    variant: str | None = None
    premises: tuple[PremiseItem, ...] = ()
    omits: tuple[str, ...] = ()
    bound: str | None = None
    """The explicit bound on the rounds that it proves, in words."""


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
    accepted: tuple[str, ...] = ()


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


class BoundItem(Item, frozen=True):
    """A sweep's runs of a user's protocol, against the round bound that it declares."""

    protocol: str
    runs: Positive
    largest: Positive
    exceeded: Natural
    share: float
    """The largest share of its bound that a run used."""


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
    accepted: tuple[str, ...] = ()
    bounds: tuple[BoundItem, ...] = ()
    own: dict[str, RunItem] = {}
    """The runs behind the user's statements, by their log. Only the checks for those are listed."""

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
    theorems: tuple[TheoremItem, ...] = ()
    programs: dict[str, Annotated[str, Meta(pattern=r"^[0-9a-f]{64}\Z")]] = {}
    """The digest of the source of each protocol that `certify` was given, by its name."""

    @property
    def fingerprint(self) -> str:
        """The digest of all evidence, for a paper to quote."""
        return digest(encode(self))

    def caveats(self, more: Iterable[tuple[str, str]] = ()) -> dict[str, list[str]]:
        """Each caveat, with the items that have it. `more` are pairs of a caveat and an item."""
        pairs = [(each, f"run {run.name}") for run in self.runs for each in run.accepted]
        pairs += [(each, f"sweep {sweep.name}") for sweep in self.sweeps for each in sweep.accepted]
        pairs += [(each, f"search {s.protocol}") for s in self.searches for each in s.accepted]
        pairs += [(each, f"own claim {c.name}") for c in self.claims for each in c.accepted]
        found: dict[str, list[str]] = {}
        for caveat, place in dict.fromkeys([*pairs, *more]):
            found.setdefault(caveat, []).append(place)
        return found


def log_path(name: str, compressed: bool) -> str:
    return f"logs/{name}.jsonl.zst" if compressed else f"logs/{name}.jsonl"


def own_formula_path(claim: str, position: int, role: str) -> str:
    return f"smt/own/{claim}.{position + 1}-{role}.smt2"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digests(files: Mapping[str, bytes]) -> Digests:
    return {path: digest(content) for path, content in files.items()}


def encode(item: Item) -> bytes:
    """An item as JSON. A manifest is accepted only in exactly these bytes."""
    return json.dumps(msgspec.to_builtins(item), indent=1).encode() + b"\n"
