"""The one quick build of the suite."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import hybridsp.harness
from hybridsp.certificates import verify
from hybridsp.certificates.bundle.catalogue import ERRATA, variants
from hybridsp.checkers import read_log
from hybridsp.harness.bundles import certify
from hybridsp.harness.bundles.plan import paper_plan
from hybridsp.reference.protocols import PROTOCOLS
from tests.certificates.bundle.pdflatex import compile_tex, paper


def test_the_quick_bundle(cli, tmp_path):
    """One test, so that parallel workers do not each build the bundle."""
    folder = tmp_path / "bundle"
    check_statuses(folder, certify(folder, quick=True, coq=False))
    check_no_path_is_named(folder)
    check_commands(folder, cli)
    log = compile_tex(folder / "appendix.tex", tmp_path)
    assert not re.findall(r"Overfull \\hbox|Missing character|undefined", log)
    for name in "acmart", "IEEEtran", "llncs", "like-lipics":
        paper(name, folder, tmp_path)


def check_statuses(folder, built):
    result = verify(folder, coq=False)
    assert (result.verdict, result.problems, result.newer) == ("verified", [], [])
    assert (result.statuses, result.fingerprint) == (built.statuses, built.fingerprint)
    assert len(result.statuses) == 48
    assert "of its quick plan" in (folder / "README.md").read_text("utf-8")
    labels = " ".join(result.statuses.values())
    assert "not covered" not in labels
    assert "proved" not in labels  # Coq did not run
    assert result.variants.keys() == variants().keys()
    assert f"isolation, in {len(PROTOCOLS)} of the runs" in " ".join(result.trusted)
    # Every erratum has its counterexample, but that of Lemma 3.5 is a theorem of Coq's.
    assert [name for name, text in result.statuses.items() if "as repaired" in text] == [
        "Lemma 3.5"
    ]
    assert all(erratum.name in labels for erratum in ERRATA)
    assert {line.split()[0] for line in result.trusted} >= {"search:", "plot"}
    searches = json.loads((folder / "manifest.json").read_text())["evidence"]["searches"]
    scopes = {search["protocol"]: search["scope"] for search in searches}
    assert "0 of 19 runs exercised the protocol" in scopes["exact-sssp"]


def check_no_path_is_named(folder):
    places = (str(folder.parent), str(Path(hybridsp.harness.__file__).parents[1]) + "/")
    for path in filter(Path.is_file, folder.rglob("*")):
        is_log = path.suffix == ".zst"
        content = repr(read_log(path).header).encode() if is_log else path.read_bytes()
        assert not any(place.encode() in content for place in places), path


def check_commands(folder, cli):
    """The errata's commands, and a sample of the others, give the stored logs."""
    runs = json.loads((folder / "manifest.json").read_text())["evidence"]["runs"]
    for run in [run for i, run in enumerate(runs) if run["as_printed"] or i % 9 == 0]:
        write, _, command = run["command"].rpartition(" && ")
        if write:
            subprocess.run(write, shell=True, check=True)
            lines = Path("graph.txt").read_text().splitlines()
            assert [[*map(int, line.split())] for line in lines] == run["recipe"]["edges"]
        if run["n"] < 100:
            assert cli(*shlex.split(command)[1:], "--log", "again.zst").status == run["as_printed"]
            stored = folder / "logs" / f"{run['name']}.jsonl.zst"
            assert Path("again.zst").read_bytes() == stored.read_bytes()


def test_the_full_plan_has_every_protocol():
    plan = paper_plan(quick=False)
    swept = {protocol for sweep in plan.sweeps.values() for protocol in sweep["protocols"]}
    assert swept | {"bellman-ford"} == set(PROTOCOLS)
    assert {recipe.protocol for recipe in plan.runs.values()} == set(PROTOCOLS)
    assert set(plan.searches) == {*PROTOCOLS, "splitting"}
