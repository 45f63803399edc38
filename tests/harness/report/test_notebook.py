"""Reports of a run itself and of a declared protocol, and the forms for notebooks."""

import copy
import html
import re
import sys

import networkx as nx
import pandas as pd
import pytest
from typer.testing import CliRunner

from hybridsp.checkers import Audit, Checker, audit
from hybridsp.harness import run, write_report
from hybridsp.harness.cli import app
from hybridsp.harness.runs import kept_log
from hybridsp.reference import protocol

SHARED = {}


class Never(Checker):
    name = "never"
    statement = "Mine: <b>nothing</b> is output"

    def on_output(self, output):
        self.run.figures["my_figure"] = 4711
        self.fail("there is an output", output.node)


@protocol(checkers=[Never], round_bound=lambda setting: 12345)
def leaky(node):
    SHARED[node.id] = node.id
    node.broadcast("hello", 1)
    yield
    return len(SHARED)


@pytest.fixture(autouse=True)
def fresh():
    SHARED.clear()


def has_its_own(page):
    parts = ("never is violated", "isolation is violated", "4,711", "bound 12,345")
    return [part in page for part in parts]


@pytest.mark.parametrize("graph", ["path:3", "path:20"])
def test_a_run_without_a_log_file_reports_its_own_checks(graph, tmp_path, monkeypatch):
    monkeypatch.setattr(kept_log, "_IN_MEMORY_UP_TO", 1 if graph == "path:20" else 10**6)
    result = run(leaky, graph)
    report = result.report(tmp_path / "run.html")
    assert all(has_its_own(report.html))
    assert report.html == (tmp_path / "run.html").read_text("utf-8")
    assert copy.deepcopy(result._kept).source().read() == result._kept.source().read()
    assert result.report().html == report.html


def test_the_command_runs_declared_checks_only_when_told(tmp_path, monkeypatch):
    log, out = tmp_path / "run.jsonl", tmp_path / "run.html"
    run(leaky, "path:3", log=log)
    monkeypatch.setitem(sys.modules, "mine", sys.modules[__name__])

    def report(*flags):
        done = CliRunner().invoke(app, ["report", str(log), "--out", str(out), *flags])
        return done.exit_code, has_its_own(out.read_text("utf-8"))

    assert report() == (0, [False, False, False, True])
    assert "own check never, which did not run" in out.read_text("utf-8")
    assert report("--checker", "mine:Never") == (1, [True, False, True, True])
    assert report("--protocol", "mine:leaky") == (1, [True] * 4)
    with pytest.raises(ValueError, match="needs the protocol"):
        write_report(log, isolation="all")


def test_a_run_never_draws_the_log_of_another(tmp_path):
    log = tmp_path / "run.jsonl"
    first = run("bellman-ford", "path:3", log=log)
    with pytest.raises(ValueError, match="would replace the input"):
        first.report(log)
    run("bellman-ford", "path:4", log=log)
    with pytest.raises(ValueError, match="removed or replaced"):
        first.report()


def test_a_report_is_still_the_audit_and_shows_in_a_sandbox(tmp_path):
    log = tmp_path / "run.jsonl"
    run("bellman-ford", nx.path_graph(['"><i>', "b"]), log=log)
    report = write_report(log)
    assert isinstance(report, Audit)
    assert audit(log) == report == audit(log)
    frame = re.fullmatch(
        '<iframe sandbox="allow-scripts" [^<>]* srcdoc="([^"<>]*)"></iframe>', report._repr_html_()
    )
    assert html.unescape(frame[1]) == report.html


def test_runs_and_audits_are_short_tables_and_keep_text_as_text():
    result = run(leaky, "path:3")
    for each in (result, result.audit):
        assert re.fullmatch(r"<(Run|Audit) of [\w.]+:leaky: violated, 1 rounds>", repr(each))
        table = pd.DataFrame(each.rows()).set_index("name")
        assert list(table.index) == list(result.checks)
        assert list(table.loc["isolation", ["kind", "status"]]) == ["model", "violated"]
        shown = each._repr_html_()
        assert "<b>" not in shown
        for text in ("leaky: violated", Never.statement, *result.audit.accepted):
            assert html.escape(text) in shown
