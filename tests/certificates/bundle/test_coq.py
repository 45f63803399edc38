"""The Coq sources in a bundle. A tiny theory stands in for the release's, but in the last three."""

import os
import re

import pytest

from hybridsp.certificates import theory, verify
from hybridsp.certificates.bundle import coq
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.plan import Plan
from tests.certificates.bundle.pdflatex import compile_tex, paper
from tests.certificates.bundle.tiny import Forgery

PLAN = Plan("quick", theory=True)
TINY = {
    "Statements.v": b"""(** Lemma 4.3: zero is neutral.
    Premise: n is a number [check capacity] *)
Theorem neutral : forall n, 0 + n = n.
Proof. reflexivity. Qed.
""",
    "Instances.v": b"From Hybrid Require Import Statements.\n"
    b"Definition neutral_instance := neutral.\n",
}
needs_coq = pytest.mark.skipif(
    not theory.has_coq() and os.environ.get("CI") != "true", reason="Coq is not installed"
)


@pytest.fixture
def unchecked(tmp_path, monkeypatch):
    monkeypatch.setattr(theory, "sources", lambda: TINY)
    build(tmp_path / "out", PLAN)
    return Forgery(tmp_path / "out")


@needs_coq
def test_coq_proves_and_verify_compiles_again(unchecked):
    before = verify(unchecked.folder)
    assert (before.statuses["Lemma 4.3"], before.checked["theorems"]) == ("not covered", 1)
    assert "more than the bundle claims" in before.remarks[0]
    built = build(unchecked.folder, PLAN, compiles=True)
    assert built.statuses["Lemma 4.3"] == "proved for all n, given that n is a number"
    result = verify(unchecked.folder)
    assert (result.verdict, result.statuses) == ("verified", built.statuses)
    assert not [line for line in result.trusted if "Coq" in line]


@needs_coq
def test_sources_that_coq_refuses_prove_nothing(tmp_path, monkeypatch):
    broken = TINY | {"Statements.v": TINY["Statements.v"].replace(b"= n.", b"= 1.")}
    monkeypatch.setattr(theory, "sources", lambda: broken)
    assert build(tmp_path, PLAN, compiles=True).statuses["Lemma 4.3"] == "undecided"
    forgery = Forgery(tmp_path)
    forgery.evidence["theorems"][0]["status"] = "proved"
    forgery.repair_all()
    assert verify(tmp_path).verdict == "undecided"


def test_without_coq_the_proofs_are_trusted(unchecked, monkeypatch, cli):
    monkeypatch.setattr(theory, "has_coq", lambda: False)
    unchecked.evidence["theorems"][0]["status"] = "proved"
    unchecked.repair_all()
    result = verify(unchecked.folder)
    assert (result.verdict, result.checked["theorems"]) == ("verified", 0)
    assert result.trusted[0].startswith("Coq: that it accepts")
    done = cli("verify", unchecked.folder, "--coq")
    assert (done.status, "Install Coq" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0 + n = n", "n = n"),
        ("reflexivity. Qed.", "Admitted."),
        ("Qed.", "Qed. Axiom anything : False."),
        ("Qed.", 'Qed. Redirect "written" Print nat.'),
    ],
)
def test_other_sources_are_rejected_and_never_compiled(unchecked, monkeypatch, old, new):
    monkeypatch.setattr(theory, "check", None)
    unchecked.edit("coq/Statements.v", old, new)
    unchecked.repair_all()
    assert "it differs in coq/Statements.v" in verify(unchecked.folder).problems[0]


@pytest.mark.parametrize("change", [{"statements": ["Theorem 2.2"]}, {"premises": []}])
def test_an_edited_theorem(unchecked, change):
    unchecked.evidence["theorems"][0].update(change)
    unchecked.repair_all()
    assert "not those of Statements.v" in verify(unchecked.folder).problems[0]


def test_a_later_release_knows_the_earlier_sources(unchecked, monkeypatch):
    monkeypatch.setattr(theory, "sources", lambda: TINY | {"More.v": b""})
    assert verify(unchecked.folder, coq=False).verdict == "rejected"
    monkeypatch.setattr(coq, "EARLIER", {coq.fingerprint(TINY)})
    assert verify(unchecked.folder, coq=False).verdict == "verified"


@needs_coq
def test_the_real_theorems_can_be_typeset(tmp_path, monkeypatch):
    monkeypatch.setattr(coq, "failures", lambda *_: {})
    built = build(tmp_path / "out", PLAN, compiles=True)  # .ci/wheel compiles them
    assert sum("proved " in status for status in built.statuses.values()) == 46
    log = compile_tex(tmp_path / "out/appendix.tex", tmp_path)
    assert not re.findall(r"Overfull \\hbox|Missing character|undefined", log)
    assert not [file for file in (tmp_path / "out/latex").glob("*.tex") if "U+" in file.read_text()]
    paper("llncs", tmp_path / "out", tmp_path)  # the narrowest
