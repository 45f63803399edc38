"""The command among pipes, narrow terminals, other locales and beginners' programs."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hybridsp.harness.cli import terminal
from tests.support import command_line, hybridsp

TALKATIVE = """
print("imported")
def program(node):
    print("hello")
    yield
"""
needs_a_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="Linux only")


@pytest.fixture
def narrow(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setenv("TERM", "dumb")
    return lambda: monkeypatch.setattr(sys.stdout, "isatty", lambda: True)


@pytest.mark.parametrize(
    "command",
    [
        "run talk:program path:2",
        "exhaust talk:program --up-to 2 --jobs 2",
        "sweep talk:program --sizes 2 --seeds 1 --jobs 2 --no-plots",
    ],
)
def test_prints_in_a_protocol_leave_the_json_pure(tmp_path, command):
    (tmp_path / "talk.py").write_text(TALKATIVE)
    result = hybridsp(*command.split(), "--json", cwd=tmp_path, PYTHONUNBUFFERED="")
    assert json.loads(result.stdout)["verdict"] == "holds"
    assert "imported" in result.stderr


def test_a_closed_pipe_changes_neither_the_status_nor_the_files(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = command_line("run", "bellman-ford", "path:4", "--output", "d.csv")
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, b"")
    assert (tmp_path / "d.csv").read_text().endswith("1,4,3\n")


@needs_a_full_device
def test_a_full_disk_is_named(cli, tmp_path):
    result = cli("run", "bellman-ford", "path:4", "--output", "/dev/full")
    assert result.status == 2
    assert "cannot write /dev/full" in result.err
    cli("run", "bellman-ford", "path:4", "--log", str(tmp_path / "log.jsonl"))
    result = cli("report", str(tmp_path / "log.jsonl"), "--out", "/dev/full")
    assert result.status == 2
    assert "/dev/full: No space left" in result.err
    with open("/dev/full", "w") as full:
        result = subprocess.run(command_line("--version"), stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 2
    assert b"cannot write to standard output" in result.stderr


def test_an_ascii_locale_spells_symbols_and_takes_names_as_typed(tmp_path):
    (tmp_path / "ü.csv").write_text("from,to\nBern,Zürich\n", "utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    result = hybridsp("run", "bellman-ford", "ü.csv", "--source", "Zürich", cwd=tmp_path, **locale)
    assert result.returncode == 0
    assert "2 nodes, 1 edge," in result.stdout
    assert "lambda = 2, gamma = 0" in result.stdout


def test_a_narrow_terminal_gets_whole_words(cli, narrow):
    narrow()
    summary = cli("run", "bellman-ford", "path:4").out.splitlines()
    assert max(map(len, summary)) <= 60
    assert summary[2].startswith(" " * 12)


def test_a_table_that_is_too_wide_loses_nothing(capsys, narrow):
    narrow()
    terminal.show_table(["upper bound"] * 8, [[123_456_789] * 8])
    out = capsys.readouterr().out
    assert (out.count("123,456,789"), out.count("bound")) == (8, 8)


def test_help_has_each_summary_in_full(cli):
    assert "..." not in cli("--help").out.partition("Commands:")[2]


def test_progress_lines_say_what_they_are(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_SECONDS_BETWEEN_LINES", 0)
    with terminal.progress() as report:
        report("run e8-1")
    assert capsys.readouterr().err == "progress: run e8-1\n"


def test_only_a_file_gets_a_notice_of_a_plain_weight(cli):
    Path("g.txt").write_text("1 2\n2 3\n")
    assert "unweighted" in cli("run", "bellman-ford", "g.txt").err
    assert cli("run", "bellman-ford", "path:3").err == ""
    assert cli("info", "path:3", "--max-weight", 9).err == ""


def test_a_source_without_effect_gets_a_notice(cli):
    assert "--source changes nothing" in cli("run", "exact-apsp", "path:3", "--source", 2).err


def test_odd_names_keep_to_their_cells(cli):
    Path("g.json").write_text(json.dumps({"edges": [["a\r=1+1", '[b],"x']]}))
    assert cli("run", "bellman-ford", "g.json", "--output", "d.csv").status == 0
    with open("d.csv", newline="") as file:
        assert list(csv.reader(file))[2] == ["a\r=1+1", '[b],"x', "1"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("quits", "raise SystemExit(0)", "quits.py:1: SystemExit"),
        ("random", "def program(node): yield", "rename random.py"),
        ("misspelt", "def programme(node): yield", "did you mean programme?"),
        ("nodeless", "def program(): yield", "nodeless.py:1: a node program takes one argument"),
        (
            "undecorated",
            "from hybridsp.reference import protocol\n@protocol\ndef program(node): yield",
            "write @protocol()",
        ),
    ],
)
def test_a_beginners_mistake_is_named(cli, name, text, cause):
    Path(f"{name}.py").write_text(text)
    result = cli("run", f"{name}:program", "path:2")
    assert result.status == 2
    assert cause in result.err


@pytest.mark.parametrize(
    ("problem", "output"),
    [("sssp", "'far'"), ("spanner", "[[1.5, 1]]"), ("apsp", "{1: 0, 2: 1}"), ("apsp", "[0]")],
)
def test_outputs_that_are_no_distances_stay_a_violation_with_output(cli, tmp_path, problem, output):
    Path(f"{tmp_path.name}.py").write_text(
        "from hybridsp.reference import protocol\n"
        f"@protocol(problem='{problem}')\ndef program(node):\n    yield\n    return {output}\n"
    )
    result = cli("run", f"{tmp_path.name}:program", "path:2", "--output", "d.csv")
    assert result.status == 1
    assert "d.csv is not written" in result.err
