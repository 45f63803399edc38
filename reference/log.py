"""The writer of the round log that docs/reference/log-format.md specifies."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any, BinaryIO

import msgspec
import numpy as np

from .instance import Instance
from .tokens import TokenSet, TokenTable, bit_positions
from .traffic import Traffic

FORMAT_VERSION = 3
_MANY = 64
"""Beyond so many tokens, the time to write a list matters more than its size."""
_FEW = 12
"""Up to so many tokens, a loop finds their numbers faster than numpy."""


def plain(value: Any) -> Any:
    """A node's output as JSON data: ∞ becomes ``None``, and whole floats integers."""
    if type(value) is int:
        return value
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype == float and np.all((np.abs(value) < 2**53) & (np.trunc(value) == value)):
            return value.astype(np.int64).tolist()
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [
            int(item) if type(item) is float and item.is_integer() else plain(item)
            for item in value
        ]
    if isinstance(value, float):
        if value == math.inf:
            return None
        return int(value) if value.is_integer() else value
    return value


def _batch(bits: int) -> list[int] | str:
    """A set of tokens as a list of their numbers, or in hexadecimal if that is cheaper."""
    count = bits.bit_count()
    length = bits.bit_length()
    # One number in a list takes as much room as 24 bits in hexadecimal, and as much time as 128.
    bits_per_number = 128 if count > _MANY else 24
    if bits_per_number * count >= length:
        return bits.to_bytes((length + 7) // 8).hex().removeprefix("0") or "0"
    if count > _FEW:
        return bit_positions(bits)
    numbers = []
    while bits:
        highest = bits.bit_length() - 1
        numbers.append(highest)
        bits ^= 1 << highest
    return numbers[::-1]


def _lists(traffic: Traffic) -> dict[str, Any]:
    lists = {
        "local": traffic.local,
        "batches": [(u, v, kind, _batch(bits)) for u, v, kind, bits in traffic.batches],
        "global": traffic.global_,
        "global_tokens": traffic.global_tokens,
    }
    return {key: records for key, records in lists.items() if records}


class LogWriter:
    """Writes one run's records in order."""

    def __init__(self, stream: BinaryIO, table: TokenTable) -> None:
        self._stream = stream
        self._table = table
        self._tokens_written = 0
        self._digest = hashlib.sha256()
        self._encode = msgspec.json.Encoder(enc_hook=encodable).encode

    def header(self, instance: Instance) -> None:
        network, model, inputs = instance.network, instance.model, instance.inputs
        graph_keys = ("n", "edges", "names", "scale", "origin", "notices")
        given = {key: value for key, value in vars(inputs).items() if value is not None}
        own = instance.protocol.own_problem
        declared = {
            "problem": own.name if own else None,
            "checks": [checker.name for checker in instance.protocol.checkers],
            "figures": list(instance.protocol.figures),
            "round_bound": instance.round_bound,
            "covers": instance.protocol.covers,
        }
        self._write(
            type="header",
            format="hybridsp-log",
            version=FORMAT_VERSION,
            graph={key: getattr(network, key) for key in graph_keys},
            model=model.as_logged(network.n),
            protocol=instance.protocol.name,
            problem=instance.protocol.problem,
            stretch=instance.stretch,
            as_printed=instance.as_printed,
            parameters=dict(sorted(instance.parameters.items())),
            derived=instance.derived,
            declared={key: value for key, value in declared.items() if value not in (None, [])},
            inputs=given,
            seed=instance.seed,
        )

    def round(
        self, number: int, delivered: Traffic, dropped: Traffic | None, notes: Sequence[object]
    ) -> None:
        fields = _lists(delivered)
        if dropped:
            fields["dropped"] = _lists(dropped)
        if notes:
            fields["notes"] = notes
        if fields:
            self._define_tokens()
            self._write(type="round", round=number, **fields)

    def output(self, number: int, node: int, value: object) -> None:
        if isinstance(value, TokenSet):
            self._define_tokens()
            self._write(type="output", round=number, node=node, tokens=_batch(value.bits))
        else:
            self._write(type="output", round=number, node=node, value=plain(value))

    def end(self, number: int, status: str, detail: str) -> None:
        detail = detail.encode(errors="replace").decode()
        self._write(type="end", round=number, status=status, detail=detail)
        self._write(type="footer", sha256=self._digest.hexdigest())

    def _define_tokens(self) -> None:
        new = self._table.tokens[self._tokens_written :]
        if new:
            self._write(type="tokens", new=[(token[0], token[1:]) for token in new])
            self._tokens_written += len(new)

    def _write(self, **record: object) -> None:
        line = self._encode(record) + b"\n"
        self._digest.update(line)
        self._stream.write(line)


def encodable(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return plain(value)
    raise TypeError(f"a {type(value).__name__} is not JSON data")
