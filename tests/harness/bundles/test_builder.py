import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from hybridsp.certificates import BundleError, verify
from hybridsp.harness import certify, run
from hybridsp.harness.bundles import builder, gathering
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.plan import Plan
from tests.certificates.bundle.pdflatex import compile_tex
from tests.certificates.bundle.tiny import PLAN
from tests.checkers.doctor import Doctored

ODD = "\\input{x} $&#%_^~ é北 <b>|"
SMALL = replace(PLAN, claims={}, sweeps={})
OWN_PROTOCOL = """
from hybridsp.reference.declaration import protocol

@protocol("my_own")
def idle(node):
    yield None
"""


def content(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def log(tmp_path):
    run("bellman-ford", nx.path_graph(["a", ODD, "c"]), log=tmp_path / "good.jsonl")
    return tmp_path / "good.jsonl"


def test_an_interrupted_build_resumes(tmp_path, monkeypatch):
    def interrupt(step):
        if step == "claim phase-count":
            raise KeyboardInterrupt

    build(tmp_path / "whole", PLAN)
    with pytest.raises(KeyboardInterrupt):
        build(tmp_path / "cut", PLAN, progress=interrupt)
    with pytest.raises(BundleError, match="unfinished"):
        verify(tmp_path / "cut")
    proved, prove = [], gathering.prove
    monkeypatch.setattr(gathering, "run", None)
    monkeypatch.setattr(gathering, "prove", lambda n, **k: proved.extend(n) or prove(n, **k))
    build(tmp_path / "cut", PLAN)
    assert [claim.name for claim in proved] == ["phase-count", "chernoff", "skeleton-distances"]
    assert content(tmp_path / "cut") == content(tmp_path / "whole")


def test_an_interruption_while_replacing_a_bundle(tmp_path, monkeypatch, log):
    def move(path, target):
        if target.name == "macros.tex":
            raise KeyboardInterrupt
        return real(path, target)

    build(tmp_path / "out", Plan(), [log])
    real = Path.replace
    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", move)
        with pytest.raises(KeyboardInterrupt):
            build(tmp_path / "out", SMALL)
    build(tmp_path / "out", SMALL)
    assert verify(tmp_path / "out").verdict == "verified"
    assert not (tmp_path / "out/logs/own-1.jsonl").exists()


@pytest.mark.parametrize("built", [False, True])
@pytest.mark.parametrize("name", ["notes.txt", "README.md", "manifest.json", "latex/macros.tex"])
def test_foreign_files_are_left_alone(tmp_path, cli, log, name, built):
    if built:
        assert cli("certify", "--out", "out", "--log", log).status == 0
    (tmp_path / "out" / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / "out" / name).write_text("mine")
    before = content(tmp_path / "out")
    done = cli("certify", "--out", "out", "--log", log)
    assert done.status == 2
    assert "not as certify wrote it" in done.err
    assert content(tmp_path / "out") == before


def test_own_logs_make_a_bundle_of_their_own(cli, log):
    done = cli("certify", "--out", "out", "--log", log, "--log", log, "--json")
    assert done.status == 0
    assert json.loads(done.out)["statuses"] == {"Lemma B.3": "audited on 1 run"}
    assert cli("verify", "out").status == 0


def test_the_flag_adds_the_evidence_for_the_paper(cli, log, monkeypatch):
    monkeypatch.setattr(builder, "paper_plan", lambda quick: SMALL)
    flood = ("bellman-ford", "path:5", "--max-weight", 8)
    assert cli("run", *flood, "--log", "ours.jsonl").status == 0
    logs = ("--log", log, "--log", "ours.jsonl")
    statuses = json.loads(cli("certify", "--out", "out", *logs, "--paper", "--json").out)[
        "statuses"
    ]
    assert (len(statuses), statuses["Lemma B.3"]) == (48, "audited on 2 runs")
    assert cli("verify", "out").status == 0


def test_a_violation_shows_and_odd_text_compiles(tmp_path, cli, log):
    broken, foreign = Doctored.load(log), Doctored.load(log)
    broken.outputs[2]["value"] += 1
    foreign.header["protocol"] = foreign.header["graph"]["origin"] = ODD * 9
    logs = [log, broken.write("broken"), foreign.write("foreign")]
    assert (
        cli("certify", "--out", "out", *(w for each in logs for w in ("--log", each))).status == 1
    )
    done = cli("verify", "out", "--json")
    result = json.loads(done.out)
    assert (done.status, result["verdict"], result["problems"]) == (1, "violated", [])
    assert result["statuses"] == {"Lemma B.3": "violated"}
    assert "| **violated** |" in Path("out/markdown/statements.md").read_text()
    for table in ("findings", "runs"):
        assert "U+5317" in Path(f"out/latex/{table}.tex").read_text(encoding="ascii")
    compile_tex(tmp_path / "out/appendix.tex", tmp_path)


def test_an_undecided_claim_shows(cli, monkeypatch):
    plan = Plan("quick", claims={"skeleton-distances": 2})
    monkeypatch.setattr(builder, "paper_plan", lambda quick: plan)
    for command in (("certify", "--out", "out"), ("verify", "out")):
        done = cli(*command, "--json")
        assert (done.status, json.loads(done.out)["statuses"]["Lemma 4.3"]) == (3, "undecided")


@pytest.mark.parametrize("kept", [False, True])
def test_an_own_sweep(tmp_path, cli, kept):
    (tmp_path / "swept_own.py").write_text(OWN_PROTOCOL)
    options = ["--sizes", "2,4", "--seeds", 1, "--jobs", 1, "--no-plots", *["--keep-logs"] * kept]
    assert cli("sweep", f"{tmp_path}/swept_own.py:idle", *options, "--out", "sweep").status == 0
    build(tmp_path / "out", Plan(plots=False), sweeps=["sweep", "sweep"])
    result = verify("out")
    assert (result.verdict, result.checked["logs"]) == ("verified", 2 * kept)
    assert ("sweep own-1: 2 of 2 rows, which have no log" in result.trusted) != kept
    assert not any(str(tmp_path).encode() in each for each in content(tmp_path / "out").values())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--log", "nothing"], "it is not a file"),
        (["--log", "junk"], "not a hybridsp log"),
        (["--sweep", "."], "is not a finished sweep"),
        (["--checker", "hybridsp.checkers:audit", "--log", "junk"], "neither a Checker"),
        (["--checker", "tests.certificates.bundle.mine:Counted"], "give --log"),
        (["--protocol", "exact-sssp"], "is built in"),
        (["--claim", "gap"], "is built in"),
        (["--no-paper"], "nothing to certify"),
        (["--jobs", "0"], "at least 1"),
        (["--out", "junk"], "it is not a directory"),
    ],
)
def test_bad_input(tmp_path, cli, arguments, message):
    (tmp_path / "junk").write_text("junk")
    done = cli("certify", "--out", "out", *arguments)
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert message in done.err
    assert list(content(tmp_path)) == [Path("junk")]


def test_a_sweep_whose_row_was_edited(cli):
    options = ("--sizes", "2", "--seeds", 1, "--jobs", 1, "--no-plots", "--keep-logs")
    assert cli("sweep", "bellman-ford", *options, "--out", "sweep").status == 0
    rows = Path("sweep/rows.json")
    rows.write_text(rows.read_text().replace('"rounds":', '"rounds":9'))
    done = cli("certify", "--out", "out", "--sweep", "sweep")
    assert done.status == 2
    assert "does not match its row" in done.err


@pytest.mark.parametrize("given", [str, Path, lambda log: log.parent.glob("*.jsonl")])
def test_logs_may_come_alone_or_from_a_generator(tmp_path, log, given):
    certify(tmp_path / "out", logs=given(log))
    assert verify(tmp_path / "out").checked["logs"] == 1
