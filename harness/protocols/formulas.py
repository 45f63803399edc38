"""Finding claims, and writing their SMT-LIB files into a folder that may hold the user's files."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hybridsp.certificates.bundle.verifier import FORMATS
from hybridsp.certificates.claims import Claim, find, select, smtlib
from hybridsp.certificates.claims.script import is_sealed
from hybridsp.reference.errors import InputError

from ..files.atomic import atomic_write
from ..files.folders import locked, not_ours
from .lookup import import_object


def find_claim(spec: str | Claim) -> Claim:
    """A built-in name, ``module:name``, or the claim itself."""
    if not (isinstance(spec, str) and ":" in spec):
        return find(spec)
    found = import_object(spec)
    if not isinstance(found, Claim):
        raise InputError(f'{spec} is not a claim; put @claim("Theorem 1", sizes=...) above it')
    return found


@contextmanager
def exporting(
    folder: Path, claims: Sequence[Claim], up_to: int | None, quick: bool
) -> Iterator[int]:
    """Check the folder before the block, and write to it afterwards. Yields the file count."""
    files: dict[str, tuple[Claim, bytes]] = {}

    def require_ours() -> None:
        for name, (claim, content) in files.items():
            if os.path.lexists(folder / name) and not _is_ours(folder / name, claim, content):
                raise not_ours(folder, name, "prove")

    with locked(folder):
        for claim in select(claims):
            size = claim.quick_size if quick and up_to is None else up_to
            files |= {name: (claim, text.encode()) for name, text in smtlib(claim, size).items()}
        require_ours()
        yield len(files)
        require_ours()
        for name, (_, content) in files.items():
            with atomic_write(folder / name) as file:
                file.write(content)


def _is_ours(path: Path, claim: Claim, wanted: bytes) -> bool:
    """Whether the file is this formula at some size, or an earlier edition of it."""
    if path.is_symlink() or not path.is_file():
        return False
    found = path.read_bytes().replace(b"\r\n", b"\n")
    if found == wanted:
        return True
    if not found.startswith(f"; {claim.name} (".encode()):
        return False
    if is_sealed(wanted.partition(b"\n")[2]):
        return is_sealed(found.partition(b"\n")[2])
    earlier = FORMATS[1].catalogue.claims.get(claim.name, claim)
    if not earlier.sizes and found == smtlib(earlier).get(path.name, "").encode():
        return True
    for size in range(1, claim.sizes.most + 1 if claim.sizes else 1):
        text = smtlib(claim, size).get(path.name, "").encode()
        if text == found or len(text) > len(found):  # formulas grow with their size
            return text == found
    return False
