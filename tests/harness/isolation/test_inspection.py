"""`inspect`, the commands beside witnesses, and `check --protocol`."""

import io
import json
import shlex
import sys

import pytest

from hybridsp.harness import inspect_log, run, why
from tests.support import hybridsp, weighted

ROADS = weighted(("a", "b", 1), ("b", "c d", 2), ("a", "c d", 9), ("c d", "e", 4))
MINE = """
    def inner(node, total):
        heard = total + 1
        yield node.sleep(5)
        heard += 1

    def program(node):
        total = 10 * node.id
        node.step("greet")
        node.broadcast("hello", total)
        yield
        total += sum(word for _, (word,) in node.receive("hello"))
        node.step("phase 1")
        node.note("total", total)
        node.send_global(1, "sum", total)
        node.broadcast_batch("news", node.tokens([("id", node.id)]))
        print("printed once")
        yield from inner(node, total)
        node.step("phase 10")
        return total

    SEEN = []
    def leaky(node):
        SEEN.append(node.id)
        yield
        return len(SEEN)
"""


@pytest.fixture
def mine(module, cli):
    found = module(MINE)
    cli(
        "run",
        "mine:program",
        "path:3",
        "--set",
        "gamma=2",
        "--set",
        "adversary=first",
        "--log",
        "log",
    )
    return found


def brief(events):
    return [(e.round, e.action, e.peer, e.kind, e.content) for e in events]


def test_a_node_s_whole_story(mine):
    assert brief(inspect_log("log", nodes=[3])) == [
        (1, "sent", None, "hello", [30]),
        (2, "received", "2", "hello", [20]),
        (2, "noted", None, "total", [50]),
        (2, "sent", None, "news", [("id", 3)]),
        (2, "dropped", "1", "sum", [50]),
        (3, "received", "2", "news", [("id", 2)]),
        (5, "output", None, None, 50),
    ]


def test_the_filters(mine):
    assert brief(inspect_log("log", nodes=[1], rounds=3, kinds=["sum"])) == [
        (3, "received", "1", "sum", [30]),
        (3, "received", "2", "sum", [60]),
        (3, "missed", "3", "sum", [50]),
    ]
    for step, rounds in (("greet", {1}), ("phase 1", {2, 3}), ("phase", {2, 3, 5})):
        assert {event.round for event in inspect_log("log", nodes=[2], step=step)} == rounds
    assert [event.node for event in inspect_log("log", rounds=range(1, 2), kinds="hello")] == [
        *"123"
    ]


def test_the_command_prints_a_table_or_json(mine, cli):
    table = cli("inspect", "log", "--node", 3, "--rounds", "2-", "--limit", 4)
    assert "2 3 dropped to 1 (global) sum(50) phase 1" in " ".join(table.out.split())
    assert "2 more rows" in table.err
    [event] = json.loads(cli("inspect", "log", "--node", 3, "--round", 5, "--json").out)
    assert (event["action"], event["content"], event["step"]) == ("output", 50, "phase 10")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ("--node 9", "no node '9'"),
        ("--rounds 3-1", "a rising range"),
        ("--kind helo", "it has hello, news"),
        ("--step gree", "it has greet, phase 1, phase 10"),
        ("--why 1 --kind sum", "takes no"),
        ("--debug --node 1", "--protocol"),
        ("--debug --protocol mine:program --node 1 --round 6", "no round 6"),
    ],
)
def test_a_bad_query_names_its_cause(mine, cli, options, error):
    result = cli("inspect", "log", *options.split())
    assert (result.status, result.out) == (2, "")
    assert error in result.err


def test_why_follows_a_distance_to_the_source(tmp_path):
    run("bellman-ford", ROADS, source="a", log=tmp_path / "log")
    assert [(e.node, e.peer, e.reason) for e in why(tmp_path / "log", "e")] == [
        ("b", "a", "0 + 1 = 1"),
        ("c d", "b", "1 + 2 = 3"),
        ("e", "c d", "3 + 4 = 7"),
        ("e", None, None),
    ]
    assert [event.action for event in why(tmp_path / "log", "a")] == ["output"]


@pytest.mark.parametrize("as_printed", [False, True])
def test_why_follows_exact_sssp_from_root_to_root(tmp_path, as_printed):
    """The leaves at node 6 make it a splitting node, which hears of its distance by a `result`."""
    path = ((v, v + 1, 1 + v * v % 7) for v in range(1, 10))
    graph = weighted(*path, *((6, leaf, 2) for leaf in range(11, 19)))
    result = run("exact-sssp", graph, source=1, as_printed=as_printed, log=tmp_path / "log")
    kinds = set()
    for v in graph:
        *chain, output = why(tmp_path / "log", v)
        root, far = 1, 0
        for event in chain:
            near, far = far, result.distances[1, int(event.node)]
            assert event.reason == f"{near} + {far - near} = {far}, in the tree of {root}"
            root = int(event.node)
            kinds.add(event.kind)
        assert (root, far) == (v, output.content)
    assert kinds == {"recurse", "result"}


def test_a_long_chain_is_cut_to_its_end(cli):
    run("bellman-ford", "path:204", log="log")
    result = cli("inspect", "log", "--why", 204)
    assert result.out.count("received") == 199
    assert "output" in result.out.splitlines()[-1]
    assert "4 earlier rows" in result.err
    assert len(json.loads(cli("inspect", "log", "--why", 204, "--json").out)) == 204


def test_why_follows_the_last_mail_otherwise(mine):
    assert brief(why("log", 3)) == [
        (2, "received", "1", "hello", [10]),
        (3, "received", "2", "news", [("id", 2)]),
        (5, "output", None, None, 50),
    ]


@pytest.mark.parametrize(
    ("at", "typed", "printed"),
    [
        (1, "p node.id\nq", ["resumes in round 1", "(Pdb) 2"]),
        (2, "p total\nn\np node.round\nn\np total\nq", ["(Pdb) 20", "(Pdb) 2\n", "(Pdb) 60"]),
        (4, "p heard\nup\np node.round\nq", ["waits in round 4", "(Pdb) 61", "program()", ") 4"]),
        (5, "n\nn\np total\nc", ["heard += 1", '"phase 10"', "(Pdb) 60"]),
    ],
)
def test_debug_opens_pdb_with_the_node_s_locals(mine, cli, monkeypatch, at, typed, printed):
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed + "\n"))
    result = cli(*f"inspect log --protocol mine:program --debug --node 2 --round {at}".split())
    assert result.status == 0, result.err
    assert [text for text in printed if text not in result.out] == [], result.out
    assert "printed once" not in result.out


def test_each_witness_comes_with_a_command_that_shows_it(mine, cli, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to\nx y,-1\n-1,z\n")
    options = ("run", "mine:program", "roads.csv", "--set", "gamma=2")
    checks = json.loads(cli(*options, "--json", "--log", "a log").out)["checks"]
    [command] = [check["inspect"] for check in checks if check["witness"]]
    assert f"\n  {command}\n" in cli("check", "a log").out
    assert "missed from" in cli(*shlex.split(command)[1:]).out
    assert "# after a run with --log" in cli(*options).out


def test_a_stored_log_is_isolated_in_another_process(mine, cli, tmp_path):
    assert cli("run", "mine:leaky", "path:3", "--isolation", "off", "--log", "leak").status == 0
    assert cli("check", "leak").status == 0
    for _ in range(2):
        checked = cli("check", "leak", "--protocol", "mine:leaky")
        assert "node 1 outputs 3 in the run, but alone it outputs 1 (mine.py:25)" in checked.out
    assert "needs --protocol" in cli("check", "leak", "--isolation", "all").err
    assert "declares sssp" in cli("check", "leak", "--protocol", "bellman-ford").err

    (tmp_path / "words.py").write_text(
        "def program(node):\n"
        "    words = set('abcdefgh')\n"
        "    for word in words: node.broadcast(word)\n"
        "    yield\n"
        "    return {'words': [words]}\n"
    )
    hybridsp("run", "words:program", "path:2", "--log", "w", PYTHONHASHSEED="1")
    assert hybridsp("check", "w", "--protocol", "words:program", PYTHONHASHSEED="2").returncode == 0


def test_the_summary_fits_eighty_columns(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TERM", "dumb")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = cli("run", "exact-apsp", "path:8", "--verbose").out.splitlines()
    assert max(map(len, lines)) <= 80
    assert "distances (Theorem 2.2) answer holds 64" in [" ".join(line.split()) for line in lines]
