"""Bundles of format 1 under today's audit. Anyone can claim that a bundle is one."""

import dataclasses
import shutil

import msgspec
import pytest
from msgspec.structs import replace

from hybridsp.certificates import verify
from hybridsp.certificates.bundle import items
from hybridsp.certificates.bundle.legacy.review_logs import FORMER_COVERS
from hybridsp.checkers import audit
from hybridsp.checkers.suites import bellman_ford, checkers_for, find_suite
from hybridsp.harness import run
from tests.certificates.bundle import mine
from tests.certificates.bundle.test_forgeries import (
    FLOOD,
    FURTHER_SEEDS,
    assert_rejected,
    edit_a_distance,
)
from tests.certificates.bundle.tiny import DATA, Forgery


@pytest.fixture
def forgery(tmp_path):
    """The stored bundle, without the items that take time."""
    forgery = Forgery(shutil.copytree(DATA / "bundle-v1", tmp_path / "old"))
    forgery.evidence |= {"claims": [], "sweeps": []}
    for path in [path for path in forgery.evidence["files"] if not path.startswith("logs/")]:
        del forgery.evidence["files"][path]
        (forgery.folder / path).unlink()
    return forgery


def test_every_released_check_covers_what_it_did():
    for line in (DATA / "bundle-v1-covers.txt").read_text().splitlines():
        protocol, check, covers = line.split(" ", 2)
        former = FORMER_COVERS.get(protocol, {}).get(check, ())
        suite = find_suite(protocol)
        [now] = [c for c in checkers_for(suite, suite.problem) if c.name == check]
        assert set(covers.split(", ")) <= {*now.covers * (now.kind != "transcript"), *former}, line


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("token-provenance", {"status": "holds"}, "but is 'vacuous'"),
        ("distances", {"status": "violated"}, "but is 'holds'"),
        ("distances", {"covers": ["Theorem 2.7"]}, "the covers of flood"),
        ("distances", {"own": True}, "format 1 has no field own"),
        ("distances", {"name": "isolation"}, "isolation"),
    ],
)
def test_an_edited_check(forgery, name, change, reason):
    forgery.check("flood", name).update(change)
    forgery.repair_all()
    assert_rejected(forgery, reason)


@pytest.mark.parametrize("blamed", [None, "capacity"])
def test_a_wrong_answer_stays_wrong(forgery, blamed):
    edit_a_distance(forgery)
    if blamed:
        forgery.check("flood", blamed)["status"] = "violated"
    forgery.repair_all()
    assert_rejected(forgery, "check distances is given as 'holds', but is 'violated'")


def test_a_lemma_that_was_blamed_for_another_fault(forgery):
    edit_a_distance(forgery)
    for check in audit(forgery.folder / FLOOD).checks:
        if check.status == "violated" and check.kind != "transcript":
            forgery.check("flood", check.name)["status"] = "violated"
    forgery.check("flood", "capacity")["status"] = "violated"
    forgery.repair_all()
    result = verify(forgery.folder)
    assert (result.verdict, result.problems) == ("violated", [])
    assert "check capacity is given as 'violated', but is 'holds'" in " ".join(result.trusted)


def test_a_departure_that_only_today_s_audit_finds(forgery, monkeypatch):
    class Later(mine.Never):
        kind = "transcript"

    suite = bellman_ford.SUITE
    later = dataclasses.replace(suite, checkers=[*suite.checkers, Later])
    monkeypatch.setattr(bellman_ford, "SUITE", later)
    forgery.repair_all()
    result = verify(forgery.folder)
    assert (result.verdict, result.problems) == ("violated", [])
    assert result.violated[0].startswith("flood violates never")


def test_the_caveats_of_an_old_bundle_are_told(forgery):
    log = forgery.folder / "logs/own-1.jsonl"
    item = items.run_item("own-1", False, None, run(mine.undeclared, "path:2", log=log).audit)
    checks = tuple(replace(c, kind=None) for c in item.checks if c.name != "isolation")
    forgery.evidence["runs"].append(replace(item, checks=checks, accepted=()))
    forgery.evidence["runs"] = msgspec.to_builtins(forgery.evidence["runs"])
    forgery.add("logs/own-1.jsonl", log.read_bytes())
    forgery.repair_all()
    result = verify(forgery.folder)
    assert result.verdict == "verified"
    assert result.accepted[0].startswith("not checked: that the outputs solve a problem")
    assert f"{result.accepted[0]} (in run own-1)" in result.trusted
    assert result.unchecked["caveats"] == ["run own-1"]


def test_no_further_seeds_were_tried_then(forgery):
    forgery.item("runs", "flood")["checks"].append(FURTHER_SEEDS)
    forgery.repair_all()
    assert_rejected(forgery, "no check high-probability")


def test_format_2_cannot_name_the_first_release(bundle):
    forgery = Forgery(bundle)
    forgery.evidence["versions"]["hybridsp"] = "0.1.0"
    forgery.check("flood", "distances")["cases"] = 10**6
    forgery.repair_all()
    assert_rejected(forgery, "the cases of flood")
