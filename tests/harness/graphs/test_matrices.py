import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from hybridsp.harness import run
from hybridsp.harness.graphs import graph_info, load_graph
from hybridsp.reference.errors import InputError
from tests.harness.graphs.support import edges, notices

ARRAY = np.array([[0, 2.5, 0, 9], [2.5, 0, 3, 0], [0, 3, 0, 1], [9, 0, 1, 0]])
NUMBERED = {"0-1": 2.5, "0-3": 9, "1-2": 3, "2-3": 1}
NAMED = {"u-v": 2.5, "u-x": 9, "v-w": 3, "w-x": 1}
FRAME = pd.DataFrame(ARRAY, index=list("uvwx"), columns=list("uvwx"))
TABLE = pd.DataFrame({"p": list("uuvw"), "q": list("vxwx"), "cost": [2.5, 9, 3, 1]})


def saved(array, **options):
    text = io.StringIO()
    np.savetxt(text, array, **options)
    return text.getvalue()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (saved(ARRAY), NUMBERED),
        (saved(np.triu(ARRAY), fmt="%g", delimiter=","), NUMBERED),
        (saved(ARRAY + np.eye(4), fmt="%g", delimiter="\t"), NUMBERED),
        (saved(np.where(ARRAY + np.eye(4), ARRAY, np.inf), fmt="%g"), NUMBERED),
        ("4\n" + saved(ARRAY, fmt="%g"), NUMBERED),
        ("4 4\n" + saved(ARRAY, fmt="%g"), NUMBERED),
        (",2.5,0,9\n2.5,,3,0\n0,3,,1\n9,0,1,\n", NUMBERED),
        ("A small map\n" + saved(ARRAY, fmt="%g"), NUMBERED),
        (pd.DataFrame(ARRAY).to_csv(), NUMBERED),
        (pd.DataFrame(ARRAY).to_csv(index=False), NUMBERED),
        (pd.DataFrame(ARRAY).to_csv(header=False), NUMBERED),
        (FRAME.to_csv(sep=";", decimal=","), NAMED),
        (FRAME.to_csv(index=False), NAMED),
        (FRAME.to_csv(header=False), NAMED),
        (FRAME.to_string(), NAMED),
        (FRAME[list("xuwv")].to_csv(index_label="from/to"), NAMED),
        (FRAME.replace(0, np.nan).to_csv(sep="\t"), NAMED),
        (FRAME.replace(0, np.nan).to_csv(na_rep="NA"), NAMED),
        ('"","V1","V2","V3"\n"1",0,4,0\n"2",4,0,5\n"3",0,5,0\n', {"1-2": 4, "2-3": 5}),
        ('"X7" "X8" "X9"\n"7" 0 4 0\n"8" 0 0 5\n"9" 0 0 0\n', {"7-8": 4, "8-9": 5}),
        ("0,1,0\n1,0,1\n0,1,0\n", {"0-1": 1, "1-2": 1}),
        (",a,b\na,FALSE,TRUE\nb,TRUE,FALSE\n", {"a-b": 1}),
    ],
)
def test_a_square_table_is_a_matrix(load, text, expected):
    graph = load(text)
    assert edges(graph) == expected
    assert "if its rows are edges, pass --format edgelist" in notices(graph)


def test_the_format_settles_what_a_square_is(load):
    assert edges(load("0 5\n5 0\n", format="matrix")) == {"0-1": 5}
    assert edges(load("1 2 3\n2 1 4\n3 4 1\n", format="edgelist"), largest_component=True) == {
        "1-2": 3
    }
    with pytest.raises(InputError, match="expected a square of numbers"):
        load("1 2 3 4\n2 3 4 5\n", format="matrix")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (ARRAY, NUMBERED),
        (ARRAY.astype(np.float32), NUMBERED),
        (ARRAY > 0, dict.fromkeys(NUMBERED, 1)),
        (np.where(ARRAY, ARRAY, np.nan), NUMBERED),
        (np.ma.masked_equal(ARRAY, 0), NUMBERED),
        (scipy.sparse.csr_matrix(np.tril(ARRAY)), NUMBERED),
        (scipy.sparse.coo_array(([1, 2, 0], ([0, 0, 1], [1, 1, 0]))), {"0-1": 3}),
        (pd.DataFrame(ARRAY), NUMBERED),
        (pd.DataFrame([[0, 5], [5, 0]]), {"0-1": 5}),
        (FRAME, NAMED),
        (FRAME.reset_index(), NAMED),
        (FRAME.reset_index(drop=True), NAMED),
        (TABLE, NAMED),
        (TABLE.reset_index(), NAMED),
        (TABLE.set_index(["p", "q"]), NAMED),
        (TABLE.convert_dtypes().iloc[::-1], NAMED),
        (pd.DataFrame([(1, 2, 3), (2, 3, 4), (3, 4, 5)]), {"1-2": 3, "2-3": 4, "3-4": 5}),
        (pd.DataFrame([(1, 2), (2, 3)]), {"1-2": 1, "2-3": 1}),
        (pd.DataFrame({"u": [1], "v": [2], "weight": [0.5]}), {"1-2": 0.5}),
    ],
)
def test_matrices_and_tables_in_python(source, expected):
    assert edges(load_graph(source)) == expected
    assert graph_info(source).edges == len(expected)


def test_run_answers_in_the_objects_own_nodes():
    assert run("bellman-ford", ARRAY).distances[0, 3] == 6.5
    assert (
        run("bellman-ford", nx.to_pandas_adjacency(nx.path_graph([7, 8, 9]))).distances[7, 9] == 2
    )
    table = pd.DataFrame({"n": [5], "p": ["1"], "q": [(0, 1)]})
    assert run("bellman-ford", load_graph(table, ends=("p", "q"))).distances["1", (0, 1)] == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((4, 2)), r"shape is \(4, 2\), but an adjacency matrix is square"),
        (ARRAY.astype(complex), "holds complex128"),
        (TABLE.replace("x", None), "row 1 has .* for a node in 'q'"),
        (TABLE[["p"]], "needs two columns"),
        (TABLE[:0], "no nodes"),
        (pd.crosstab(TABLE.p, TABLE.q), "the same labels"),
        ([(1, 2)], "list: expected a networkx graph, a numpy"),
    ],
)
def test_an_object_that_is_no_graph_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        graph_info(source)
