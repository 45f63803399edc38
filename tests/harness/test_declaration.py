"""What `@protocol` declares beyond the program: problem, premises, round bound and graphs."""

import networkx as nx
import pytest

from hybridsp.checkers import Checker, Premise, audit
from hybridsp.harness import run
from hybridsp.reference import InputError, Parameter, Problem, protocol
from hybridsp.reference.blocks import aggregate_and_broadcast, barrier


class IsTheSum(Checker):
    name = "sum"
    statement = "Sum: every node outputs the sum of the inputs"

    def on_output(self, output):
        self.count()
        self.run.figures["total"] = total = sum(self.run.inputs.values())
        if output.value != total:
            self.fail(f"{self.run.name(output.node)} outputs {output.value}", output.node)


class Heads(Premise):
    name = "heads"
    statement = "Premise: node 1 tosses heads"

    def start(self):
        self.count()
        if self.run.draws(1, 1, "toss")[0] >= 0.5:
            self.fail("node 1 tosses tails", 1)


SUM = Problem("sum", IsTheSum, lambda setting, rng: {v: rng.randint(1, 9) for v in setting.graph})


@protocol(
    problem=SUM,
    checkers=[Heads],
    parameters=[Parameter("bug", int, default=0), Parameter("slack", int, default=2)],
    round_bound=lambda setting: setting.values["slack"] * len(setting.graph).bit_length(),
    refuses=lambda graph: None if nx.is_tree(graph) else "it has a cycle",
)
def lucky_sum(node):
    own = node.input.value + node.parameters["bug"]
    own *= node.id > 1 or node.coin(0.5, "toss")
    (total,) = yield from aggregate_and_broadcast(node, ("sum", own))
    return total


def test_a_wrong_answer_is_unlucky_exactly_when_the_premise_fails():
    for bug, lucky in ((0, "holds"), (1, "violated")):
        runs = [run(lucky_sum, "path:6", seed=s, parameters={"bug": bug}) for s in range(8)]
        seen = {(each.checks["heads"].status, each.verdict) for each in runs}
        assert {verdict for status, verdict in seen if status == "holds"} == {lucky}
        assert {verdict for status, verdict in seen if status == "unlucky"} == {"unlucky"}
    assert runs[0].checks["sum"].kind == "answer"


def test_the_declared_round_bound_is_checked():
    checks = [
        run(lucky_sum, "path:6", seed=seed, parameters={"slack": 1}).checks for seed in range(4)
    ]
    bounds = [each["round-bound"] for each in checks if each["heads"].status == "holds"]
    assert {(bound.status, bound.margin) for bound in bounds} == {("violated", -1)}


def test_a_log_says_which_declared_checks_did_not_run(tmp_path):
    run(lucky_sum, "path:6", log=tmp_path / "log")
    assert "checks heads and sum, which did not run" in audit(tmp_path / "log").figures["accepted"]
    assert "did not run" not in str(audit(tmp_path / "log", checkers=lucky_sum.checkers).accepted)


def test_a_premise_may_not_read_outputs():
    peeking = type("Peeking", (Heads,), {"on_output": lambda self, output: None})
    with pytest.raises(ValueError, match="must not read outputs"):
        run("bellman-ford", "path:2", checkers=[peeking])


def test_a_refused_graph_is_named():
    with pytest.raises(InputError, match="does not take this graph: it has a cycle"):
        run(lucky_sum, "cycle:4")


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"round_bound": lambda setting: 1 / 0}, r"test_declaration.py:\d+: .*ZeroDivision"),
        ({"round_bound": lambda setting: "many"}, "a finite number"),
        ({"stretch": lambda setting: 0.5}, "at least 1"),
        ({"problem": Problem("p", IsTheSum, lambda setting, rng: {9: 1})}, "by node id"),
        ({"problem": Problem("p", IsTheSum, lambda setting, rng: {1: {2}})}, "JSON data"),
        ({"checkers": [print]}, "not a Checker"),
    ],
)
def test_a_bad_declaration_names_its_cause(declared, cause):
    with pytest.raises(InputError, match=cause):
        run(protocol(**declared)(barrier), "path:2")


@pytest.mark.parametrize(
    ("answer", "verdict"), [(3, "violated"), (4, "holds"), (6, "holds"), (7, "violated")]
)
def test_the_diameter_is_held_to_the_declared_stretch(answer, verdict):
    @protocol(problem="diameter", stretch=lambda setting: 1 + 2 / (len(setting.graph) - 1))
    def guess(node):
        yield
        return answer

    assert run(guess, "path:5").verdict == verdict
