import json
import runpy
import shlex
from pathlib import Path

import pytest

from hybridsp.harness.search import exhaust, fuzz
from hybridsp.reference import ProgramError
from tests.harness.search import declared, own

FAULTS = {
    "printed": ("exhaust exact-sssp --as-printed --jobs 1", "printed-invariant"),
    "marking and h": (f"fuzz {own.HERE}:marked_ends", "capacity"),
    "tokens": (f"fuzz {own.HERE}:hoard", "tokens"),
    "own checker": (f"fuzz bellman-ford --checker {own.HERE}:Near", "near"),
    "no bad luck": (f"fuzz {declared.HERE}:always_excused --max-nodes 9", "high-probability"),
    "setting": ("fuzz exact-sssp --set gamma=0 --max-nodes 5", "completion"),
}


def search(cli, arguments):
    done = cli(*arguments.split(), "--seed", 0, "--json", "--out", "my finds")
    assert done.status == 1
    found = json.loads(done.out)["counterexample"]
    return found, Path(found["folder"])


def pasted_test(folder):
    (file,) = folder.glob("test_*.py")
    (test,) = (f for name, f in runpy.run_path(str(file)).items() if name.startswith("test_"))
    return test


@pytest.mark.parametrize(("arguments", "check"), FAULTS.values(), ids=FAULTS)
def test_command_log_and_test_reproduce_the_fault(cli, arguments, check):
    found, folder = search(cli, arguments)
    assert found["check"] == check
    assert bool(found["blamed"]) == (check == "printed-invariant")
    assert (folder / "command.sh").read_text() == found["command"] + "\n"

    again = cli(*shlex.split(found["command"])[1:], "--json", "--log", "again.jsonl")
    witnesses = {c["name"]: c["witness"] for c in json.loads(again.out)["checks"]}
    assert (again.status, witnesses[check]) == (1, found["witness"])
    assert Path("again.jsonl").read_bytes() == (folder / "log.jsonl").read_bytes()
    with pytest.raises(AssertionError):
        pasted_test(folder)()


@pytest.mark.parametrize(
    ("program", "n", "cause"),
    [("needs_a_neighbour", 1, "ValueError"), ("sends_to_a_stranger", 3, "is not a neighbour")],
)
def test_a_crash_or_a_broken_model_is_a_counterexample(cli, program, n, cause):
    found, folder = search(cli, f"fuzz {own.HERE}:{program}")
    assert (found["check"], found["n"]) == ("program", n)
    assert cause in found["witness"]
    again = cli(*shlex.split(found["command"])[1:])
    assert (again.status, again.err.splitlines()[-1]) == (2, f"error: {found['witness']}")
    with pytest.raises(ProgramError, match=cause):
        pasted_test(folder)()


def test_the_pasted_test_passes_once_the_fault_is_fixed(tmp_path, monkeypatch):
    found = fuzz(own.three_rounds, seed=0, out=tmp_path).counterexample
    test = pasted_test(found.folder)
    with pytest.raises(AssertionError):
        test()
    monkeypatch.setattr(own, "three_rounds", own.correct)
    test()


def test_earlier_findings_stay(tmp_path):
    first = exhaust(own.boastful, out=tmp_path).counterexample.folder
    (first / "graph.json").write_text("mine")
    second = exhaust(own.boastful, out=tmp_path).counterexample.folder
    assert sorted(tmp_path.iterdir()) == [first, second]
    assert (first / "graph.json").read_text() == "mine"


def test_the_summary_gives_the_graph_the_witness_and_the_command(cli):
    done = cli("exhaust", f"{own.HERE}:boastful", "--jobs", 1)
    assert "n = 2, edges (u,v,weight): (1,2,1)" in done.out
    assert "more than 1.9 times the true distance 1" in done.out
    assert f"hybridsp run {own.HERE}:boastful counterexamples/" in done.out
