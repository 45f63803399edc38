"""The reader accepts the documented format, and refuses all else in one clear line."""

import io

import pytest
import zstandard

from hybridsp.checkers import LogError, audit, read_log
from hybridsp.checkers.log import limits
from hybridsp.checkers.log.records import End, NewTokens, Output, Round
from tests.checkers.doctor import sealed
from tests.checkers.handmade import flooded

PLAIN = flooded("sssp").to_bytes()
PACKED = zstandard.ZstdCompressor(write_checksum=True).compress(PLAIN)
BODY = PLAIN[: PLAIN.rindex(b"{")]


def refusal(data):
    with pytest.raises(LogError) as raised:
        audit(io.BytesIO(data))
    assert "\n" not in str(raised.value)
    return str(raised.value)


class Trickle(io.RawIOBase):
    """A pipe that gives three bytes at a time and cannot seek."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size=-1):
        return self._data.read(3)


def test_records_come_in_order_with_batches_as_bitsets():
    with read_log(io.BytesIO(PLAIN)) as log:
        records = list(log)
    assert [type(record) for record in records] == [NewTokens, *[Round] * 4, *[Output] * 5, End]
    assert records[1].batches_of("flood")[0] == (1, 0, "flood", 0b11)
    assert (log.header.graph.n, log.tokens[0]) == (5, ("edge", (1, 2, 2)))


def test_every_form_of_a_log_gives_the_same_audit(tmp_path):
    hexadecimal = flooded("sssp")
    for _, entry in hexadecimal.entries("batches", "flood"):
        entry[3] = f"{sum(1 << number for number in entry[3]):x}"
    two_frames = zstandard.compress(PLAIN[:100]) + zstandard.compress(PLAIN[100:])
    (tmp_path / "misnamed.txt").write_bytes(PACKED)
    sources = [
        hexadecimal.write(tmp_path / "log.jsonl"),
        str(tmp_path / "misnamed.txt"),
        io.BytesIO(two_frames),
        Trickle(PACKED),
        Trickle(PLAIN),
    ]
    assert [audit(source) for source in sources] == [audit(io.BytesIO(PLAIN))] * 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PLAIN.decode().encode("utf-8-sig"), "byte-order mark"),
        (PLAIN.decode().encode("utf-16"), "UTF-16"),
        (PLAIN.decode().encode("utf-16-le"), "UTF-16"),
        (PLAIN.decode().encode("utf-16-be"), "UTF-16"),
        (PLAIN.replace(b"\n", b"\r\n"), "CRLF"),
        (PLAIN.replace(b"\n", b"\r\n", 1), "CRLF"),
        (PLAIN.replace(b"\n", b"\r"), "lines end in CR"),
        (PLAIN + b"\n", "empty line"),
        (PLAIN[:-1], "no line end"),
    ],
    ids=range(9),
)
def test_a_log_that_an_editor_rewrote_names_the_cause(data, cause):
    assert cause in refusal(data)


@pytest.mark.parametrize("data", [PLAIN, PACKED], ids=["plain", "zstd"])
def test_a_log_cut_anywhere_says_so(data):
    for length in [*range(4, len(data), 13), len(data) - 1, min(len(BODY), len(data) - 2)]:
        assert "cut short" in refusal(data[:length])


@pytest.mark.parametrize("data", [PLAIN, PACKED], ids=["plain", "zstd"])
def test_a_log_with_any_byte_flipped_says_that_it_is_damaged(data):
    for index in range(0, len(data), 7):
        flipped = data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]
        assert "damaged" in refusal(flipped)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (b"graph [ node [ id 1 ] ]\n", "not a hybridsp log"),
        (sealed(b'{"type":"round"}\n'), "begins with a header"),
        (sealed(b""), "ill-formed in line 1"),
        (sealed(BODY.replace(b'"version": 1', b'"version": 9, "new": 1')), "version 9, newer"),
        (sealed(BODY[: BODY.rindex(b"{")]), "no end record"),
        (sealed(BODY + b'{"type":"round","round":9}\n'), "only the footer may follow"),
        (PLAIN + PLAIN, "damaged"),
        (sealed(BODY.replace(b"flood", b"\xff")), "ill-formed in line 3"),
        (sealed(BODY.replace(b'"value": 0', b'"value": ' + b"[" * 10**5)), "nested"),
        (sealed(BODY.replace(b'"value": 0', b'"value": ' + b"[" * 33 + b"]" * 33)), "nested"),
        (sealed(BODY.replace(b'"value": 0', b'"value": ' + b"9" * 10**5)), "ill-formed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(data, reason):
    assert reason in refusal(data)


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ((0, "graph", "n"), 6, "not connected"),
        ((0, "graph", "n"), 10**12, "the limit is 65,536"),
        ((0, "graph", "edges", 0), [2, 1, 1], "u < v"),
        ((0, "graph", "edges", 0), [1, 3, 1], "listed twice"),
        ((0, "graph", "edges", 0), [1, 2, 0], ">= 1"),
        ((0, "graph", "edges", 0), [1, 2, 2**42], "2^44"),
        ((0, "graph", "names"), ["a"], "1 names"),
        ((0, "graph", "scale"), 20, "power of ten"),
        ((0, "inputs", "sources"), [6], "outside 1..5"),
        ((0, "inputs", "marked"), [1, 1], "twice"),
        ((0, "inputs", "tokens"), [[0, 1]], "outside 1..5"),
        ((0, "inputs", "oriented"), [[1, 2]], "each edge"),
        ((0, "model", "word_bits"), 63, "<= 62"),
        ((0, "surprise\n"), 1, "unknown field"),
        ((1, "new", 1), ["edge", [1, 2, 2]], "defined twice"),
        ((2, "batches", 0, 0), 6, "<= 5"),
        ((2, "batches", 0, 2), "k" * 33, "length <= 32"),
        ((2, "batches", 0, 3), [0, 10**18], "not defined"),
        ((2, "batches", 0, 3), "20", "token 5 is used but not defined"),
        ((2, "batches", 0, 3), [1, 1], "rise strictly"),
        ((2, "batches", 0, 3), [10**18, 1], "rise strictly"),
        ((2, "batches", 0, 3), [0] + [1] * 30, "rise strictly"),
        ((2, "batches", 0, 3), "0x1", "hexadecimal"),
        ((2, "global"), [[1, 0, "all", []]], ">= 1"),
        ((2, "global_tokens"), [[1, 2, "pass", 5]], "not defined"),
        ((2, "dropped"), {"global_tokens": [[1, 2, "pass", 5]]}, "not defined"),
        ((2, "notes"), [[1, "step", [1.5]]], "got `float`"),
        ((6, "node"), 6, "outside 1..5"),
        ((6, "tokens"), [0], "either a value or tokens"),
    ],
)
def test_ill_formed_records(path, value, reason):
    log = flooded("sssp")
    place = log.records
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    message = refusal(log.to_bytes())
    assert f"ill-formed in line {path[0] + 1}" in message
    assert reason in message


@pytest.mark.parametrize(
    ("limit", "value", "reason"),
    [
        ("LINE_BYTES", 200, "a line of more than 200"),
        ("TOTAL_BYTES", 500, "more than 500 bytes"),
        ("TOKENS", 4, "limit of 4"),
        ("NODES_TIMES_TOKENS", 15, "limit of 3"),
        ("EDGES", 4, "limit of 4"),
    ],
)
def test_size_limits(monkeypatch, limit, value, reason):
    monkeypatch.setattr(limits, limit, value)
    assert reason in refusal(PLAIN)


def test_a_decompression_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 2**16)
    assert "expands more than" in refusal(zstandard.compress(b"{}\n" * 2**22))


def test_a_path_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "missing.jsonl", tmp_path):
        with pytest.raises(LogError, match="cannot read the log"):
            read_log(path)
