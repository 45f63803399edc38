"""A bundle's Coq sources.

Coq can write files and load plug-ins, so to compile unknown sources is to run unknown code. A
bundle must therefore carry those of a release, byte for byte, and only such are compiled.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict

from msgspec import convert
from msgspec.structs import replace

from .. import theory
from .evidence import Evidence, TheoremItem, digest
from .folder import Folder
from .manifest import Rejected
from .notes import Notes

FOLDER = "coq/"
EARLIER = {"002fa68cbe0d31a3ffabf6dc83e72dc524b53d1cb52dbb22c1070bffd569b4d8"}  # 0.2.0
"""The `fingerprint` of each earlier release's sources. Add to it before you change a source."""

Sources = Mapping[str, bytes]
Progress = Callable[[str], None]


def sources() -> dict[str, bytes]:
    """This release's, whatever git did to their line ends."""
    return {name: text.replace(b"\r\n", b"\n") for name, text in theory.sources().items()}


def fingerprint(files: Sources) -> str:
    return digest("".join(f"{digest(files[name])} {name}\n" for name in sorted(files)).encode())


def unchecked_theorems(files: Sources) -> tuple[TheoremItem, ...]:
    """The theorems that the sources state, read without Coq."""
    stated = [asdict(theorem) | {"status": "unchecked"} for theorem in theory.theorems(files)]
    return convert(stated, tuple[TheoremItem, ...])


def failures(files: Sources, timeout: float, progress: Progress) -> dict[str, str]:
    """Compile the sources. Return the reason for each theorem that Coq did not accept."""
    results = theory.check(files, timeout=timeout, progress=lambda line: progress(f"Coq {line}"))
    return {each.name: each.reason or each.status for each in results if each.status != "proved"}


def is_wanted(coq: bool | None) -> bool:
    if coq and not theory.has_coq():
        raise ValueError(theory.compiler.NO_COQ)
    return theory.has_coq() if coq is None else coq


def known_sources(folder: Folder, evidence: Evidence) -> Sources:
    """The bundle's sources, if they are a release's and state the manifest's theorems."""
    ours = sources()
    paths = [path for path in evidence.files if path.startswith(FOLDER)]
    files = {path.removeprefix(FOLDER): folder.read(path) for path in paths}
    if files != ours and fingerprint(files) not in EARLIER:
        other = sorted(name for name in files.keys() | ours if files.get(name) != ours.get(name))
        raise Rejected(
            "they are not those of any release that this one knows, and were not compiled; "
            f"it differs in {', '.join(FOLDER + name for name in other[:5])}"
        )
    listed = tuple(replace(each, status="unchecked") for each in evidence.theorems)
    if listed != unchecked_theorems(files):
        raise Rejected("the manifest's theorems are not those of Statements.v")
    return files


def review(
    folder: Folder,
    evidence: Evidence,
    compiles: bool,
    notes: Notes,
    timeout: float,
    progress: Progress,
) -> None:
    """The sources are ours, so a failure shows another Coq or a time-out, and no forgery."""
    if not (compiles and evidence.theorems):
        if proved := sum(theorem.status == "proved" for theorem in evidence.theorems):
            notes.trusted.append(
                f"Coq: that it accepts {proved} theorems, and so each status that is proved; "
                "the sources are a release's own, but were not compiled here"
            )
        return
    failed = failures(known_sources(folder, evidence), timeout, progress)
    notes.checked["theorems"] = len(evidence.theorems) - len(failed)
    notes.undecided += [f"Coq: {reason}" for reason in dict.fromkeys(failed.values())]
    if not failed and any(theorem.status != "proved" for theorem in evidence.theorems):
        notes.remarks.append("Coq accepts all the theorems, which is more than the bundle claims")
