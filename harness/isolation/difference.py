"""The first round in which a node that runs alone does not do what the log says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from traceback import FrameSummary
from typing import Any, NamedTuple

import msgspec

from hybridsp.reference.errors import ProgramError, blamed_frame, cause_of
from hybridsp.reference.log import encodable, plain
from hybridsp.reference.tokens import Token, TokenSet, bit_positions

from ..graphs.values import counted
from .alone import LoneNode
from .excerpt import Entries, receivers

_SHOWN = 3
_LONGEST_VALUE = 120

_Action = tuple[str, int, str, tuple[Any, ...]]
"""One message or note: its list in the log, its target (0 for a note), kind and content."""


class Difference(NamedTuple):
    round: int
    node: int
    in_run: str
    alone: str
    line: str
    """``file:number`` in the program, or empty if that is unknown."""

    def sentence(self, name: str) -> str:
        where = f" ({self.line})" if self.line else ""
        return (
            f"In round {self.round}, node {name} {self.in_run} in the run, "
            f"but alone it {self.alone}{where}."
        )


def first_difference(alone: LoneNode, last: int, trace: bool) -> Difference | None:
    """Run the node up to round ``last``. With ``trace``, record its messages' lines there."""
    for now in alone.rounds(last):
        if trace and now == last:
            alone.trace_lines()
        if found := play_round(alone):
            return found
    return None


def play_round(alone: LoneNode) -> Difference | None:
    """Run the node for one round, and compare what it did with the log."""
    try:
        if alone.round == 1:
            alone.start()
        alone.act()
    except ProgramError as failure:
        error = failure.__cause__ or failure
        sent = "" if alone.logged_output else _describe(alone, _logged_actions(alone))
        in_run = sent or _logged_ending(alone)
        fails = f"fails with {cause_of(error)}"
        return Difference(alone.round, alone.id, in_run, fails, _location(blamed_frame(error)))
    found = _compare_actions(alone)
    if found or _ends_as_logged(alone):
        return found
    line = _location(alone.line())
    return Difference(alone.round, alone.id, _logged_ending(alone), _own_ending(alone), line)


def _compare_actions(alone: LoneNode) -> Difference | None:
    """Compare the round's messages and notes in any order, since drops and hash seeds change it."""
    done = alone.actions()
    if [_renumbered(alone, *item) for item in done] == alone.logged.actions.get(alone.round, []):
        return None
    tokens = alone.medium.table.tokens
    in_run = _logged_actions(alone)
    own = Counter(_single_actions(alone, done, tokens))
    if in_run == own:
        return None
    missing, surplus = in_run - own, own - in_run
    extra = (item[1] for item in done if surplus.keys() & _single_actions(alone, [item], tokens))
    line = alone.callers.get(id(next(extra, None))) or alone.line()
    halts_early = alone.id in alone.outputs and not alone.logged_output
    instead = _own_ending(alone) if halts_early else "does not"
    expected = _describe(alone, missing) or ("sends nothing more" if in_run else "sends nothing")
    found = _describe(alone, surplus) or instead
    return Difference(alone.round, alone.id, expected, found, _location(line))


def _renumbered(alone: LoneNode, key: str, entry: Any) -> tuple[str, Any]:
    if key == "batches":
        return key, (*entry[:3], alone.as_logged(entry[3]))
    if key == "global_tokens":
        return key, (*entry[:3], alone.excerpt.numbers.get(alone.medium.table.tokens[entry[3]]))
    return key, entry


def _logged_actions(alone: LoneNode) -> Counter[_Action]:
    entries = alone.logged.actions.get(alone.round, [])
    return Counter(_single_actions(alone, entries, alone.excerpt.tokens))


def _single_actions(alone: LoneNode, entries: Entries, tokens: list[Token]) -> Iterator[_Action]:
    """Split broadcasts into copies and batches into tokens, as a drop may have done in the log."""
    for key, entry in entries:
        if key == "notes":
            yield key, 0, entry[1], entry[2]
            continue
        _, _, kind, body = entry
        bodies = [body]
        if key == "batches":
            bodies = [tokens[i] for i in bit_positions(body)]
        elif key == "global_tokens":
            bodies = [tokens[body]]
        for v in receivers(entry, alone.neighbours):
            yield from ((key, v, kind, each) for each in bodies)


def _describe(alone: LoneNode, actions: Counter[_Action]) -> str:
    names = alone.instance.network.names
    phrases = []
    for key, target, kind, body in list(actions.elements())[:_SHOWN]:
        content = f"{kind}({', '.join(map(repr, body))})"
        if key == "notes":
            phrases.append(f"notes {content}")
        else:
            way = " globally" if key.startswith("global") else ""
            phrases.append(f"sends {content}{way} to node {names[target - 1]}")
    if actions.total() > _SHOWN:
        phrases.append(f"{actions.total() - _SHOWN:,} more")
    return " and ".join(phrases)


def _ends_as_logged(alone: LoneNode) -> bool:
    """Whether it goes on after this round as in the log, or halts with the same output."""
    logged = alone.logged_output
    if not logged or alone.id not in alone.outputs:
        return not logged and alone.id not in alone.outputs
    value = alone.outputs[alone.id]
    if isinstance(value, TokenSet):
        return logged.tokens is not None and alone.as_logged(value.bits) == logged.tokens
    try:
        return logged.tokens is None and _is_written_as(plain(value), logged.value)
    except (TypeError, OverflowError, RecursionError):
        return False


def _is_written_as(value: Any, logged: Any) -> bool:
    """Whether ``logged`` is the value as JSON. A set may be written in any order."""
    written = msgspec.json.decode(msgspec.json.encode(value, enc_hook=encodable))
    if written == logged:
        return True
    if type(written) is not type(logged) or type(logged) not in (list, dict):
        return False
    if isinstance(value, set | frozenset):
        return sorted(map(repr, written)) == sorted(map(repr, logged))
    if isinstance(value, dict) and written.keys() == logged.keys():
        return all(map(_is_written_as, value.values(), map(logged.get, written)))
    is_list = isinstance(value, list | tuple) and len(value) == len(logged)
    return is_list and all(map(_is_written_as, value, logged))


def _logged_ending(alone: LoneNode) -> str:
    output = alone.logged_output
    if not output:
        return "does not halt"
    if output.tokens is None:
        return _describe_output(output.value)
    return _describe_tokens([alone.excerpt.tokens[i] for i in bit_positions(output.tokens)])


def _own_ending(alone: LoneNode) -> str:
    if alone.id not in alone.outputs:
        return "does not halt"
    value = alone.outputs[alone.id]
    if isinstance(value, TokenSet):
        return _describe_tokens(list(value))
    return _describe_output(plain(value))


def _describe_tokens(tokens: Sequence[Token]) -> str:
    return f"{_describe_output(sorted(tokens))} ({counted(len(tokens), 'token')})"


def _describe_output(value: object) -> str:
    text = repr(value)
    return f"outputs {text}" if len(text) <= _LONGEST_VALUE else f"outputs {text[:_LONGEST_VALUE]}…"


def _location(line: FrameSummary | None) -> str:
    return f"{Path(line.filename).name}:{line.lineno}" if line else ""
