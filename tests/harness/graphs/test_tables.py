import re

import pytest

from hybridsp.harness.graphs import graph_info
from hybridsp.reference.errors import InputError
from tests.harness.graphs.support import distance, edges, notices

WEIGHTED = {"1-2": 2.5, "2-3": 1200, "3-4": 7}
PLAIN = {"1-2": 1, "2-3": 1, "3-4": 1}


@pytest.mark.parametrize(
    "text",
    [
        "1 2 2.5\n2 3 1200\n3 4 7",
        "# SNAP\n% KONECT\n\n1\t2\t2.5\r\n2\t3\t1200\r\n\r\n3\t4\t7\r\n",
        "  1   2\t2.5  # a note, with a comma\r2 3 1.2e3\r3\t\t4\t7\r",
        "1 2\t2.5\n2 3\t1200\n3 4\t7\n",
        "1 2 2,5\n2 3 1200,0\n3 4 7,0\n",
        "1,2,2.5\n2,3,1200\n3,4,7\n",
        "1, 2, 2.5 # a note\n2, 3, 1200\n3, 4, 7\n",
        "1|2|2.5\n2|3|1200\n3|4|7\n",
        "1,2,2.5,\n2,3,1200,x\n3,4,7,\n",
        "1.0 2.0 2.5\n2.0 3.0 1200.0\n3.000e+00 4.000e+00 7.0\n",
        "1 2 {'weight': 2.5, 'x': 1}\n2 3 {'weight': np.float64(1200.0)}\n3 4 {'weight': 7}\n",
        '"station1","station2","line","time"\n1,2,9,2.5\n2,3,9,1200\n3,4,9,7\n',
        "von;nach;Cost\n1;2;2,5\n2;3;1.200,0\n;;\n3;4;7\n",
        "sep=;\nvon;nach;cost\n1;2;2,5\n2;3;1\xa0200\n3;4;7\n",
        'a,b,weight\n"1" ,"2",2.5\n2,3,"1,200"\n3,4,7\n',
        'Roads, 2024\n\nSource,Target,Note,Weight\n1,2,"a\n# b",2.5\n2,3,,1200\n3,4,x,7\n',
        "Roads from Paris to Lyon by distance\nx y dist\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "A map of some roads\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "From Node  To Node  Weight\n1 2 2.5\n2 3 1200\n3 4 7\n",
        ",,,\n,Roads,,\n,p,q,length\n,1,2,2.5\n,2,3,1200\n,3,4,7\n",
        ",p,q,weight\n0,1,2,2.5\n1,2,3,1200\n2,3,4,7\n",
        "weight\tnode2\tnode1\n2.5\t2\t1\n1200\t3\t2\n7\t4\t3\n",
        "id,to_id,from_id,dist\n7,1,2,2.5\n8,2,3,1200\n9,3,4,7\n",
        "# source target line time\n1 2 9 2.5\n2 3 9 1200\n3 4 9 7\n",
        "# u v w\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "u,v,cost\n1,2,2.5\nu,v,cost\n2,3,1200\n3,4,7\n",
        "% sym posweighted\n3 4 4\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "% sym posweighted\n1 2 2.5 1700000000\n2 3 1200 1700000001\n3 4 7 1700000002\n",
        "#,p,q,cost\n1,1,2,2.5\n2,2,3,1200\n3,3,4,7\n",
        "n,p,q,cost\n1.0,1.0,2.0,2.5\n2.0,2.0,3.0,1200\n3.0,3.0,4.0,7\n",
        "LINK,A,B,cost\n0,1,2,2.5\n1,2,3,1200\n2,3,4,7\n",
        ",Unnamed: 0,p,q,cost\n0,0,1,2,2.5\n1,1,2,3,1200\n2,2,3,4,7\n",
        "p,q,line,cost\n1,2,2,2.5\n2,3,3,1200\n3,4,4,7\n",
        ",0,1,2\n0,1,2,2.5\n1,2,3,1200\n2,3,4,7\n",
        '"from" "to" "weight"\n"1" 1 2 2.5\n"2" 2 3 1200\n"3" 3 4 7\n',
        "1 2 {'weight': Fraction(5, 2), 'x': 'a, b # c'}\n2 3 {'weight': 1200}\n3 4 {'weight': 7}",
        "1,2,{'weight': 2.5, 'x': nan}\n2,3,{'weight': 1200}\n3,4,{'weight': Decimal('7')}",
        "u,v,attr_dict\n1,2,{'weight': 2.5}\n2,3,{'weight': 1200}\n3,4,{'weight': 7}",
        "4 3\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "4\n3\n1 2 2.5\n2 3 1200\n3 4 7\n",
        "4 4 3\n1 2 2.5\n2 3 1200\n3 4 7\n",
    ],
)
def test_every_spelling_gives_the_same_weighted_graph(load, text):
    assert edges(load(text)) == WEIGHTED


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 4\n",
        "3 4\n1 2\n2 3\n",
        "4 3\n1 2\n2 3\n3 4\n",
        "% sym unweighted\n3 4 4\n1 2\n2 3\n3 4\n",
        "% sym unweighted\n1 2\n2 3\n3 4\n",
        "2 1 3\n1\n3 4\n4\n",
        "# roads\n1 2\n# rails\n2 3\n3 4\n",
        "link,next,line\n1,2,3\n2,3,4\n3,4,2\n",
        "left,right\n1,2\n2,3\n3,4\n",
        "1 2 road\n2 3 rail\n3 4 road\n",
        "1 2 {}\n2 3 {}\n3 4 {}\n",
        "p,q,start,end\n1,2,5,6\n2,3,5,6\n3,4,5,6\n",
    ],
)
def test_every_spelling_gives_the_same_unweighted_graph(load, text):
    assert edges(load(text)) == PLAIN


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b\nb c\n", {"a-b": 1, "b-c": 1}),
        ("u v\nv w\n", {"u-v": 1, "v-w": 1}),
        ("w u\nv u\n", {"u-w": 1, "u-v": 1}),
        ("u v\n", {"u-v": 1}),
        ("u,v\nv1,v2\n", {"v1-v2": 1}),
        ("node1 node2\nnode2 node3\n", {"node1-node2": 1, "node2-node3": 1}),
        ("a,b,weight\na,b,2\nb,c,3\n", {"a-b": 2, "b-c": 3}),
        ("p q 2\nc p 3\n", {"p-q": 2, "c-p": 3}),
        ("From,To\nNew York,Los Angeles\n", {"Los Angeles-New York": 1}),
        ("New York\tLos Angeles\t4\n", {"Los Angeles-New York": 4}),
        ('"New York" "Rome, Italy" 4\n', {"New York-Rome, Italy": 4}),
        ("(0, 0) (0, 1) {}\n", {"(0, 0)-(0, 1)": 1}),
        ("0,1,2\na,b,5\nb,c,6\n", {"a-b": 5, "b-c": 6}),
        ("0,1,2\n1,x,5\n", {"0-1": 2, "1-x": 5}),
        ("1 2 3\n2 3 4\n3 4 5\n", {"1-2": 3, "2-3": 4, "3-4": 5}),
        ('"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n', {"a-b": 1, "b-c": 1}),
        ("007 7\n", {"007-7": 1}),
        ("1.1 1.10\n", {"1.1-1.10": 1}),
        ("NA,ZA\nZA,BW\n", {"NA-ZA": 1, "BW-ZA": 1}),
        ("\xe9 a\ne\u0301 b\n", {"a-\xe9": 1, "b-\xe9": 1}),
        ("4\n1 2 3\n2 3 4\n3 4 2\n", {"1-2": 3, "2-3": 4, "3-4": 2}),
        ("1 0 2\n2 0 1\n3 1 2\n4 1 3\n", {"0-1": 2, "0-2": 1, "1-3": 2, "1-4": 3}),
        ("1,2,3\n1,3,3\n2,5,3\n3,4,2\n", {"1-2": 3, "1-3": 3, "2-5": 3, "3-4": 2}),
        ("1 2 2\n2 1 9\n", {"1-2": 2}),
        ("a;b;1,234\n", {"a-b": 1.234}),
        ("% bip unweighted\n1 1\n1 2\n", {"L1-R1": 1, "L1-R2": 1}),
    ],
)
def test_names_and_first_rows_that_could_mislead(load, text, expected):
    assert edges(load(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n\n3\n", "line 3: an edge needs two nodes"),
        ("1,2,3\n2,,4\n", "line 2: an edge needs two nodes"),
        ("1 2 3\n2 3 abc\n", "line 2: 'abc' in the column 'weight' is not a number"),
        ("1 2 abc\n2 3 3\n", "line 1: 'abc' in the column 'weight' is not a number"),
        ("1 2\n2 3\n#REF! 3\n", "line 3: expected a node's id, found '#REF!'"),
        ("u,v,cost\n1,2,2,5\n", "line 2: this row has 4 cells, but the header has 3"),
        ("1,2,3\n2,3,2,5\n", "line 2: this row has 4 cells, but line 1 has 3"),
        ("Rome Paris\nNew York Rome\n", "line 2: this row has 3 cells"),
        ("u v line cost\n1 2 9 4\n2 3 4\n", "line 3: this row has 3 cells"),
        ("1\t2\t1,234\n", "line 1: .*'1,234' could have decimals or grouped thousands"),
        ("1;2;3\n2;3;2.500\n", "line 2: .*'2.500' could have decimals or grouped thousands"),
        ('1,2,3\n2,"3,4\n3,4,5\n', "line 2: a cell is broken"),
        ("1 2 {'weight': }\n", "line 1: expected attributes"),
        ("u,v,cost,cost\n1,2,3,4\n", "two columns are called 'cost'"),
        ("0,1,0\n0,0,1\n1,0,0\n", "--format edgelist or --format matrix"),
        ("0,1,0,0,0\n1,0,1,0,0\n0,1,0,1,0\n0,0,1,0,1\n", "is not a square of numbers"),
        ("p,b,c,d\na,1,0,0\nb,0,1,0\n", "the same labels on its rows and columns"),
        (",a,b,c\na,0,2,0\nb,2,?,3\nc,0,3,0\n", "is not a square of numbers"),
        ("0,2.5,0,9\n2.5,0,3,0\n0,3,?,1\n9,0,1,0\n", "is not a square of numbers"),
        ("a,b,c\n0,1,0\n0,0,1\n1,0,0\n", "--ends A,B or --format matrix"),
        ("1 -> 2\n2 -> 3\n", "--ends column1,column3"),
        ("road,p,q,cost\nA1,a,b,3\nA2,b,c,4\n", "pass --ends p,q$"),
        ("p,q,cost\n-,-,$\n1,2,3\n2,3,4\n3,4,5\n4,5,6\n", "line 1: the header has a second row"),
        (",2,4,9\n2,,3,7\n4,3,,1\n9,7,1,\n", "could be labels or weights"),
        ("1 2 3 4 5 6\n2 3 4 5 6 7\n", "--format edgelist or --format edgerows"),
        (
            "1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n5 6 7 8\n6 5 7 8\n7 5 6 8\n8 5 6 7\n",
            "--format adjlist",
        ),
        ("1 2 3 4\n2 3\n", "line 2: .*--format adjlist"),
        ("a likes b\nb likes c\n", "--ends column1,column3"),
        ("0,a,b\n1,b,c\n", "--ends column2,column3"),
        ("0,1,2,3\n1,1,5,20\n2,2,3,4\n3,2,4,7\n4,3,4,2\n", "a row number.*column2,column3"),
        ("e1 1 2 7\ne2 2 3 7\ne3 1 3 9\n", "a row number.*column2,column3"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "--format adjlist"),
        ("# 1\n2 4\n3 9\n# 2\n3 4\n", "LGL files are not supported"),
        ("1 a\n2 b\n3 c\n#\n1 2\n2 3\n", "TGF files are not supported"),
        ("Old Town New Quay 2\nNew Quay Old Mill 3\n", "names could hold spaces"),
        ("piece,p,q,cost\n0,1,2,6\n1,2,3,4\n", "--ends piece,p or --ends p,q"),
        ("road,joins,km\n0,1,2\n1,2,1\n2,3,4\n3,0,2\n", "--ends road,joins or --ends joins,km"),
        ("SUID,interaction,name\n71,pp,a (pp) b\n", "pass --ends A,B"),
        ("a b\nb nan\n", "line 2: expected a node's id, found 'nan'"),
        (
            "% sym\n5 4 4\n1 2\n2 3\n",
            "line 2: .*'5 4 4' could be the graph's sizes, above 2 edges on 3 nodes",
        ),
        ("4 3\n1 2\n1 3\n1 4\n", "line 1: '4 3' could be the graph's sizes.* is an edge"),
        ("12 30\n" + "".join(f"{v} {v + 1}\n" for v in range(1, 12)), "line 1: '12 30' could be"),
        ("road,joins,line\n0,1,23\n1,2,95\n2,3,19\n", "pass --ends road,joins$"),
        ("1 2 3 4\n2 3 4 5\n", "--format edgelist or --format edgerows"),
        ("1 2 3 4\n2 3 4 5\n7 7 8 9\n", "--format edgelist or --format edgerows"),
        ("0,1,2,6\n1,2,3,4\n2,3,4,1\n", "--ends column2,column3"),
        (",0,1,2\n0,1,2,3\n1\n", "line 3: an edge needs two nodes"),
        ("source,target\n", "no nodes and no edges"),
        ("from,to,kind\n", "no nodes and no edges"),
        ("a,b,c,\n0,2,0,a\n2,0,3,b\n0,3,0,c\n", "is not a square of numbers"),
        ("# nothing\n", "no nodes and no edges"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(load, text, message):
    with pytest.raises(InputError, match=rf"graph\.txt.*{message}"):
        load(text)


@pytest.mark.parametrize(
    "header",
    [
        "Source,Destination,Kind,Source Label,Target Label",
        "from,to,kind,source_name,target_name",
        "node1,node2,kind,from_name,to_name",
        "from_id,to_id,kind,source,target",
    ],
)
def test_ids_are_the_ends_and_labels_are_not(load, header):
    assert edges(load(f"{header}\n1,2,x,Ash,Elm\n2,3,x,Elm,Ash\n3,4,x,Ash,Oak\n")) == PLAIN


@pytest.mark.parametrize(
    ("text", "way"),
    [
        ("p,q,from_name,to_name\n1,2,Ash,Elm\n2,3,Elm,Ash\n", "from_name,to_name or --ends p,q"),
        ("from,to,source,target\n1,2,5,6\n2,3,6,7\n", "source,target or --ends from,to"),
        ("way,paved,lanes,name,length\n71,True,2,Ash,8\n72,True,1,Elm,9\n", "A,B if two"),
        ("way,paved,length\n71,True,8\n72,True,9\n", "A,B if two"),
        ("name,surface,length\nAsh,tar,8\nElm,sand,9\nAsh,tar,3\n", "A,B if two"),
        ("kind,surface,length\na,tar,8\nb,tar,9\na,tar,3\nb,sand,4\n", "A,B if two"),
        ("id,x,y\n1,0.5,0.25\n2,1.5,0.75\n", "A,B if two"),
        ("id,lanes,layer,length\n1,1,1,8\n2,2,1,9\n3,2,0,4\n", "lanes,layer"),
        ("id,label\n1,Ash\n2,Elm\n", "A,B if two"),
        ("name,length\nAsh,8\nElm,8\n", "A,B if two"),
        ("71,True,2,Ash,8\n72,True,1,Elm,9\n", "column1,column2"),
    ],
)
def test_a_table_that_does_not_show_its_ends_is_refused(load, text, way):
    with pytest.raises(InputError, match=f"--ends {way}"):
        load(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("home,away,goals\nAsh,Elm,2\nElm,Oak,0\n", {"Ash-Elm": 1, "Elm-Oak": 1}),
        ("k,home,away\n1,Ash,Elm\n2,Elm,Oak\n", {"Ash-Elm": 1, "Elm-Oak": 1}),
        ("buyer,item,cost\na,X,2\na,Y,3\nb,Y,4\n", {"X-a": 2, "Y-a": 3, "Y-b": 4}),
        ("id,parent,depth\n2,1,1\n3,2,2\n4,3,3\n", PLAIN),
    ],
)
def test_the_cells_can_show_that_the_first_two_columns_are_the_ends(load, text, expected):
    assert edges(load(text)) == expected


@pytest.mark.parametrize("weight", ["", " 9"])
@pytest.mark.parametrize("sizes", ["4 5 2", "4 5 0.5", "4 5 1 4", "5 4 1", "4 10 2", "6 5 2"])
def test_sizes_with_a_parameter_are_no_edge(load, sizes, weight):
    body = "".join(f"{u} {v}{weight}\n" for u, v in ("12", "23", "34", "41", "13"))
    with pytest.raises(InputError, match=r"line 1: .*start the line with #"):
        load(f"{sizes}\n{body}")
    assert len(edges(load(f"#{sizes}\n{body}"))) == 5


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n1 3 4 5\n",
        "1,2,3\n2,,4\n",
        "1 2 0.5 7\n2 3\n",
        "4 4 2\n1 2\n2 3\n3 4\n1 4\n",
        "1 2 " * 600 + "\n1 2\n2 3\n3 4\n",
        ",a,b,c\na,0,2,0\nb,2,?,3\nc,0,3,0\n",
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_suggests_no_format_that_does_not_fit(load, text):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert "--format" not in str(refusal.value)


def test_a_declared_edge_list_has_no_ambiguous_size_line(load):
    assert "3-4" in edges(load("4 3\n1 2\n1 3\n1 4\n", format="edgelist"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("piece,p,q,cost\n1,1,2,2.5\n2,2,3,1200\n3,3,4,7\n", {"ends": ("p", "q")}),
        (
            "Roads\nfrom,to,Who,Whom,cost\n8,9,1,2,2.5\n8,9,2,3,1200\n8,9,3,4,7",
            {"ends": "who,whom"},
        ),
        ("# p q cost\n1 2 2.5\n2 3 1200\n3 4 7\n", {"ends": "p,q"}),
        ("0,1,2\n1,2,2.5\n2,3,1200\n3,4,7\n", {"ends": (0, 1)}),
        ("1 2 3\n2 3 4\n2.5 1200 7\n", {"format": "edgerows"}),
        (",0,1,2\n0,1,2,3\n1,2,3,4\n2,2.5,1200,7\n", {"format": "edgerows"}),
        (
            '{"edges": [{"p": 1, "q": 2, "cost": 2.5}, {"p": 2, "q": 3, "cost": 1200},'
            '{"p": 3, "q": 4, "cost": 7}]}',
            {"ends": "p,q"},
        ),
    ],
)
def test_a_flag_settles_the_reading(load, text, options):
    assert edges(load(text, **options)) == WEIGHTED


def test_ends_of_a_headerless_table_go_by_column_number(load):
    assert edges(load("a 4 b\nb 5 c\n", ends="column1,column3"), weight="column2") == {
        "a-b": 4,
        "b-c": 5,
    }


@pytest.mark.parametrize(
    ("text", "ends", "message"),
    [
        ("u,v\n1,2\n", "u,w", "--ends u,w does not name two columns; they are 'u', 'v'"),
        ("1 2 5\n2 3 5\n", "1,2", "they are 'column1', 'column2', 'column3'"),
        ("u,v\n1,2\n", "u", "two different columns"),
        ("p sp 2 1\na 1 2 3\n", "u,v", "--ends is for tables"),
    ],
)
def test_ends_that_name_no_columns_are_refused(load, text, ends, message):
    with pytest.raises(InputError, match=message):
        load(text, ends=ends)


def test_a_size_line_declares_nodes_without_edges(load):
    assert graph_info(load("5 2\n1 2 7\n2 3 7\n")).component_sizes == (3, 1, 1)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("u,v,line\n1,2,3\n", "unweighted; --weight can name a numeric column: 'line'"),
        ("Roads\nu,v\n1,2\n", "Skipped 1 line of title, from 'Roads' on line 1"),
        ("0,1,2\n1,2,5\n", "line 1 could be an edge or pandas' header; .* or --ends 0,1"),
        ("1 2 3\n2 3 4\n3 4 5\n4 5 1\n5 1 2\n", "--format edgelist or --format adjlist"),
        ("1 2 3\n2 3 1\n3 1 2\n", "--format edgelist or --format adjlist"),
        ("1 2 5 9\n2 3 6 9\n3 4 7 9\n1 4 8 9\n", "--format edgelist or --format matrix"),
        ("a,NA\nNA,b\n", "Check that 'NA' is a node"),
        ("1;2;2,5\n", "read with decimal commas"),
        ("a,b\n#tag,a\n", "1 comment shaped like an edge, the first on line 2"),
        ("1 2\n2 3\nTotal 2\n", "check 1 node: 'Total'"),
        ("Who,Whom\nAnn,Bob\nBob,Cy\n", "Line 1 is read as an edge that touches no other"),
        ("Bern,Rome\nRome,BERN\n", "different nodes: 'Bern', 'BERN'"),
    ],
)
def test_an_interpretation_gets_a_notice(load, text, notice):
    assert re.search(notice, notices(load(text), largest_component=True))


def test_the_lightest_parallel_edge_stays(load):
    graph = load("0 1 3\n0 1 8\n")
    assert distance(graph, 0, 1) == 3
    assert "Merged 1 parallel edge" in notices(graph)


def test_directions_that_disagree_get_a_notice(load):
    graph = load("0 1 2\n1 0 9\n1 2 1\n")
    assert distance(graph, 0, 2) == 3
    assert "directions disagree on 1 edge (0-1: 2 and 9)" in notices(graph)


def test_a_weight_too_tiny_for_any_scale_is_refused_not_dropped(load):
    graph = load("0 1 1e-19\n1 2 1\n0 2 5\n")
    with pytest.raises(InputError, match=r"edge 0-1 .*--min-weight 0\.000001"):
        edges(graph)
    assert edges(graph, min_weight=0.000001)["0-1"] == 0.000001


@pytest.mark.parametrize("text", ["a b\nb c 2\nc d 3\n", "from,to,cost\na,b,\nb,c,2\n"])
def test_a_row_without_its_weight_is_named(load, text):
    with pytest.raises(InputError, match=r"missing on 1 edge \(a-b\)"):
        edges(load(text))


@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\na,b,\nb,c,\n",
        "from,to,cost\na,b\nb,c\n",
        "from;to;Weight\na;b;n/a\nb;c;n/a\n",
        "a b {'weight': None}\nb c {'weight': None}\n",
    ],
)
def test_a_weight_that_is_empty_throughout_is_missing(load, text):
    with pytest.raises(InputError, match=r"missing on 2 edges \(a-b, b-c\)"):
        edges(load(text))
    assert edges(load(text), unweighted=True) == {"a-b": 1, "b-c": 1}


def test_an_empty_column_does_not_compete_for_the_weight(load):
    assert edges(load("from,to,cost,time\na,b,,4\n")) == {"a-b": 4}


def test_later_columns_of_a_headerless_table_can_be_the_weight(load):
    assert edges(load("1 2 3 4\n"), weight="column4") == {"1-2": 4}


@pytest.mark.parametrize("header", ["Person,Friend", "user_id,follower_id", "Parent,Child"])
def test_two_roles_above_names_are_a_header(load, header):
    assert edges(load(f"{header}\nAnn,Bob\nBob,Cy\n")) == {"Ann-Bob": 1, "Bob-Cy": 1}


def test_roles_that_come_again_are_nodes(load):
    assert len(load("parent,child\nchild,toy\n")) == 3


def test_an_unknown_header_is_named_when_it_disconnects_the_graph(load):
    with pytest.raises(InputError, match=r"disconnected.*Line 1 .* if it is a header"):
        edges(load("Who,Whom\nAnn,Bob\nBob,Cy\n"))


def test_broken_attributes_get_no_warning_about_python(load, recwarn):
    with pytest.raises(InputError, match="expected attributes"):
        load("1 2 {'weight': 1inf}\n")
    assert not recwarn
