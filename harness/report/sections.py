"""The parts of the page that are text: the verdict, the witnesses, the checks and the settings."""

import math
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from xml.etree.ElementTree import Element

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.auditor import DEPARTS

from ..messages.pointers import LogName, inspect_command
from .markup import Child, clip, tag

_MAX_ITEMS = 24
_MAX_SENTENCE = 1000


def card(title: str, *children: Child) -> Element:
    return tag("section", tag("h2", title), *children)


def headline(result: Audit) -> str:
    """What ran, and on what."""
    form = " as printed" if result.header.as_printed else ""
    origin = clip(result.header.graph.origin or "a graph", 80)
    return f"{clip(result.protocol, 80)}{form} on {origin}"


def banner(result: Audit) -> Element:
    """The verdict with all its caveats, and the main figures."""
    statuses = Counter(check.status for check in result.checks)
    tally = ", ".join(f"{status}: {count}" for status, count in statuses.most_common())
    facts = f"{result.n:,} nodes · {len(result.header.graph.edges):,} edges · seed {result.seed}"
    return tag(
        "header",
        tag("h1", headline(result), " ", tag("span", result.verdict, class_=result.verdict)),
        tag("p", f"{facts} · {len(result.checks)} checks ({tally})"),
        tag("p", DEPARTS, class_="caveat") if result.departs_only else None,
        *(tag("p", clip(caveat, sys.maxsize), class_="caveat") for caveat in result.accepted),
        tag("ul", *(tag("li", tag("b", _figure(x)), " ", name) for x, name in _tiles(result))),
    )


def _tiles(result: Audit) -> Iterator[tuple[object, str]]:
    figures = result.figures

    def bounded(name: str, key: str) -> str:
        return f"{name} (bound {_figure(figures[key])})" if key in figures else name

    yield result.rounds, bounded("rounds", "round_bound")
    yield result.messages["local"], "local messages"
    yield result.messages["global"], "global messages"
    yield result.drops, "dropped"
    if "stretch" in figures:
        yield figures["stretch"], bounded("stretch", "stretch_bound")
    if isinstance(share := figures.get("exercised"), int | float):
        yield f"{share:.0%}", "exercised (needed more than the local search)"
    for name in result.header.declared.figures[:_MAX_ITEMS]:
        if name in figures:
            yield figures[name], clip(name)


def witnesses(result: Audit, findings: Sequence[Check], log: LogName) -> Element | None:
    """One box for each check that is violated or unlucky."""
    boxes = (
        tag(
            "aside",
            tag("button", "Show", hidden="", data_witness=index, aria_label=f"Show {check.name}"),
            tag("b", f"{check.name} is {check.status}. "),
            clip(check.witness, _MAX_SENTENCE),
            tag("small", f"{check.kind} check · {clip(check.statement, _MAX_SENTENCE)}"),
            _command(result, check, log),
            class_=check.status,
        )
        for index, check in enumerate(findings)
    )
    if not findings:
        return None
    title = "Witness" if len(findings) == 1 else f"{len(findings)} witnesses"
    return card(title, tag("div", *boxes, id="witnesses"))


def _command(result: Audit, check: Check, log: LogName) -> Element | None:
    command = inspect_command(result, check, log)
    return tag("code", clip(command, _MAX_SENTENCE)) if command else None


def checks(result: Audit, log: LogName) -> Element:
    """The table of all checks."""

    def reason(check: Check) -> Element | None:
        if check.status != "vacuous":
            return None
        text = clip(check.witness or "The run had no case for this check.", _MAX_SENTENCE)
        return tag("small", text, _command(result, check, log))

    columns = ("Check", "Kind", "Statement", "Status", "Cases", "Margin")
    head = tag("thead", tag("tr", *(tag("th", name) for name in columns)))
    rows = (
        tag(
            "tr",
            tag("td", clip(check.name, 80)),
            tag("td", check.kind),
            tag("td", clip(check.statement, _MAX_SENTENCE), reason(check)),
            tag("td", tag("span", check.status, class_=check.status)),
            tag("td", _figure(check.cases)),
            tag("td", "" if check.margin is None else _figure(check.margin)),
        )
        for check in result.checks
    )
    return card(
        "Checks",
        tag("div", tag("table", head, tag("tbody", *rows), id="checks")),
        remarks(
            "Only lemma and answer checks are evidence for or against a statement. A model check "
            "fails if the run breaks a rule of the model, and a transcript check if it departs "
            "from the reference implementation.",
            "The margin is the smallest gap between a check's bound and a measured value.",
            "A check is unlucky if an event that holds with high probability did not happen in "
            "this run. That refutes no statement.",
        ),
    )


def settings(result: Audit) -> Element:
    """The model, the parameters, what was measured, and how the graph was read."""
    header = result.header
    model = result.to_json()["model"]
    capacity = "∞" if model["lambda"] is None else f"{model['lambda']:,}"
    measured = {name: x for name, x in sorted(result.figures.items()) if name != "accepted"}
    entries = {
        "Model": f"{model['name']}: λ = {capacity}, γ = {model['gamma']:,} "
        f"({model['gamma_per_log_n']:.3g} log n), messages of {model['words']} × "
        f"{model['word_bits']} bits ({model['message_bits_per_log_n']:.3g} log n)",
        "Parameters": _pairs(header.parameters),
        "Measured": _pairs(measured, None),
        "Graph": _join_first((clip(text, 300) for text in header.graph.notices), " "),
    }
    rows = [(tag("dt", key), tag("dd", text)) for key, text in entries.items() if text]
    return card("Run", tag("dl", *chain.from_iterable(rows)))


def remarks(*sentences: str | bool) -> Element:
    """A paragraph of small print. Pass ``condition and sentence``: False is left out."""
    return tag("p", " ".join(s for s in sentences if isinstance(s, str)), class_="remark")


def _pairs(values: Mapping[str, object], most: int | None = _MAX_ITEMS) -> str:
    return _join_first((f"{clip(name)} = {_figure(x)}" for name, x in values.items()), ", ", most)


def _join_first(texts: Iterable[str], separator: str, most: int | None = _MAX_ITEMS) -> str:
    rest = iter(texts)
    shown = separator.join(islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} (and {more:,} more)" if more else shown


def _figure(value: object) -> str:
    if value == math.inf:
        return "∞"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return clip(f"{value:,}" if type(value) is int else value)
