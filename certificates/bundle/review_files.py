"""Compare a folder's files with the manifest's digests."""

from . import transit
from .escaping.text import some
from .folder import Folder
from .manifest import FILE, MOST_BYTES, Manifest
from .notes import Notes

_EVIDENCE_FOLDERS = ("logs/", "smt/", "coq/", "sweeps/")


def check_files(folder: Folder, manifest: Manifest, notes: Notes) -> None:
    expected = manifest.files
    present = folder.files.keys() - {FILE, transit.ATTRIBUTES}
    # A document may stay unchecked. Evidence never may, so none can be listed as a document.
    for path in manifest.documents:
        if path in manifest.evidence.files or path.startswith(_EVIDENCE_FOLDERS):
            notes.problems.append(f"{path} is listed as a document, but is evidence")
    notes.problems += [f"{path} is not a regular file" for path in sorted(folder.others)]
    notes.problems += [f"{path} is not in the manifest" for path in sorted(present - set(expected))]
    for path, digest in expected.items():
        if path not in present:
            notes.problems.append(f"{path} is missing")
        elif not folder.matches(path, digest):
            small = folder.files[path] <= MOST_BYTES
            cause = transit.cause(folder.read(path), digest) if small else None
            notes.problems.append(
                f"{path} was changed: {cause}" if cause else f"{path} was changed"
            )
    notes.checked["files"] = len(present)
    _remark_on_transit(folder, notes)


def _remark_on_transit(folder: Folder, notes: Notes) -> None:
    ignored = list(folder.litter)
    if transit.ATTRIBUTES in folder.files:
        rules = folder.read(transit.ATTRIBUTES).replace(b"\r\n", b"\n")
        if not rules.startswith(transit.KEEP_BYTES):
            ignored.append(transit.ATTRIBUTES)
        elif rules != transit.KEEP_BYTES:
            notes.problems.append(f"{transit.ATTRIBUTES} was changed: later rules can undo it")
    if folder.converted:
        notes.remarks.append(
            "read with LF for their Windows line ends (CRLF), which git's core.autocrlf makes: "
            + some(sorted(folder.converted))
        )
    if ignored:
        notes.remarks.append(
            f"from git or a file browser, and not verified: {some(sorted(ignored))}"
        )
