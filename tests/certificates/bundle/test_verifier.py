import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from hybridsp.certificates import BundleError, verify
from hybridsp.certificates.bundle import folder, notes
from hybridsp.certificates.bundle.legacy.claims import claims_of
from hybridsp.certificates.bundle.manifest import MOST_BYTES
from hybridsp.checkers import Checker
from hybridsp.checkers.suites import bellman_ford
from tests.certificates.bundle import mine
from tests.certificates.bundle.tiny import DATA, REGENERATE, SAMPLE, relied_on

STORED = DATA / "bundle-v1"


def problems(bundle):
    result = verify(bundle)
    assert result.verdict == "rejected"
    return "\n".join(result.problems)


def test_the_stored_bundle_of_format_1_still_verifies():
    result = verify(STORED)
    assert (result.verdict, result.problems) == ("verified", [])
    assert result.checked["logs"] == 9


@pytest.mark.parametrize("checkers", [[], [mine.counting]])
def test_the_stored_bundle_of_format_2_still_verifies(checkers):
    result = verify(DATA / "bundle-v2", checkers=checkers)
    assert (result.verdict, result.problems) == ("verified", [])
    assert (len(result.statuses), len(result.variants), len(result.own)) == (48, 1, 4)


@pytest.mark.parametrize("checkers", [[], [mine.counting]])
def test_the_stored_bundle_of_today_s_format_verifies(checkers):
    result = verify(SAMPLE, checkers=checkers)
    assert (result.verdict, result.problems) == ("verified", []), REGENERATE
    assert set(SAMPLE.with_suffix(".txt").read_text().splitlines()) <= relied_on(), REGENERATE


@pytest.mark.parametrize(
    ("name", "claims"), [("bundle-v1", claims_of(1)), ("bundle-v2", claims_of(2))]
)
def test_nothing_that_bundles_rely_on_is_gone_or_changed(name, claims):
    assert set((DATA / f"{name}.txt").read_text().splitlines()) - relied_on(claims) == set()


def test_it_imports_no_protocol_and_opens_nothing_else_near_the_bundle(bundle):
    (bundle.parent / "secret").write_text("not for the verifier")
    script = f"""
import json, sys
from hybridsp.harness.cli import main
opened = []
sys.addaudithook(lambda event, args: event == "open" and opened.append(str(args[0])))
sys.argv = ["hybridsp", "verify", {str(bundle)!r}]
try:
    main()
finally:
    print(json.dumps([list(sys.modules), opened]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    *_, verdict, last = done.stdout.splitlines()
    modules, opened = json.loads(last)
    assert (done.returncode, verdict) == (0, "verdict: verified")
    assert "hybridsp.checkers.auditor" in modules
    assert not [name for name in modules if name.startswith("hybridsp.reference")]
    near = [Path(path) for path in opened if path.startswith(str(bundle.parent))]
    assert near
    assert all(bundle in path.parents for path in near)


def test_scaling_loads_no_solver():
    script = "import sys, hybridsp.certificates.scaling; assert 'z3' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_cvc5_agrees(bundle, cli, monkeypatch):
    pytest.importorskip("cvc5")
    monkeypatch.setitem(sys.modules, "z3", None)
    done = cli("verify", bundle, "--cvc5", "--json")
    assert (done.status, json.loads(done.out)["verdict"]) == (0, "verified")


def test_a_time_out_is_undecided(bundle, cli):
    done = cli("verify", bundle, "--timeout", "1e-9")
    assert done.status == 3
    assert re.search("claim union-bound: .*no answer", done.out)


def test_every_file_is_guarded(bundle):
    for path in [path for path in bundle.rglob("*") if path.is_file()]:
        content = path.read_bytes()
        path.write_bytes(content + b"\n")
        assert f"{path.relative_to(bundle)} was changed" in problems(bundle)
        path.write_bytes(content)


def test_a_missing_and_an_extra_file(bundle, cli):
    (bundle / "logs/flood.jsonl.zst").rename(bundle / "latex/.hidden")
    done = cli("verify", bundle)
    assert done.status == 1
    assert "logs/flood.jsonl.zst is missing" in done.out
    assert "latex/.hidden is not in the manifest" in done.out


@pytest.mark.parametrize("name", ["logs/flood.jsonl.zst", "logs", "manifest.json"])
def test_a_link_is_not_followed(bundle, name):
    (bundle / name).rename(bundle.parent / "outside")
    (bundle / name).symlink_to(bundle.parent / "outside")
    assert f"{name} is not a regular file" in problems(bundle)


@pytest.mark.parametrize("name", ["README.md", "manifest.json"])
def test_a_pipe_is_not_opened(bundle, name):
    (bundle / name).unlink()
    os.mkfifo(bundle / name)
    assert f"{name} is not a regular file" in problems(bundle)


@pytest.mark.parametrize("absolute", [False, True])
def test_a_path_out_of_the_bundle_is_not_read(forgery, absolute):
    path = str(forgery.folder.parent / "outside") if absolute else "../outside"
    forgery.add(path, b"with the right digest")
    forgery.repair_digests()
    assert problems(forgery.folder) == f"{path} is missing"


def test_a_name_is_no_path(forgery):
    forgery.item("runs", "flood")["name"] = "../flood"
    forgery.save()
    assert "manifest.json is ill-formed" in problems(forgery.folder)


def test_a_huge_manifest(bundle):
    os.truncate(bundle / "manifest.json", MOST_BYTES + 1)
    assert "manifest.json has more than" in problems(bundle)


def test_too_many_files(bundle, monkeypatch):
    monkeypatch.setattr(folder, "MOST_ENTRIES", 5)
    assert "more than 5 files" in problems(bundle)


@pytest.mark.parametrize(
    ("new", "reason"),
    [
        ('"verdict": ' + "[" * 10**5 + "]" * 10**5, "manifest.json is"),  # newer Pythons parse it
        ('"verdict": ', "damaged"),
        ('"verdict": "violated",\n "verdict": "holds"', "not spelled as certify writes it"),
        ('"verdict": "holds", "more": 1', "unknown field"),
    ],
    ids=["nested", "cut", "twice", "unknown"],
)
def test_a_damaged_manifest(bundle, new, reason):
    manifest = bundle / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"verdict": "holds"', new, 1))
    assert reason in problems(bundle)


@pytest.mark.parametrize("content", [None, b"", b"\xff", b"[]", b'{"name": "an-app"}', b"[" * 9999])
def test_not_a_bundle(tmp_path, cli, content):
    if content is not None:
        (tmp_path / "manifest.json").write_bytes(content)
    done = cli("verify", tmp_path)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert "bundle" in done.err


def test_a_newer_format(forgery):
    forgery.manifest |= {"version": 99, "evidence": "of another shape"}
    forgery.save()
    with pytest.raises(BundleError, match=r"format version 99.*upgrade"):
        verify(forgery.folder)


def test_a_later_release_with_one_more_check(bundle, original, monkeypatch):
    class Later(Checker):
        name, statement, covers = "later", "Lemma 3.1: a new check", ("Lemma 3.1",)

        def on_end(self, end):
            self.count()

    before, suite = verify(original), bellman_ford.SUITE
    monkeypatch.setattr(bellman_ford, "SUITE", replace(suite, checkers=[*suite.checkers, Later]))
    result = verify(bundle)
    assert (result.verdict, result.newer) == ("verified", ["flood: later holds"])
    assert result.statuses == before.statuses


def test_a_later_release_may_reword_but_not_change_a_status(forgery, monkeypatch):
    monkeypatch.setattr(notes, "version", lambda _: "999.0.0")
    forgery.check("e3-1", "printed-invariant")["witness"] = "As it was worded then."
    forgery.repair_all()
    result = verify(forgery.folder)
    assert result.verdict == "verified"
    assert any("As it was worded then." in line for line in result.trusted)

    again = type(forgery)(forgery.folder)
    again.check("flood", "token-provenance")["status"] = "holds"
    again.repair_all()
    assert "but is 'vacuous'" in problems(again.folder)
