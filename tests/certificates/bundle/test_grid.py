"""The rows of a sweep are exactly the runs of its command."""

import dataclasses
import json
import shlex
import shutil
from pathlib import Path

import pytest
from msgspec.structs import replace

from hybridsp.certificates import verify
from hybridsp.certificates.bundle import grid, items
from hybridsp.certificates.rows import decode_rows, encode_rows
from hybridsp.harness import run_sweep
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.plan import Plan
from hybridsp.reference import Parameter, protocol
from hybridsp.reference.blocks import barrier
from tests.certificates.bundle.tiny import DATA, SAMPLE, Forgery

QUIET = ("--jobs", 1, "--no-plots")


@protocol("wrong-once", problem="sssp", parameters=[Parameter("h", float, default=1)])
def wrong_once(node):
    yield from barrier(node)
    return 0 if node.input.source or (node.n == 3 and node.parameters["h"] == 7) else node.id - 1


@protocol("right", problem="sssp")
def right(node):
    yield from barrier(node)
    return node.id - 1


def swept(protocols=wrong_once, out="sweep", **options):
    options = {"sizes": (2, 3), "seeds": 1, "plots": False, "keep_logs": True} | options
    return list(run_sweep(protocols, out, **options).rows)


def certified():
    build(Path("out"), Plan(plots=False), sweeps=["sweep"])
    return Forgery(Path("out"))


@pytest.mark.parametrize("sample", [DATA / "bundle-v1", DATA / "bundle-v2", SAMPLE])
def test_a_deleted_row_in_each_format(sample, tmp_path):
    forgery = Forgery(shutil.copytree(sample, tmp_path / "forged"))
    [path] = forgery.folder.glob("sweeps/*/rows.json")
    rows = json.loads(path.read_text())
    path.write_text(json.dumps(rows[:1] + rows[2:]))
    forgery.repair_all()
    assert (
        "it lacks a run of its command: hybridsp run exact-" in verify(forgery.folder).problems[0]
    )


def test_certify_names_the_deleted_row(cli):
    rows = swept(parameters={"h": [1, 7]})
    kept = [row for row in rows if row.measured.verdict != "violated"]
    Path("sweep/rows.json").write_bytes(encode_rows(kept))
    done = cli("certify", "--sweep", "sweep", "--out", "out")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert done.err.endswith("wrong_once path:3 --set h=7.0\n")


def test_each_departure_from_the_grid(cli):
    rows = swept([wrong_once, "exact-apsp"], seeds=2, parameters={"h": [1, 2], "gamma": 99})
    assert grid.fault(rows) is None

    def changed(**job):
        return [replace(rows[0], job=replace(rows[0].job, **job)), *rows[1:]]

    for at in range(len(rows)):
        assert "lacks a run" in grid.fault(rows[:at] + rows[at + 1 :])
    assert "bellman-ford" in grid.fault([r for r in rows if r.job.protocol != "bellman-ford"])
    assert "lacks a run" in grid.fault([*rows, changed(size=9)[0]])
    assert "lacks a run" in grid.fault(changed(seed=2**62))
    assert "lacks a run" in grid.fault(changed(settings={"gamma": "99"}))
    assert "counts a run twice" in grid.fault(changed(settings={"gamma": "99", "h": "2"}))
    assert "differ in --as-printed" in grid.fault(changed(as_printed=True))
    assert "violates isolation" in grid.fault([replace(rows[0], isolation="violated"), *rows[1:]])
    assert "all logs or none" in grid.fault([replace(rows[0], log=None), *rows[1:]])


@pytest.mark.parametrize(
    "arguments",
    [
        "bellman-ford",
        "bellman-ford --set gamma=50,60 --max-weight 3",
        "exact-sssp bellman-ford --as-printed --constants proof",
        "multi-source exact-sssp --family path,grid:2xN --set k=1,2 --set lambda=paper",
    ],
)
def test_the_command_of_an_extended_sweep_gives_its_rows(cli, arguments):
    for more in ("--sizes 2 --seeds 1", "--sizes 3,2 --seeds 2"):
        cli("sweep", *arguments.split(), *more.split(), *QUIET, "--out", "sweep")
    [sweep] = certified().evidence["sweeps"]
    assert verify("out").problems == []
    cli(*shlex.split(sweep["command"])[1:], *QUIET, "--out", "again")
    first, second = (decode_rows(Path(f, "rows.json").read_bytes()) for f in ("sweep", "again"))
    assert items.sweep_identity(first) == items.sweep_identity(second)


def test_an_interrupted_extension_leaves_the_earlier_sweep(cli):
    def interrupt(_):
        raise KeyboardInterrupt

    swept()
    with pytest.raises(KeyboardInterrupt):
        swept(sizes=(2, 3, 4), progress=interrupt)
    assert "--sizes 2,3 " in certified().evidence["sweeps"][0]["command"]
    assert verify("out").verdict == "verified"


def test_a_violated_row_with_an_invented_premise(cli):
    swept(parameters={"h": 7})
    forgery = certified()
    path = forgery.folder / "sweeps/own-1/rows.json"
    rows = json.loads(path.read_text())
    rows[1]["measured"].update(verdict="unlucky", failed=["invented"])
    path.write_text(json.dumps(rows))
    forgery.repair_all()
    assert "is given as unlucky, but is violated" in verify("out").problems[0]


def test_a_row_with_the_log_of_another_program(cli):
    swept()
    forgery = certified()
    other = swept(right, "other")[1]
    shutil.copyfile(Path("other", other.log), forgery.folder / "sweeps/own-1/logs/0001.jsonl.zst")
    forgery.repair_all()
    assert "is a run of right, but earlier rows are of wrong-once" in verify("out").problems[0]


@pytest.mark.parametrize("is_derived", [False, True])
def test_rows_that_hide_that_their_protocol_has_the_parameter(cli, is_derived):
    """Both rows of h = 7 are gone, and another protocol keeps that value in the command."""
    program = wrong_once
    if is_derived:
        derived = {"parameters": (Parameter("h", float),), "defaults": lambda setting: {"h": 1}}
        program = dataclasses.replace(wrong_once, **derived)
    rows = swept("exact-apsp", parameters={"h": [1, 7]})
    for number, row in enumerate(swept(program, "other")[:2]):
        rows.append(replace(row, log=f"logs/{number}.jsonl.zst"))
        shutil.copyfile(Path("other", row.log), Path("sweep", rows[-1].log))
    Path("sweep/rows.json").write_bytes(encode_rows(rows))
    certified()
    if is_derived:
        assert verify("out").unchecked == {"grid": ["sweep own-1"]}
    else:
        assert "its row lacks --set h" in verify("out").problems[0]
