from diameter import approximate

from hybridsp.harness import assert_holds, fuzz, run


def test_a_thin_graph_needs_the_skeleton():
    result = run(approximate, "path:48", parameters={"eps": 1})
    assert_holds(result, exercised=["skeleton-premise", "sandwich"])


def test_fuzzing_finds_no_counterexample():
    search = fuzz(approximate, examples=40, seed=0, parameters={"eps": 1})
    assert search.verdict == "holds", search.counterexample
    assert search.exercised >= search.runs / 5
