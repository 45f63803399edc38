import bz2
import gzip
import lzma

import pytest
import zstandard

from hybridsp.harness.graphs import limits, load_graph, rows
from hybridsp.reference.errors import InputError
from tests.harness.graphs.support import edges, graphml, notices

TEXT = "source,target,weight\r\nZürich,Genève,3\r\n"
EDGES = {"Genève-Zürich": 3}
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress, zstandard.compress]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_give_the_same_graph(load, encoding):
    graph = load(TEXT.encode(encoding))
    assert edges(graph) == EDGES
    assert ("--encoding" in notices(graph)) == (encoding == "cp1252")


def test_a_code_page_can_be_named_or_declared(load):
    assert edges(load("Омск Уфа".encode("cp1251"), encoding="cp1251")) == {"Омск-Уфа": 1}
    xml = graphml("", '<node id="Уфа"/>').replace("?>", ' encoding="cp1251"?>')
    assert "Уфа" in load(xml.encode("cp1251"))


def test_one_stray_byte_does_not_garble_utf8(load):
    assert edges(load(b"# \xff\n" + TEXT.encode())) == EDGES


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b"1 2", "klingon", "--encoding klingon is unknown"),
        (b"\xff 2", "utf-8", "this is not utf-8"),
        (b"\x89PNG\0\0\0\r", None, "not a text file"),
        (b"PK\x03\x04", None, "an archive or a workbook"),
    ],
)
def test_unreadable_bytes_are_refused(load, content, encoding, message):
    with pytest.raises(InputError, match=message):
        load(content, encoding=encoding)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"absent\.gml: no such file"):
        load_graph(tmp_path / "absent.gml")
    with pytest.raises(InputError, match="cannot read the file"):
        load_graph(tmp_path)


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compression_is_told_by_content_and_must_be_whole(load, compress):
    data = TEXT.encode()
    assert edges(load(compress(data[:9]) + compress(data[9:]))) == EDGES
    with pytest.raises(InputError, match="damaged or cut short"):
        load(compress(data)[:-3])


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
def test_the_size_limit_is_on_decompressed_content(load, monkeypatch, compress):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="over the size limit"):
        load(compress(b"1 2\n" * 5000))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p sp 1000000000 1\na 1 2 3\n", "g"),
        ("p edge 3 1000000000\n", "g"),
        ("%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 0\n", "g"),
        ("1000000000 1\n2\n1\n", "g.graph"),
        ("1000000000 1\n1 2 3\n", "g"),
        (":~~?zekg?\n", "g"),
        ("1 " * 2000, "g"),
        ("graph [ " + "a [ " * 100, "g"),
        ("<graphml>" + "<a>" * 100, "g"),
        ('{"edges": ' + "[" * 100_000, "g"),
    ],
    ids=lambda value: value[:20],
)
def test_declared_sizes_and_nesting_past_the_limits_are_refused(load, text, name):
    with pytest.raises(InputError, match="the limit of"):
        load(text, name)


def test_too_many_rows_are_refused(load, monkeypatch):
    monkeypatch.setattr(rows, "MAX_EDGES", 10)
    with pytest.raises(InputError, match="edges are over the limit of 10"):
        load("1 2\n" * 100)


def test_xml_entities_are_refused_before_they_expand(load):
    with pytest.raises(InputError, match="line 2: the XML entity 'a'"):
        load('<!DOCTYPE graphml [\n<!ENTITY a "aaaa">]><graphml>&a;</graphml>')
