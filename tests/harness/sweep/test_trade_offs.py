"""What varies in place of the size, the predictions, the steps, and graphs that are given."""

import csv
import json
import shlex

import networkx as nx
import pytest

from hybridsp.harness import predict, run
from hybridsp.harness.sweep import run_sweep
from hybridsp.harness.sweep.plots import draw, draw_comparison, plot_files
from hybridsp.reference import Parameter, protocol
from tests.harness.search import declared

QUICK = ("--seeds=1", "--jobs=1", "--no-plots", "--out=out")
ROADS = "from,to,km,toll\na,b,1.5,1\nb,c,2,1\nc,d,4,1\nd,a,9,1\ny,z,1,1\n"
READING = ("--weight=km", "--largest-component", "--ends=from,to")


@pytest.fixture
def sweep(tmp_path):
    usual = {"sizes": [8], "seeds": 1, "plots": False}
    return lambda protocols, **options: run_sweep(protocols, tmp_path / "out", **usual | options)


def table(folder, name):
    return list(csv.DictReader((folder / "out" / name).read_text("utf-8").splitlines()))


def curve(axes, label):
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return dict(line.get_xydata().tolist())


def test_a_parameter_is_the_rows_of_one_table_and_the_json_keeps_its_series(cli):
    command = "sweep", "exact-apsp", "--sizes=8", "--set=gamma=44,88,176", *QUICK
    lines = [line.split() for line in cli(*command).out.splitlines()]
    series = json.loads(cli(*command, "--json").out)["series"]
    assert [each["settings"] for each in series] == [{"gamma": g} for g in ("44", "88", "176")]
    assert lines.count(["exact-apsp", "on", "path"]) == 1
    for each in series:
        gamma = each["settings"]["gamma"]
        rounds = run("exact-apsp", "path:8", parameters={"gamma": gamma}).rounds
        predicted = predict("exact-apsp", "path:8", parameters={"gamma": gamma}, crossover=False)
        assert [gamma, "8", str(rounds), str(predicted.rounds)] in [line[:4] for line in lines]
        assert each["points"][0]["predicted_rounds"] == predicted.rounds


def test_a_parameter_is_the_axis_and_a_protocol_without_it_is_level(sweep):
    varied, level = sweep(["eps-apsp", "exact-apsp"], parameters={"eps": [1, 0.25, 0.5]}).shown
    axes = draw(varied).axes[0]
    by_eps = {float(point.job.settings["eps"]): point for point in varied.points}
    assert axes.get_xlabel() == "eps"
    assert curve(axes, "measured") == {eps: point.rounds for eps, point in by_eps.items()}
    assert curve(axes, "predicted") == {eps: point.predicted for eps, point in by_eps.items()}
    (both,) = draw_comparison([varied, level]).axes
    assert curve(both, "exact-apsp") == dict.fromkeys([0.25, 0.5, 1], level.points[0].rounds)


def test_values_that_are_no_numbers_are_named_on_the_axis(sweep):
    (series,) = sweep("exact-sssp", parameters={"lambda": [4, "paper", "inf"]}).shown
    ticks = draw(series).axes[0].get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["4", "paper", "inf"]


def test_of_two_parameters_the_one_with_more_values_is_the_axis(sweep):
    @protocol(parameters=[Parameter("nap", int, default=2)], figures=["steps"])
    def naps(node):
        yield node.wait(until=node.parameters["nap"])

    result = sweep(naps, sizes=[2], parameters={"nap": [3, 5, 9], "gamma": [20, 30]})
    assert [(each.axis, each.settings) for each in result.shown] == [
        ("nap", {"gamma": "20"}),
        ("nap", {"gamma": "30"}),
    ]
    assert [point.rounds for point in result.shown[0].points] == [2, 4, 8]
    assert "own_steps" not in result.rows()[0]  # a declared figure keeps its column


def test_series_along_different_parameters_share_no_plot(sweep, monkeypatch):
    values = {"eps": [1, 0.5], "k": [2, 4]}
    shown = sweep(["eps-apsp", "token-dissemination"], parameters=values).shown
    monkeypatch.setattr("hybridsp.harness.sweep.plots.as_file", lambda *_: b"")
    assert [name[6:9] for name in plot_files(shown)] == ["01-", "01-", "02-", "02-"]


def test_the_predicted_crossover_replaces_the_fitted_one_in_the_text_only(cli, tmp_path):
    text = " ".join(cli("sweep", "approx-apsp", "--sizes=4,8,16", *QUICK).out.split())
    assert f"from about n = {predict('approx-apsp', 'path:16').crossover['n']:,} on" in text
    assert "Extrapolation" not in text
    assert "Extrapolation, not a measurement" in table(tmp_path, "fits.csv")[0]["crossover"]


def test_only_distances_are_compared_with_bellman_ford(cli, sweep):
    alone = cli("sweep", "token-dissemination", "--sizes=3,6", *QUICK).out
    assert "Bellman-Ford" not in alone
    assert "2 runs" in alone
    assert cli("certify", "--sweep=out", "--no-paper", "--out=bundle").status == 0
    assert cli("verify", "bundle").status == 0
    mixed = sweep(["token-dissemination", declared.adds, "exact-sssp"]).series
    assert [each.points[0].baseline for each in mixed] == [None, None, 8]


def test_the_steps_are_those_of_the_runs_and_add_up(cli, sweep, tmp_path):
    steps = run("exact-apsp", "path:8").audit.steps
    lines = cli("sweep", "exact-apsp", "--sizes=8", *QUICK).out.splitlines()
    for name, rounds in steps.items():
        assert [*name.split(), str(rounds)] in [line.split() for line in lines]
    cell = "; ".join(f"{name}={rounds}" for name, rounds in steps.items())
    assert [table(tmp_path, name)[0]["steps"] for name in ("runs.csv", "points.csv")] == [cell] * 2
    (point,) = sweep("exact-apsp", seeds=3).to_json()["series"][0]["points"]
    assert sum(step["rounds"] for step in point["steps"]) == pytest.approx(
        point["rounds"], abs=0.05 * len(point["steps"])
    )


def test_a_file_is_swept_with_its_options_and_runs_again_when_it_changes(cli, tmp_path):
    def reused(*options):
        done = cli("sweep", "exact-sssp", "--graph=roads.csv", *options, *QUICK, "--json")
        assert "largest" in done.err
        return json.loads(done.out)["reused"]

    (tmp_path / "roads.csv").write_text(ROADS)
    assert [reused(*READING), reused(*READING)] == [0, 2]
    single = json.loads(cli("run", "exact-sssp", "roads.csv", *READING, "--json").out)
    first = table(tmp_path, "runs.csv")[0]
    assert (first["family"], first["n"]) == ("roads.csv", "4")
    assert int(first["rounds"]) == single["rounds"]
    assert reused("--weight=toll", *READING[1:]) == 0
    (tmp_path / "roads.csv").write_text(ROADS.replace("9", "3"))
    assert reused(*READING) == 0
    refused = cli("certify", "--sweep=out", "--no-paper", "--out=bundle")
    assert refused.status == 2
    assert "takes none with --graph" in " ".join(refused.err.split())


def test_a_violated_run_on_a_file_comes_with_a_command_that_repeats_it(cli, tmp_path):
    (tmp_path / "my roads.csv").write_text(ROADS)
    done = cli("sweep", "exact-sssp", "--graph=my roads.csv", *READING, "--set=gamma=1", *QUICK)
    repeat = done.out.split("): hybridsp ")[1].splitlines()[0]
    assert done.status == cli(*shlex.split(repeat)).status == 1


def test_backbones_and_graphs_in_memory_reach_other_processes(sweep):
    graphs = {"abilene": "topohub:topozoo/Abilene", "ring": nx.cycle_graph(5)}
    result = sweep("bellman-ford", graphs=graphs, parameters={"gamma": [30, 40]}, jobs=2)
    found = [(each.family, each.axis, each.points[0].n) for each in result.shown]
    assert found[:2] == [("abilene", "gamma", 11), ("ring", "gamma", 5)]
    assert found[2:] == [("abilene", "n", 11), ("ring", "n", 5)]  # the baseline, without settings
    with pytest.raises(ValueError, match="takes names of files"):
        sweep("bellman-ford", graphs=[nx.cycle_graph(5)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("exact-sssp --graph missing.txt", "no such file"),
        ("exact-sssp --graph gnp:9", "sweep it with --family"),
        ("exact-sssp --graph topohub:topozoo/Abilene --sizes 4", "takes the place of"),
        ("exact-sssp --graph topohub:topozoo/Abilene --max-weight 4", "for generated families"),
        ("tree-sssp --graph topohub:topozoo/Abilene", "Abilene is refused"),
        ("exact-sssp --family topohub:topozoo/Abilene", "use --graph"),
        ("exact-sssp --unweighted", "for --graph"),
        ("exact-sssp --ends a,b", "for the file of --graph"),
    ],
)
def test_bad_graphs_are_refused_before_anything_is_written(cli, tmp_path, text, cause):
    done = cli("sweep", *text.split(), *QUICK)
    assert done.status == 2
    assert cause in " ".join(done.err.split())
    assert not (tmp_path / "out").exists()
