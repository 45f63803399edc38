"""What a line may cost, and the frames that a compressed log may have."""

import io
import struct
import tracemalloc

import pytest
import zstandard

from hybridsp.checkers import LogError, audit
from hybridsp.checkers.log import limits
from hybridsp.harness import run


@pytest.fixture
def log(tmp_path):
    run("bellman-ford", "path:3", log=tmp_path / "run.jsonl")
    return (tmp_path / "run.jsonl").read_bytes()


@pytest.mark.parametrize("magic", [0x184D2A50, 0x184D2A5F])
@pytest.mark.parametrize("size", [0, 4, 70_000])
def test_skippable_frames_anywhere(log, magic, size):
    skip = struct.pack("<II", magic, size) + bytes(size)
    packed = skip.join([b"", b"", zstandard.compress(log[:99]), zstandard.compress(log[99:]), b""])
    assert audit(io.BytesIO(packed)).verdict == "holds"
    with pytest.raises(LogError, match="cut short"):
        audit(io.BytesIO(packed[:-1]))


@pytest.mark.parametrize("unit", [b"[],", b"{},", b"0,", b"[0,0],"])
def test_a_huge_line_is_refused_in_little_memory(log, unit):
    start = log.splitlines(keepends=True)[0] + b'{"type":"output","round":1,"node":1,"value":['
    packed = zstandard.compress(start) + zstandard.compress(unit * 2**20) * 60
    tracemalloc.start()
    try:
        with pytest.raises(LogError, match=r"line 2 of the log has more \w+ than the limit"):
            audit(io.BytesIO(packed))
        assert tracemalloc.get_traced_memory()[1] < 2**27
    finally:
        tracemalloc.stop()


def test_a_huge_line_of_pairs_is_refused_early_without_compression(log):
    start = log.splitlines(keepends=True)[0] + b'{"type":"output","round":1,"node":1,"value":['
    stream = io.BytesIO(start + b"[0,0]," * 2**23)
    with pytest.raises(LogError, match="line 2 of the log has more lists than the limit"):
        audit(stream)


def test_honest_lines_need_no_fixed_allowance_but_for_the_edges(tmp_path, monkeypatch):
    assert limits.LINE_LISTS >= limits.EDGES
    monkeypatch.setattr(limits, "LINE_LISTS", 20 * 19 // 2)
    monkeypatch.setattr(limits, "LINE_VALUES", 0)
    monkeypatch.setattr("hybridsp.checkers.log.lines._READ_BYTES", 2**10)
    assert run("exact-apsp", "complete:20", log=tmp_path / "run.jsonl.zst").verdict == "holds"
    with pytest.raises(LogError, match="more lists than the limit"):
        audit(io.BytesIO(b'{"type":[' + b"[]," * 2**12))
