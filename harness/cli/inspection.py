"""The command ``inspect``."""

import re
import sys
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Annotated

from typer import Option

from . import options as o
from .terminal import say, show, show_json, show_table

if TYPE_CHECKING:
    from ..inspection import Event

_ROWS = 200
_LONGEST_CONTENT = 100


def inspect(
    log: o.LogPath,
    node: Annotated[
        list[str] | None,
        Option("--node", metavar="NODE", help="Only this node and its mail; may be repeated."),
    ] = None,
    rounds: Annotated[
        str | None,
        Option("--rounds", "--round", metavar="A-B", help="Only these rounds: 6, 6-9, 6- or -9."),
    ] = None,
    kind: Annotated[
        list[str] | None,
        Option("--kind", metavar="KIND", help="Only these messages or notes; may be repeated."),
    ] = None,
    step: Annotated[
        str | None, Option(metavar="LABEL", help="Only the rounds of this step.")
    ] = None,
    why: Annotated[
        str | None,
        Option(metavar="NODE", help="Trace the messages that led to this node's output."),
    ] = None,
    protocol: Annotated[
        str | None, Option(metavar="MODULE:FUNCTION", help="The program to --debug.")
    ] = None,
    debug: Annotated[
        bool, Option("--debug", help="Replay the --node alone, and open pdb at the --round.")
    ] = False,
    limit: Annotated[
        int | None,
        Option(
            min=0, metavar="N", help=f"Show at most N rows; 0 for all. Tables default to {_ROWS}."
        ),
    ] = None,
    json: o.Json = False,
) -> None:
    """Show what the nodes of a log received, sent and noted."""
    from .. import inspection
    from ..inspection.events import events

    nodes = list(map(o.as_typed, node or ()))
    span = _round_range(rounds)
    most = _ROWS if limit is None and not json else limit
    if debug or protocol:
        if not (debug and protocol and len(nodes) == 1) or why or kind or step or json:
            raise ValueError("to debug, give --debug, --protocol, one --node and a --round")
        inspection.debug_node(log, protocol, nodes[0], span.start if span else 1)
    elif why is not None:
        if nodes or rounds or kind or step:
            raise ValueError("--why takes no --node, --rounds, --kind or --step")
        chain = inspection.why(log, o.as_typed(why))
        shown = chain[-most:] if most else chain
        _show(shown, json)
        if earlier := len(chain) - len(shown):
            say(f"notice: {earlier:,} earlier rows are not shown; --limit 0 shows them.")
        if not chain or chain[-1].action != "output":
            say(f"notice: node {why} gave no output; these messages led to its last mail.")
    else:
        found = events(log, nodes, span, kind or (), step)
        shown = list(islice(found, most or None))
        more = sum(1 for _ in found)
        _show(shown, json)
        if more:
            say(f"notice: {more:,} more rows are not shown; --limit 0 shows them.")


def _round_range(text: str | None) -> range | None:
    if text is None:
        return None
    if match := re.fullmatch(r"(\d*)(-|:|\.\.)?(\d*)", text.strip(), re.ASCII):
        first, dash, last = match.groups()
        default_last = sys.maxsize if dash else int(first or 0)
        span = range(int(first or 1), int(last or default_last) + 1)
        if span and (first or last):
            return span
    raise ValueError(f"--rounds takes a round or a rising range, such as 6 or 6-9, not {text!r}")


def _show(events: Sequence["Event"], json: bool) -> None:
    if json:
        show_json([vars(event) for event in events])
    elif events:
        extras = [key for key in ("step", "reason") if any(getattr(e, key) for e in events)]
        rows = (
            (e.round, e.node, _action(e), _content(e), *(getattr(e, key) or "" for key in extras))
            for e in events
        )
        show_table(("round", "node", "event", "content", *extras), rows)
    else:
        show("nothing matches")


def _action(event: "Event") -> str:
    if event.channel is None:
        return event.action
    way = "from" if event.action in ("received", "missed") else "to"
    peer = "neighbours" if event.peer is None else event.peer
    channel = " (global)" if event.channel == "global" else ""
    return f"{event.action} {way} {peer}{channel}"


def _content(event: "Event") -> str:
    if event.kind is None:
        text = "null (∞)" if event.content is None else str(event.content)
    else:
        text = f"{event.kind}({', '.join(map(str, event.content))})"
    if len(text) <= _LONGEST_CONTENT:
        return text
    size = f" ({len(event.content):,} in all)" if isinstance(event.content, list) else ""
    return f"{text[:_LONGEST_CONTENT]}…{size}"
