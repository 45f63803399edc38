import json

import networkx as nx
import pytest

from hybridsp.harness.graphs import graph_info
from hybridsp.reference.errors import InputError
from tests.harness.graphs.support import distance, edges, graphml, notices
from tests.support import execute

PATH = {"1-2": 4, "2-3": 5}
GML_NODES = "graph [\nnode [ id 1 ] node [ id 2 ] node [ id 3 ]\n"
WEIGHT_KEY = '<key id="w" for="edge" attr.name="weight" attr.type="{}">{}</key>'
MTX = "%%MatrixMarket matrix coordinate real general\n"
STP = (
    '33D32945 STP File\nSECTION Comment\nName "x"\nEND\nSection Graph\nNodes 3\nEdges 2\n'
    "E 1 2 4\nE 2 3 5\nEnd\nSECTION Terminals\nTerminals 1\nT 1\nEND\nEOF\n"
)
TNTP = (
    "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
    "~\tTail\tHead\tCapacity (veh/h)\tLength (ft)\tFree Flow Time\t;\n"
    "\t1\t2\t900\t4\t7\t;\n\t2\t3\t900\t5\t7;\n"
)
GEXF = (
    '<gexf><graph><attributes class="edge"><attribute id="0" title="length" type="float">'
    '<default>4</default></attribute></attributes><attributes class="node">'
    '<attribute id="0" title="age"/></attributes><nodes><node id="1" label="x"/>'
    '<node id="2" label="x"><nodes><node id="3"/></nodes></node></nodes><edges>'
    '<edge source="1" target="2"/><edge source="2" target="3"><attvalues>'
    '<attvalue for="0" value="5"/></attvalues></edge></edges></graph></gexf>'
)


def node_link(nodes, ends, key="links"):
    links = [{"source": u, "target": v, "value": w} for (u, v), w in zip(ends, (4, 5), strict=True)]
    return json.dumps({"nodes": nodes, key: links})


IDS = [{"id": 1}, {"id": 2}, {"id": 3}]
SAMPLES = [
    ("stp", STP),
    ("tntp", TNTP),
    ("tntp", "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n1 2 900 4 7 ;\n2 3 900 5 7 ;"),
    ("gexf", GEXF),
    ("pajek", '% x\n*Vertices 3\n1 "a b"\n2 "a b"\n*Arcs :1 "r"\n1 2 4 c Blue\n*edges\n7: 2 3 5\n'),
    ("pajek", "*Network n\n*Vertices 3\n*Matrix\n0 4 0\n4 0 5\n0 5 0\n*Vector v\n*Vertices 3\n1\n"),
    (
        "gml",
        'Creator "x [y]"\ngraph\n[ # note\nnode [ id 1 label "a" ] node [ id 2 label "a" ]\n'
        'node [ id 3 label "a 5"x\nb" graphics [ x 1.0 ] ] edge [ source 1 target 2 value 4 ]\n'
        'edge [ source "2" target 3 value 5.0 ] ]',
    ),
    ("json", node_link(IDS, [(1, 2), (2, 3)], "edges")),
    ("json", node_link(IDS, [("1", "2"), ("2", "3")])),
    ("json", node_link(IDS, [(0, 1), (1, 2)])),
    ("json", node_link([{"name": v} for v in "123"], ["12", "23"])),
    ("json", node_link([], [(1, 2), ({"id": 2}, {"id": 3})])),
    ("json", '{"graph": {"nodes": {"1": {}, "2": {}, "3": {}}, "edges": [[1, 2, 4], [2, 3, 5]]}}'),
    (
        "json",
        '{"elements": {"edges": [{"data": {"source": 1, "target": 2, "weight": 4}},'
        '{"from": 2, "to": 3, "attributes": {"weight": 5}}]}}',
    ),
    ("dimacs", "c roads\np sp 3 3\na 1 2 4\nc between\na 2 1 4\na 3 2 5\n"),
    ("dimacs", "p edge 3 4\nn 1 7\ne 1 2 4\ne 2 3 5\n"),
    ("mtx", "%MatrixMarket matrix coordinate real symmetric\n% x\n3 3 3\n2 1 4\n3 2 5\n3 3 0\n"),
    ("mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n4\n0\n0\n5\n0\n"),
    ("metis", "% x\n3 2 1\n2 4\n% y\n1 4 3 5\n2 5\n"),
    ("metis", "3 2 011 2\n9 9 2 4\n9 9 1 4 3 5\n9 9 2 5"),
    ("metis", "3 2 1\n2 4\n1 6 3 5\n2 5\n"),
]


@pytest.mark.parametrize(("format", "text"), SAMPLES)
def test_content_tells_the_format_whatever_the_name(load, format, text):
    for name in ("graph", "graph.gml", "graph.csv"):
        assert edges(load(text, name)) == PATH
    assert edges(load(text, format=format)) == PATH


@pytest.mark.parametrize(
    "write",
    [
        nx.write_gml,
        nx.write_graphml,
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_gexf,
        nx.write_multiline_adjlist,
    ],
)
def test_what_networkx_writes_comes_back(load, tmp_path, write):
    graph = nx.les_miserables_graph()
    graph = nx.convert_node_labels_to_integers(graph)
    write(graph, tmp_path / "written")
    assert edges(load((tmp_path / "written").read_bytes())) == edges(graph)


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("n", [2, 28, 60, 70])
def test_graph6_and_sparse6(load, encode, header, n):
    graph = nx.wheel_graph(n)
    assert edges(load(encode(graph, header=header))) == edges(graph)


@pytest.mark.parametrize(
    ("text", "name", "sizes", "count"),
    [
        ("c x\np tw 4 2\n1 2\n2 1\n", "g.gr", (2, 1, 1), 1),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", "g", (2, 1), 1),
        ("3 1\n3\n\n1\n", "g", (2, 1), 1),
        ("4 1\n2\n1", "g.graph", (2, 1, 1), 1),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "g", (4,), 4),
        ("1 2\n2 3\n", "g.graph", (3,), 2),
        ("graph [ node [ id 0 ] ]", "g", (1,), 0),
    ],
)
def test_unweighted_files_keep_their_lone_nodes(load, text, name, sizes, count):
    info = graph_info(load(text, name))
    assert (info.component_sizes, info.edges, info.weighted) == (sizes, count, False)


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("*Vertices 3\n*Edgeslist\n2 1 3\n", "g.net", {"1-2": 1, "2-3": 1}),
        ("*Vertices 3\n*Edges\n1 2 c Red\n2 3 5\n", "g.net", {"1-2": 1, "2-3": 5}),
        ("*Vertices 3 1\n*Matrix\n4 5\n", "g.net", {"1-2": 4, "1-3": 5}),
        ("1 2 4\n2 3 5\n", "g.net", PATH),
        ("1 2 3\n2 1 3\n3 1 2\n", "g.adjlist", {"1-2": 1, "1-3": 1, "2-3": 1}),
        ("New York;Rome;Bern\nRome\nBern\n", "g.adjlist", {"New York-Rome": 1, "Bern-New York": 1}),
        ("1: 2, 3\n2: 1\n3:\n", "g.txt", {"1-2": 1, "1-3": 1}),
    ],
)
def test_lists_of_neighbours_and_default_weights(load, text, name, expected):
    assert edges(load(text, name)) == expected


def test_pajek_from_networkx_goes_by_number(load):
    graph = load("\n".join(nx.generate_pajek(nx.Graph([("x y", "z", {"weight": 2.5})]))))
    assert edges(graph) == {"1-2": 2.5}
    assert graph.nodes[1]["label"] == "x y"
    assert "not by their labels" in notices(graph)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_adjacency_lists_from_networkx_are_told_by_their_heading(load, tmp_path, delimiter):
    graph = nx.grid_2d_graph(2, 3)
    nx.write_adjlist(graph, tmp_path / "g", delimiter=delimiter)
    assert edges(load((tmp_path / "g").read_bytes())) == edges(graph)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("a\tpp\tb\n", "g.sif", "SIF files are not supported; export"),
        ("# 1\n2 4\n", "g.LGL", "LGL files"),
        ("a b\n", "g.gv", "GV files"),
        ("PK\x03\x04", "g.xlsx", "XLSX files"),
        ("\x93NUMPY\1\0v", "g.npy", "NPY files"),
        ('<?xml version="1.0"?><graph/>', "g.xgmml", "XGMML files"),
        ("1 2 5\n1 3 6\n", "g.adjlist", "--format edgelist or --format adjlist"),
        ("1 2\n1 3 6 7\n", "g.adjlist", "a second line; to read both, pass --format adjlist$"),
        ("1\t2,5\t3,7\n", "g.adjlist", "no weights"),
        ("#x\n# GMT\n# \nNew York Rome\nRome\n", "g", "'York' has none"),
    ],
)
def test_a_file_in_another_format_is_no_edge_list(load, text, name, message):
    with pytest.raises(InputError, match=message):
        load(text, name)


def test_a_misnamed_file_is_read_by_its_signature_or_its_flag(load):
    assert edges(load(STP, "g.dot")) == edges(load("1 2 4\n2 3 5", "g.sif", format="csv")) == PATH


def test_graphml_applies_the_default_weight(load, tmp_path):
    text = graphml(
        WEIGHT_KEY.format("double", "<default>10</default>"),
        '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">2</data></edge>',
    )
    assert distance(load(text, "graph.gml"), "a", "c") == 12
    assert distance(nx.parse_graphml(text), "a", "c") == 12


def test_graphml_weights_may_be_strings(load):
    text = graphml(
        WEIGHT_KEY.format("string", ""),
        '<edge source="a" target="b"><data key="w">3.0</data></edge>'
        '<edge source="b" target="c"><data key="w">10</data></edge>',
    )
    assert distance(load("\n" + text), "a", "c") == 13


def test_json_dist_is_the_weight(load):
    links = [{"source": u, "target": v, "dist": int(w)} for u, v, w in ("ab2", "bc2", "ac9")]
    text = json.dumps({"nodes": [{"id": v} for v in "abc"], "links": links})
    assert distance(load(text), "a", "c") == 4


def test_json_nodes_without_ids_go_by_position(load):
    text = node_link([{"name": "x"}] * 3, [(0, 1), (1, 2)])
    assert edges(load(text)) == {"0-1": 4, "1-2": 5}


def test_json_says_whether_ends_are_ids_or_positions(load):
    assert "read as positions" in notices(load(node_link(IDS, [(0, 1), (1, 2)])))
    shuffled = [{"id": 2}, {"id": 0}, {"id": 1}]
    assert "read as ids" in notices(load(node_link(shuffled, [(0, 1), (1, 2)])))


def test_gml_may_repeat_an_edge_and_omit_labels(load):
    graph = load(GML_NODES + "edge [ source 1 target 2 ] " * 2 + "edge [ source 2 target 3 ] ]")
    assert graph.is_multigraph()
    assert edges(graph) == {"1-2": 1, "2-3": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML_NODES + "edge [ source 1\ntarget 9 ] ]", "line 3: an edge ends at '9'"),
        (GML_NODES + "node [ id 1 ] ]", "line 3: two nodes have the id '1'"),
        (GML_NODES + "edge [ source 1 ] ]", "line 3: this edge needs exactly one 'target'"),
        (GML_NODES + "edge [ source 1 target 2", r"line 3: 'edge \[' is never closed"),
        (GML_NODES + 'label "x ]', "line 3: .*a string is never closed"),
        (GML_NODES + "] edge [ source 1 target 2 ]", "line 3: this edge is not directly inside"),
        (GML_NODES + "] graph [ ]", "line 3: a second graph"),
        (graphml("", '<edge source="a">'), "line 6: this <edge> has no 'target'"),
        (graphml("", '<edge source="a" target="b">'), "line 7: broken XML: mismatched tag"),
        (graphml("", '<edge source="a" target="z"/>'), "line 6: an edge ends at 'z'"),
        (graphml("", "<hyperedge/>"), "line 6: hyperedges"),
        (graphml("", "</graph><graph>"), "line 6: a second graph"),
        ('<?xml version="1.0"?><svg/>', "XML but not GraphML"),
        ('{"nodes": [],\n"links": [}', "line 2: broken JSON"),
        ('{"nodes": []}', "expected node-link JSON"),
        ('{"edges": [{"source": 1}]}', "edge number 1 needs a 'source' and a 'target'"),
        ('{"edges": [[1, 2]], "links": [[2, 3]]}', "both 'edges' and 'links'"),
        (node_link(IDS, [(1, 2), (2, 7)]), "an edge ends at 7"),
        (node_link([{"id": v} for v in "201"], [(0, 1), (1, 2)]), "could be ids or positions"),
        ("p sp 3 2\na 1 2 4\n", "line 1: .*declares 2 edges, but the file has 1"),
        ("p sp 3 1\na 1 4 4\n", r"line 2: node 4 is outside the declared range 1\.\.3"),
        ("p sp 3 1\na 1 2 x\n", "line 2: the weight 'x' is not a number"),
        ("p sp 3\n", "line 1: expected the problem line"),
        ("e 1 2\ne 2 3\n", "line 1: expected the problem line"),
        ("p cnf 3 1\n1 2 0\n", "'p cnf' is not supported"),
        (MTX + "2 3 1\n1 2 1\n", "line 2: the matrix is 2 × 3"),
        (MTX + "2 2 2\n1 2 1\n", "line 2: .*declares 2 entries, but the file has 1"),
        (MTX.replace("real", "complex"), "complex data"),
        ("3 2\n2\n1 3\n1\n", "line 3: node 2 lists node 3, but 3 does not list 2"),
        ("3 2 1\n2 4\n1 4 3\n2 5\n", "line 3: expected pairs"),
        ("4 3\n2\n1 3", "line 1: the header declares 4 nodes"),
        ("3 3\n2\n1 3\n2\n", "line 1: the header declares 3 edges, but the file has 2"),
        ("DQc\nDQc\n", "line 2: a second graph"),
        (">>graph6<<DQ\n", "line 1: 5 nodes need 2 characters"),
        ("*Vertices 2\n*Edges\n0 1\n", "line 3: node 0 is outside"),
        ("*Vertices 2\n*Edges\n1 2 2,5\n", "line 3: the weight '2,5' is not a number"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "needs 2 × 2 numbers, but has 3"),
        ("*Vertices 2 3\n*Matrix\n1\n", "line 1: the first mode has 3 vertices"),
        (f"*Vertices 2 {10**40}\n*Matrix\n1\n", "line 1: expected the size of the first mode"),
        ("*Vertices 2\n*Edges\n*Network b\n", "line 3: a second network"),
        ("*Arcs\n1 2\n", r"line 2: expected '\*Vertices N'"),
        (STP.replace("Edges 2", "Edges 3"), "declares 3 edges, but the file has 2"),
        (STP.partition("E 2")[0], "has no END"),
        (TNTP.replace("LINKS> 2", "LINKS> 3"), "declares 3 edges, but the file has 2"),
        ("<NUMBER OF ZONES> 3\nOrigin 1\n", r"\*_net.tntp"),
        (
            GEXF.replace("</attvalues>", '<attvalue for="0" value="6"/></attvalues>'),
            "several values",
        ),
        ("graph G {\na -- b\n}\n", "DOT"),
        (" \n", "the file is empty"),
    ],
)
def test_a_fault_is_named_with_its_file_line_and_cause(load, text, message):
    with pytest.raises(InputError, match=rf"bad\.graph.*{message}"):
        load(text, "bad.graph")


@pytest.mark.parametrize(("format", "text"), SAMPLES)
def test_a_file_cut_anywhere_is_read_or_refused_in_one_line(load, format, text):
    messages = []
    for end in range(0, len(text), 3):
        try:
            edges(load(text[:end], format=format))
        except InputError as error:
            messages.append(str(error))
    assert messages
    assert not any("\n" in message for message in messages)


def test_an_unknown_format_lists_the_known_ones(load):
    with pytest.raises(InputError, match="--format dot is unknown; choose from edgelist"):
        load("1 2\n", format="dot")


def test_a_matrix_whose_size_line_is_commented_out(load):
    text = "%%MatrixMarket matrix coordinate pattern symmetric\n%4 4 2\n2 1\n3 2\n"
    graph = load(text)
    assert (len(graph), graph.number_of_edges()) == (4, 2)
    with pytest.raises(InputError, match="line 2: the size line declares 2 entries"):
        load(text + "4 3\n")


@pytest.mark.parametrize(
    "broken_at_its_end",
    [
        '{"links": [' + '{"source": 1, "target": 2},' * 4,
        '{"links": [[1, 2], [1, 2], [1, 2], null]}',
    ],
)
def test_too_many_json_edges_are_refused_before_they_are_read(load, monkeypatch, broken_at_its_end):
    monkeypatch.setattr("hybridsp.harness.graphs.limits.MAX_EDGES", 3)
    with pytest.raises(InputError, match="4 edges are over the limit"):
        load(broken_at_its_end)


def test_an_id_that_no_log_could_hold_is_refused(load):
    with pytest.raises(InputError, match="half of a Unicode character"):
        load(json.dumps({"edges": [["a", "\ud800"]]}))


def test_a_log_is_named_as_one(load):
    with pytest.raises(InputError, match="the log of a run, not a graph"):
        load(execute("bellman-ford", "path:2").log, "run.jsonl")
