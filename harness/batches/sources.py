"""A digest of hybridsp's own code, so that stored work is reused only by the code that did it."""

import hashlib
from importlib.resources import files
from pathlib import Path


def source_digest(*packages: str) -> str:
    """A digest of the Python files in these sub-packages, independent of their line ends."""
    digest = hashlib.sha256()
    for package in packages:
        for path in sorted(Path(str(files(f"hybridsp.{package}"))).rglob("*.py")):
            digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()
