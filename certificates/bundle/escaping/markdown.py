"""Text as GitHub's Markdown."""

import re

from .text import BREAK, Code, Strong, Text, spans

_SPECIAL = re.compile(r"[\\`*\[\]<>|&~$]|(?<![A-Za-z0-9])_|(?<=[ ])_|_(?![A-Za-z0-9])")


def text(content: Text) -> str:
    return "".join(map(_span, spans(content)))


def _span(span: str) -> str:
    if span == BREAK:
        return "<br>"
    if isinstance(span, Code) and span and not set(span) & set("`|"):
        return f"`{span}`"
    escaped = _SPECIAL.sub(lambda match: "\\" + match[0], span)
    return f"**{escaped}**" if isinstance(span, Strong) else escaped
