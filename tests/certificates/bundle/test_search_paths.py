"""Nothing is loaded from a bundle. Each stand-in here only writes a marker file."""

import os
import shutil
import subprocess
import sys

import pytest
import z3

from hybridsp.harness import certify
from tests.certificates.bundle import mine
from tests.certificates.bundle.tiny import Forgery
from tests.support import hybridsp


@pytest.fixture
def forgery(tmp_path):
    certify(tmp_path / "bundle", claims=[mine.halves])
    shutil.copy(mine.__file__, tmp_path / "referees.py")
    yield Forgery(tmp_path / "bundle")
    assert not (tmp_path / "marker").exists()


def plant(forgery, path, content):
    """As a document of another renderer, so that the file is no stray."""
    (forgery.folder / path).write_bytes(content)
    (forgery.folder / path).chmod(0o755)
    forgery.manifest["documents"][path] = ""
    forgery.manifest["renderer"] = "another"
    forgery.repair_digests()


def module(forgery):
    return f"open({str(forgery.folder.parent / 'marker')!r}, 'w').close()".encode()


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs a C compiler")
@pytest.mark.parametrize("inner", ["", "latex"])
def test_no_library_module_or_program_is_loaded(forgery, tmp_path, inner):
    marker = tmp_path / "marker"
    source = "#include <fcntl.h>\n"
    source += f'__attribute__((constructor)) void f() {{ creat("{marker}", 0600); }}'
    build = ["gcc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "library"]
    subprocess.run(build, input=source.encode(), check=True)
    for name in os.listdir(os.path.join(z3.__path__[0], "lib")):
        plant(forgery, os.path.join(inner, name), (tmp_path / "library").read_bytes())
    for name in "z3", "cvc5", "typer", "msgspec", "referees", "fractions":
        plant(forgery, os.path.join(inner, f"{name}.py"), module(forgery))
    plant(forgery, os.path.join(inner, "coqc"), f"#!/bin/sh\n: > {marker}".encode())
    cwd = forgery.folder / inner
    here = ".." if inner else "."
    done = hybridsp("verify", here, "--claim", f"{tmp_path}/referees.py:halves", cwd=cwd, PATH=".")
    assert done.returncode == 0, done.stderr
    assert "needs coqc" in hybridsp("verify", here, "--coq", cwd=cwd, PATH=":.:/no").stderr
    done = hybridsp("verify", here, "--claim", "referees:halves", cwd=cwd)
    assert (done.returncode, "lies in the bundle" in done.stderr) == (2, True)
    script = f"from hybridsp.certificates import verify; assert not verify({here!r}).problems"
    subprocess.run([sys.executable, "-c", script], cwd=cwd, check=True)


@pytest.mark.parametrize("spec", ["bundle/theirs.py:halves", "bundle.theirs:halves"])
def test_the_named_file_must_lie_outside(forgery, tmp_path, spec):
    plant(forgery, "theirs.py", module(forgery))
    done = hybridsp("verify", "bundle", "--claim", spec, cwd=tmp_path)
    assert (done.returncode, "lies in the bundle" in done.stderr) == (2, True)


def test_a_stray_file_is_rejected_before_the_named_file_is_imported(forgery, tmp_path):
    (forgery.folder / "libz3.so").touch()
    (tmp_path / "referees.py").write_bytes(module(forgery))
    done = hybridsp("verify", "bundle", "--protocol", "referees.py:counting", cwd=tmp_path)
    assert (done.returncode, "libz3.so is not in the manifest" in done.stdout) == (1, True)
