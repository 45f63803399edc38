"""GML, with nodes by id. Labels may repeat or be absent, and so may edges repeat."""

import html
import re
from collections.abc import Iterator
from typing import Any

from hybridsp.reference.errors import InputError

from .builder import Builder, matches_by_line
from .limits import check_nesting
from .values import number_or_text, shown

# A string ends at a quote before white space or a bracket: files have stray quotes inside them.
_TOKEN = r'#.*|"(?:[^"]++|"(?![\s\]]|\Z))*+"|[\[\]"]|[^\s\[\]"]+'
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_STRUCTURE = {"graph", "node", "edge", "id", "source", "target", "directed"}

Record = dict[str, Any]


def read(text: str, builder: Builder) -> None:
    tokens = _tokens(text, builder)
    record: Record = {}
    opened: list[tuple[str, int | None, Record]] = []  # key, line and parent of each open list
    for token in tokens:
        if token == "]" and opened:
            key, builder.line, parent = opened.pop()
            if len(opened) == 1 and opened[0][0] == "graph" and key in ("node", "edge"):
                _add_element(key, record, builder)
            else:
                _store(parent, key, record)
            record = parent
            continue
        key, value = _entry(token, tokens)
        if value != "[":
            _store(record, key, _scalar(value))
            continue
        if key == "graph" and not opened and key in record:
            raise InputError("a second graph starts here; keep one graph in a file")
        if key in ("node", "edge") and len(opened) != 1:
            raise InputError(
                f"this {key} is not directly inside 'graph [ ... ]'; check the brackets"
            )
        opened.append((key, builder.line, record))
        check_nesting(len(opened))
        record = {}
    if opened:
        key, builder.line, _ = opened[-1]
        raise InputError(f"'{key} [' is never closed; is the file cut short?")
    if not isinstance(record.get("graph"), dict):
        raise InputError("expected 'graph [ ... ]', as in a GML file")
    builder.directed = record["graph"].get("directed") == 1


def _tokens(text: str, builder: Builder) -> Iterator[str]:
    for builder.line, match in matches_by_line(_TOKEN, text):
        if match[0] == '"':
            raise InputError("a string is never closed")
        if not match[0].startswith("#"):
            yield match[0]


def _entry(key: str, tokens: Iterator[str]) -> tuple[str, str]:
    """A key and the token of its value."""
    if not _KEY.fullmatch(key):
        raise InputError(f"expected a GML key, found {shown(key)}")
    value = next(tokens, "]")
    if value == "]":
        raise InputError(f"the key {shown(key)} has no value")
    return key.lower() if key.lower() in _STRUCTURE else key, value


def _scalar(token: str) -> object:
    if token.startswith('"'):
        return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), token[1:-1])
    return number_or_text(token)


def _store(record: Record, key: str, value: object) -> None:
    """A repeated key makes a list."""
    if key not in record:
        record[key] = value
    elif isinstance(record[key], list):
        record[key].append(value)
    else:
        record[key] = [record[key], value]


def _take_id(record: Record, key: str, owner: str) -> str:
    value = record.pop(key, None)
    if not isinstance(value, str | int | float):
        raise InputError(f"this {owner} needs exactly one {key!r}")
    return str(value)


def _add_element(kind: str, record: Record, builder: Builder) -> None:
    if kind == "node":
        record.setdefault("id", record.get("label"))
        builder.add_node(_take_id(record, "id", kind), record)
    else:
        builder.add_edge(_take_id(record, "source", kind), _take_id(record, "target", kind), record)
