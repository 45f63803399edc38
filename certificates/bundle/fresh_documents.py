"""Write the documents that `verify` rendered into a new folder, for the referee to read."""

import os
import tempfile
from pathlib import Path

from msgspec.structs import replace

from .evidence import Evidence
from .formats import Format


def require_new_folder(target: Path, bundle: Path) -> None:
    if Path(os.path.realpath(target)).is_relative_to(os.path.realpath(bundle)):
        raise ValueError(f"cannot write the documents to {target}: it is inside the bundle")
    if os.path.lexists(target):
        raise ValueError(f"cannot write the documents to {target}: it exists; choose a new name")
    if not target.parent.is_dir():
        raise ValueError(f"cannot write the documents to {target}: its parent is not a folder")


def write_documents(target: Path, rules: Format, evidence: Evidence, fingerprint: str) -> None:
    """The folder appears whole or not at all. It has no plots, since nothing checks those."""
    evidence = replace(evidence, sweeps=tuple(replace(s, plots=()) for s in evidence.sweeps))
    with tempfile.TemporaryDirectory(prefix=".hybridsp-", dir=target.parent) as scratch:
        folder = Path(scratch, "documents")
        for path, content in rules.conclude(evidence, fingerprint).documents.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        folder.rename(target)  # which fails if a file has appeared there meanwhile
