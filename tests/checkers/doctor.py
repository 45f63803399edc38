"""Load a log as plain dicts, edit it, and write it back with a valid digest."""

import hashlib
import io
import json
from pathlib import Path

import zstandard

from hybridsp.checkers import audit


class Doctored:
    """A log's records, without the footer. Edit them in place, then call `audit` or `write`."""

    def __init__(self, records):
        self.records = records

    @classmethod
    def load(cls, source):
        """Read a log from a path or from bytes."""
        data = source if isinstance(source, bytes) else Path(source).read_bytes()
        if data.startswith(zstandard.FRAME_HEADER):
            data = zstandard.ZstdDecompressor().stream_reader(data).read()
        return cls([json.loads(line) for line in data.splitlines()[:-1]])

    @property
    def header(self):
        return self.records[0]

    @property
    def end(self):
        return self.records[-1]

    @property
    def rounds(self):
        return [record for record in self.records if record["type"] == "round"]

    @property
    def outputs(self):
        """The output records by node."""
        return {record["node"]: record for record in self.records if record["type"] == "output"}

    @property
    def tokens(self):
        """The [kind, words] of every token, by number."""
        return [token for record in self.records for token in record.get("new", [])]

    def entries(self, key, kind):
        """(round record, entry) for each message of a kind, or each note of a name, under a key."""
        column = 1 if key == "notes" else 2
        return [
            (record, entry)
            for record in self.rounds
            for entry in record.get(key, [])
            if entry[column] == kind
        ]

    def remove(self, key, kind, where=lambda entry: True):
        """Delete the matching entries, of which there must be some."""
        matches = [(record, entry) for record, entry in self.entries(key, kind) if where(entry)]
        assert matches, f"no {kind} under {key} matches"
        for record, entry in matches:
            record[key].remove(entry)

    def round(self, number):
        """The record of a round, inserted in its place if the log has none."""
        for index, record in enumerate(self.records):
            if record["type"] == "round" and record["round"] == number:
                return record
            if record["type"] == "end" or record.get("round", 0) > number:
                self.records.insert(index, {"type": "round", "round": number})
                return self.records[index]
        raise AssertionError("the log has no end")

    def add(self, number, key, entry):
        """Add a message or a note to a round."""
        self.round(number).setdefault(key, []).append(entry)

    def define(self, kind, words):
        """Define one more token and return its number. It is usable after the last definition."""
        places = [i for i, record in enumerate(self.records) if record["type"] == "tokens"]
        self.records.insert(max(places, default=0) + 1, {"type": "tokens", "new": [[kind, words]]})
        return len(self.tokens) - 1

    def to_bytes(self):
        return sealed("".join(json.dumps(record) + "\n" for record in self.records).encode())

    def write(self, path):
        Path(path).write_bytes(self.to_bytes())
        return path

    def audit(self, **options):
        return audit(io.BytesIO(self.to_bytes()), **options)


def sealed(body):
    """The bytes of a log's lines, followed by the footer that vouches for them."""
    footer = {"type": "footer", "sha256": hashlib.sha256(body).hexdigest()}
    return body + json.dumps(footer).encode() + b"\n"


def numbers(batch):
    """The token numbers of a batch in either of its forms."""
    if isinstance(batch, list):
        return batch
    bits = int(batch or "0", 16)
    return [number for number in range(bits.bit_length()) if bits >> number & 1]


def check_named(result, name):
    """One check of an audit."""
    (check,) = [check for check in result.checks if check.name == name]
    return check


def first(log, key, kind, where=lambda entry: True):
    return next(entry for _, entry in log.entries(key, kind) if where(entry))


def rounds_with(log, key, kind):
    return sorted({record["round"] for record, _ in log.entries(key, kind)})


def cut(log, start, stop):
    """Delete the rounds from `start` up to `stop`, exclusive."""
    for record in log.rounds:
        if start <= record["round"] < stop:
            log.records.remove(record)


def delay(log, start, rounds):
    for record in log.records:
        if record.get("round", 0) >= start:
            record["round"] += rounds
