"""No command loses a file of the user's, or mixes its results with another's."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hybridsp.checkers import audit
from hybridsp.harness.bundles import builder, gathering
from hybridsp.harness.bundles.plan import Plan
from hybridsp.harness.files.atomic import atomic_write
from hybridsp.harness.files.csv_output import csv_lines
from hybridsp.harness.files.folders import locked

SWEEP = ("sweep", "bellman-ford", "--sizes=2,3", "--seeds=1", "--jobs=1", "--out=out")
PROVE = ("prove", "termination-as-printed", "--smtlib=out")


def write(path, content=b"new\n"):
    with atomic_write(path) as file:
        file.write(content)


def put(name, text="mine"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def content():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused(cli, command, cause):
    before, done = content(), cli(*command)
    assert (done.status, content()) == (2, before)
    assert cause in done.err


@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
def test_an_open_file_is_written_to_at_its_position(tmp_path, folder, mode):
    if not os.path.isdir(folder):
        pytest.skip(f"there is no {folder}")
    with open(tmp_path / "notes", mode, buffering=0) as notes:
        (tmp_path / "link").symlink_to(f"{folder}/{notes.fileno()}")
        notes.write(b"old\n")
        write(tmp_path / "link")
        notes.write(b"more\n")
    assert (tmp_path / "notes").read_text() == "old\nnew\nmore\n"


@pytest.mark.parametrize(("graph", "flags"), [("path:3", ["--json"]), ("path:20", [])])
def test_a_log_on_standard_output_is_all_that_goes_there(tmp_path, graph, flags):
    command = ["-m", "hybridsp.harness", "run", "bellman-ford", graph, "--log=/dev/stdout", *flags]
    done = subprocess.run([sys.executable, *command], capture_output=True, check=True)
    assert audit(io.BytesIO(done.stdout)).verdict == "holds"
    assert b"verdict" in done.stderr


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(tmp_path / "pipe")
        assert reader.read() == b"new\n"


def test_a_replaced_file_keeps_its_mode_and_only_its_dead_scratch_goes(tmp_path):
    for name in ("table", ".table.0123abcd.part", ".other.0123abcd.part"):
        (tmp_path / name).touch(0o600)
    with atomic_write(tmp_path / "table") as slow:
        write(tmp_path / "table")
        slow.write(b"last")
    assert sorted(os.listdir(tmp_path)) == [".other.0123abcd.part", "table"]
    assert (tmp_path / "table").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "table").read_text() == "last"


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_no_dialect_sees_a_formula(delimiter):
    names = ["a;=3+3", "a\t@b", "a|+1", 'a;"=1', "a\n-b", "a\r=1", " =1", "\t=1", "a; =1", "=1"]
    names += [f"{name}{end}" for name in names for end in (delimiter, '&"')]
    text = b"".join(csv_lines(["a", "b"], [(name, name) for name in names])).decode()
    cells = [c for row in csv.reader(io.StringIO(text, ""), delimiter=delimiter) for c in row]
    signed = [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    assert [cell for cell in signed if cell.count('"') != 1] == []  # a lone quote is no formula
    assert signed == [] or delimiter != ","


def test_harmless_names_are_not_altered():
    row = ["(0, -1)", "a;b", "a;=3+3", 'say "x"', "-5", "Saint-Denis - Nord", "a\rb"]
    text = b"".join(csv_lines(row, [])).decode()
    assert list(csv.reader(io.StringIO(text, ""))) == [row]


def test_a_folder_with_the_users_own_runs_is_no_sweep(cli):
    for name in ("runs/1.json", "runs.csv", "plots/01-overview.pdf"):
        put(f"out/{name}")
    refused(cli, SWEEP, "holds files but no sweep")


@pytest.mark.parametrize("ledger", [True, False])
def test_a_sweep_replaces_only_what_a_sweep_wrote(cli, ledger):
    assert cli(*SWEEP).status == 0
    put("out/plots/01-overview.pdf")
    put("out/runs/.a.json.0123abcd.part")
    if not ledger:
        Path("out/.hybridsp-sweep").unlink()
    table = Path("out/runs.csv").read_text()
    put("out/runs.csv", table + "my remark\n")
    refused(cli, SWEEP, "runs.csv, which is not as a sweep wrote it")
    put("out/runs.csv", table)
    assert "2 of them reused" in cli(*SWEEP, "--no-plots", "--seeds=2").out
    assert os.listdir("out/plots") == ["01-overview.pdf"]
    assert not list(Path("out").rglob("*.part"))


def test_a_sweep_refuses_a_size_before_it_runs_any(cli):
    refused(cli, (*SWEEP, "--family=grid:NxN", "--sizes=2,260"), "the limit for a run is 65,536")


def test_formulas_of_another_size_are_replaced_but_edited_ones_are_not(cli):
    for size in (4, 3):
        assert cli(*PROVE, "--up-to", size).status == 0
    path = min(Path("out").iterdir())
    put(path, path.read_text() + "; my remark\n")
    refused(cli, (*PROVE, "--up-to", 3), f"{path.name}, which is not as prove wrote it")


@pytest.mark.parametrize("command", [SWEEP, PROVE, ("certify", "--quick", "--out=out")])
def test_a_second_command_is_refused(cli, command):
    with locked(Path("out")):
        refused(cli, command, "in use by another hybridsp command")
    assert not Path("out").exists()


def test_a_killed_command_lets_go(cli):
    script = "import filelock; lock = filelock.FileLock('out/.hybridsp-lock'); lock.acquire()\n"
    os.mkdir("out")
    command = [sys.executable, "-uc", script + "print(); input()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        refused(cli, SWEEP, "in use")
        holder.kill()
    assert cli(*SWEEP, "--no-plots").status == 0


def test_an_undecided_claim_is_tried_again_on_resume(tmp_path, monkeypatch):
    def interrupt(step):
        if step == "claim phase-count":
            raise KeyboardInterrupt

    plan, prove = Plan("quick", claims={"union-bound": None, "phase-count": None}), gathering.prove
    with monkeypatch.context() as patched:
        patched.setattr(gathering, "prove", lambda *a, **k: prove(*a, **k, timeout=1e-9))
        with pytest.raises(KeyboardInterrupt):
            builder.build(tmp_path, plan, progress=interrupt)
    assert builder.build(tmp_path, plan).undecided == []


@pytest.mark.parametrize("words", ["run", "check", "certify", "verify", "sweep", "run a b --no"])
def test_a_usage_error_is_no_fault(cli, words):
    done = cli(*words.split())
    assert done.status == 2
    assert "Usage: " in done.err
    assert "a fault in" not in done.err
