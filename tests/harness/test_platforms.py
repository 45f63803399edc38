"""A real notebook, as on Linux and as on macOS or Windows; Windows' quotes; the Makefile."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent
from types import SimpleNamespace

import nbclient
import pytest
from nbformat import v4

from hybridsp.harness.messages import pointers

NOTEBOOK = """
    import multiprocessing, os, sys
    from hybridsp.harness import exhaust, run

    def honest(node, errors=sys.stderr):
        print("out")
        print("err", file=errors)
        with open("trace", "a") as file:
            file.write("x")
        yield

    SEEN = []
    def leaky(node):
        SEEN.append(node.id)
        yield
        return len(SEEN)

    def idle(node):
        yield

    def try_all():
        result = run(honest, "path:3")
        assert result.checks["isolation"].status == "holds"
        assert not [caveat for caveat in result.audit.accepted if "isolation" in caveat]
        assert run(leaky, "path:3").checks["isolation"].status == "violated"
        serial, parallel = (exhaust(idle, up_to=2, jobs=jobs) for jobs in (1, 2))
        assert serial.runs == parallel.runs > 0
"""
WITHOUT_FORK = """
    del os.fork
    multiprocessing.set_start_method("spawn", force=True)
    try_all()
"""


def test_a_notebook_with_and_without_fork(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / "jupyter"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    cells = [v4.new_code_cell(dedent(text)) for text in (NOTEBOOK, "try_all()", WITHOUT_FORK)]
    notebook = nbclient.NotebookClient(v4.new_notebook(cells=cells), timeout=300).execute()
    for cell in notebook.cells[1:]:
        printed = "".join(output.text for output in cell.outputs)
        assert sorted(printed.split()) == ["err"] * 3 + ["out"] * 3
    assert (tmp_path / "trace").read_text() == "x" * 6


def test_commands_are_quoted_for_the_system(monkeypatch):
    words = ["hybridsp", "run", r"C:\my graphs\a.csv", "--set", "h=2", "1,2", "a&b", 'a"b', ""]
    monkeypatch.setattr(pointers, "os", SimpleNamespace(name="posix"))
    assert shlex.split(pointers.for_shell(*words)) == words
    monkeypatch.setattr(pointers, "os", SimpleNamespace(name="nt"))
    assert pointers.for_shell(*words) == (
        r'hybridsp run "C:\my graphs\a.csv" --set h=2 "1,2" "a&b" "a""b" ""'
    )


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_checks_the_version_first_and_replaces_an_old_venv(tmp_path):
    def make(python):
        command = ["make", "-f", Path(__file__).parents[2] / "Makefile", f"PYTHON={python}"]
        return subprocess.run([*command, ".venv/types"], cwd=tmp_path, capture_output=True)

    venv = tmp_path / ".venv"
    (venv / "types").mkdir(parents=True)
    (venv / "bin").mkdir()
    (venv / "pyvenv.cfg").touch()
    old = venv / "bin" / "python"
    old.write_text(f'#!/bin/sh\n{sys.executable} -c "import sys; sys.version_info = 3, 9; $2"\n')
    old.chmod(0o755)
    new = tmp_path / "new"  # it skips pip, which is slow to install
    new.write_text(f'#!/bin/sh\nexec {sys.executable} "$@" --without-pip\n')
    new.chmod(0o755)

    refused = make(old)
    assert refused.returncode
    assert b"needs Python 3.11 or later" in refused.stderr
    assert make(new).returncode == 0
    assert old.is_symlink()
    assert (venv / "types" / "hybridsp" / "harness").is_symlink()
    (venv / "kept").touch()
    assert make("false").returncode == 0
    assert (venv / "kept").exists()
