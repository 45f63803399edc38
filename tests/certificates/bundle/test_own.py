"""A user's own statements, and the caveats of their runs."""

import json
import shutil

import pytest

from hybridsp.certificates import verify
from hybridsp.certificates.bundle.formulas import harmless
from hybridsp.certificates.bundle.manifest import Rejected
from hybridsp.harness import certify, run, run_sweep
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.own import Work
from hybridsp.harness.bundles.plan import Plan
from hybridsp.reference import Parameter, protocol
from tests.certificates.bundle import mine
from tests.certificates.bundle.pdflatex import compile_tex
from tests.certificates.bundle.tiny import Forgery
from tests.checkers.doctor import Doctored

MINE = mine.__name__
NO_PROBLEM = "not checked: that the outputs solve a problem, since the protocol declares none"
GOAL = "smt/own/halves.1-goal.smt2"


def logged(folder, protocol, graph="path:4", **options):
    run(protocol, graph, log=folder / "run.jsonl", isolation="off", **options)
    return [folder / "run.jsonl"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    logs = logged(folder, mine.counting)
    return folder / "out", certify(folder / "out", logs=logs, protocols=[mine.counting])


@pytest.fixture
def forgery(built, tmp_path):
    return Forgery(shutil.copytree(built[0], tmp_path / "forged"))


def problems(forgery, **options):
    forgery.repair_all()
    return "\n".join(verify(forgery.folder, **options).problems)


def test_the_rows_are_the_user_s_and_never_the_paper_s(built):
    assert built[1].own == {
        "Theorem 1": "audited on 1 run; arithmetic step checked",
        "Lemma 5.1": "audited on 1 run",
        "Rounds of counting": "audited on 1 run",
        "Lemma 7": "a claim checked up to n = 3",
    }
    assert built[1].statuses == {}


def test_without_the_code_the_rows_are_trusted(built, cli):
    blind = verify(built[0])
    assert (blind.verdict, blind.own, blind.checked["formulas"]) == ("verified", built[1].own, 5)
    assert "the own check counted, and so Theorem 1 (see --checker)" in blind.trusted
    assert any(line.startswith("own claim halves") for line in blind.trusted)
    told = json.loads(cli("verify", built[0], "--checker", f"{MINE}:counting", "--json").out)
    assert told["verdict"] == "verified"
    assert not [line for line in told["trusted"] if line.startswith(("the own", "own claim"))]
    assert "isolation, in 1 of the runs, since verify runs no protocol" in told["trusted"]


def test_a_named_check_is_called_idle_only_if_no_item_has_it(built, forgery):
    idle = "named, but not in the bundle and so not run: never"
    assert idle in verify(built[0], checkers=[mine.Counted, mine.Never]).remarks
    next((forgery.folder / "logs").iterdir()).write_text("no log\n")
    forgery.repair_all()
    result = verify(forgery.folder, checkers=[mine.Counted])
    assert (result.verdict, result.remarks) == ("rejected", [])


def test_a_note_inputs_them(built, tmp_path):
    (tmp_path / "note.tex").write_text(
        rf"\documentclass{{article}}\newcommand{{\hybridspDir}}{{{built[0].as_posix()}}}"
        r"\input{\hybridspDir/latex/preamble}\begin{document}\input{\hybridspDir/latex/own}"
        r"\hybridspVerdict\edef\x{\hybridspOwnStatus{Lemma 5.1}/\hybridspStatus{Lemma 5.1}}"
        "\\typeout{^^J\\x}\\end{document}"
    )
    assert "audited on 1 run/not covered" in compile_tex(tmp_path / "note.tex", tmp_path)


def test_a_protocol_alone_is_run(tmp_path, cli):
    done = cli("certify", "--quick", "--out", "out", "--protocol", f"{MINE}:counting", "--json")
    assert json.loads(done.out)["own"]["Lemma 5.1"] == "audited on 8 runs"
    assert verify("out", checkers=[mine.counting]).verdict == "verified"


def test_protocols_from_one_factory_are_all_run(tmp_path):
    def waiting(until):
        @protocol(f"wait-{until}")
        def program(node):
            yield node.sleep(until)

        return program

    certify(tmp_path, protocols=[waiting(2), waiting(3)], quick=True)
    assert {run["protocol"] for run in Forgery(tmp_path).evidence["runs"]} == {"wait-2", "wait-3"}


def test_a_wrong_twin_of_a_sound_log_is_kept(tmp_path):
    [log] = logged(tmp_path, mine.counting)
    wrong = Doctored.load(log)
    wrong.outputs[2]["value"] += 1
    logs = [log, wrong.write(tmp_path / "wrong")]
    result = certify(tmp_path / "out", logs=logs, checkers=[mine.Counted])
    assert (result.own["Theorem 1"], verify(tmp_path / "out").verdict) == ("violated", "violated")


def test_a_leak_is_caught(tmp_path):
    logs = logged(tmp_path, mine.leaking)
    assert "isolation did not run" in " ".join(certify(tmp_path / "out", logs=logs).accepted)
    mine._SHARED.clear()
    certify(tmp_path / "out", logs=logs, protocols=[mine.leaking])
    assert "violates isolation" in verify(tmp_path / "out").violated[0]


def test_a_failing_own_check_blames_only_its_own_statement(tmp_path):
    class Blaming(mine.Never):
        covers = ("Lemma B.3",)

    result = certify(tmp_path / "out", logs=logged(tmp_path, "bellman-ford"), checkers=[Blaming])
    assert (result.own, result.statuses) == ({"Lemma B.3": "violated"}, {})
    assert verify(tmp_path / "out").verdict == "violated"
    forgery = Forgery(tmp_path / "out")
    forgery.check("own-1", "never")["status"] = "holds"
    assert "given as 'holds', but is 'violated'" in problems(forgery, checkers=[Blaming])


def test_a_premise_excuses_on_trust(tmp_path):
    logs = logged(tmp_path, mine.guessing, seed=1)
    assert certify(tmp_path / "out", logs=logs).verdict == "violated"
    assert certify(tmp_path / "out", logs=logs, checkers=[mine.guessing]).verdict == "verified"
    assert verify(tmp_path / "out", checkers=[mine.Even]).verdict == "verified"
    assert verify(tmp_path / "out").own == {
        "Answers of guessing": "not covered",
        "Lemma 2": "not covered",
    }
    assert "is violated without the own check even" in " ".join(verify(tmp_path / "out").trusted)


def test_a_declared_check_that_was_left_out(tmp_path):
    class Strict(mine.Never):
        name = "namesake"

    result = certify(tmp_path / "out", logs=logged(tmp_path, mine.counting))
    assert "own checks counted and namesake, which did not run" in " ".join(result.accepted)
    assert verify(tmp_path / "out", checkers=[mine.counting]).verdict == "verified"
    assert "omits namesake" in verify(tmp_path / "out", checkers=[Strict]).problems[0]


@pytest.mark.parametrize("keep", [[], ["--keep-logs"]])
def test_a_sweep_against_its_bound(tmp_path, cli, keep):
    options = ["--sizes", "2,4", "--seeds", 1, "--jobs", 1, "--no-plots", *keep]
    assert cli("sweep", f"{MINE}:counting", *options, "--out", "sweep").status == 0
    work = Work(checkers=[mine.Counted])
    logs = logged(tmp_path, mine.counting) if keep else []  # one of the sweep's runs again
    built = build(tmp_path / "out", Plan(plots=False), logs, ["sweep"], work=work)
    rows = dict.fromkeys(("Theorem 1", "Rounds of counting"), "audited on 2 runs")
    assert built.own == (rows if keep else {})
    assert "| 4 | 2 | 0 |" in (tmp_path / "out/markdown/bounds.md").read_text()
    for checkers in ([], [mine.counting]):
        result = verify("out", checkers=checkers)
        assert (result.verdict, result.accepted) == ("verified", built.accepted)


def test_an_unlucky_row_blames_nothing_without_its_premise(tmp_path, cli):
    class Unlucky(mine.Even):
        def on_end(self, end):
            self.fail("no seed will do")

    declared = {
        "problem": "sssp",
        "checkers": [Unlucky],
        "parameters": [Parameter("h", int, default=1)],
    }
    guessing = protocol("guessing", **declared)(mine.guessing.program)
    options = {"sizes": [3], "seeds": 1, "plots": False, "keep_logs": True}
    run_sweep(guessing, "sweep", parameters={"h": 2}, **options)  # its default promises more
    built = build(tmp_path / "out", Plan(plots=False), sweeps=["sweep"])
    assert (built.verdict, built.own) == ("verified", {})
    assert "what its rows say of even" in " ".join(verify("out").trusted)


def test_a_caveat_travels_with_the_verdict(tmp_path, cli):
    done = cli("certify", "--out", "out", "--log", *logged(tmp_path, mine.undeclared))
    assert NO_PROBLEM in done.out.splitlines()
    assert NO_PROBLEM in cli("verify", "out").out
    assert f"{NO_PROBLEM} (in run own-1)" in verify("out").trusted
    for path in ("README.md", "markdown/runs.md", "latex/accepted.tex", "latex/macros.tex"):
        assert NO_PROBLEM in (tmp_path / "out" / path).read_text("utf-8")
    forgery = Forgery(tmp_path / "out")
    forgery.item("runs", "own-1")["accepted"].remove(NO_PROBLEM)
    assert f"omits a caveat: {NO_PROBLEM}" in problems(forgery)


@pytest.mark.parametrize(
    ("check", "change", "reason"),
    [
        (
            "namesake",
            {"own": False, "covers": ["Lemma 5.1"]},
            "own check namesake, which did not run",
        ),
        ("capacity", {"own": True}, "a check named 'capacity' already"),
        ("round-bound", {"own": False}, "the own of"),
        ("isolation", {"kind": "lemma", "covers": ["Lemma 5.1"]}, "not as a check of the model"),
    ],
)
def test_a_check_that_changes_sides(forgery, check, change, reason):
    forgery.check("own-1", check).update(change)
    assert reason in problems(forgery)


def test_an_edited_formula(forgery):
    (forgery.folder / GOAL).write_text("(assert true)(check-sat)")
    assert "its formulas make it refuted" in problems(forgery)
    (forgery.folder / GOAL).write_text("(assert (= 1))(assert x)(check-sat)")
    assert "cannot read a formula" in problems(Forgery(forgery.folder))
    (forgery.folder / GOAL).write_text("(assert false)(check-sat)")
    assert "not the formula of this claim" in problems(
        Forgery(forgery.folder), claims=[mine.halves]
    )


def test_a_claim_that_poses_as_an_erratum_s(forgery):
    forgery.item("claims", "halves")["name"] = "gap-as-printed"
    assert "the name of a built-in claim" in problems(forgery)


def test_a_claim_without_its_twin(forgery):
    (forgery.folder / "smt/own/halves.2-twin.smt2").write_text("(assert false)(check-sat)")
    assert "its formulas make it undecided" in problems(forgery)


@pytest.mark.parametrize(
    "text",
    [
        '(set-option :regular-output-channel "out")(check-sat)',
        "(include other)(check-sat)",
        "( ;assert\n include other)(check-sat)",
        "(assert |)|)(check-sat)",
        "(assert true))(check-sat)",
        "(check-sat)(assert false)(check-sat)",
        "(assert false)",
    ],
)
def test_a_formula_may_only_assert(text):
    with pytest.raises(Rejected, match="a formula"):
        harmless(text.encode())
