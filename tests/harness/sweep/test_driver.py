import csv
import json
import shlex
import sys

import pytest
from typer.testing import CliRunner

from hybridsp.certificates.rows import Job, decode_rows, measure
from hybridsp.certificates.scaling import summarise
from hybridsp.checkers import audit
from hybridsp.checkers.suites import law_of
from hybridsp.harness import run
from hybridsp.harness.cli import app
from hybridsp.harness.sweep import run_sweep
from hybridsp.harness.sweep.plan import Task
from hybridsp.harness.sweep.plots import draw
from hybridsp.harness.sweep.tasks import perform
from hybridsp.reference.protocols import PROTOCOLS


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def sweep(protocols, out, **options):
    return run_sweep(protocols, out, **{"sizes": [3, 6], "seeds": 1, "plots": False} | options)


def command(out, text):
    arguments = ["sweep", *text.split(), "--jobs=1", "--no-plots", f"--out={out}"]
    return CliRunner().invoke(app, arguments)


def table(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_every_protocol_sweeps_and_its_kept_logs_give_its_rows_again(out):
    result = sweep(list(PROTOCOLS), out, keep_logs=True)
    rows = decode_rows((out / "rows.json").read_bytes())
    assert len(rows) == 2 * len(PROTOCOLS)
    assert all(measure(audit(out / row.log)) == row.measured for row in rows)
    assert all(row.measured.variable for row in rows)
    assert all(sum(row.measured.steps.values()) == row.measured.rounds for row in rows)
    assert all(row.paper_lambda is not None or law_of(row.job.protocol).variant for row in rows)
    assert summarise(rows) == result.series
    assert [record["protocol"] for record in table(out / "fits.csv")] == list(PROTOCOLS)


def test_a_row_is_what_a_single_run_gives(out):
    sweep(
        "exact-sssp", out, families="grid:2xN", sizes=[3], seeds=2, parameters={"lambda": "paper"}
    )
    single = run("exact-sssp", "grid:2x3", seed=1, parameters={"lambda": "paper"})
    record = table(out / "runs.csv")[1]
    assert (record["n"], record["seed"], record["rounds"]) == ("6", "1", str(single.rounds))
    assert record["paper_lambda"] == record["local_capacity"] == "128"
    assert table(out / "points.csv")[0]["baseline"] == "4"


def test_a_rerun_reuses_only_runs_of_the_same_settings(out):
    first = sweep("exact-sssp", out)
    for other in (
        {"max_weight": 5},
        {"families": "star"},
        {"as_printed": True},
        {"constants": "proof"},
        {"parameters": {"gamma": 99}},
    ):
        result = sweep("exact-sssp", out, **other)
        assert result.reused == (0 if other.keys() & {"max_weight", "families"} else 2)  # baseline
        assert len(table(out / "runs.csv")) == 4
    assert sweep("exact-sssp", out, seeds=2).reused == 4
    assert sweep("exact-sssp", out, keep_logs=True).reused == 0
    for path in out.glob("runs/*"):
        path.write_bytes(path.read_bytes()[:-5])
    again = sweep("exact-sssp", out)
    assert (again.reused, again.rows) == (0, first.rows)


def test_an_edited_protocol_runs_again(out, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for until in (5, 50):
        (tmp_path / "edited.py").write_text(f"def nap(node):\n    yield node.wait(until={until})\n")
        assert sweep("edited:nap", out).rows[0].measured.rounds == until - 1
        del sys.modules["edited"]


def test_a_worker_with_other_code_refuses():
    with pytest.raises(ValueError, match="differs from the sweep's"):
        perform(Task(Job("bellman-ford", "path", 3, 0), "another digest", False))


def test_parameters_go_to_the_protocols_that_have_them_and_k_can_be_the_axis(out):
    names = ["token-dissemination", "exact-sssp"]
    tokens, sssp = sweep(names, out, sizes=[6], parameters={"k": [2, 8, "8", 32]}).series
    assert [point.variable for point in tokens.points] == [2, 8, 32]
    assert (tokens.variable, tokens.crossover, sssp.runs, sssp.raw) == ("k", "", 1, None)
    assert tokens.raw.low < tokens.raw.value < tokens.raw.high
    assert draw(tokens).axes[0].get_xlabel() == "k"


def test_plots_show_the_bounds_and_replace_those_of_an_earlier_sweep(out):
    (series,) = sweep("exact-apsp", out, sizes=[9, 16], plots=True).series
    assert (out / "plots/01-exact-apsp-on-path.pdf").read_bytes().startswith(b"%PDF")
    assert (out / "plots/01-exact-apsp-on-path.png").read_bytes().startswith(b"\x89PNG")
    lines = {line.get_label(): list(line.get_ydata()) for line in draw(series).axes[0].lines}
    assert lines["Bellman-Ford from one source, settled"] == [9, 16]
    assert lines["explicit lower bound, on the hard graphs of n nodes"] == [1, 1]
    bounds = [point.runs[0].round_bound for point in series.points]
    assert lines["explicit upper bound (Theorem 2.2)"] == bounds
    (out / "plots/mine.png").touch()
    sweep("bellman-ford", out)
    assert [path.name for path in out.glob("plots/*")] == ["mine.png"]


def test_the_command_prints_json_and_exits_with_the_verdict(out):
    result = command(out, "exact-apsp --sizes 8 --seeds 2 --set x=1000 --set h=1,7 --json")
    assert result.exit_code == 3
    assert [series["unlucky"] for series in json.loads(result.stdout)["series"]] == [1, 0]


def test_a_load_above_the_papers_lambda_is_explained(out):
    text = "token-dissemination --sizes 4 --seeds 1 --set k=600"
    assert "λ was unlimited" in command(out, text).stdout
    assert "λ was unlimited" not in command(out, f"{text} --set lambda=paper").stdout
    record = table(out / "points.csv")[0]
    assert int(record["peak_local_load"]) <= int(record["paper_lambda"])


def test_a_violated_run_comes_with_a_command_that_repeats_it(out):
    result = command(out, "exact-sssp --sizes 4,8 --seeds 1 --set gamma=1 --max-weight 3")
    assert result.exit_code == 1
    assert "No exponent" in result.stdout
    repeat = result.stdout.split("): hybridsp ")[1].splitlines()[0]
    assert CliRunner().invoke(app, shlex.split(repeat)).exit_code == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("exact-ssp", "Did you mean exact-sssp"),
        ("exact-sssp --family pat", "no family 'pat'"),
        ("exact-sssp --family grid:4x4", "put N for the size"),
        ("exact-sssp --family hard-path --sizes 3,9", "at least 5 nodes"),
        ("exact-sssp --sizes 8,x", "whole numbers"),
        ("exact-sssp --sizes ,", "at least one"),
        ("exact-sssp --seeds 0", "at least 1"),
        ("exact-sssp --seeds 9999999", "more than 1,000,000 runs"),
        ("exact-sssp --set eps=1", "no protocol here has a parameter 'eps'"),
        ("eps-apsp --set eps=1,-1", "out of range"),
        ("eps-apsp --set eps=", "at least one value"),
        ("exact-sssp --scheduler unused", "--jobs is for local processes"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(out, text, cause):
    error = command(out, text).exception
    assert isinstance(error, ValueError)
    assert cause in str(error)
    assert not out.exists()


def test_a_directory_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(ValueError, match="holds files but no sweep"):
        sweep("bellman-ford", tmp_path)
    assert (tmp_path / "runs.csv").read_text() == "mine"


def test_the_baseline_is_isolated_if_bellman_ford_is_asked_for(out):
    result = sweep("bellman-ford", out, sizes=[3], parameters={"gamma": 5}, isolation="all")
    assert [row.isolation for row in result.rows] == ["holds", "holds"]
