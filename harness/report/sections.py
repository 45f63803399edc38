"""The parts of the page that are text: the verdict, the witnesses, the checks and the settings."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from xml.etree.ElementTree import Element

from hybridsp.checkers import Audit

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
    """The verdict and the main figures."""
    statuses = Counter(check.status for check in result.checks)
    tally = ", ".join(f"{status}: {count}" for status, count in statuses.most_common())
    facts = f"{result.n:,} nodes · {len(result.header.graph.edges):,} edges · seed {result.seed}"
    figures = result.figures
    bound = figures.get("round_bound")
    tiles: list[tuple[object, str]] = [
        (result.rounds, "rounds" + (f" (bound {_figure(bound)})" if bound else "")),
        (result.messages["local"], "local messages"),
        (result.messages["global"], "global messages"),
        (result.drops, "dropped"),
    ]
    if "stretch" in figures and "stretch_bound" in figures:
        tiles.append((figures["stretch"], f"stretch (bound {_figure(figures['stretch_bound'])})"))
    if isinstance(share := figures.get("exercised"), int | float):
        tiles.append((f"{share:.0%}", "beyond the local search"))
    return tag(
        "header",
        tag("h1", headline(result), " ", tag("span", result.verdict, class_=result.verdict)),
        tag("p", f"{facts} · {len(result.checks)} checks ({tally})"),
        tag("ul", *(tag("li", tag("b", _figure(value)), name) for value, name in tiles)),
    )


def witnesses(result: Audit) -> Iterator[Element]:
    """One box for each check that is violated or unlucky."""
    for check in result.checks:
        if check.witness:
            yield tag(
                "aside",
                tag("b", f"{check.name} is {check.status}. "),
                clip(check.witness, _MAX_SENTENCE),
                tag("small", clip(check.statement, _MAX_SENTENCE)),
                class_=check.status,
            )


def checks(result: Audit) -> Element:
    """The table that ``hybridsp check`` prints."""
    head = (tag("th", name) for name in ("Check", "Statement", "Status", "Cases", "Margin"))
    rows = (
        tag(
            "tr",
            tag("td", check.name),
            tag("td", clip(check.statement, _MAX_SENTENCE)),
            tag("td", tag("span", check.status, class_=check.status)),
            tag("td", _figure(check.cases)),
            tag("td", "" if check.margin is None else _figure(check.margin)),
        )
        for check in result.checks
    )
    return card(
        "Checks",
        tag("div", tag("table", tag("thead", tag("tr", *head)), tag("tbody", *rows))),
        remarks(
            "The margin is the least slack under a check's bound.",
            "A vacuous check had nothing to examine.",
            "An unlucky one lost a with-high-probability premise, so its conclusion was not owed.",
        ),
    )


def settings(result: Audit) -> Element:
    """The model, the parameters, what was measured, and how the graph was read."""
    header, model = result.header, result.to_json()["model"]
    capacity = "∞" if model["lambda"] is None else f"{model['lambda']:,}"
    entries = {
        "Model": f"{model['name']}: λ = {capacity}, γ = {model['gamma']:,} "
        f"({model['gamma_per_log_n']:.3g} log n), messages of {model['words']} × "
        f"{model['word_bits']} bits ({model['message_bits_per_log_n']:.3g} log n)",
        "Parameters": _pairs(header.parameters),
        "Measured": _pairs(dict(sorted(result.figures.items()))),
        "Graph": _some((clip(text, 300) for text in header.graph.notices), " "),
    }
    rows = (
        part for key, text in entries.items() if text for part in (tag("dt", key), tag("dd", text))
    )
    return card("Run", tag("dl", *rows))


def remarks(*sentences: str | bool) -> Element:
    """Small print, of those sentences that apply."""
    return tag("p", " ".join(s for s in sentences if isinstance(s, str)), class_="remark")


def _pairs(values: Mapping[str, object]) -> str:
    return _some((f"{clip(name)} = {_figure(value)}" for name, value in values.items()), ", ")


def _some(texts: Iterable[str], separator: str) -> str:
    rest = iter(texts)
    shown = separator.join(islice(rest, _MAX_ITEMS))
    more = sum(1 for _ in rest)
    return f"{shown} (and {more:,} more)" if more else shown


def _figure(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return clip(f"{value:,}" if type(value) is int else value)
