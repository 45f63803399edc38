"""The wall time and the rounds of `hybridsp run` beside earlier releases, which come from git."""

import io
import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from statistics import median

import pytest

from tests.support import command_line

ROOT = Path(__file__).parents[2]
RELEASE = "c635fcd"
LAST_RELEASE = "1d4006a"
PACKAGES = ("reference", "checkers", "certificates", "harness")
TURNS = 5
RUNS = {
    "exact-sssp Kdl.gml": ("exact-sssp", os.environ.get("HYBRIDSP_KDL")),
    "approx-apsp grid:4x300": ("approx-apsp", "grid:4x300", "--max-weight", 9),
    "bcc-sssp path:512": ("bcc-sssp", "path:512", "--max-weight", 9),
}
FEWER_ROUNDS = {
    "exact-sssp path:256": 3,
    "exact-sssp path:512": 3,
    "exact-sssp path:1024": 3,
    "recursive-sssp path:128 --set alpha=6": 1.5,
    "recursive-sssp path:256 --set alpha=7": 1.5,
}


def installed(folder):
    """An environment in which `hybridsp` is the folder's, compiled as pip would compile it."""
    (folder / "hybridsp" / "__init__.py").touch()  # so that the installed one is not merged in
    subprocess.check_call([sys.executable, "-m", "compileall", "-q", folder])
    environment = os.environ | {"PYTHONPATH": str(folder)}
    where = [sys.executable, "-c", "import hybridsp.reference as found; print(found.__file__)"]
    assert subprocess.check_output(where, env=environment, text=True).startswith(str(folder))
    return environment


def both_versions(tmp_path_factory, release):
    """A release and the working tree."""
    command = ["git", "archive", "--format=zip", "--prefix=hybridsp/", release, *PACKAGES]
    try:
        archive = subprocess.check_output(command, cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs git, and a clone that has the commit {release}")
    then, now = tmp_path_factory.mktemp("then"), tmp_path_factory.mktemp("now")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(then)
    for name in PACKAGES:
        shutil.copytree(ROOT / name, now / "hybridsp" / name)
    return installed(then), installed(now)


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    return both_versions(tmp_path_factory, RELEASE)


@pytest.fixture(scope="module")
def latest_versions(tmp_path_factory):
    return both_versions(tmp_path_factory, LAST_RELEASE)


def audited_run(arguments, environment):
    """Its seconds and its rounds."""
    start = time.perf_counter()
    command = command_line("run", *arguments, "--json")
    done = subprocess.run(command, capture_output=True, env=environment, check=True)
    seconds = time.perf_counter() - start
    result = json.loads(done.stdout)
    assert result["verdict"] == "holds"
    return seconds, result["rounds"]


@pytest.mark.parametrize("name", RUNS)
def test_an_audited_run_beside_the_release(versions, ratio, name):
    if None in RUNS[name]:
        pytest.skip("set HYBRIDSP_KDL to the path of Kdl.gml from the Internet Topology Zoo")
    turns = [[audited_run(RUNS[name], version)[0] for version in versions] for _ in range(TURNS)]
    then, now = map(median, zip(*turns, strict=True))
    speed = median(old / new for old, new in turns)
    ratio(f"speed / release, `{name}` ({now:.1f} s, {then:.1f} s)", speed, at_least=2)


@pytest.mark.parametrize("name", FEWER_ROUNDS)
def test_the_rounds_beside_the_last_release(latest_versions, ratio, name):
    (_, then), (_, now) = (audited_run(name.split(), version) for version in latest_versions)
    label = f"rounds of {LAST_RELEASE} / today, `{name}` ({then:,}, {now:,})"
    ratio(label, then / now, at_least=FEWER_ROUNDS[name])
