"""Nothing but Coq's acceptance, from the allowed axioms, makes a theorem proved."""

import json
import os
import shlex
import tempfile

import pytest

from hybridsp.certificates import theory
from hybridsp.certificates.theory import check, compiler, theorems
from hybridsp.certificates.theory.table import Premise

GOOD = "Lemma fact : forall n, n <= 1 -> n <= 2. Proof. auto. Qed."
ERROR = 'File "./Proofs.v", line 1, characters 0-9: Error: no such lemma'
TINY = {
    "Proofs.v": GOOD.encode(),
    "Statements.v": b"""From Hybrid Require Proofs.
(** Lemma 4.3; Fact 4.1: small stays
    small.
    Premise: n is small [check capacity]  Premise: truth [theorem plain]
    Omits: the rest. *)
Theorem small : forall n, n <= 1 -> n <= 2.
Proof. exact Proofs.fact. Qed.
(** Variant mine: truth. *)
Theorem plain : True.
Proof. exact I. Qed.
""",
    "Instances.v": b"""From Hybrid Require Import Statements.
Definition small_instance := small 1 (le_n 1).
Definition plain_instance := plain.
""",
}


@pytest.fixture
def tiny(monkeypatch, tmp_path):
    """The shipped sources are TINY, and the scratch folder must be gone afterwards."""
    sources, scratch = dict(TINY), tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(theory, "sources", lambda: sources)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(theory, "AXIOMS", {"classic": theory.AXIOMS["classic"]})  # loads faster
    yield sources
    assert not list(scratch.iterdir())


def fake_coqc(script, folder, monkeypatch):
    (folder / "coqc").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "coqc").chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def test_the_table_is_read_from_the_comments():
    small, plain = theorems(TINY)
    assert (small.statements, small.says) == (("Lemma 4.3", "Fact 4.1"), "small stays small.")
    assert small.premises == (Premise("n is small", "capacity"), Premise("truth", None, "plain"))
    assert (small.omits, plain.statements, plain.variant) == (("the rest",), (), "mine")


def test_a_bound_is_read_from_the_comment():
    stated = b"(** Theorem 2.6: it is fast.\n    Bound: 9 log n. *)\nTheorem fast : True."
    [fast] = theorems({"Statements.v": stated})
    assert (fast.says, fast.bound) == ("it is fast.", "9 log n")


def test_a_theorem_that_omits_something_is_proved_only_in_part():
    def labels(status):
        results = [theory.TheoremResult(**vars(each), status=status) for each in theorems(TINY)]
        return [result.to_json()["label"] for result in results]

    assert labels("proved") == ["proved in part", "proved"]
    assert labels("rejected") == ["rejected", "rejected"]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (b" [check capacity]", b"", "a premise of small names no check"),
        (b"(** Variant mine: truth. *)", b"", "plain needs a comment"),
        (b"Theorem", b"Lemma", "no theorem"),
    ],
)
def test_a_faulty_table_is_refused(old, new, error):
    with pytest.raises(ValueError, match=error):
        theorems({"Statements.v": TINY["Statements.v"].replace(old, new)})


@pytest.mark.usefixtures("coq")
def test_the_command_gives_each_theorem_with_its_axioms(cli, tiny):
    tiny["Proofs.v"] = b"Require Import Classical_Prop. " + GOOD.encode().replace(
        b"auto", b"destruct (classic True); auto"
    )
    done = cli("prove", "--coq", "--json")
    small, plain = json.loads(done.out)["theorems"]
    assert (done.status, small["status"], plain["status"]) == (0, "proved", "proved")
    assert (small["name"], small["statements"]) == ("small", ["Lemma 4.3", "Fact 4.1"])
    assert small["premises"][0] == {"words": "n is small", "check": "capacity", "theorem": None}
    assert small["assumptions"] == ["Coq.Logic.Classical_Prop.classic"]
    assert plain["assumptions"] == []


CHEAT = GOOD.replace("auto", "destruct {}")


@pytest.mark.usefixtures("coq")
@pytest.mark.parametrize(
    ("file", "text", "reason"),
    [
        ("Proofs.v", GOOD.replace("auto. Qed", "Admitted"), "axioms: Proofs.fact"),
        ("Proofs.v", "Axiom classic : False. " + CHEAT.format("classic"), "Proofs.classic"),
        (
            "Proofs.v",
            "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking. "
            + CHEAT.format("(loop 0)"),
            "assumed to be guarded",
        ),
        ("Proofs.v", "Unset Universe Checking. " + GOOD, "unsafe hierarchy"),
        ("Proofs.v", GOOD.replace("auto", "idtac"), "Coq rejects Proofs.v"),
        ("Proofs.v", "From Hybrid Require Statements.", "require each other"),
        ("Instances.v", "Definition small_instance := I.", "no small_instance applies it"),
        (
            "Instances.v",
            "Lemma small_instance : False. Proof. (* by small *) Admitted.",
            "axioms: Instances.small_instance",
        ),
    ],
)
def test_a_theorem_with_a_hole_is_rejected(tiny, file, text, reason):
    [result] = check(tiny | {file: text.encode()}, ["small"])
    assert result.status == "rejected"
    assert reason in result.reason


@pytest.mark.parametrize(
    ("script", "timeout", "reason"),
    [
        ("exit 0", 60, "did not compile"),
        ('for last; do :; done; : > "${last}o"', 60, "did not list its assumptions"),
        ("echo libgmp.so is missing; exit 127", 60, "libgmp.so is missing"),
        ("echo Error: cannot find the prelude; exit 1", 60, "cannot find the prelude"),
        (f"echo version 8.15.2; echo '{ERROR}'; exit 1", 60, "too old"),
        ("kill -KILL $$", 60, "status -9"),
        ("exec sleep 60", 0.1, "within 0.1 s"),
    ],
)
def test_without_an_answer_all_is_undecided(
    cli, tiny, tmp_path, monkeypatch, script, timeout, reason
):
    fake_coqc(script, tmp_path, monkeypatch)
    done = cli("prove", "--coq", "--timeout", timeout)
    assert done.status == 3
    assert reason in done.out
    assert done.out.count("undecided") == 3


@pytest.mark.usefixtures("coq")
def test_a_missing_library_is_undecided_and_named(tiny):
    lacking = tiny | {"Proofs.v": b"(* *)\nFrom Coq Require Import NotInstalled.\n" + GOOD.encode()}
    [result] = check(lacking, ["small"])
    assert result.status == "undecided"
    assert "NotInstalled" in result.reason
    assert "rocq-stdlib" in result.reason


@pytest.mark.usefixtures("coq")
def test_rocq_serves_without_coqc(tiny, tmp_path, monkeypatch):
    """This rocq passes what follows `compile` on to the Coq that is installed."""
    real = f"PATH={shlex.quote(os.environ['PATH'])} exec {shlex.join(compiler._compiler())}"
    (tmp_path / "rocq").write_text(f'#!/bin/sh\n[ "$1" = compile ] && shift && {real} "$@"\n')
    (tmp_path / "rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert [result.status for result in check(tiny, ["small"])] == ["proved"]


def test_a_coqc_that_cannot_start_is_undecided(tiny, tmp_path, monkeypatch):
    fake_coqc("", tmp_path, monkeypatch)
    (tmp_path / "coqc").write_text("#!/no/such/ocamlrun\n")
    [result] = check(tiny, ["small"])
    assert (result.status, str(tmp_path / "coqc") in result.reason) == ("undecided", True)


def test_ctrl_c_ends_coq_and_exits_with_130(cli, tiny, tmp_path, monkeypatch):
    script = f"echo $$ > {tmp_path}/pid; sleep 0.5; kill -INT $PPID; exec sleep 60"
    fake_coqc(script, tmp_path, monkeypatch)
    done = cli("prove", "--coq", "--json")
    assert (done.status, done.out) == (130, "")
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_without_coq_the_flag_says_how_to_install_it(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("prove", "--coq")
    assert done.status == 2
    assert "apt install coq" in done.err
    assert "lemma_4_3" in cli("prove", "--coq", "--list").out
    assert cli("prove", "detour").status == 0


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["detour"], "unknown theorem"),
        (["--up-to", 3], "for claims"),
        (["--timeout", 0], "positive"),
    ],
)
def test_bad_usage(cli, arguments, error):
    done = cli("prove", "--coq", *arguments)
    assert done.status == 2
    assert error in done.err
