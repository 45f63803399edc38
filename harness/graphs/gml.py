"""GML, with nodes by id. Labels may repeat or be absent, and so may edges repeat."""

import html
import re
from collections.abc import Iterator
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder, expected
from .limits import check_nesting
from .values import number_or_text, shown

# A string ends at a quote before white space or a bracket: files have stray quotes inside them.
_TOKEN = r'#.*|"(?:[^"]++|"(?![\s\]]|\Z))*+"|[\[\]"]|[^\s\[\]"]+'
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_STRUCTURE = {"graph", "node", "edge", "id", "source", "target", "directed"}


def read(text: str, builder: Builder) -> None:
    tokens = (token for token in builder.matches(_TOKEN, text) if not token.startswith("#"))
    graph = _record(tokens, [], builder).get("graph")
    if not isinstance(graph, dict):
        raise InputError("expected 'graph [ ... ]', as in a GML file")
    builder.directed = graph.get("directed") == 1


def _record(tokens: Iterator[str], path: list[str], builder: Builder) -> dict[str, Any]:
    """The entries up to the bracket that closes the last key of `path`. Repeats make a list."""
    check_nesting(len(path))
    line = builder.line
    entries: dict[str, list[object]] = {}
    while (key := next(tokens, "")) and not (key == "]" and path):
        if not _KEY.fullmatch(key):
            raise expected("a GML key", key)
        key = key.lower() if key.lower() in _STRUCTURE else key
        value = next(tokens, "]")
        if value in ("]", '"'):
            raise InputError(f"{shown(key)} has no value, or a string is never closed")
        if value != "[":
            entries.setdefault(key, []).append(_scalar(value))
        elif key == "graph" and not path and key in entries:
            raise InputError("a second graph starts here; keep one graph in a file")
        elif key not in ("node", "edge"):
            entries.setdefault(key, []).append(_record(tokens, [*path, key], builder))
        elif path == ["graph"]:
            _add_element(key, _record(tokens, [*path, key], builder), builder)
        else:
            raise InputError(f"this {key} is not directly inside 'graph [ ]'; check the brackets")
    builder.line = line
    if path and not key:
        raise InputError(f"'{path[-1]} [' is never closed; is the file cut short?")
    return {key: values[0] if len(values) == 1 else values for key, values in entries.items()}


def _scalar(token: str) -> object:
    if token.startswith('"'):
        return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), token[1:-1])
    return number_or_text(token)


def _add_element(kind: str, record: dict[str, Any], builder: Builder) -> None:
    def take(key: str, default: object = None) -> str:
        if not isinstance(value := record.pop(key, default), str | int | float):
            raise InputError(f"this {kind} needs exactly one {key!r}")
        return str(value)

    if kind == "node":
        builder.add_node(take("id", record.get("label")), record)
    else:
        builder.add_edge(take("source"), take("target"), record)
