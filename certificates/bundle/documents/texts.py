"""The fixed texts of the documents, from this folder's TOML files and templates."""

import tomllib
from collections.abc import Iterable, Sequence
from functools import cache, partial
from importlib.resources import files
from typing import Any

from ..escaping.templates import fill_template
from ..escaping.text import Column, Table, Text

fill = partial(fill_template, __package__)


@cache
def entries(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text("utf-8"))


def prose(text: str) -> str:
    """A text of a TOML file on one line."""
    return " ".join(text.split())


def table(name: str, rows: Iterable[Sequence[Text]], **applies: object) -> Table:
    """The rows with their caption and columns from tables.toml, and each note that applies."""
    texts = entries("tables.toml")
    notes = [texts["notes"][note] for note, reason in applies.items() if reason]
    caption = prose(" ".join([texts[name]["caption"], *notes]))
    return Table(name, caption, [Column(**each) for each in texts[name]["columns"]], list(rows))
