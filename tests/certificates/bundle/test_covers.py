"""`@protocol(covers=...)` moves the built-in checks to a row of the user's, and to no other."""

from pathlib import Path

import pytest

from hybridsp.checkers import Checker
from hybridsp.harness import certify, run, verify
from hybridsp.reference import InputError, protocol
from hybridsp.reference.blocks import aggregate_and_broadcast
from tests.certificates.bundle.tiny import Forgery
from tests.checkers.doctor import Doctored

NAMESAKE = "Theorem 2.6"  # the paper has one too


@pytest.fixture(autouse=True)
def _in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def diameter_of_a_path(node):
    (count,) = yield from aggregate_and_broadcast(node, ("sum", 1))
    return count - 1


def declared(**changes):
    fields = {"problem": "diameter", "round_bound": lambda setting: 100, "covers": NAMESAKE}
    return protocol("measuring", **fields | changes)(diameter_of_a_path)


def certified(program, graph="path:4"):
    run(program, graph, log="run.jsonl", isolation="off")
    return certify("out", logs=["run.jsonl"], protocols=[program])


def own_table():
    return Path("out/markdown/own.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("graph", "bound", "status"),
    [("path:4", 100, "audited on 1 run"), ("star:4", 100, "violated"), ("path:4", 1, "violated")],
)
def test_one_row_has_the_answers_and_the_rounds(graph, bound, status):
    program = declared(round_bound=lambda setting: bound)
    for result in certified(program, graph), verify("out"), verify("out", protocols=[program]):
        assert (result.own, result.statuses, result.problems) == ({NAMESAKE: status}, {}, [])
    assert "Check `diameter`" in own_table()
    assert "Check `round-bound`" in own_table()


@pytest.mark.parametrize(("cases", "status"), [(1, "audited on 1 run"), (0, "not covered")])
def test_beside_a_check_of_one_s_own(cases, status):
    class Agreement(Checker):
        name, statement = "agreement", f"{NAMESAKE}: all nodes agree"

        def on_end(self, end):
            self.count(cases)

    assert certified(declared(problem=None, checkers=[Agreement])).own == {NAMESAKE: status}
    assert f"| {NAMESAKE}<br>all nodes agree |" in own_table()


@pytest.mark.parametrize("name", ["Theorem 1", None])
def test_the_manifest_cannot_move_the_evidence(name):
    certified(declared())
    forgery = Forgery(Path("out"))
    forgery.item("runs", "own-1")["own_statement"] = name
    forgery.repair_all()
    assert "the own_statement of own-1 is given as" in verify("out").problems[0]


@pytest.mark.parametrize("graph", ["path:4", "star:4"])
def test_the_manifest_cannot_hand_the_answer_check_to_the_paper(graph):
    certified(declared(), graph)
    forgery = Forgery(Path("out"))
    forgery.check("own-1", "diameter")["covers"] = [NAMESAKE]
    forgery.repair_all()
    assert "the covers of own-1, check diameter is given as" in verify("out").problems[0]


def test_the_program_must_declare_what_its_log_does():
    certified(declared())
    [problem] = verify("out", protocols=[declared(covers="Theorem 1")]).problems
    assert f"the declared covers is '{NAMESAKE}' in the log" in problem


def test_it_changes_nothing_in_the_log_of_a_built_in_protocol():
    run("bellman-ford", "path:4", log="run.jsonl", isolation="off")
    log = Doctored.load(Path("run.jsonl"))
    log.header["declared"] = {"covers": NAMESAKE}
    honest = certify("honest", logs=["run.jsonl"])
    result = certify("out", logs=[log.write("edited")])
    assert (result.statuses, result.own) == (honest.statuses, {})


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"covers": ("Theorem 1", "Theorem 2")}, "names one statement"),
        ({"covers": " "}, "names one statement"),
        ({"problem": None, "round_bound": None}, "needs a built-in problem or a round_bound"),
    ],
)
def test_a_bad_declaration(changes, reason):
    with pytest.raises(InputError, match=reason):
        declared(**changes)
