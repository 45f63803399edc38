"""The 48 numbered statements of the paper, read from statements.toml."""

import tomllib
from importlib.resources import files
from typing import NamedTuple


class Statement(NamedTuple):
    """A statement, and what may count as evidence for it."""

    name: str
    says: str
    protocol: str | None = None
    """Only this protocol's runs count, although others share some of its checks."""
    whole: str | None = None
    """The claim that states all of it. Every other claim is about a part."""
    caveat: str | None = None
    unweighted: bool = False
    """Only runs with unit weights count."""


_TEXT = (files(__package__) / "statements.toml").read_text("utf-8")
STATEMENTS = tuple(Statement(name, **fields) for name, fields in tomllib.loads(_TEXT).items())
