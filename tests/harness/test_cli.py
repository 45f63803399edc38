import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hybridsp.reference.protocols import PROTOCOLS
from tests.support import command_line, hybridsp


def test_demo_audits_a_real_backbone(cli):
    result = cli("demo", "--verbose")
    assert result.status == 0
    assert "VtlWavenet2011: 91 nodes" in result.out
    assert result.out.splitlines()[-1] == "verdict: holds"
    assert ["check", "kind", "statement", "status", "cases", "margin"] in map(
        str.split, result.out.splitlines()
    )


@pytest.mark.parametrize("name", ["run.jsonl", "run.jsonl.zst"])
def test_check_repeats_the_audit_of_run(cli, name):
    ran = json.loads(cli("run", "exact-sssp", "grid:3x3", "--log", name, "--json").out)
    checked = json.loads(cli("check", name, "--json").out)
    assert set(ran.pop("seconds")) == {"run", "audit"}
    assert ran == checked
    assert {"verdict", "n", "seed", "rounds", "messages", "checks"} <= set(checked)


def test_the_exit_status_is_the_verdict(cli):
    printed = cli("run", "exact-sssp", "path:4", "--source", 1, "--as-printed")
    assert printed.status == 1
    assert any("node 4" in line and "phase 2" in line for line in printed.out.splitlines())
    assert cli("run", "exact-sssp", "path:4", "--source", 1).status == 0
    assert cli("run", "approx-apsp", "path:32", "--set", "x=32", "--set", "h=2").status == 3


def test_the_table_has_the_files_own_names_and_units_as_text(cli):
    Path("g.csv").write_text('from,to,time\n"a,1",=2+2,0.1\n=2+2,Zürich,0.2\n', "utf-8")
    assert cli("run", "exact-sssp", "g.csv", "--output", "d.csv").status == 0
    assert list(csv.reader(Path("d.csv").read_text("utf-8").splitlines())) == [
        ["source", "target", "distance"],
        ["a,1", "a,1", "0"],
        ["a,1", "'=2+2", "0.1"],
        ["a,1", "Zürich", "0.3"],
    ]


@pytest.mark.parametrize(
    ("protocol", "rows"), [("exact-apsp", 16), ("multi-source", 12), ("baswana-sen", 3)]
)
def test_every_problem_with_distances_has_a_table(cli, protocol, rows):
    assert cli("run", protocol, "path:4", "--output", "d.csv").status == 0
    assert len(Path("d.csv").read_text().splitlines()) == 1 + rows


def test_info(cli):
    Path("g.txt").write_text("0 1 3\n1 2 4\n7 8 1\n")
    facts = json.loads(cli("info", "g.txt", "--json").out)
    assert [facts[key] for key in ("nodes", "edges", "components", "weighted")] == [5, 3, 2, True]
    assert "2 (3, 2)" in cli("info", "g.txt").out


def test_protocols_lists_them_all_and_their_parameters(cli):
    listing = cli("protocols").out
    assert all(name in listing for name in PROTOCOLS)
    assert "eps" in cli("protocols", "eps-apsp").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run exact-ssp path:4", "Did you mean exact-sssp?"),
        ("run exact-sssp missing.gml", "missing.gml"),
        ("run exact-sssp path:4 --source 9", "no node '9'"),
        ("run exact-sssp path:4 --source 1 --source 2", "one source"),
        ("run exact-sssp path:4 --set x", "KEY=VALUE"),
        ("run exact-sssp path:4 --set x=2", "it takes steps, model, gamma"),
        ("run exact-sssp path:4 --seed -1", "seed"),
        ("run exact-sssp path:4 --marked 1", "marks no nodes"),
        ("run exact-sssp path:4 --log nowhere/run.jsonl", "no directory nowhere"),
        ("run exact-sssp path:4 --log . ", "is a directory"),
        ("run exact-sssp two.txt --output two.txt", "would replace the input"),
        ("run exact-sssp two.txt", "--largest-component"),
        ("run token-dissemination path:4 --output d.csv", "no distances"),
        ("run multi-source path:4 --set k=5", "from 1 to 4"),
        ("run absent:program path:4", "cannot import absent"),
        ("run broken:program path:4", "broken.py:1: NameError"),
        ("run path:4 exact-sssp", "the protocol first"),
        ("run two.txt exact-sssp", "the protocol first"),
        ("sweep exact-sssp path:4", "--family"),
        ("run broken.py path:4", "broken.py:FUNCTION"),
        ("run absent.py:program path:4", "no such file"),
        ("run exact-sssp path:4 --log run.gz", ".zst"),
        ("prove --smtlib two.txt", "not a directory"),
        ("check missing.jsonl", "missing.jsonl"),
        ("check two.txt", "log"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, cause):
    Path("two.txt").write_text("1 2\n3 4\n")
    Path("broken.py").write_text("oops\n")
    result = cli(*arguments.split())
    (line,) = result.err.splitlines()
    assert (result.status, result.out) == (2, "")
    assert cause in line


@pytest.mark.parametrize(
    "damage",
    [
        lambda log: b"",
        lambda log: log[: len(log) // 2],
        lambda log: log[: log.rindex(b'{"type":"footer"')],
        lambda log: log.replace(b'"value":3', b'"value":2'),
        lambda log: log.replace(b'"version":3', b'"version":9'),
    ],
    ids=["empty", "cut", "no footer", "changed", "newer"],
)
def test_a_bad_log_gets_one_line_and_no_verdict(cli, damage):
    cli("run", "exact-sssp", "path:4", "--log", "run.jsonl")
    Path("run.jsonl").write_bytes(damage(Path("run.jsonl").read_bytes()))
    result = cli("check", "run.jsonl")
    assert (result.status, result.out, len(result.err.splitlines())) == (2, "", 1)


def test_a_run_that_cannot_fit_says_so_before_it_starts(cli, monkeypatch):
    monkeypatch.setenv("HYBRIDSP_MEMORY_GB", "4")
    result = cli("run", "exact-apsp", "path:30000", "--log", "run.jsonl")
    assert result.status == 2
    assert "GB" in result.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_the_old_file_and_no_whole_log(cli, stop):
    Path("run.jsonl").write_text("old")
    with subprocess.Popen(
        command_line("run", "exact-sssp", "path:3000", "--log", "run.jsonl"),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(p.stat().st_size for p in Path().glob(".*.part")):
            time.sleep(0.02)
        process.send_signal(stop)
        errors = process.communicate()[1]
    assert Path("run.jsonl").read_text() == "old"
    if stop == signal.SIGKILL:
        (scratch,) = Path().glob(".*.part")
        assert cli("check", scratch).status == 2
    else:
        assert (process.returncode, errors.splitlines()[-1]) == (130, "interrupted")
        assert [path.name for path in Path().iterdir()] == ["run.jsonl"]


def test_the_same_seed_gives_the_same_bytes_under_any_hash_seed(tmp_path):
    script = (
        "import hashlib, networkx as nx\n"
        "from hybridsp.harness import run\n"
        "graph = nx.relabel_nodes(nx.grid_2d_graph(2, 5), str)\n"
        "ring = nx.relabel_nodes(nx.cycle_graph(10), str)\n"
        f"for name in {list(PROTOCOLS)}:\n"
        "    run(name, ring if name == 'tree-sssp' else graph, seed=7, log='log.zst')\n"
        "    print(hashlib.sha256(open('log.zst', 'rb').read()).hexdigest())\n"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env={"PYTHONHASHSEED": value}
        )
        for value in ("1", "2")
    )
    assert first == second
    assert len(set(first.split())) == len(PROTOCOLS)


def test_help_imports_no_heavy_library():
    result = hybridsp("--help", PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "networkx", "scipy", "z3", "hypothesis", "matplotlib"}


def test_the_summary_names_what_was_not_checked(cli):
    given = cli("run", "exact-apsp", "path:6", "--marked", "2,4", "--set", "h=2").out
    assert "\nnot checked: " in given
    assert "not checked" not in cli("run", "exact-apsp", "path:6").out
