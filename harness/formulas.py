"""Writing the claims' SMT-LIB files into a folder that may hold files of the user's."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hybridsp.certificates.claims import CLAIMS, smtlib
from hybridsp.reference.atomic import atomic_write

from .folders import locked, not_ours


@contextmanager
def exporting(folder: Path, names: Sequence[str], up_to: int | None, quick: bool) -> Iterator[int]:
    """Refuse the folder before the block, and write to it afterwards. Yields how many files."""
    files: dict[str, tuple[str, bytes]] = {}

    def require_ours() -> None:
        for name, (claim, content) in files.items():
            if os.path.lexists(folder / name) and not _is_ours(folder / name, claim, content):
                raise not_ours(folder, name, "prove")

    with locked(folder):
        for claim in names or CLAIMS:
            size = (
                CLAIMS[claim].quick_size if quick and up_to is None and claim in CLAIMS else up_to
            )
            files |= {name: (claim, text.encode()) for name, text in smtlib(claim, size).items()}
        require_ours()
        yield len(files)
        require_ours()
        for name, (_, content) in files.items():
            with atomic_write(folder / name) as file:
                file.write(content)


def _is_ours(path: Path, claim: str, wanted: bytes) -> bool:
    """Whether the file is this formula at some size. Formulas grow with their size."""
    if path.is_symlink() or not path.is_file():
        return False
    found, sizes = path.read_bytes().replace(b"\r\n", b"\n"), CLAIMS[claim].sizes
    if found == wanted or sizes is None or not found.startswith(f"; {claim} (".encode()):
        return found == wanted
    for size in range(1, sizes.most + 1):
        text = smtlib(claim, size).get(path.name, "").encode()
        if text == found or len(text) > len(found):
            return text == found
    return False
