"""Text as ASCII LaTeX that pdflatex compiles in any font encoding, whatever the text holds."""

import re
from itertools import groupby
from unicodedata import ucd_3_2_0 as unicode  # frozen, unlike the current tables

from .text import BREAK, Code, Plain, Strong, Text, code_point, spans


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {c: form % name for c, name in zip(characters, names.split(), strict=True)}


_MATH = {
    **_commands("αβγδεζηθ", "alpha beta gamma delta varepsilon zeta eta theta", "\\%s "),
    **_commands("λμξπρστφω", "lambda mu xi pi rho sigma tau varphi omega", "\\%s "),
    **_commands(
        "ΓΔΘΛΣΦΩℓ∞∅", "Gamma Delta Theta Lambda Sigma Phi Omega ell infty emptyset", "\\%s "
    ),
    **_commands("≤≥≠≈∈⊆→×·√", "le ge ne approx in subseteq to times cdot surd", "\\%s "),
    **_commands("⌈⌉⌊⌋†", "lceil rceil lfloor rfloor dagger", "\\%s "),
    "−": "-",
    "′": "{}'",
    "²": "{}^2",
    "³": "{}^3",
    "₂": "{}_2",
}
_TEXT = {
    **{c: "\\" + c for c in "#$%&{}"},
    **_commands("\\<>|", "backslash less greater bar", "\\text%s{}"),
    **_commands("ßæÆøØłŁœŒ…", "ss ae AE o O l L oe OE dots", "\\%s{}"),
    **{c: f"\\ensuremath{{{command.strip()}}}" for c, command in _MATH.items()},
    "_": r"\_",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': r"\texttt{\char34}",
    "`": "{}`",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "†": r"\ensuremath{{}^\dagger}",
}
_CODE = {c: f"\\symbol{{{ord(c)}}}" for c in '\\{}_^~"<>|$'}
_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
    "` ' ^ ~ = u . \" r H v c",
    "\\%s",
)

_NAMES = re.compile(r"(?<![a-z])(?:log|ln)(?![a-z])|SPD")
_FORMULA = re.compile(rf"[A-Za-z0-9()+=<>/|.,^_Õ\u0303{''.join(_MATH)}]+")
_OPERAND = r"t\([^()]*\)|\\mathit\{SPD\}|⌊[^⌊⌋]*⌋|[0-9]+(?:\.[0-9]+)?|[A-Za-z]"
_GROUP = rf"(?:\(((?:[^()]|\([^()]*\))*)\)|(−?(?:{_OPERAND})|−\([^()]*\)))"
_WORD = re.compile(r"(\s+|-|'s|[,.:;]+(?=\s|$))")
_PRODUCTS = {"kh", "nc", "nW", "kL", "pq"}
_LONG_WORD = re.compile(r"(\S{14})(?=\S{4})")
_BREAKS = re.compile(r"(\\[a-zA-Z]+)|(?<=\w)[-:/,.](?=[a-z])|[a-zA-Z0-9]{12}(?=\w{3})")
_SAFE_NAME = re.compile(r"[A-Za-z0-9.,:()'/+=_-]+( [A-Za-z0-9.,:()'/+=_-]+)*")
_GAP = "\0"  # stands for \allowbreak; `spans` has spelled out any real one


def text(content: Text) -> str:
    return "".join(map(_span, spans(content)))


def breakable(source: str) -> str:
    """LaTeX in which a name may break after its punctuation or 12 letters, but no command does."""
    return _BREAKS.sub(lambda found: found[1] or found[0] + r"\hybridspBreak{}", source)


def fits_in_macro_name(name: str) -> bool:
    return len(name) < 200 and _SAFE_NAME.fullmatch(name) is not None


def _span(span: str) -> str:
    if span == BREAK:
        return r"\endgraf\vspace{2pt}"
    if isinstance(span, Code):
        return f"\\texttt{{{_escape(span, _TEXT | _CODE)}}}"
    if isinstance(span, Plain):
        return _escape(span, _TEXT)
    return f"\\textbf{{{_prose(span)}}}" if isinstance(span, Strong) else _prose(span)


def _escape(span: str, table: dict[str, str]) -> str:
    gapped = " ".join(
        _LONG_WORD.sub(rf"\1{_GAP}", word) if len(word) > 24 else word for word in span.split(" ")
    )
    apart = (
        "-{}" if c == after == "-" else _character(c, table)
        for c, after in zip(gapped, [*gapped[1:], ""], strict=False)
    )
    return "".join(apart)


def _character(c: str, table: dict[str, str]) -> str:
    if c == _GAP:
        return r"\allowbreak{}"
    if c in table or c.isascii():
        return table.get(c, c)
    base, *marks = list(unicode.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{{code_point(c)}}}"


def _prose(span: str) -> str:
    """Each run of words that look like a formula is set as one."""
    words = [word for word in _WORD.split(span) if word]
    flags = [_is_formula(word) for word in words]
    for i in range(1, len(words) - 1):
        flags[i] = flags[i] or (words[i] == " " and flags[i - 1] and flags[i + 1])
    runs = groupby(zip(flags, words, strict=True), key=lambda pair: pair[0])
    joined = [(formula, "".join(word for _, word in run)) for formula, run in runs]
    return "".join(
        f"${_formula(run)}$" if formula and not _is_number(run) else _escape(run, _TEXT)
        for formula, run in joined
    )


def _is_number(run: str) -> bool:
    return re.fullmatch(r"[0-9.,() ]*", run) is not None


def _is_formula(word: str) -> bool:
    letters = re.findall(r"[A-Za-z]{2,}", _NAMES.sub(" ", word))
    return (
        _FORMULA.fullmatch(word) is not None
        and set(letters) <= _PRODUCTS
        and re.fullmatch(r"[aA†]|\(?E[0-9]\)?|[AB]\.[0-9]|[,.()]+", word) is None
    )


def _formula(run: str) -> str:
    """A run of words as TeX's mathematics. The result has balanced braces, whatever the run.

    Until the last line, the characters 0, 1 and 2 stand for an empty base, "{" and "}".
    """
    run = _NAMES.sub(lambda name: r"\mathit{SPD}" if name[0] == "SPD" else f"\\{name[0]} ", run)
    run = re.sub(
        r"(?<=[^\s(√^_])([\^_])" + _GROUP, lambda m: f"\0{m[1]}\1{m[2] or m[3] or ''}\2", run
    )
    run = re.sub("√" + _GROUP, lambda m: f"\\sqrt\1{m[1] or m[2] or ''}\2", run)
    run = re.sub(r"(?<!\x00)[\^_]", lambda m: f"\\mbox{{{_TEXT[m[0]]}}}", run)
    run = re.sub("(.)\u0303", lambda m: r"\tilde\Omega " if m[1] == "Ω" else r"\tilde\Theta ", run)
    symbols = _MATH | {"Õ": r"\tilde O", "\0": "{}", "\1": "{", "\2": "}", "\u0303": ""}
    run = re.sub(r"(?<=[0-9]),(?=[0-9]{3})", "{,}", run)
    return "".join(symbols.get(c, c) for c in run)
