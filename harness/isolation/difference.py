"""The first round in which a node that runs alone does not do what the log says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from traceback import FrameSummary
from typing import Any, NamedTuple

import msgspec

from hybridsp.reference.blame import blamed_frame, cause_of
from hybridsp.reference.errors import ProgramError
from hybridsp.reference.log import plain
from hybridsp.reference.tokens import Token, TokenSet, bit_positions

from .alone import Alone
from .script import Entries

_SHOWN = 3
_LONGEST_VALUE = 120

_Deed = tuple[str, int, str, tuple[Any, ...]]
"""A list's name, a target, a kind or a note's name, and the words, token or values."""


class Difference(NamedTuple):
    round: int
    node: int
    in_run: str
    alone: str
    line: str
    """``file:number``, or nothing."""

    def sentence(self, name: str) -> str:
        where = f" ({self.line})" if self.line else ""
        return (
            f"In round {self.round}, node {name} {self.in_run} in the run, "
            f"but alone it {self.alone}{where}."
        )


def first_difference(alone: Alone, last: int, watch: int | None = None) -> Difference | None:
    """Run the node up to round ``last``. In round ``watch``, find the line of each message."""
    for now in alone.rounds(last):
        if now == watch:
            alone.watch()
        if found := play_round(alone):
            return found
    return None


def play_round(alone: Alone) -> Difference | None:
    """Let the node act, and hold what it did against the log."""
    try:
        if alone.round == 1:
            alone.start()
        alone.act()
    except ProgramError as failure:
        error = failure.__cause__ or failure
        sent = _tell(alone, Counter(_singly(alone, alone.part.deeds.get(alone.round, []), True)))
        in_run = _logged_output(alone) if _halts(alone) else sent or "goes on"
        fails = f"fails with {cause_of(error)}"
        return Difference(alone.round, alone.id, in_run, fails, _place(blamed_frame(error)))
    return _in_deeds(alone) or _in_output(alone)


def _in_deeds(alone: Alone) -> Difference | None:
    """Order within a round does not count, since drops and hash seeds change it."""
    done, logged = alone.deeds(), alone.part.deeds.get(alone.round, [])
    if [_renumbered(alone, *item) for item in done] == logged:
        return None
    in_run, own = Counter(_singly(alone, logged, True)), Counter(_singly(alone, done, False))
    if in_run == own:
        return None
    missing, surplus = in_run - own, own - in_run
    guilty = (item[1] for item in done if surplus.keys() & _singly(alone, [item], False))
    line = alone.callers.get(id(next(guilty, None))) or alone.line()
    instead = _own_output(alone) if alone.id in alone.outputs and not _halts(alone) else "does not"
    return Difference(
        alone.round,
        alone.id,
        _tell(alone, missing) or ("sends nothing more" if in_run else "sends nothing"),
        _tell(alone, surplus) or instead,
        _place(line),
    )


def _renumbered(alone: Alone, key: str, entry: Any) -> tuple[str, Any]:
    if key == "batches":
        return key, (*entry[:3], alone.as_logged(entry[3]))
    if key == "global_tokens":
        return key, (*entry[:3], alone.script.numbers.get(alone.medium.table.tokens[entry[3]]))
    return key, entry


def _singly(alone: Alone, entries: Entries, is_logged: bool) -> Iterator[_Deed]:
    """Each copy of a broadcast and each token of a batch, since a drop can split them."""
    tokens = alone.script.tokens if is_logged else alone.medium.table.tokens
    for key, entry in entries:
        if key == "notes":
            yield key, 0, entry[1], entry[2]
            continue
        _, target, kind, body = entry
        bodies = [body]
        if key in ("batches", "global_tokens"):
            bodies = [tokens[i] for i in (bit_positions(body) if key == "batches" else bodies)]
        for v in (target,) if target else alone.neighbours[alone.id]:
            yield from ((key, v, kind, each) for each in bodies)


def _tell(alone: Alone, deeds: Counter[_Deed]) -> str:
    names, told = alone.instance.network.names, []
    for key, target, kind, body in list(deeds.elements())[:_SHOWN]:
        content = f"{kind}({', '.join(map(repr, body))})"
        if key == "notes":
            told.append(f"notes {content}")
        else:
            way = " globally" * key.startswith("global")
            told.append(f"sends {content}{way} to node {names[target - 1]}")
    more = deeds.total() - len(told)
    return " and ".join(told) + f" and {more:,} more" * (more > 0)


def _halts(alone: Alone) -> bool:
    return alone.part.output is not None and alone.part.output.round == alone.round


def _in_output(alone: Alone) -> Difference | None:
    halts, halted = _halts(alone), alone.id in alone.outputs
    if halts == halted and (not halts or _is_logged_output(alone)):
        return None
    in_run = _logged_output(alone) if halts else "goes on"
    own = _own_output(alone) if halted else "goes on"
    return Difference(alone.round, alone.id, in_run, own, _place(alone.line()))


def _is_logged_output(alone: Alone) -> bool:
    value, logged = alone.outputs[alone.id], alone.part.output
    assert logged
    if isinstance(value, TokenSet):
        return logged.tokens is not None and alone.as_logged(value.bits) == logged.tokens
    try:
        return logged.tokens is None and _is_written_as(plain(value), logged.value)
    except (TypeError, OverflowError, RecursionError):
        return False


def _as_json(value: object) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value, enc_hook=_plain_numpy))


def _plain_numpy(value: object) -> Any:
    if (converted := plain(value)) is value:
        raise TypeError("not JSON data")
    return converted


def _is_written_as(value: Any, logged: Any) -> bool:
    """Whether the log may hold this for the value. It lists a set in the order of its hashes."""
    written = _as_json(value)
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


def _logged_output(alone: Alone) -> str:
    output = alone.part.output
    assert output
    if output.tokens is None:
        return _outputs(output.value)
    return _outputs_tokens([alone.script.tokens[i] for i in bit_positions(output.tokens)])


def _own_output(alone: Alone) -> str:
    value = alone.outputs[alone.id]
    return _outputs_tokens(list(value)) if isinstance(value, TokenSet) else _outputs(plain(value))


def _outputs_tokens(tokens: Sequence[Token]) -> str:
    return f"{_outputs(sorted(tokens))} ({len(tokens):,} tokens)"


def _outputs(value: object) -> str:
    text = repr(value)
    return f"outputs {text[:_LONGEST_VALUE]}{'…' * (len(text) > _LONGEST_VALUE)}"


def _place(line: FrameSummary | None) -> str:
    return f"{Path(line.filename).name}:{line.lineno}" if line else ""
