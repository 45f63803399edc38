import csv
import json
import math
import shlex
import sys

import pytest
from msgspec.structs import replace

from hybridsp.certificates.scaling import summarise
from hybridsp.harness.sweep import run_sweep
from hybridsp.harness.sweep.plots import draw, draw_comparison
from hybridsp.reference import Parameter, protocol
from tests.harness.search import declared, own

QUICK = ("--sizes=3,6", "--seeds=2", "--no-plots", "--out=out")


@pytest.fixture
def sweep(tmp_path):
    usual = {"sizes": [3, 6], "seeds": 1, "plots": False}
    return lambda protocols, **options: run_sweep(protocols, tmp_path / "out", **usual | options)


def table(folder, name):
    return list(csv.DictReader((folder / "out" / name).read_text("utf-8").splitlines()))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_leak_is_found_with_a_command_that_repeats_it(cli, jobs):
    done = cli("sweep", f"{declared.HERE}:leaky", *QUICK, f"--jobs={jobs}")
    assert done.status == 1
    assert "its figures are invalid" in done.out
    assert "share no state, except in a sample of 1 of the 4 runs" in done.out
    repeat = done.out.split("violated (isolation): hybridsp ")[1].splitlines()[0]
    assert cli(*shlex.split(repeat)).status == 1


def test_rows_without_isolation_say_so_and_are_not_taken_for_isolated_ones(sweep, tmp_path):
    off = sweep(declared.leaky, isolation="off")
    assert (off.verdict, off.rows()[0]["isolation"]) == ("holds", None)
    for name in ("runs.csv", "points.csv", "fits.csv"):
        assert table(tmp_path, name)[0]["accepted"] == off.to_json()["accepted"]
    assert "not checked: that the nodes share no state, since --isolation is off" in off.accepted
    assert sweep(declared.leaky).verdict == "violated"


def test_a_declared_bound_and_figures_are_tabulated_fitted_and_drawn(sweep, tmp_path):
    result = sweep(declared.adds)
    (series,), first = result.series, result.rows()[0]
    assert (first["round_bound"], first["sum"], first["n"], first["own_n"]) == (30, 6, 3, math.inf)
    assert all(list(row) == list(first) for row in result.rows())
    assert [point["sum"] for point in table(tmp_path, "points.csv")] == ["6", "12"]
    assert series.bound_exponent.value == 1
    axes = draw(series).axes
    lines = {line.get_label(): list(line.get_ydata()) for line in axes[0].lines}
    assert lines["declared upper bound"] == [30, 60]
    assert list(axes[4].lines[0].get_ydata()) == [6, 12]
    assert "the problem &#x27;sum&#x27; is defined correctly" in result._repr_html_()
    assert result.rows[0].measured.n == 3


def test_an_infinite_stretch_is_shown_as_such(cli, tmp_path):
    command = "sweep", f"{own.HERE}:three_rounds", *QUICK, "--jobs=1"
    assert "∞" in cli(*command).out
    assert [point["stretch"] for point in table(tmp_path, "points.csv")[:2]] == ["1", "inf"]
    point = json.loads(cli(*command, "--json").out)["series"][0]["points"][1]
    assert (point["stretch"], point["infinite"]) == (None, ["stretch"])


def test_checkers_judge_the_protocols_but_not_the_baseline(sweep, cli):
    assert sweep(own.correct).verdict == "holds"
    result = sweep(own.correct, checkers=[own.Near])
    assert [row["failed"] for row in result.rows()] == ["", "near", "", ""]
    assert result.reused == 2
    done = cli("sweep", "bellman-ford", *QUICK, "--jobs=1", "--checker", f"{own.HERE}:Near")
    assert f"path:6 --seed 0 --checker {own.HERE}:Near" in done.out


@pytest.mark.parametrize("edited", ["mine", "judge", "limits"])
def test_an_edit_to_any_of_the_users_files_runs_again(sweep, tmp_path, monkeypatch, edited):
    monkeypatch.syspath_prepend(tmp_path)
    texts = {
        "limits": "UNTIL = 5\n",
        "mine": "def nap(node):\n    from limits import UNTIL\n    yield node.wait(until=UNTIL)\n",
        "judge": f"from {own.HERE} import NeverLucky\nclass Judge(NeverLucky): pass\n",
    }
    reused = []
    for edit in ("", "", "# edited\n"):
        for name, text in texts.items():
            (tmp_path / f"{name}.py").write_text(text + edit * (name == edited))
        reused.append(sweep("mine:nap", checkers=["judge:Judge"]).reused)
        for name in texts:
            sys.modules.pop(name, None)
    assert reused == [0, 2, 0]


def test_a_closure_runs_here_and_never_resumes(sweep):
    results = [sweep([declared.lucky, declared.wrong], jobs=2, sizes=[3]) for _ in range(2)]
    assert [series.protocol for series in results[1].series] == ["lucky", "wrong"]
    assert results[1].reused == 1


def test_mostly_unlucky_sizes_are_named(sweep):
    c = Parameter("c", int, default=9)

    @protocol(problem="diameter", checkers=[declared.SeldomLucky], parameters=[c])
    def guesses(node):
        yield
        return 0

    assert sweep(guesses, sizes=[4]).verdict == "violated"  # at its own defaults
    (warning,) = sweep(guesses, sizes=[1, 4], parameters={"c": 1}).warnings
    assert "Most runs at n = 4 were unlucky, so little was tested" in warning


def test_a_refused_family_is_named_before_any_run(sweep, tmp_path):
    with pytest.raises(ValueError, match="family grid:Nx2 is refused at grid:3x2 with seed 0"):
        sweep("tree-sssp", families=["path", "grid:Nx2"], sizes=[2, 3])
    assert not (tmp_path / "out").exists()


def test_several_protocols_share_a_plot(sweep, tmp_path):
    result = sweep(["exact-apsp", "tree-sssp"], sizes=[9, 16], plots=True)
    assert (tmp_path / "out/plots/all-on-path.png").read_bytes().startswith(b"\x89PNG")
    (axes,) = draw_comparison(result.series).axes
    predicted = [list(line.get_ydata()) for line in axes.lines if line.get_label()[0] == "_"]
    assert predicted == [[point.predicted for point in each.points] for each in result.series]
    named, _ = axes.get_legend_handles_labels()
    assert {line.get_label(): list(line.get_ydata()) for line in named} == {
        "Bellman-Ford, one source": [9, 16],
        "exact-apsp   Õ(n^(2/3))": [point.rounds for point in result.series[0].points],
        "tree-sssp*   O(log n)": [point.rounds for point in result.series[1].points],
        "explicit lower bound for APSP": [1, 1],
    }


@pytest.mark.parametrize(
    ("exact", "approximate", "drawn", "owner"),
    [
        ({16: 3, 17: 4, 18: 5}, {16: 1, 17: 2}, [1, 2], "approx-apsp"),
        ({16: 3, 17: 4}, {16: 1, 17: 2, 18: 2}, [1, 2, 2], "approx-apsp"),
        ({16: 3, 17: 4}, {18: 1}, [3, 4], "exact-apsp"),
    ],
)
def test_the_lower_bound_is_of_one_series(sweep, exact, approximate, drawn, owner):
    bounds = {"exact-apsp": exact, "approx-apsp": approximate}
    rows = [
        replace(row, measured=replace(row.measured, lower_bound=bound))
        for row in sweep(list(bounds), sizes=[16, 17, 18]).rows
        if (bound := bounds.get(row.job.protocol, {}).get(row.job.size))
    ]
    figure = draw_comparison(summarise(rows))
    (line,) = (line for line in figure.axes[0].lines if "lower bound" in line.get_label())
    assert list(line.get_ydata()) == drawn
    assert f"stretch of {owner}." in " ".join(figure.texts[0].get_text().split())


def test_only_the_paper_s_protocols_have_the_paper_s_lambda(sweep, cli):
    ours, theirs = sweep(["tree-sssp", "exact-sssp"]).series
    names = [draw(series).axes[1].lines[0].get_label() for series in (ours, theirs)]
    assert names == ["declared λ", "paper's λ"]
    assert "paper's λ" not in cli("sweep", "tree-sssp", *QUICK, "--jobs=1").out


def global_only(node):
    node.send_global(1, "hello")
    yield


def test_a_load_of_zero_is_not_called_unmeasured(sweep):
    (series,) = sweep(global_only).series
    assert [text.get_text() for text in draw(series).axes[1].texts] == ["no local messages"]


def test_sizes_without_commas_are_not_taken_for_protocols(cli):
    result = cli("sweep", "exact-sssp", "--sizes", 16, 32)
    assert result.status == 2
    assert "join sizes with commas" in result.err
