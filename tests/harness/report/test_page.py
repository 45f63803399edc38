import re
import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist
from typer.testing import CliRunner

from hybridsp.checkers import Checker, LogError, audit, read_log
from hybridsp.harness import run
from hybridsp.harness.cli import app
from hybridsp.harness.report import mail, write_report
from hybridsp.harness.report.charts import MAX_BINS
from hybridsp.harness.report.frames import MAX_FRAMES
from hybridsp.harness.report.layout import place
from hybridsp.harness.report.trace import follow
from hybridsp.reference import protocol
from hybridsp.reference.protocols import PROTOCOLS
from tests.harness.report.logs import Page, handmade, ping

ODD_NOTES = [
    (name, values)
    for name in ("part", "added", "marked", "parent", "splitting")
    for values in ([], [None], ["a"], [9], [1, 1, 1, 1], [1, 1, 7, 7], [1, 1, 1, 9, 1])
]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "run.jsonl"


@pytest.mark.parametrize("name", PROTOCOLS)
def test_every_protocol_gets_its_checks_and_its_audited_peaks(name, log):
    result = run(name, "path:6", log=log).audit
    page = Page(log)
    assert all(check.statement in page.text for check in result.checks)
    assert f"sent or received: peak {result.figures['peak_global_load']:,}" in page.text
    assert f"edge: peak {result.figures['peak_local_load']:,}" in page.text
    totals = {"local": 0, "global": 0}
    for kind, total, _ in (each for delivery in page.rounds.values() for each in delivery[2]):
        totals[page.data["kinds"][kind][0]] += total
    assert totals == result.messages
    assert page.steps() == [(step["name"], step["rounds"]) for step in result.to_json()["steps"]]
    lanes = follow(log, result).timeline.lanes
    if result.rounds <= MAX_BINS:  # so that each round is drawn by itself
        drawn = {name: sum(b - a + 1 for _, a, b in spans) for name, spans in lanes.items()}
        assert drawn == result.steps
    assert all(f"{check.name}{check.kind}" in page.text for check in result.checks)


def test_phases_show_the_estimates_in_the_units_of_the_input(log):
    graph = nx.path_graph("abcdefgh")
    nx.set_edge_attributes(graph, 0.5, "weight")
    result = run("exact-sssp", graph, log=log)
    slides = Page(log).scenes("Estimates")
    assert len(slides) == result.audit.figures["phases"]
    assert slides[0]["values"] == ["0", "0.5", *"∞∞∞∞∞∞"]
    assert slides[1]["values"] == ["0", "0.5", "1", "1.5", *"∞∞∞∞"]
    assert [*map(float, slides[-1]["values"])] == [*result.distances.values()]


def test_steps_show_who_was_active_and_marked_nodes_are_known(log):
    records = [
        ping(1, [1, "step", ["first"]], [3, "marked", []]),
        {"round": 4, "local": [[3, 0, "hello", []]], "notes": [[1, "step", ["second"]]]},
    ]
    page = Page(handmade(4, records).write(log))
    assert [(slide["label"], slide["values"]) for slide in page.scenes("Steps")] == [
        ("first", ["1", "1", "0", "0"]),
        ("second", ["0", "0", "2", "0"]),
        ("whole run", ["1", "1", "2", "0"]),
    ]
    assert "first: rounds 1–3" in page.text
    assert [slide["totals"] for slide in page.scenes("Steps")[:2]] == [{"0": 1}, {"1": 2}]
    assert page.data["marked"] == [3]


def test_one_overloaded_round_survives_the_binning(log):
    records = [ping(number) for number in range(1, 2001)]
    records[1234]["dropped"] = {"global": [[3, 2, "ping", []], [4, 2, "ping", []]]}
    page = Page(handmade(4, records).write(log))
    loads = follow(log, page.audit).loads
    assert loads.global_ == [1] * 308 + [3] + [1] * 191
    assert "highest load in 4 rounds" in page.text
    assert "capacity is violated. In round 1235, node 2 is sent 3 global messages" in page.text
    assert [len(page.with_class(name)) for name in ("load over", "dropped")] == [1, 1]
    assert page.with_class("ring witness")


def test_the_page_is_the_same_every_time_and_names_no_other_file(log):
    run("bellman-ford", "grid:4x4", log=log)
    page = Page(log)
    assert page.source == Page(log).source
    assert not re.search(r"\b(src|href)=|url\(|@import|://", page.source)
    assert "default-src 'none'" in page.source


def test_a_log_that_passes_every_cap_stays_under_5_mb(log):
    n, long = 1100, "&" * 300
    edges = [[v, v + 1, 1] for v in range(250, n)]
    edges += [[u, v, 1] for u, v in combinations(range(1, 251), 2)]
    steps = [f"{number}{long}" for number in range(45)]
    records = [ping(r, [1, "step", [steps[r % 45]]]) for r in range(1, 7500)]
    for record in records[:400:8]:
        record["local"] = [[v, 0, "<" * 32, [2**61] * 9] for v in range(300, 500)]
    for phase in range(MAX_FRAMES + 1):
        records[phase]["notes"] += [[v, "estimate", [phase, 2**62 + v]] for v in range(1, n)]
    page = Page(
        handmade(
            n,
            records,
            graph={"edges": edges, "names": [long] * n, "origin": long, "notices": [long] * 999},
            parameters={f"{i}{long}": long for i in range(999)},
            inputs={"sources": list(range(1, n))},
        ).write(log)
    )
    assert len(page.scenes("Estimates")) == MAX_FRAMES + 1
    assert page.path.stat().st_size < 5_000_000
    for admission in ("30,000 of 31,975 edges", "other steps", "975 more"):
        assert admission in page.text
    assert "values before the last position are left out" in page.views["Estimates"]["remark"]
    assert not all(is_whole for _, is_whole, _ in page.rounds.values())


def test_many_phases_are_thinned_but_keep_the_last(log):
    records = [ping(r, [2, "estimate", [r, 1000 - r]]) for r in range(1, 301)]
    page = Page(handmade(2, records).write(log))
    values = [slide["values"][1] for slide in page.scenes("Estimates")]
    assert values == [*map(str, range(999, 700, -4)), "700"]
    assert "4 phases at a time" in page.views["Estimates"]["remark"]


def test_memory_does_not_grow_with_the_rounds(log, monkeypatch):
    monkeypatch.setattr(mail, "MAX_ROUNDS", 100)
    peaks = []
    for rounds in (1000, 3000):
        handmade(2, [ping(r, [1, "step", [f"step {r}"]]) for r in range(1, rounds)]).write(log)
        result = audit(log)
        tracemalloc.start()
        follow(log, result)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    "records",
    [
        [],
        [{"round": 2**62, "global": [[1, 1, "ping", []]]}],
        [{"round": 9, "notes": [[1, "step", [None]], [1, "estimate", ["a"]], [1, "step", []]]}],
        [{"round": 1, "local": [[1, 0, "alone", []]], "notes": [[1, n, v] for n, v in ODD_NOTES]}],
    ],
)
def test_odd_logs_on_one_node_get_a_page(records, log):
    assert Page(handmade(1, records).write(log)).data["points"] == [3800, 2150]


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph(200), nx.grid_2d_graph(9, 9), nx.grid_2d_graph(3, 70), nx.cycle_graph(40)],
)
def test_layouts_fill_the_box_and_keep_nodes_apart(graph):
    edges = list(nx.convert_node_labels_to_integers(graph).edges)
    points = place(len(graph), edges, 540, 340)
    lengths = [np.linalg.norm(points[u] - points[v]) for u, v in edges]
    assert (np.abs(points - (270, 170)) <= (270.001, 170.001)).all()
    assert np.ptp(points, axis=0).min() > 200
    assert max(lengths) < 2.2 * pdist(points).min()


@pytest.mark.parametrize("graph", [nx.path_graph(1500), nx.grid_2d_graph(30, 40)])
def test_large_layouts_keep_neighbours_close(graph):
    edges = list(nx.convert_node_labels_to_integers(graph).edges)
    points = place(len(graph), edges, 540, 340)
    lengths = [np.linalg.norm(points[u] - points[v]) for u, v in edges]
    assert np.ptp(points, axis=0).min() > 200
    assert max(lengths) < 8 * pdist(points).min()


def test_the_leaves_of_a_large_star_surround_it():
    points = place(1201, [(0, v) for v in range(1, 1201)], 540, 340)
    assert pdist(points).min() > 0.5


def test_the_top_has_every_caveat_and_an_infinite_stretch(log):
    @protocol(problem="sssp")
    def lost(node):
        node.broadcast("mine", 1)
        yield
        return 0 if node.input.source else None

    run(lost, "path:3", log=log)
    page = Page(log)
    top = page.text[: page.text.index("local messages")]
    assert page.audit.accepted
    assert all(caveat in top for caveat in page.audit.accepted)
    assert "∞ stretch" in page.text
    assert f"hybridsp inspect {log} --why 2" in page.text


def test_a_departure_is_told_from_a_refutation_and_a_vacuous_check_says_why(log):
    class Other(Checker):
        name, statement, kind = "other", "as the reference", "transcript"

        def on_end(self, end):
            self.fail("it differs")

    class Blind(Checker):
        name, statement = "blind", "anything"

        def on_end(self, end):
            self.cannot_tell("the fog is thick")

    run("bellman-ford", "path:3", log=log)
    text = Page(log, checkers=[Other, Blind]).text
    assert "no statement of the paper was found false" in text
    assert "It cannot tell: the fog is thick" in text
    assert "found false" not in Page(log).text


def test_the_exit_status_follows_the_verdict(log):
    out = log.with_suffix(".html")
    for status, name, parameters in (
        (0, "bellman-ford", {}),
        (1, "bellman-ford", {"lambda": 0}),
        (3, "exact-apsp", {"x": 1000, "h": 1}),
    ):
        verdict = run(name, "path:8", parameters=parameters, log=log).verdict
        assert CliRunner().invoke(app, ["report", str(log), "--out", str(out)]).exit_code == status
        assert f"<title>{verdict}: " in out.read_text("utf-8")


def test_a_damaged_log_gets_no_page_and_no_log_is_overwritten(log):
    run("bellman-ford", "path:4", log=log)
    with pytest.raises(ValueError, match="would replace the input"):
        write_report(log, log)
    with read_log(log) as opened:
        assert list(opened)[-1].status == "finished"
    log.write_bytes(log.read_bytes()[:-20])
    with pytest.raises(LogError, match="cut short"):
        Page(log)
    assert not log.with_suffix(".html").exists()
