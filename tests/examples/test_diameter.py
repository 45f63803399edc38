"""examples/diameter runs as its README says, on the public interface, and its checks can fail."""

import ast
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest

from hybridsp.certificates import prove
from hybridsp.harness import assert_holds, exhaust, run
from hybridsp.reference import InputError
from tests.certificates.bundle.pdflatex import compile_tex
from tests.docs.surface import mentioned, public

EXAMPLE = Path(__file__).parents[2] / "examples" / "diameter"
SOURCES = sorted(EXAMPLE.glob("*.py"))
SMALLER = {
    "run": "--set eps=2",
    "sweep": "--set eps=2 --sizes 24,32,40 --seeds 1 --jobs 1",
    "certify": "--jobs 1",
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a copy of the example, in which one piece of text may be replaced."""

    def call(old="", new=""):
        for file in (*SOURCES, EXAMPLE / "note.tex"):
            shutil.copy(file, tmp_path)
        source = (EXAMPLE / "diameter.py").read_text("utf-8")
        assert not old or source.count(old) == 1
        (tmp_path / "diameter.py").write_text(source.replace(old, new), "utf-8")
        monkeypatch.syspath_prepend(tmp_path)
        return import_module("diameter")

    yield call
    sys.modules.pop("diameter", None)


def private_names(source):
    """Imports outside the public packages' `__all__`, and members that the manual lacks."""
    nodes = list(ast.walk(ast.parse(source)))
    modules = {a.asname or a.name for n in nodes if isinstance(n, ast.Import) for a in n.names}
    imported = {a.name for n in nodes if isinstance(n, ast.Import) for a in n.names} | {
        f"{n.module}.{a.name}" for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names
    }
    members = [
        n for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) not in modules
    ]
    own = {n.attr for n in members if isinstance(n.ctx, ast.Store)}
    return {name for name in imported - set(public()) if name.startswith("hybridsp")} | {
        n.attr for n in members if n.attr.startswith("_") or n.attr not in own | mentioned()
    }


def test_it_is_short_and_uses_only_the_public_interface():
    source = "".join(file.read_text("utf-8") for file in SOURCES)
    assert len(source.splitlines()) <= 200
    assert private_names(source) == set()


@pytest.mark.parametrize(
    "line",
    [
        "from hybridsp.reference.blocks.skeleton import explore",
        "from hybridsp.reference import engine",
        "import hybridsp.checkers.core",
        "self.run.own_edges",
        "node._inbox = None",
    ],
)
def test_a_private_name_would_be_noticed(line):
    assert len(private_names(line)) == 1


def test_the_readme_leads_to_a_verified_bundle_and_a_one_page_note(load, cli, tmp_path):
    load()
    (script,) = re.findall(r"```sh\n(.*?)```", (EXAMPLE / "README.md").read_text("utf-8"), re.S)
    commands = [shlex.split(line) for line in script.replace("path:128", "path:32").splitlines()]
    printed = {}
    for program, *words in commands:
        if program == "hybridsp":
            result = cli(*words, *SMALLER.get(words[0], "").split())
            assert result.status == 0, result.out + result.err
            printed[words[0]] = " ".join(result.out.split())
        elif program == "pytest":
            command = [sys.executable, "-BP", "-m", "pytest", "-p", "no:cacheprovider", *words]
            command.append("--assert=plain")  # or it rewrites all of hypothesis first
            done = subprocess.run(command, cwd=EXAMPLE, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout
        else:
            assert [program, *words] == ["pdflatex", "note.tex"]

    assert "mark_distance" in printed["sweep"]
    assert list(tmp_path.glob("sweep/plots/*.pdf"))
    assert "Lemma 1 audited on 3 runs" in printed["verify"]
    assert "Theorem 1 audited on 3 runs; arithmetic step checked" in printed["verify"]
    assert "of diameter:approximate audited" not in printed["verify"]
    assert "own check sandwich" not in printed["verify"]
    assert "own check sandwich" in cli("verify", "bundle", "--no-coq").out

    log = compile_tex(tmp_path / "note.tex", tmp_path)
    assert "(1page," in "".join(log.split())
    assert "Overfull" not in log


def test_the_defaults_use_the_skeleton_and_risk_one_percent(load):
    result = run(load().approximate, "path:96", isolation="off")
    assert_holds(result, exercised=["skeleton-premise", "sandwich", "dissemination"])
    x, h = (result.audit.header.parameters[key] for key in "xh")
    assert x >= 2
    assert 96 * (95 - h) * (1 - 1 / x) ** h <= 0.009


def test_no_marking_of_a_tiny_graph_refutes_it(load):
    search = exhaust(load().approximate, up_to=3, parameters={"eps": 2}, jobs=1)
    assert search.verdict == "holds"
    assert search.unlucky > 0


def test_weights_and_a_finite_lambda_are_refused(load):
    approximate = load().approximate
    with pytest.raises(InputError, match="every weight must be 1"):
        run(approximate, nx.Graph([(1, 2, {"weight": 2})]))
    with pytest.raises(InputError, match="this protocol needs unlimited local capacity"):
        run(approximate, "path:3", parameters={"lambda": 128})


def test_a_sample_that_misses_a_path_is_unlucky(load):
    result = run(load().approximate, "path:32", parameters={"x": 64, "h": 4})
    assert result.verdict == result.checks["diameter"].status == "unlucky"


@pytest.mark.parametrize(("x", "verdict"), [(2, "violated"), (8, "unlucky")])
def test_the_premise_can_fail_and_only_then_excuses_the_rounds(load, x, verdict):
    slow = load("    return s + 2 * r", "    yield node.sleep(999)\n    return s + 2 * r")
    parameters = {"x": x, "h": 2}
    result = run(slow.approximate, "path:24", parameters=parameters, marked=range(1, 25))
    assert result.verdict == result.checks["round-bound"].status == verdict
    assert result.checks["few-marks"].witness == (None if x == 2 else "24 nodes are marked.")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("eccentricity = max(", "eccentricity = min("),
        ('("max", eccentricity)', '("max", eccentricity + 9)'),
        ("min(vicinity.to_marked.values(), default=node.n)", "5"),
    ],
    ids=["S too small", "S too large", "r above h"],
)
def test_the_lemma_check_can_fail(load, old, new):
    parameters = {"x": 2, "h": 4}
    result = run(
        load(old, new).approximate, "path:24", parameters=parameters, marked=range(2, 25, 2)
    )
    assert result.checks["sandwich"].status == "violated"
    assert "but D = 23 and h = 4" in result.checks["sandwich"].witness


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [("eps * m >= 2 * h", "eps * m >= h", "refuted"), ("d > m]", "d > m, m > d]", "undecided")],
    ids=["a radius too small", "contradictory premises"],
)
def test_the_claim_can_fail(load, old, new, status):
    assert prove(load(old, new).stretch)[0].status == status
